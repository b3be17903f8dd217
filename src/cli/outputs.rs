//! The files that `dipolab run` writes.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{Failure, args::Outputs};
use crate::{
    engine::{Run, Start, Summary},
    figure::plots,
    files::{self, FileError, Look, Movie, Picture, atomic, checkpoint},
    platform::disk::{Lock, Stream, resolved},
    views::{LayerMaker, Layers, Show, Style},
};

const PICTURE_WIDTH: u64 = 1600;
const MOVIE_WIDTH: u64 = 640;

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    resolved(a) == resolved(b)
}

impl Outputs {
    fn look(&self, default_width: u64) -> Look {
        Look { width: self.width.unwrap_or(default_width) as u32, palette: self.palette, dark: !self.light }
    }

    fn style(&self) -> Style {
        let show = if self.domains.is_some() { Show::Domains } else { Show::Spins };
        Style {
            show,
            radius: self.domains.unwrap_or(0.0),
            calm: true,
            streamlines: true,
            by_order: self.by_order,
        }
    }

    fn files(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let flags =
            ["--checkpoint", "--series", "--correlations", "--save-spins", "--picture", "--movie", "--plots"];
        let paths = [
            &self.checkpoint,
            &self.series,
            &self.correlations,
            &self.save_spins,
            &self.picture,
            &self.movie,
            &self.plots,
        ];
        flags.into_iter().zip(paths).filter_map(|(flag, path)| Some((flag, path.as_ref()?)))
    }

    /// Whether standard output holds an image, which any text would spoil.
    pub fn prints_an_image(&self) -> bool {
        self.picture.iter().chain(&self.movie).any(|path| Stream::at(path) == Some(Stream::Output))
    }

    /// The checkpoint, unless it goes to a stream.
    pub fn checkpoint_file(&self) -> Option<&Path> {
        self.checkpoint.as_deref().filter(|path| Stream::at(path).is_none())
    }

    /// Keeps every other run from the checkpoint.
    pub fn lock(&self) -> Result<Option<Lock>, Failure> {
        let Some(path) = self.checkpoint_file() else { return Ok(None) };
        Lock::beside(&resolved(path)).map(Some).ok_or_else(|| {
            Failure::Usage(format!(
                "{} is in use by another dipolab that is still running. Stop that one, or name another --checkpoint",
                path.display()
            ))
        })
    }

    /// No output may replace another, nor an input of a different kind, and each must be writable.
    pub fn check(&self, document: Option<&Path>, start: &Start) -> Result<(), Failure> {
        let mut taken: Vec<_> = document.map(|path| (resolved(path), "--checkpoint")).into_iter().collect();
        if let Start::File(path) = start {
            taken.push((resolved(path), "--save-spins"));
        }
        let plot_files = self.plots.iter().flat_map(|folder| {
            ["energy", "magnetization", "autocorrelation"].map(|name| folder.join(format!("{name}.csv")))
        });
        taken.extend(plot_files.map(|path| (resolved(&path), "")));
        for (flag, path) in self.files().filter(|&(flag, _)| flag != "--plots") {
            if taken.iter().any(|(other, may_replace)| *other == resolved(path) && *may_replace != flag) {
                return Err(Failure::Usage(format!(
                    "{flag} {} would replace an input or another output",
                    path.display()
                )));
            }
            atomic::check_writable(path)?;
            taken.push((resolved(path), ""));
        }
        if let Some(path) = &self.picture {
            self.look(PICTURE_WIDTH).check_room().map_err(atomic::failure(path))?;
        }
        if let Some(folder) = &self.plots {
            atomic::create_folder(folder)?;
            atomic::check_writable(&folder.join("energy.svg"))?;
        }
        Ok(())
    }

    /// All but the series and the movie, which are written as the run goes. One output that fails costs none of the others.
    pub fn save(&self, run: &Run, summary: &Summary) -> Vec<FileError> {
        let (spins, settings) = (run.simulation.spins(), run.simulation.settings());
        let mut failures = Vec::new();
        let mut save = |path: Option<&Path>, write: &dyn Fn(&Path) -> Result<(), FileError>| {
            failures.extend(path.and_then(|path| atomic::save_or_keep(path, write).err()));
        };
        save(self.checkpoint.as_deref(), &|path| checkpoint::save(path, run));
        save(self.save_spins.as_deref(), &|path| files::save_spins(path, spins, settings));
        save(self.correlations.as_deref(), &|path| {
            atomic::write(path, |out| write_correlations(out, summary))
        });
        save(self.picture.as_deref(), &|path| {
            let layers = LayerMaker::default().make(spins, 0.0, self.style(), None);
            files::save_png(path, Picture::without_strip(spins, &layers), self.look(PICTURE_WIDTH), settings)
        });
        if let Some(folder) = &self.plots {
            for figure in plots::of_run(&run.simulation) {
                for kind in ["svg", "csv"] {
                    let path = folder.join(format!("{}.{kind}", figure.file_stem()));
                    save(Some(&path), &|path| files::save_figure(path, &figure));
                }
            }
        }
        failures
    }
}

/// A cell is empty where the run cannot give its number.
fn write_correlations(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    writeln!(out, "r,g,error")?;
    (0..=summary.settings.size / 2).try_for_each(|r| {
        let g = summary.correlation_function.get(r).copied().unwrap_or_default();
        let [mean, error] =
            [g.mean, g.error].map(|cell| cell.map(|value| value.to_string()).unwrap_or_default());
        writeln!(out, "{r},{mean},{error}")
    })
}

/// A movie whose frames are spread evenly over the measured cycles, and end on the last state.
pub struct Filming {
    movie: Movie,
    cycles_per_frame: u64,
    style: Style,
    layers: LayerMaker,
}

impl Filming {
    pub fn new(path: &Path, outputs: &Outputs, run: &Run) -> Result<Self, FileError> {
        let (simulation, no_layers) = (&run.simulation, Layers::default());
        let sample = Picture::without_strip(simulation.spins(), &no_layers);
        Ok(Self {
            movie: Movie::create(path, outputs.look(MOVIE_WIDTH), sample, simulation.settings())?,
            cycles_per_frame: run.cycles_left.div_ceil(outputs.frames),
            style: outputs.style(),
            layers: LayerMaker::default(),
        })
    }

    fn add_frame(&mut self, run: &Run) -> Result<(), FileError> {
        let spins = run.simulation.spins();
        let layers = self.layers.make(spins, run.simulation.position(), self.style, None);
        self.movie.add_frame(Picture::without_strip(spins, &layers))
    }

    pub fn after_cycle(&mut self, run: &Run) -> Result<(), FileError> {
        let is_due = run.cycles_left > 0 && run.cycles_left.is_multiple_of(self.cycles_per_frame);
        if is_due { self.add_frame(run) } else { Ok(()) }
    }

    pub fn finish(mut self, run: &Run) -> Result<(), FileError> {
        self.add_frame(run)?;
        self.movie.finish()
    }
}

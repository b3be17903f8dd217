//! `dipolab run`.

use std::{
    path::{Path, PathBuf},
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use super::{
    Failure,
    args::{Lengths, Outputs, RunArgs},
    table,
    terminal::{self, Bar},
};
use crate::{
    engine::{
        Run, Start,
        number::grouped,
        run::{DEFAULT_SWEEPS, DEFAULT_WARMUP, MOST_SAVED_ROWS},
    },
    figure::plots,
    files::{self, Document, FileError, Look, Movie, Setup, atomic},
};

const PICTURE_WIDTH: u64 = 1600;
const MOVIE_WIDTH: u64 = 640;

pub fn run(args: &RunArgs) -> Result<(), Failure> {
    let (file, outputs) = (args.file.as_deref(), &args.outputs);
    let flags = args.settings.draft()?;
    let mut setups = Setup::of_document(super::read_document(file)?, &flags)
        .map_err(|error| Failure::of_setup(error, file))?;
    if setups.len() > 1 {
        terminal::note(&format!("the file has {} lanes; this runs the first", setups.len()));
    }
    let setup = setups.swap_remove(0);
    drop(setups);
    setup.notes.iter().for_each(|note| terminal::note(note));
    outputs.check(file, &setup.settings.start)?;

    let mut run = start(setup, &args.lengths).map_err(|error| Failure::of_setup(error, file))?;
    let wants_series = outputs.series.is_some() || outputs.plots.is_some();
    if wants_series
        && run.series.as_ref().is_some_and(|rows| (rows.len() as u64) < run.simulation.moments().cycles())
    {
        terminal::note(
            "the checkpoint does not hold all its rows, so the series starts later than the averages",
        );
    }
    run.series =
        (wants_series || outputs.checkpoint.is_some()).then(|| run.series.take().unwrap_or_default());

    let mut filming = outputs.movie.as_deref().map(|path| Filming::new(path, outputs, &run)).transpose()?;
    let mut failures = Vec::new();
    work(&mut run, outputs, &mut filming, &mut failures)?;

    // One output that fails costs none of the others.
    failures.extend(
        outputs
            .save(&run)
            .into_iter()
            .chain(filming.map(|filming| filming.finish(&run)))
            .filter_map(Result::err),
    );
    let summary = run.simulation.summary();
    let printed = if outputs.json {
        terminal::print_json(&summary)
    } else {
        terminal::print(&table::of_summary(&summary))
    };
    if !summary.tau_reliable && summary.sweeps > 0 {
        let needed = run.simulation.moments().averages(&summary.settings).sweeps_needed;
        let advice = needed.map_or("run more sweeps".into(), |needed| {
            format!("run at least {} sweeps", grouped(needed.ceil() as u64))
        });
        terminal::warn(&format!(
            "the run is under 100τ long, so τ and the errors may be too small; {advice}"
        ));
    }
    match failures.iter().map(FileError::to_string).reduce(|a, b| format!("{a}; {b}")) {
        Some(failures) => Err(Failure::Other(failures)),
        None => printed,
    }
}

/// A checkpoint goes on for `--sweeps` more, or else finishes what it had left.
fn start(setup: Setup, lengths: &Lengths) -> Result<Run, files::SetupError> {
    let resumes = setup.checkpoint.is_some();
    let mut run =
        setup.start(lengths.warmup.unwrap_or(DEFAULT_WARMUP), lengths.sweeps.unwrap_or(DEFAULT_SWEEPS))?;
    if resumes {
        if lengths.warmup.is_some() {
            terminal::note("--warmup is ignored, because the checkpoint has its own");
        }
        if let Some(sweeps) = lengths.sweeps.or(run.is_finished().then_some(DEFAULT_SWEEPS)) {
            run.cycles_left = sweeps.div_ceil(run.simulation.settings().sweeps_per_cycle());
        }
    }
    Ok(run)
}

fn work(
    run: &mut Run,
    outputs: &Outputs,
    filming: &mut Option<Filming>,
    failures: &mut Vec<FileError>,
) -> Result<(), Failure> {
    let (interrupted, bar) = (terminal::watch_for_interrupt(), Bar::new());
    let (began, total) = (Instant::now(), run.sweeps_left());
    let every = Duration::from_secs_f64(outputs.checkpoint_every);
    let (mut next_drawing, mut next_checkpoint) = (began, began + every);
    while !run.is_finished() {
        if interrupted.load(Relaxed) {
            let Some(path) = &outputs.checkpoint else { return Err(Failure::Other("interrupted".into())) };
            save_checkpoint(path, run)?;
            return Err(Failure::Other(format!(
                "interrupted; `{}` carries on",
                outputs.command_to_resume(path)
            )));
        }
        if run.step()
            && let Some(Err(failure)) = filming.as_mut().map(|filming| filming.after_cycle(run))
        {
            failures.push(failure);
            *filming = None;
        }
        let now = Instant::now();
        if now < next_drawing {
            continue;
        }
        next_drawing = now + Duration::from_millis(50);
        let (done, seconds) = (1.0 - run.sweeps_left() / total, began.elapsed().as_secs_f64());
        let what = if run.warmup_cycles_left > 0 { "warming up" } else { "measuring" };
        bar.show(done, what, (seconds > 0.5 && done > 0.0).then(|| seconds * (1.0 / done - 1.0)));
        if outputs.series.is_none() && outputs.plots.is_none() {
            run.series.take_if(|rows| rows.len() > MOST_SAVED_ROWS);
        }
        if let Some(path) = outputs.checkpoint.as_ref().filter(|_| now >= next_checkpoint) {
            // The disk may have room again by the end, so the run goes on.
            save_checkpoint(path, run).unwrap_or_else(|failure| terminal::warn(&failure.to_string()));
            next_checkpoint = Instant::now() + every.max(10 * now.elapsed());
        }
    }
    Ok(())
}

fn save_checkpoint(path: &Path, run: &Run) -> Result<(), FileError> {
    Document::of([Setup::snapshot(&run.simulation, run.checkpoint())], None).save(path)
}

/// Typing an interrupted command again starts afresh, and must not cost the work that it saved.
fn keep_if_unfinished(path: &Path) -> Result<(), FileError> {
    let is_unfinished = |document: &Document| {
        document.lanes.iter().flat_map(|lane| &lane.checkpoint).any(|saved| saved.is_unfinished())
    };
    let Some(document) = Document::read(path).ok().filter(is_unfinished) else { return Ok(()) };
    let copy = path.with_extension("previous.ron");
    document.save(&copy)?;
    terminal::note(&format!(
        "{} holds an unfinished run, which is now kept as {}",
        path.display(),
        copy.display()
    ));
    Ok(())
}

impl Outputs {
    fn look(&self, default_width: u64) -> Look {
        Look { width: self.width.unwrap_or(default_width) as u32, palette: self.palette, dark: !self.light }
    }

    fn files(&self) -> impl Iterator<Item = (&'static str, &PathBuf)> {
        let flags = ["--checkpoint", "--series", "--save-spins", "--picture", "--movie", "--plots"];
        let paths =
            [&self.checkpoint, &self.series, &self.save_spins, &self.picture, &self.movie, &self.plots];
        flags.into_iter().zip(paths).filter_map(|(flag, path)| Some((flag, path.as_ref()?)))
    }

    fn command_to_resume(&self, checkpoint: &Path) -> String {
        let flags = self.files().flat_map(|(flag, path)| [flag.to_owned(), path.display().to_string()]);
        crate::support::shell::command(
            ["run".to_owned(), checkpoint.display().to_string()].into_iter().chain(flags),
        )
    }

    /// No output may replace another, nor an input of a different kind.
    fn check(&self, document: Option<&Path>, start: &Start) -> Result<(), Failure> {
        let resolved = |path: &Path| {
            let in_folder = || {
                Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
            };
            path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
        };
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
        if let Some(path) =
            self.checkpoint.as_deref().filter(|&path| Some(resolved(path)) != document.map(resolved))
        {
            keep_if_unfinished(path)?;
        }
        if let Some(folder) = &self.plots {
            atomic::create_folder(folder)?;
            atomic::check_writable(&folder.join("energy.svg"))?;
        }
        Ok(())
    }

    fn save(&self, run: &Run) -> Vec<Result<(), FileError>> {
        let (spins, settings) = (run.simulation.spins(), run.simulation.settings());
        let series = run.series.as_deref().unwrap_or_default();
        let save_plots = |folder: &Path| {
            let figures = plots::of_run(settings, series, &run.simulation.moments().averages(settings));
            let files = figures.iter().flat_map(|figure| {
                ["svg", "csv"].map(|kind| (format!("{}.{kind}", figure.file_stem()), figure))
            });
            files.into_iter().try_for_each(|(name, figure)| files::save_figure(&folder.join(name), figure))
        };
        let saved = [
            self.checkpoint.as_ref().map(|path| save_checkpoint(path, run)),
            self.series.as_ref().map(|path| files::series::save(path, series)),
            self.save_spins.as_ref().map(|path| files::save_spins(path, spins, settings)),
            self.picture
                .as_ref()
                .map(|path| files::save_png(path, spins, self.look(PICTURE_WIDTH), settings)),
            self.plots.as_deref().map(save_plots),
        ];
        saved.into_iter().flatten().collect()
    }
}

/// A movie whose frames are spread evenly over the measured cycles, and end on the last state.
struct Filming {
    movie: Movie,
    cycles_per_frame: u64,
}

impl Filming {
    fn new(path: &Path, outputs: &Outputs, run: &Run) -> Result<Self, FileError> {
        let movie = Movie::create(path, outputs.look(MOVIE_WIDTH), run.simulation.settings())?;
        Ok(Self { movie, cycles_per_frame: run.cycles_left.div_ceil(outputs.frames) })
    }

    fn after_cycle(&mut self, run: &Run) -> Result<(), FileError> {
        let is_due = run.cycles_left > 0 && run.cycles_left.is_multiple_of(self.cycles_per_frame);
        if is_due { self.movie.add_frame(run.simulation.spins()) } else { Ok(()) }
    }

    fn finish(mut self, run: &Run) -> Result<(), FileError> {
        self.movie.add_frame(run.simulation.spins())?;
        self.movie.finish()
    }
}

//! Pictures, movies, spins and plots: what an export takes from the window, and how another thread writes it.

use std::{path::Path, sync::Arc};

use crossbeam_channel::{Receiver, Sender, TrySendError};
use egui::ColorImage;

use super::purpose::ExportSizes;
use crate::{
    app::{
        live::{race_sheet::RaceSheet, scoreboard::Scores},
        session::Session,
        widgets::{self, chart, export::Export},
    },
    files::{self, FileError, Gif, Look, Movie, Picture},
    live::Frame,
    views::{LayerMaker, Layers, Style},
};

/// The frames of a movie go to its thread as they come, and are skipped while it is busy.
pub struct Recording {
    lane: usize,
    frames: Sender<Scores>,
    left: u32,
    last_sweeps: f64,
}

impl Recording {
    /// Returns whether it goes on.
    pub fn take_frame(&mut self, session: &Session) -> bool {
        let Some(lane) = session.lanes().get(self.lane).filter(|_| self.left > 0) else { return false };
        if let Some(frame) = lane.frame().filter(|frame| frame.time.sweeps != self.last_sweeps) {
            match self.frames.try_send(Scores::of(session)) {
                Ok(()) => {
                    self.left -= 1;
                    self.last_sweeps = frame.time.sweeps;
                }
                Err(TrySendError::Full(_)) => {}
                Err(TrySendError::Disconnected(_)) => return false,
            }
        }
        self.left > 0
    }
}

pub struct ExportJob {
    export: Export,
    /// The selected lane, and its frame.
    lane: usize,
    frame: Arc<Frame>,
    /// All lanes now, and then in each further frame of a movie.
    scores: Scores,
    later: Receiver<Scores>,
    look: Look,
    style: Style,
    most_frames: u32,
}

impl ExportJob {
    pub fn new(
        export: Export,
        session: &Session,
        sizes: ExportSizes,
        dark: bool,
    ) -> Result<(Self, Option<Recording>), &'static str> {
        let is_ready = !export.is_of_race() || session.lanes().iter().all(|lane| lane.frame().is_some());
        let frame = session.lane().frame().filter(|_| is_ready).cloned();
        let frame = frame.ok_or("The lattice is still being built; there is nothing to export yet.")?;
        if matches!(export, Export::PastMovie) && frame.past.is_empty() {
            return Err("The lattice has moved on; pause and rewind it first.");
        }
        let width = match export {
            Export::RaceMovie => sizes.race_movie_width,
            _ if export.is_movie() => sizes.movie_width,
            _ => sizes.picture_width,
        };
        let (lane, (frames, later)) = (session.selected(), crossbeam_channel::bounded(1));
        let recording =
            Recording { lane, frames, left: sizes.movie_frames - 1, last_sweeps: frame.time.sweeps };
        let recording = matches!(export, Export::Movie | Export::RaceMovie).then_some(recording);
        let (look, style) =
            (Look { width, palette: session.view.palette, dark }, session.view.style(frame.settings.size));
        let scores = Scores::of(session);
        Ok((
            Self { export, lane, frame, scores, later, look, style, most_frames: sizes.movie_frames },
            recording,
        ))
    }

    pub fn write(self, path: &Path) -> Result<(), FileError> {
        let Self { export, lane, frame, scores, later, look, style, most_frames } = self;
        let lanes = scores.lanes.iter().enumerate();
        let provenance: Vec<_> = lanes
            .map(|(index, lane)| format!("{}: {}", widgets::lane_letter(index), lane.settings.provenance()))
            .collect();
        match export {
            Export::Picture => files::save_png(path, frame.picture(), look, &frame.settings),
            Export::Spins(_) => files::save_spins(path, &frame.spins, &frame.settings),
            Export::Plot(mut figure, extension) => {
                if figure.provenance.is_empty() {
                    figure.provenance = provenance;
                }
                match extension {
                    "png" => save_image(path, &chart::to_image(&figure, look.dark), &figure.provenance),
                    _ => files::save_figure(path, &figure),
                }
            }
            Export::Movie => {
                let mut movie = Movie::create(path, look, frame.picture(), &frame.settings)?;
                let later = later.into_iter().filter_map(|scores| scores.lanes.get(lane)?.latest.clone());
                std::iter::once(frame).chain(later).try_for_each(|frame| movie.add_frame(frame.picture()))?;
                movie.finish()
            }
            Export::PastMovie => film_past(path, &frame, style, look, most_frames),
            Export::RacePicture => {
                save_image(path, &RaceSheet::new(&scores, look).render(&scores), &provenance)
            }
            Export::RaceMovie => {
                let mut sheet = RaceSheet::new(&scores, look);
                let first = sheet.render(&scores);
                let size = first.size.map(|side| side as u16);
                let mut gif = Gif::create(path, size, &[], &provenance.join("\n"))?;
                for image in
                    std::iter::once(first).chain(later.into_iter().map(|scores| sheet.render(&scores)))
                {
                    gif.add_pixels(size, &rgb(&image).collect::<Vec<_>>())?;
                }
                gif.finish()
            }
        }
    }
}

fn rgb(image: &ColorImage) -> impl Iterator<Item = u8> {
    image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()])
}

fn save_image(path: &Path, image: &ColorImage, provenance: &[String]) -> Result<(), FileError> {
    files::save_pixels(path, image.size.map(|side| side as u32), rgb(image), provenance.join("\n"))
}

/// At most `count` states, from the rewound one on.
fn film_past(path: &Path, frame: &Frame, style: Style, look: Look, count: u32) -> Result<(), FileError> {
    let mut movie =
        Movie::create(path, look, Picture::without_strip(&frame.spins, &Layers::default()), &frame.settings)?;
    let first = frame.rewound.as_ref().map_or(0.0, |state| state.time.sweeps);
    let mut layers = LayerMaker::default();
    for state in frame.past.iter().filter(|state| state.time.sweeps >= first).take(count as usize) {
        let spins = state.spins.unpacked();
        let layers = layers.make(&spins, state.time.sweeps, style, frame.views.mark.as_deref());
        movie.add_frame(Picture::without_strip(&spins, &layers))?;
    }
    movie.finish()
}

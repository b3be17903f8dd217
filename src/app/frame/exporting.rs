//! Pictures, movies, spins and plots: what an export takes from the window, and the work that writes it.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender, TryRecvError, TrySendError};
use egui::ColorImage;
use serde::{Deserialize, Serialize};

use super::purpose::ExportSizes;
use crate::{
    app::{
        live::{race_sheet::RaceSheet, scoreboard::Scores},
        session::Session,
        widgets::{self, chart, export::Export},
    },
    files::{self, FileError, Gif, Look, Movie, Picture, has_extension},
    live::Frame,
    platform::{Hosted, Threads, Work},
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

#[derive(Serialize, Deserialize)]
pub struct ExportJob {
    export: Export,
    path: PathBuf,
    /// The selected lane, and its frame.
    lane: usize,
    frame: Arc<Frame>,
    scores: Scores,
    look: Look,
    style: Style,
    most_frames: u32,
}

#[derive(Serialize, Deserialize)]
pub enum Order {
    Begin(Box<ExportJob>),
    AddFrame(Scores),
    EndMovie,
}

/// A movie that waits for more frames.
enum Film {
    OfLane(usize, Movie),
    OfRace(RaceSheet, Gif),
}

#[derive(Default)]
pub struct Exporter {
    film: Option<Film>,
}

impl ExportJob {
    pub fn new(
        export: Export,
        path: PathBuf,
        session: &Session,
        sizes: ExportSizes,
        dark: bool,
    ) -> Result<Self, &'static str> {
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
        let (look, style) =
            (Look { width, palette: session.view.palette, dark }, session.view.style(frame.settings.size));
        let (lane, scores) = (session.selected(), Scores::of(session));
        Ok(Self { export, path, lane, frame, scores, look, style, most_frames: sizes.movie_frames })
    }

    /// Returns a function to call until it says that the file is written, and what must feed a movie meanwhile.
    pub fn start(
        self,
        threads: &Threads,
    ) -> (impl FnMut() -> Result<bool, String> + use<>, Option<Recording>) {
        let (frames, later) = crossbeam_channel::bounded(1);
        let (left, last_sweeps) = (self.most_frames - 1, self.frame.time.sweeps);
        let recording = matches!(self.export, Export::Movie | Export::RaceMovie).then_some(Recording {
            lane: self.lane,
            frames,
            left,
            last_sweeps,
        });
        let mut exporter = Hosted::<Exporter>::new(threads);
        let (mut first, mut wants_frame) = (Some(Order::Begin(Box::new(self))), false);
        let go_on = move || {
            let order = if wants_frame { next_order(&later) } else { first.take() };
            wants_frame &= order.is_none();
            let (is_written, _) = exporter.step(order.into_iter().collect())?;
            wants_frame |= is_written == Some(false);
            Ok(is_written == Some(true))
        };
        (go_on, recording)
    }

    /// All of the file, or else the start of a movie.
    fn write(self) -> Result<Option<Film>, FileError> {
        let Self { export, ref path, lane, frame, scores, look, style, most_frames } = self;
        let lanes = scores.lanes.iter().enumerate();
        let provenance: Vec<_> = lanes
            .map(|(index, lane)| format!("{}: {}", widgets::lane_letter(index), lane.settings.provenance()))
            .collect();
        match export {
            Export::Picture => files::save_png(path, frame.picture(), look, &frame.settings)?,
            Export::Spins(_) => files::save_spins(path, &frame.spins, &frame.settings)?,
            Export::Plot(mut figure, _) => {
                if figure.provenance.is_empty() {
                    figure.provenance = provenance;
                }
                if has_extension(path, "png") {
                    save_image(path, &chart::to_image(&figure, look.dark), &figure.provenance)?;
                } else {
                    files::save_figure(path, &figure)?;
                }
            }
            Export::PastMovie => film_past(path, &frame, style, look, most_frames)?,
            Export::RacePicture => {
                save_image(path, &RaceSheet::new(&scores, look).render(&scores), &provenance)?
            }
            Export::Movie => {
                let mut movie = Movie::create(path, look, frame.picture(), &frame.settings)?;
                movie.add_frame(frame.picture())?;
                return Ok(Some(Film::OfLane(lane, movie)));
            }
            Export::RaceMovie => {
                let mut sheet = RaceSheet::new(&scores, look);
                let first = sheet.render(&scores);
                let mut gif =
                    Gif::create(path, first.size.map(|side| side as u16), &[], &provenance.join("\n"))?;
                add_image(&mut gif, &first)?;
                return Ok(Some(Film::OfRace(sheet, gif)));
            }
        }
        Ok(None)
    }
}

fn next_order(later: &Receiver<Scores>) -> Option<Order> {
    match later.try_recv() {
        Ok(scores) => Some(Order::AddFrame(scores)),
        Err(TryRecvError::Disconnected) => Some(Order::EndMovie),
        Err(TryRecvError::Empty) => None,
    }
}

impl Exporter {
    fn follow(&mut self, order: Order) -> Result<(), FileError> {
        match (order, &mut self.film) {
            (Order::Begin(job), _) => job.write().map(|film| self.film = film),
            (Order::AddFrame(scores), Some(Film::OfLane(lane, movie))) => {
                let frame = scores.lanes.get(*lane).and_then(|lane| lane.latest.as_ref());
                frame.map_or(Ok(()), |frame| movie.add_frame(frame.picture()))
            }
            (Order::AddFrame(scores), Some(Film::OfRace(sheet, gif))) => {
                add_image(gif, &sheet.render(&scores))
            }
            (_, film) => match film.take() {
                Some(Film::OfLane(_, movie)) => movie.finish(),
                Some(Film::OfRace(_, gif)) => gif.finish(),
                None => Ok(()),
            },
        }
    }
}

impl Work for Exporter {
    const NAME: &'static str = "export";
    type Order = Order;
    /// Whether the file is written. If not, it is ready for another frame.
    type Answer = bool;

    fn step(&mut self, orders: Vec<Order>, answer: &mut Option<bool>) -> Result<Duration, String> {
        for order in orders {
            self.follow(order).map_err(|error| error.to_string())?;
            *answer = Some(self.film.is_none());
        }
        Ok(Duration::MAX)
    }
}

fn add_image(gif: &mut Gif, image: &ColorImage) -> Result<(), FileError> {
    gif.add_pixels(image.size.map(|side| side as u16), &rgb(image).collect::<Vec<_>>())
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

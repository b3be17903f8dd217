//! Opening, saving and exporting. The work is done on other threads, so the window never waits
//! for a disk, and a file that fails leaves the lanes as they are.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender, TrySendError};

use super::purpose::ExportSizes;
use crate::{
    app::{
        live::lessons::Lesson,
        session::Session,
        widgets::{self, export::Export},
    },
    curves::Curves,
    engine::Start,
    files::{self, Document, FileError, Look, Movie, Opening, Picture, Setup, SpinFile, View, Worksheet},
    live::Frame,
    platform::{Threads, browser},
    views::{LayerMaker, Layers, Style},
};

/// How long closing the window waits for a file to be finished.
pub(super) const LONGEST_WAIT_AT_EXIT: Duration = Duration::from_secs(60);

pub enum Outcome {
    Opened(Box<Opening>),
    Imported(SpinFile),
    Saved(PathBuf),
    LinkOpened(String),
}

type Attempt = Result<Outcome, Box<dyn std::error::Error>>;

/// The session at one moment, to save on another thread.
pub struct Snapshot {
    setups: Vec<Setup>,
    /// The same with their spins, as the lanes hand them over.
    with_spins: Vec<Receiver<Setup>>,
    view: View,
    curves: Curves,
    worksheet: Option<Box<Worksheet>>,
}

impl Snapshot {
    pub fn of(session: &mut Session, curves: &Curves, lesson: Option<&Lesson>, with_spins: bool) -> Self {
        Self {
            setups: session.all_settings().into_iter().map(Setup::from).collect(),
            with_spins: if with_spins { session.snapshots() } else { Vec::new() },
            view: session.view.clone(),
            curves: curves.clone(),
            worksheet: lesson.map(|lesson| Box::new(lesson.worksheet())),
        }
    }

    /// So that it opens on another machine.
    pub fn without_start_files(mut self) -> Self {
        let starts = self.setups.iter_mut().map(|setup| &mut setup.settings.start);
        starts.filter(|start| **start != Start::Ordered).for_each(|start| *start = Start::Random);
        self
    }

    pub fn save(mut self, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
        for (setup, answer) in self.setups.iter_mut().zip(self.with_spins) {
            *setup = answer
                .recv()
                .map_err(|_| "a lane has failed, so its spins cannot be saved; restart it first")?;
        }
        let Self { setups, view, curves, worksheet, .. } = self;
        Ok(Document { curves, worksheet, ..Document::of(setups, Some(view)) }.save(path)?)
    }
}

/// The frames of a movie go to its thread as they come, and are skipped while it is busy.
struct Recording {
    lane: usize,
    frames: Sender<Arc<Frame>>,
    left: u32,
    last_sweeps: f64,
}

impl Recording {
    /// Returns whether it goes on.
    fn take_frame(&mut self, session: &Session) -> bool {
        let Some(lane) = session.lanes().get(self.lane).filter(|_| self.left > 0) else { return false };
        if let Some(frame) = lane.frame().filter(|frame| frame.time.sweeps != self.last_sweeps) {
            match self.frames.try_send(Arc::clone(frame)) {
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

#[derive(Default)]
pub struct Storage {
    tasks: Vec<Receiver<Result<Outcome, String>>>,
    recording: Option<Recording>,
}

fn read(path: PathBuf) -> Attempt {
    if SpinFile::is_at(&path) {
        return Ok(Outcome::Imported(SpinFile::read(&std::path::absolute(path)?)?));
    }
    Ok(Outcome::Opened(Box::new(Opening::read(&path)?)))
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

impl Storage {
    fn in_background(&mut self, threads: &Threads, work: impl FnOnce() -> Attempt + Send + 'static) {
        self.tasks.push(threads.spawn("file", |_| work().map_err(|error| error.to_string())));
    }

    pub fn open(&mut self, path: PathBuf, threads: &Threads) {
        self.in_background(threads, || read(path));
    }

    pub fn save_session(&mut self, path: PathBuf, snapshot: Snapshot, threads: &Threads) {
        self.in_background(threads, move || snapshot.save(&path).map(|()| Outcome::Saved(path)));
    }

    pub fn open_link(&mut self, address: String, threads: &Threads) {
        self.in_background(threads, move || match browser::open(&address) {
            Ok(()) => Ok(Outcome::LinkOpened(address)),
            Err(cause) => Err(format!("No web browser could be started for {address} ({cause})").into()),
        });
    }

    /// Of the selected lane. A movie takes its next frames.
    pub fn export(
        &mut self,
        path: PathBuf,
        export: Export,
        session: &Session,
        sizes: ExportSizes,
        dark: bool,
    ) -> Result<(), &'static str> {
        let frame = session.lane().frame().cloned();
        let frame = frame.ok_or("The lattice is still being built; there is nothing to export yet.")?;
        if matches!(export, Export::PastMovie) && frame.past.is_empty() {
            return Err("The lattice has moved on; pause and rewind it first.");
        }
        let (palette, style) = (session.view.palette, session.view.style(frame.settings.size));
        let look = move |width| Look { width, palette, dark };
        let lanes = session.lanes().iter().enumerate();
        let provenance: Vec<_> = lanes
            .map(|(index, lane)| format!("{}: {}", widgets::lane_letter(index), lane.settings().provenance()))
            .collect();
        let (frames, arrivals) = crossbeam_channel::bounded::<Arc<Frame>>(1);
        if matches!(export, Export::Movie) {
            self.recording = Some(Recording {
                lane: session.selected(),
                frames,
                left: sizes.movie_frames - 1,
                last_sweeps: frame.time.sweeps,
            });
        }
        self.in_background(&session.threads, move || {
            match export {
                Export::Picture => {
                    files::save_png(&path, frame.picture(), look(sizes.picture_width), &frame.settings)?
                }
                Export::Spins(_) => files::save_spins(&path, &frame.spins, &frame.settings)?,
                Export::Plot(mut figure, _) => {
                    if figure.provenance.is_empty() {
                        figure.provenance = provenance;
                    }
                    files::save_figure(&path, &figure)?;
                }
                Export::Movie => {
                    let mut movie =
                        Movie::create(&path, look(sizes.movie_width), frame.picture(), &frame.settings)?;
                    for frame in std::iter::once(frame).chain(arrivals) {
                        movie.add_frame(frame.picture())?;
                    }
                    movie.finish()?;
                }
                Export::PastMovie => {
                    film_past(&path, &frame, style, look(sizes.movie_width), sizes.movie_frames)?
                }
            }
            Ok(Outcome::Saved(path))
        });
        Ok(())
    }

    /// Feeds a movie, and returns what has been finished since the last call.
    pub fn poll(&mut self, session: &Session) -> Vec<Result<Outcome, String>> {
        self.recording.take_if(|recording| !recording.take_frame(session));
        let mut outcomes = Vec::new();
        self.tasks.retain(|task| task.try_recv().map(|outcome| outcomes.push(outcome)).is_err());
        outcomes
    }

    /// Lets every file that is being written reach its end.
    pub fn finish(&mut self) {
        self.recording = None;
        for task in self.tasks.drain(..) {
            task.recv_timeout(LONGEST_WAIT_AT_EXIT).ok();
        }
    }
}

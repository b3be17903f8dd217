//! Opening, saving and exporting. The work is done on other threads, so the window never waits
//! for a disk, and a file that fails leaves the lanes as they are.

use std::{path::PathBuf, sync::Arc, time::Duration};

use crossbeam_channel::{Receiver, Sender, TrySendError};
use egui::Context;

use super::{App, dialogs::Dialog, exports::Export, widgets};
use crate::{
    engine::{Draft, Start},
    files::{self, Document, Look, Movie, Opening, Setup, has_extension},
    live::Frame,
    model::Spins,
};

/// How long closing the window waits for a file to be finished.
const LONGEST_FAREWELL: Duration = Duration::from_secs(60);

#[derive(Clone, Debug)]
pub enum Purpose {
    Open,
    Import,
    Save { with_spins: bool },
    Export(Export),
}

enum Outcome {
    Opened(Box<Opening>),
    Imported(PathBuf, Spins, Option<String>),
    Saved(PathBuf),
}

/// The frames of a movie go to its thread as they come, and are skipped while it is busy.
struct Recording {
    lane: usize,
    frames: Sender<Arc<Frame>>,
    left: u32,
    last_time: f64,
}

pub struct Storage {
    pub(super) has_native_dialogs: bool,
    pub(super) dialog: Option<Dialog>,
    /// Of a picture and of a movie, in pixels.
    pub(super) widths: [u32; 2],
    pub(super) movie_frames: u32,
    tasks: Vec<Receiver<Result<Outcome, String>>>,
    recording: Option<Recording>,
}

impl Storage {
    pub fn new(has_native_dialogs: bool) -> Self {
        Self {
            has_native_dialogs,
            dialog: None,
            widths: [1920, 640],
            movie_frames: 100,
            tasks: Vec::new(),
            recording: None,
        }
    }

    pub fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    /// Lets every file that is being written reach its end.
    pub fn finish(&mut self) {
        self.recording = None;
        self.tasks.drain(..).for_each(|task| drop(task.recv_timeout(LONGEST_FAREWELL)));
    }
}

fn read(path: PathBuf) -> Result<Outcome, Box<dyn std::error::Error>> {
    if files::is_spin_file(&path) {
        let (spins, note) = files::read_spins(&path)?;
        return Ok(Outcome::Imported(std::path::absolute(path)?, spins, note));
    }
    let opening = Opening::new(Document::read(&path)?, Some(&path), &Draft::default());
    Ok(Outcome::Opened(Box::new(opening.map_err(|error| error.in_document(&path))?)))
}

impl App {
    fn in_background(
        &mut self,
        work: impl FnOnce() -> Result<Outcome, Box<dyn std::error::Error>> + Send + 'static,
    ) {
        self.storage
            .tasks
            .push(self.session.threads.spawn("file", |_| work().map_err(|error| error.to_string())));
    }

    pub(super) fn open_file(&mut self, path: PathBuf) {
        self.in_background(|| read(path));
    }

    /// Does what a dialog was for, with the path that it gave.
    pub(super) fn fulfil(&mut self, ctx: &Context, purpose: Purpose, path: PathBuf) {
        match purpose {
            Purpose::Open | Purpose::Import => self.open_file(path),
            Purpose::Save { with_spins } => self.save_session(path, with_spins),
            Purpose::Export(export) => self.export(ctx, export, path),
        }
    }

    fn save_session(&mut self, path: PathBuf, with_spins: bool) {
        let view = self.session.view.clone();
        let lanes: Vec<_> = self
            .session
            .lanes
            .iter_mut()
            .map(|lane| (lane.settings().clone(), with_spins.then(|| lane.save())))
            .collect();
        self.in_background(move || {
            let mut setups = Vec::new();
            for (settings, state) in lanes {
                let state = state.map(|state| {
                    state
                        .recv()
                        .map_err(|_| "a lane has failed, so its spins cannot be saved; restart it first")
                });
                setups.push(state.transpose()?.unwrap_or(Setup::from(settings)));
            }
            Document::of(setups, Some(view)).save(&path)?;
            Ok(Outcome::Saved(path))
        });
    }

    fn export(&mut self, ctx: &Context, export: Export, path: PathBuf) {
        let Some(frame) = self.session.lane().frame().cloned() else {
            return self
                .notices
                .complain("The lattice is still being built; there is nothing to export yet.");
        };
        let (palette, dark) = (self.session.view.palette, ctx.theme() == egui::Theme::Dark);
        let [picture, movie] = self.storage.widths.map(|width| Look { width, palette, dark });
        let lanes = self.session.lanes.iter().enumerate();
        let provenance: Vec<_> = lanes
            .map(|(index, lane)| format!("{}: {}", widgets::lane_letter(index), lane.settings().provenance()))
            .collect();
        let (frames, arrivals) = crossbeam_channel::bounded::<Arc<Frame>>(1);
        if matches!(export, Export::Movie) {
            self.storage.recording = Some(Recording {
                lane: self.session.selected,
                frames,
                left: self.storage.movie_frames - 1,
                last_time: frame.time.sweeps,
            });
            self.session.view.paused = false;
            self.session.view.tab = files::Tab::Live;
            self.notices.inform(format!(
                "Recording the next {} frames. The controls still work.",
                self.storage.movie_frames
            ));
        }
        self.in_background(move || {
            match export {
                Export::Picture => files::save_png(&path, &frame.spins, picture, &frame.settings)?,
                Export::Spins(_) => files::save_spins(&path, &frame.spins, &frame.settings)?,
                Export::Plot(mut figure, _) => {
                    if figure.provenance.is_empty() {
                        figure.provenance = provenance;
                    }
                    files::save_figure(&path, &figure)?;
                }
                Export::Movie => {
                    let mut movie = Movie::create(&path, movie, &frame.settings)?;
                    std::iter::once(frame)
                        .chain(arrivals)
                        .try_for_each(|frame| movie.add_frame(&frame.spins))?;
                    movie.finish()?;
                }
            }
            Ok(Outcome::Saved(path))
        });
    }

    fn record(&mut self) {
        let lanes = &self.session.lanes;
        self.storage.recording.take_if(|recording| {
            let Some(lane) = lanes.get(recording.lane).filter(|_| recording.left > 0) else { return true };
            if let Some(frame) = lane.frame().filter(|frame| frame.time.sweeps != recording.last_time) {
                match recording.frames.try_send(Arc::clone(frame)) {
                    Ok(()) => (recording.left, recording.last_time) = (recording.left - 1, frame.time.sweeps),
                    Err(TrySendError::Full(_)) => {}
                    Err(TrySendError::Disconnected(_)) => return true,
                }
            }
            recording.left == 0
        });
    }

    pub(super) fn poll_storage(&mut self, ctx: &Context) {
        if let Some(dropped) =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
        {
            self.open_file(dropped);
        }
        self.record();
        let mut outcomes = Vec::new();
        self.storage.tasks.retain(|task| task.try_recv().map(|outcome| outcomes.push(outcome)).is_err());
        for outcome in outcomes {
            match outcome {
                Ok(Outcome::Opened(opening)) => self.take_up(*opening),
                Ok(Outcome::Imported(path, spins, note)) => {
                    self.preferences.add_recent(&path);
                    self.notices.inform(note.unwrap_or_else(|| format!("Imported {}", path.display())));
                    self.session.import(&spins, &Start::File(path));
                }
                Ok(Outcome::Saved(path)) => {
                    self.notices.inform(format!("Saved {}", path.display()));
                    if has_extension(&path, "ron") {
                        self.preferences.add_recent(&path);
                    }
                }
                Err(error) => self.notices.complain(error),
            }
        }
    }
}

//! Opening, saving and exporting. The work is done on other threads, so the window never waits
//! for a disk, and a file that fails leaves the lanes as they are.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crossbeam_channel::{Receiver, Select};

use super::{
    exporting::{ExportJob, Recording},
    purpose::ExportSizes,
};
use crate::{
    app::{live::lessons::Lesson, session::Session, widgets::export::Export},
    curves::Curves,
    engine::Start,
    files::{Document, Fault, Opening, Setup, SpinFile, View, Worksheet},
    live::try_out,
    platform::{IS_BROWSER, Threads, browser, disk},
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

    /// With the spins on show, for which no lane need be asked, in place of any start files.
    #[cfg(target_family = "wasm")]
    pub fn with_spins_on_show(self, session: &Session) -> Self {
        let mut snapshot = self.without_start_files();
        for (setup, lane) in snapshot.setups.iter_mut().zip(session.lanes()) {
            setup.spins = lane.picture().map(|frame| frame.spins.clone());
        }
        snapshot
    }

    /// Whether every lane has answered or failed.
    fn is_complete(&self) -> bool {
        self.with_spins.iter().all(|answer| {
            let mut select = Select::new();
            select.recv(answer);
            select.try_ready().is_ok()
        })
    }

    /// Waits for the lanes.
    pub fn into_document(mut self) -> Result<Document, &'static str> {
        for (setup, answer) in self.setups.iter_mut().zip(self.with_spins) {
            *setup = answer
                .recv()
                .map_err(|_| "a lane has failed, so its spins cannot be saved; restart it first")?;
        }
        let Self { setups, view, curves, worksheet, .. } = self;
        Ok(Document { curves, worksheet, ..Document::of(setups, Some(view)) })
    }

    pub fn save(self, path: &Path) -> Result<(), Box<dyn std::error::Error>> {
        Ok(self.into_document()?.save(path)?)
    }
}

#[derive(Default)]
pub struct Storage {
    tasks: Vec<Receiver<Result<Outcome, String>>>,
    recording: Option<Recording>,
}

fn read(path: PathBuf) -> Attempt {
    if SpinFile::is_at(&path) {
        return Ok(Outcome::Imported(SpinFile::read(&disk::absolute(&path)?)?));
    }
    Ok(Outcome::Opened(Box::new(Opening::read(&path)?)))
}

impl Storage {
    fn in_background(&mut self, threads: &Threads, work: impl FnOnce() -> Attempt + Send + 'static) {
        self.tasks.push(threads.spawn("file", |_| work().map_err(|error| error.to_string())));
    }

    pub fn open(&mut self, path: PathBuf, threads: &Threads) {
        if !IS_BROWSER {
            return self.in_background(threads, || read(path));
        }
        // On a page the file is in memory already, but only a worker can try its checkpoints.
        match read(path.clone()) {
            Ok(Outcome::Opened(opening)) if opening.setups.iter().any(|setup| setup.checkpoint.is_some()) => {
                let (mut has_started, mut opening) =
                    (try_out(opening.setups.clone(), threads), Some(opening));
                self.tasks.push(threads.spawn_polling("file", move || {
                    let is_whole =
                        has_started().map_err(|cause| Fault::new(cause).in_file(&path).to_string())?;
                    Ok(opening.take_if(|_| is_whole).map(Outcome::Opened))
                }));
            }
            other => {
                let outcome = other.map_err(|error| error.to_string());
                self.tasks.push(threads.spawn("file", |_| outcome));
            }
        }
    }

    pub fn save_session(&mut self, path: PathBuf, snapshot: Snapshot, threads: &Threads) {
        let mut waiting = Some(snapshot);
        self.tasks.push(threads.spawn_polling("file", move || {
            let Some(snapshot) = waiting.take_if(|snapshot| snapshot.is_complete()) else { return Ok(None) };
            snapshot.save(&path).map_err(|error| error.to_string())?;
            Ok(Some(Outcome::Saved(path.clone())))
        }));
    }

    pub fn open_link(&mut self, address: String, threads: &Threads) {
        self.in_background(threads, move || match browser::open(&address) {
            Ok(()) => Ok(Outcome::LinkOpened(address)),
            Err(cause) => Err(format!("No web browser could be started for {address} ({cause})").into()),
        });
    }

    /// A movie takes the next frames.
    pub fn export(
        &mut self,
        path: PathBuf,
        export: Export,
        session: &Session,
        sizes: ExportSizes,
        dark: bool,
    ) -> Result<(), &'static str> {
        let job = ExportJob::new(export, path.clone(), session, sizes, dark)?;
        let (mut go_on, recording) = job.start(&session.threads);
        self.recording = recording.or(self.recording.take());
        let until_written = move || Ok(go_on()?.then(|| Outcome::Saved(path.clone())));
        self.tasks.push(session.threads.spawn_polling("export", until_written));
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

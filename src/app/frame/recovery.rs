//! Saving the session now and then, and offering that of a window which did not close properly.
//!
//! Each window saves into a folder of its own, holds a lock there, and removes the folder when the user quits.
//! So a folder whose lock is free was left by a crash. One thread does all the work on the disk.

use std::{
    error::Error,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use crossbeam_channel::{Receiver, Sender};
use egui::{Panel, Ui};

use super::storage::{LONGEST_WAIT_AT_EXIT, Snapshot};
use crate::{
    app::{live::lessons::Lesson, session::Session, widgets::Colours},
    curves::Curves,
    files::{Opening, Worksheet, atomic},
    live::Lane,
    platform::{Threads, disk},
};

const INTERVAL: Duration = if cfg!(test) { Duration::from_millis(20) } else { Duration::from_secs(30) };
/// The spins of a larger lattice are too much to write that often.
const LARGEST_SIZE_WITH_SPINS: usize = 256;
const MOST_ABANDONED: usize = 8;

/// The folder of one window.
struct Backup {
    folder: PathBuf,
    lock: disk::Lock,
}

impl Backup {
    /// `None` if its window is still open. Where the disk has no locks, it is taken not to be.
    fn claim(folder: PathBuf) -> Option<Self> {
        disk::Lock::take(&folder, "lock").map(|lock| Self { folder, lock })
    }

    fn create_in(root: &Path) -> Result<Self, Box<dyn Error>> {
        let folder = root.join(format!("{:016x}", crate::platform::entropy()));
        atomic::create_folder(&folder)?;
        Ok(Self::claim(folder).ok_or_else(|| format!("nothing can be written in {}", root.display()))?)
    }

    /// Also removes those that hold no session, and the oldest if there are too many.
    fn newest_abandoned_in(root: &Path) -> Option<Self> {
        let folders = disk::entries(root).ok()?.into_iter().filter_map(Self::claim);
        let (mut saved, empty): (Vec<_>, Vec<_>) = folders.partition(|backup| backup.saved_at().is_some());
        saved.sort_by_key(Self::saved_at);
        saved.drain(..saved.len().saturating_sub(MOST_ABANDONED)).chain(empty).for_each(Self::remove);
        saved.pop()
    }

    fn file(&self) -> PathBuf {
        self.folder.join("session.ron")
    }

    fn saved_at(&self) -> Option<SystemTime> {
        disk::metadata(&self.file()).and_then(|file| file.modified()).ok()
    }

    fn remove(self) {
        // On Windows and NFS, an open file keeps its folder.
        drop(self.lock);
        disk::remove(&self.folder);
    }
}

enum Request {
    Save(Box<Snapshot>),
    Restore,
    Discard,
    Quit,
}

enum News {
    /// When the session on offer was saved.
    Offer(SystemTime),
    SaveIsDue,
    Restored(Box<Opening>),
    Failed(String),
}

fn serve(root: &Path, requests: &Receiver<Request>, tell: impl Fn(News)) {
    let mut offered = Backup::newest_abandoned_in(root);
    offered.iter().filter_map(Backup::saved_at).for_each(|time| tell(News::Offer(time)));
    let (mut own, mut has_complained) = (None, false);
    let next = || {
        requests.recv_timeout(INTERVAL).or_else(|_| {
            tell(News::SaveIsDue);
            requests.recv()
        })
    };
    while let Ok(request) = next() {
        match request {
            Request::Save(snapshot) => {
                let backup = own.take().map_or_else(|| Backup::create_in(root), Ok);
                if let Err(cause) = backup.and_then(|backup| snapshot.save(&own.insert(backup).file()))
                    && !std::mem::replace(&mut has_complained, true)
                {
                    tell(News::Failed(format!("The session cannot be kept against a crash: {cause}")));
                }
            }
            Request::Restore => match offered.as_ref().map(|backup| Opening::read(&backup.file())) {
                Some(Ok(opening)) => {
                    // It becomes this window's own, so the session is on the disk throughout.
                    std::mem::replace(&mut own, offered.take()).into_iter().for_each(Backup::remove);
                    tell(News::Restored(Box::new(Opening { path: None, ..opening })));
                }
                Some(Err(cause)) => tell(News::Failed(format!("The session cannot be restored: {cause}"))),
                None => {}
            },
            Request::Discard => offered.take().into_iter().for_each(Backup::remove),
            Request::Quit => own.take().into_iter().for_each(Backup::remove),
        }
    }
}

pub struct Recovery {
    requests: Sender<Request>,
    news: Receiver<News>,
    ended: Receiver<Result<(), String>>,
    offer: Option<SystemTime>,
    is_due: bool,
    /// The lanes' frames, the curves and the lesson at the last save. A window at rest writes nothing.
    saved: (Vec<u64>, Curves, Option<Worksheet>),
}

impl Recovery {
    pub fn start(root: PathBuf, threads: &Threads) -> Self {
        let (requests, arrivals) = crossbeam_channel::unbounded();
        let (teller, news) = crossbeam_channel::unbounded();
        let ended = threads.spawn("recovery", move |threads| {
            serve(&root, &arrivals, |news| {
                teller.send(news).ok();
                threads.wake();
            });
            Ok(())
        });
        Self { requests, news, ended, offer: None, is_due: false, saved: Default::default() }
    }

    /// Saves if it is time to. Returns a session that has been restored, or what has gone wrong.
    pub fn poll(
        &mut self,
        session: &mut Session,
        curves: &Curves,
        lesson: Option<&Lesson>,
    ) -> Option<Result<Opening, String>> {
        for news in self.news.try_iter() {
            match news {
                News::Offer(time) => self.offer = Some(time),
                News::SaveIsDue => self.is_due = true,
                News::Restored(opening) => {
                    self.offer = None;
                    return Some(Ok(*opening));
                }
                News::Failed(cause) => return Some(Err(cause)),
            }
        }
        let frames: Vec<_> = session.lanes().iter().filter_map(Lane::frame).map(|frame| frame.id).collect();
        let worksheet = lesson.filter(|_| self.is_due).map(Lesson::worksheet);
        if self.is_due && (&frames, curves, &worksheet) != (&self.saved.0, &self.saved.1, &self.saved.2) {
            (self.is_due, self.saved) = (false, (frames, curves.clone(), worksheet));
            self.save(session, curves, lesson);
        }
        None
    }

    fn save(&self, session: &mut Session, curves: &Curves, lesson: Option<&Lesson>) {
        let gives_spins =
            |lane: &Lane| lane.failure().is_none() && lane.settings().size <= LARGEST_SIZE_WITH_SPINS;
        let with_spins = session.lanes().iter().all(gives_spins);
        self.ask(Request::Save(Box::new(Snapshot::of(session, curves, lesson, with_spins))));
    }

    fn ask(&self, request: Request) {
        self.requests.send(request).ok();
    }

    /// An offer that gets no answer is made again at the next launch.
    pub fn show_offer(&mut self, ui: &mut Ui) {
        let Some(saved_at) = self.offer else { return };
        let colours = Colours::of(ui);
        let frame = colours.panel_frame(14, 6).fill(colours.panel.lerp_to_gamma(colours.caution, 0.18));
        Panel::top("recovery").frame(frame).resizable(false).show(ui, |ui| {
            ui.horizontal(|ui| {
                let age = crate::platform::clock::age_in_words(saved_at);
                ui.label(format!("A window did not close properly. Its session was saved {age} ago."));
                let restore =
                    ui.button("Restore it").on_hover_text("In place of the present lanes and curves");
                if restore.clicked() {
                    self.ask(Request::Restore);
                }
                if ui.button("Discard it").clicked() {
                    self.ask(Request::Discard);
                    self.offer = None;
                }
            })
        });
    }

    /// The user has quit, so nothing is left to offer.
    pub fn quit(self) {
        self.ask(Request::Quit);
        self.wait();
    }

    /// The window is ending for any other reason.
    pub fn save_and_end(self, session: &mut Session, curves: &Curves, lesson: Option<&Lesson>) {
        self.save(session, curves, lesson);
        self.wait();
    }

    fn wait(self) {
        drop(self.requests);
        self.ended.recv_timeout(LONGEST_WAIT_AT_EXIT).ok();
    }
}

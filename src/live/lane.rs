//! The window's end of one simulation thread.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::{Edit, Frame, Pace, Race, Threads, command::Command, lane_thread, threads::Latest};
use crate::{
    curves::{Branches, Ramp, Visit},
    engine::{Settings, Watch},
    files::Setup,
    model::Site,
    sampler::Move,
};

/// Statistics that were past their transient, with the settings that they belong to.
pub struct Settled {
    pub settings: Settings,
    pub watch: Arc<Watch>,
}

/// What a lane has measured for the curves.
pub enum Finding {
    Visit(Arc<Visit>),
    Ramp(Arc<Branches>),
}

/// `new`, unless it is the very one that came before.
fn news<T>(new: &Option<Arc<T>>, before: Option<&Arc<T>>) -> Option<Arc<T>> {
    new.clone().filter(|new| !before.is_some_and(|before| Arc::ptr_eq(new, before)))
}

/// Dropping it ends the thread.
pub struct Lane {
    sender: Sender<Command>,
    frames: Receiver<Arc<Frame>>,
    outcome: Receiver<Result<(), String>>,
    /// As last asked for; the thread may be a moment behind.
    settings: Settings,
    pace: Pace,
    race: Race,
    restarts: u64,
    commands: u64,
    frame: Option<Arc<Frame>>,
    last_settled: Option<Settled>,
    findings: Vec<Finding>,
    /// While a ramp runs, the number of the command that began it. The thread then leads, and `settings` follow.
    ramp_command: Option<u64>,
    failure: Option<String>,
}

impl Lane {
    pub fn start(threads: &Threads, setup: Setup, race: Race, pace: Pace) -> Self {
        let (sender, commands) = crossbeam_channel::unbounded();
        let (latest, frames) = Latest::channel();
        let outcome =
            threads.spawn("lane", move |threads| lane_thread::run(&commands, &latest, threads, pace));

        let mut lane = Self {
            sender,
            frames,
            outcome,
            settings: setup.settings.clone(),
            pace,
            race: race.clone(),
            restarts: 0,
            commands: 0,
            frame: None,
            last_settled: None,
            findings: Vec::new(),
            ramp_command: None,
            failure: None,
        };
        lane.restart(threads, setup, race);
        lane
    }

    /// Also revives a lane that has failed.
    pub fn restart(&mut self, threads: &Threads, setup: Setup, race: Race) {
        if self.failure.is_some() {
            *self = Self::start(threads, setup, race, self.pace);
            return;
        }
        self.settings = setup.settings.clone();
        self.race = race.clone();
        self.restarts += 1;
        self.ramp_command = None;
        self.send(Command::Restart(Box::new(setup), race));
    }

    fn send(&mut self, command: Command) {
        self.commands += 1;
        // If the thread is gone, `poll` finds out why.
        self.sender.send(command).ok();
    }

    /// Valid settings of the same size, which act on the running spins.
    pub fn configure(&mut self, settings: Settings) {
        if settings != self.settings {
            self.settings = settings.clone();
            self.send(Command::Configure(settings));
        }
    }

    pub fn start_ramp(&mut self, ramp: Ramp) {
        self.send(Command::Ramp(ramp));
        self.ramp_command = Some(self.commands);
    }

    /// The setting stays where the window last saw it.
    pub fn stop_ramp(&mut self) {
        if self.ramp_command.take().is_some() {
            self.send(Command::Configure(self.settings.clone()));
        }
    }

    pub fn is_ramping(&self) -> bool {
        self.ramp_command.is_some()
    }

    /// What has come since the last call.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.findings)
    }

    pub fn set_pace(&mut self, pace: Pace) {
        if pace != std::mem::replace(&mut self.pace, pace) {
            self.send(Command::Pace(pace));
        }
    }

    pub fn step(&mut self) {
        self.send(Command::Step);
    }

    pub fn edit(&mut self, edit: Edit) {
        self.send(Command::Edit(edit));
    }

    /// Makes one move. Returns the number that its [`super::Inspection`] will carry.
    pub fn inspect(&mut self, site: Site, kind: Move) -> u64 {
        self.send(Command::Inspect(site, kind));
        self.commands
    }

    /// The channel closes without a value if the lane has failed.
    pub fn save(&mut self) -> Receiver<Setup> {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        self.send(Command::Save(sender));
        receiver
    }

    #[cfg(test)]
    pub fn fail(&mut self) {
        self.send(Command::Fail);
    }

    pub fn poll(&mut self) {
        if let Ok(frame) = self.frames.try_recv() {
            if frame.restarts == self.restarts {
                self.take_in(&frame);
            }
            self.frame = Some(frame);
        }
        if let Ok(Err(cause)) = self.outcome.try_recv() {
            self.race.withdraw();
            self.ramp_command = None;
            self.failure = Some(cause);
        }
    }

    fn take_in(&mut self, frame: &Frame) {
        if frame.watch.has_settled() {
            self.last_settled =
                Some(Settled { settings: frame.settings.clone(), watch: Arc::clone(&frame.watch) });
        }
        let before = self.frame.as_deref();
        self.findings
            .extend(news(&frame.visit, before.and_then(|before| before.visit.as_ref())).map(Finding::Visit));
        self.findings.extend(
            news(&frame.branches, before.and_then(|before| before.branches.as_ref())).map(Finding::Ramp),
        );
        if self.ramp_command.is_some_and(|command| frame.commands >= command) {
            self.settings = frame.settings.clone();
            self.ramp_command.take_if(|_| !frame.is_ramping);
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }

    /// The latest frame since the last restart.
    pub fn frame(&self) -> Option<&Arc<Frame>> {
        self.frame.as_ref().filter(|frame| frame.restarts == self.restarts)
    }

    /// The latest frame, if its statistics are those of the settings on show.
    pub fn current_frame(&self) -> Option<&Arc<Frame>> {
        self.frame().filter(|frame| frame.settings == self.settings)
    }

    /// These outlast changes and restarts, so that there is something to compare with meanwhile.
    pub fn last_settled(&self) -> Option<&Settled> {
        self.last_settled.as_ref()
    }

    /// For a lane that is given to another session.
    pub fn forget_its_past(&mut self) {
        self.last_settled = None;
        self.findings.clear();
    }

    /// Spins to draw. For the instant after a restart these are the old ones, which saves a flicker.
    pub fn picture(&self) -> Option<&Arc<Frame>> {
        self.frame.as_ref().filter(|frame| frame.settings.geometry() == self.settings.geometry())
    }

    /// Whether the latest frame reflects every command.
    pub fn is_caught_up(&self) -> bool {
        self.frame().is_some_and(|frame| frame.commands == self.commands)
    }
}

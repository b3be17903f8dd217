//! The window's end of one simulation thread.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::{Frame, Pace, Race, Threads, command::Command, threads::Latest, worker};
use crate::{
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
    failure: Option<String>,
}

impl Lane {
    pub fn start(threads: &Threads, setup: Setup, race: Race, pace: Pace) -> Self {
        let (sender, commands) = crossbeam_channel::unbounded();
        let (latest, frames) = Latest::channel();
        let outcome = threads.spawn("lane", move |threads| worker::run(&commands, &latest, threads, pace));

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

    pub fn set_pace(&mut self, pace: Pace) {
        if pace != std::mem::replace(&mut self.pace, pace) {
            self.send(Command::Pace(pace));
        }
    }

    pub fn step(&mut self) {
        self.send(Command::Step);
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
            if frame.restarts == self.restarts && frame.watch.has_settled() {
                self.last_settled =
                    Some(Settled { settings: frame.settings.clone(), watch: Arc::clone(&frame.watch) });
            }
            self.frame = Some(frame);
        }
        if let Ok(Err(cause)) = self.outcome.try_recv() {
            self.race.withdraw();
            self.failure = Some(cause);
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

    pub fn forget_last_settled(&mut self) {
        self.last_settled = None;
    }

    /// Spins to draw. For the instant after a restart these are the old ones, which saves a flicker.
    pub fn picture(&self) -> Option<&Arc<Frame>> {
        self.frame.as_ref().filter(|frame| frame.settings.size == self.settings.size)
    }

    /// Whether the latest frame reflects every command.
    pub fn is_caught_up(&self) -> bool {
        self.frame().is_some_and(|frame| frame.commands == self.commands)
    }
}

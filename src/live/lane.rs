//! The window's end of a lane, and the wires to its step function.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::{
    Edit, Frame, Pace, Race,
    command::Command,
    lane_step::{LaneState, Order},
};
use crate::{
    curves::{Branches, Ramp, Visit},
    engine::{Settings, Watch},
    files::Setup,
    model::Site,
    platform::{Driver, Hosted, IS_BROWSER, Latest, Step, Threads},
    sampler::Move,
};

/// Statistics that were past their transient, with the settings that they belong to.
pub struct Settled {
    pub settings: Settings,
    pub watch: Arc<Watch>,
}

/// What a lane has measured for the curves.
pub enum CurveUpdate {
    Visit(Visit),
    Ramp(Arc<Branches>),
}

/// A command, with what is no plain data.
enum Envelope {
    Plain(Command),
    Restart(Box<Setup>, Race),
    Save(Sender<Setup>),
}

/// Carries envelopes to a lane's step function, and its answers to the window.
fn wired(envelopes: Receiver<Envelope>, frames: Latest<Arc<Frame>>, threads: Threads) -> Step {
    let mut state = Hosted::<LaneState>::new(&threads);
    let (mut replies, mut last_frame) = (Vec::new(), None);
    Box::new(move || {
        let mut orders = Vec::new();
        for envelope in envelopes.try_iter() {
            let command = match envelope {
                Envelope::Plain(command) => command,
                Envelope::Restart(setup, race) => {
                    orders.push(Order::Join(race.clone()));
                    Command::Restart(setup, race.axis)
                }
                Envelope::Save(reply) => {
                    replies.push(reply);
                    Command::Save
                }
            };
            orders.push(Order::Command(command));
        }
        orders.extend(last_frame.take_if(|_| IS_BROWSER && !frames.is_unread()).map(Order::Taken));
        let (answer, wait) = state.step(orders)?;
        let Some(answer) = answer else { return Ok(wait) };
        for (reply, snapshot) in replies.drain(..answer.snapshots.len()).zip(answer.snapshots) {
            reply.send(snapshot).ok();
        }
        if let Some(frame) = answer.frame {
            last_frame = Some(frame.id);
            frames.send(frame);
            threads.wake();
        }
        Ok(wait)
    })
}

/// Dropping it ends the simulation.
pub struct Lane {
    sender: Sender<Envelope>,
    frames: Receiver<Arc<Frame>>,
    driver: Driver,
    /// As last asked for; the thread may be a moment behind.
    settings: Settings,
    pace: Pace,
    race: Race,
    restarts: u64,
    commands: u64,
    frame: Option<Arc<Frame>>,
    /// The present statistics once they have settled, and the last that did before them.
    settled: Option<Settled>,
    earlier: Option<Settled>,
    curve_updates: Vec<CurveUpdate>,
    /// While a ramp runs, the number of the command that began it. The thread then leads, and `settings` follow.
    ramp_command: Option<u64>,
    failure: Option<String>,
}

impl Lane {
    pub fn start(threads: &Threads, setup: Setup, race: Race, pace: Pace) -> Self {
        let (sender, commands) = crossbeam_channel::unbounded();
        let (latest, frames) = Latest::channel();
        let driver = threads.drive(vec![wired(commands, latest, threads.clone())]);
        let mut lane = Self {
            sender,
            frames,
            driver,
            settings: setup.settings.clone(),
            pace,
            race: race.clone(),
            restarts: 0,
            commands: 0,
            frame: None,
            settled: None,
            earlier: None,
            curve_updates: Vec::new(),
            ramp_command: None,
            failure: None,
        };
        // The pace comes first, so that a paused lane never moves.
        lane.send(Command::Pace(pace));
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
        self.post(Envelope::Restart(Box::new(setup), race));
    }

    fn send(&mut self, command: Command) {
        self.post(Envelope::Plain(command));
    }

    fn post(&mut self, envelope: Envelope) {
        self.commands += 1;
        // If the lane has failed, `poll` finds out why.
        self.sender.send(envelope).ok();
        self.driver.wake();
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
    pub fn take_curve_updates(&mut self) -> Vec<CurveUpdate> {
        std::mem::take(&mut self.curve_updates)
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
        self.post(Envelope::Save(sender));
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
        if let Some(cause) = self.driver.failure() {
            // The other lanes go on without it.
            self.race.publish(f64::INFINITY);
            self.ramp_command = None;
            self.failure = Some(cause);
        }
    }

    fn take_in(&mut self, frame: &Frame) {
        if self
            .settled
            .as_ref()
            .is_some_and(|settled| settled.settings.in_effect() != frame.settings.in_effect())
            || !frame.watch.has_settled()
        {
            self.earlier = self.settled.take().or(self.earlier.take());
        }
        if frame.watch.has_settled() {
            self.settled =
                Some(Settled { settings: frame.settings.clone(), watch: Arc::clone(&frame.watch) });
        }
        let before = self.frame.as_deref();
        let visit = frame
            .visit
            .as_ref()
            .filter(|_| !before.is_some_and(|before| Arc::ptr_eq(&before.watch, &frame.watch)));
        self.curve_updates.extend(visit.cloned().map(CurveUpdate::Visit));
        let known = before.and_then(|before| before.branches.as_ref());
        let branches =
            frame.branches.as_ref().filter(|new| !known.is_some_and(|known| Arc::ptr_eq(new, known)));
        self.curve_updates.extend(branches.cloned().map(CurveUpdate::Ramp));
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

    /// Those of the latest frame, if they are past their transient.
    pub fn settled(&self) -> Option<&Settled> {
        self.settled.as_ref()
    }

    /// Those from before the last change or restart, to compare with.
    pub fn earlier(&self) -> Option<&Settled> {
        self.earlier.as_ref()
    }

    /// For a lane that is given to another session.
    pub fn clear_results(&mut self) {
        (self.settled, self.earlier) = (None, None);
        self.curve_updates.clear();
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

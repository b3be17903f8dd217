//! A lane's thread: it simulates in slices of a few milliseconds, and looks for commands between them.

use std::{
    collections::VecDeque,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use crossbeam_channel::Receiver;

use super::{
    Elapsed, Frame, Inspection, Pace, Race, Threads,
    command::Command,
    history::History,
    overlays::OverlayMaker,
    ramping::{Next, Ramping},
    threads::Latest,
    time::Speedometer,
};
use crate::{
    curves::{Branches, Visit},
    engine::{Checkpoint, EndOf, Settings, Simulation, Watch},
    files::Setup,
    sampler::Tally,
};

const FRAME_INTERVAL: Duration = Duration::from_millis(16);
/// Numbers that change faster than this cannot be read.
const ANALYSIS_INTERVAL: Duration = Duration::from_millis(300);
/// Making frames, and analysing, each take at most one part in this many of the thread's time.
const OVERHEAD_PARTS: u32 = 10;
/// How often a lane that leads the race looks whether it may go on.
const RACE_POLL: Duration = Duration::from_millis(2);
/// A lane that gives way works for this long, and then rests for that long.
const GIVING_WAY: (Duration, Duration) = (Duration::from_millis(2), Duration::from_millis(24));
/// Up to this many sweeps a second, the eye can follow each one.
const WATCHABLE_SPEED: f64 = 30.0;

/// The commands that are there, or that come within `wait`. `None` once the window has gone.
fn receive(commands: &Receiver<Command>, wait: Duration) -> Option<VecDeque<Command>> {
    // Even a wait of no time yields the core, and on a busy machine that stalls the lane after each cycle.
    let first = if wait.is_zero() {
        commands.try_recv().map_err(|error| error.is_disconnected())
    } else {
        commands.recv_timeout(wait).map_err(|error| error.is_disconnected())
    };
    match first {
        Ok(first) => Some(std::iter::once(first).chain(commands.try_iter()).collect()),
        Err(is_disconnected) => (!is_disconnected).then(VecDeque::new),
    }
}

pub fn run(
    commands: &Receiver<Command>,
    frames: &Latest<Arc<Frame>>,
    threads: &Threads,
    mut pace: Pace,
) -> Result<(), String> {
    let mut worker: Option<Worker> = None;
    let (mut restarts, mut taken) = (0, 0);
    let mut wait = Duration::MAX;
    loop {
        let Some(mut queue) = receive(commands, wait) else { return Ok(()) };
        let has_news = !queue.is_empty();
        while let Some(command) = queue.pop_front() {
            taken += 1;
            // A drag sends many changes, and only the last needs its tables built.
            let is_superseded = matches!(
                (&command, queue.front()),
                (Command::Restart(..) | Command::Configure(_), Some(Command::Restart(..)))
                    | (Command::Configure(_), Some(Command::Configure(_)))
            );
            restarts += u64::from(matches!(command, Command::Restart(..)));
            match (command, &mut worker) {
                _ if is_superseded => {}
                (Command::Restart(setup, race), _) => worker = Some(Worker::new(*setup, race)?),
                (Command::Pace(new), _) => pace = new,
                (command, Some(worker)) => worker.obey(command, taken)?,
                (_, None) => {}
            }
        }
        let Some(worker) = &mut worker else { continue };
        worker.overlays.want(pace.overlays, worker.simulation.spins());
        // The answer to a command goes out before any more work. A paused lane has no work but to come
        // to rest, and does that first, so that no later frame follows its answer.
        wait = if has_news && !worker.is_held(pace) { Duration::ZERO } else { worker.work(pace)? };
        if has_news || (worker.has_moved && (wait > FRAME_INTERVAL || Instant::now() >= worker.next_frame)) {
            frames.send(worker.frame(restarts, taken, wait == Duration::MAX));
            threads.wake();
        }
    }
}

struct Worker {
    simulation: Simulation,
    race: Race,
    /// The time at the start of the race.
    origin: Elapsed,
    /// Sweeps a second in the latest slice. On some systems the CPU clock is too coarse to time one.
    slice_speed: f64,
    steps_left: u32,
    /// Time on the wall while not paused, and when it was last added to.
    running_seconds: f64,
    last_running: Option<Instant>,
    next_sweep: Instant,
    /// Its CPU time when it last gave way.
    rested_at: f64,
    next_frame: Instant,
    next_analysis: Instant,
    /// Since the last frame.
    has_moved: bool,
    /// The latest frames, whose buffers are used again once the window has let go of them.
    sent: VecDeque<Arc<Frame>>,
    speedometer: Speedometer,
    history: History,
    watch: Arc<Watch>,
    /// The cycles that `watch` has seen.
    watched_cycles: u64,
    visit: Option<Arc<Visit>>,
    ramping: Option<Ramping>,
    last_branches: Option<Arc<Branches>>,
    overlays: OverlayMaker,
    inspection: Option<Arc<Inspection>>,
}

impl Worker {
    fn new(setup: Setup, race: Race) -> Result<Self, String> {
        let simulation = setup.start(0, 0).map_err(|cause| cause.to_string())?.simulation;
        let now = Instant::now();
        let mut worker = Self {
            origin: Elapsed::of(&simulation),
            speedometer: Speedometer::starting_at(simulation.position()),
            simulation,
            race,
            slice_speed: 1e-3,
            steps_left: 0,
            running_seconds: 0.0,
            last_running: None,
            next_sweep: now,
            rested_at: 0.0,
            next_frame: now,
            next_analysis: now,
            has_moved: true,
            sent: VecDeque::new(),
            history: History::default(),
            watch: Arc::default(),
            watched_cycles: 0,
            visit: None,
            ramping: None,
            last_branches: None,
            overlays: OverlayMaker::default(),
            inspection: None,
        };
        worker.plot_present_state();
        Ok(worker)
    }

    fn time(&self) -> Elapsed {
        Elapsed::of(&self.simulation)
    }

    fn obey(&mut self, command: Command, number: u64) -> Result<(), String> {
        match command {
            Command::Configure(settings) => {
                self.end_ramp();
                self.configure(settings)?;
            }
            Command::Ramp(ramp) => {
                self.end_ramp();
                if let Some((ramping, first)) = Ramping::new(ramp, &self.simulation) {
                    self.ramping = Some(ramping);
                    self.configure(first)?;
                }
            }
            Command::Step => self.steps_left += 1,
            Command::Inspect(site, kind) => {
                let trace = self.simulation.inspect(site, kind);
                let settings = self.simulation.settings().clone();
                self.inspection = Some(Arc::new(Inspection { command: number, settings, site, kind, trace }));
            }
            Command::Save(reply) => {
                self.simulation.expect_transient();
                reply.send(Setup::snapshot(&self.simulation, Checkpoint::of(&self.simulation))).ok();
            }
            Command::Restart(..) | Command::Pace(_) => {}
            #[cfg(test)]
            Command::Fail => std::panic::resume_unwind(Box::new("a fault on purpose")),
        }
        Ok(())
    }

    fn configure(&mut self, settings: Settings) -> Result<(), String> {
        let is_new = settings.in_effect() != self.simulation.settings().in_effect();
        if is_new {
            self.history.mark(self.running_seconds, self.time(), self.simulation.settings(), &settings);
            self.watch = Arc::default();
            self.watched_cycles = 0;
            self.visit = None;
            // So a slider that is still moving costs no analysis.
            self.next_analysis = Instant::now() + ANALYSIS_INTERVAL;
            self.overlays.start_new_averages();
        }
        self.simulation.reconfigure(settings).map_err(|cause| cause.to_string())?;
        if is_new && self.last_running.is_none() {
            // The same spins have another energy in another field.
            self.history.close_bucket();
            self.plot_present_state();
        }
        Ok(())
    }

    fn end_ramp(&mut self) {
        if let Some(ramping) = self.ramping.take() {
            self.last_branches = Some(ramping.branches);
        }
    }

    fn is_held(&self, pace: Pace) -> bool {
        pace.paused && self.steps_left == 0
    }

    /// Does one slice if it may. Returns how long to wait for a command before the next.
    fn work(&mut self, pace: Pace) -> Result<Duration, String> {
        let now = Instant::now();
        let is_stepping = self.steps_left > 0;
        let may_do = self.race.report(self.time(), self.origin, self.slice_speed);
        if self.is_held(pace) {
            if self.last_running.take().is_some() {
                // What is then shown as the present is the very state on the screen.
                self.history.close_bucket();
                self.plot_present_state();
                self.has_moved = true;
            }
            return Ok(Duration::MAX);
        }
        let limit = pace
            .limit
            .into_iter()
            .chain(self.ramping.as_ref().and_then(Ramping::speed_limit))
            .reduce(f64::min);
        if pace.is_pointer_down || self.ramping.is_some() {
            self.history.keep_changes_open(self.running_seconds);
        }
        self.running_seconds += self.last_running.replace(now).map_or(0.0, |last| (now - last).as_secs_f64());
        if !is_stepping && limit.is_some() && now < self.next_sweep {
            return Ok(self.next_sweep - now);
        } else if !is_stepping && may_do <= 0.0 {
            return Ok(RACE_POLL);
        } else if !is_stepping && pace.gives_way && limit.is_none() {
            let (spell, rest) = GIVING_WAY;
            if self.time().cpu_seconds > self.rested_at + spell.as_secs_f64() {
                self.rested_at = self.time().cpu_seconds;
                return Ok(rest);
            }
        }

        let is_watched = is_stepping || limit.is_some_and(|limit| limit <= WATCHABLE_SPEED);
        let cycle_is_too_long = may_do < self.simulation.settings().sweeps_per_cycle() as f64;
        let by_sweeps = is_stepping
            || limit.is_some()
            || self.ramping.is_some()
            || pace.overlays.accepted
            || cycle_is_too_long;
        let before = self.simulation.position();
        let reached = self.simulation.advance(if by_sweeps { EndOf::Sweep } else { EndOf::Cycle });
        self.slice_speed = (self.simulation.position() - before) / now.elapsed().as_secs_f64().max(1e-7);
        self.has_moved = true;

        if reached >= EndOf::Sweep {
            // At speed only the random sweeps are shown, or the picture would flicker between kinds.
            self.overlays.after_sweep(self.simulation.spins(), is_watched || reached == EndOf::Cycle);
            self.steps_left = self.steps_left.saturating_sub(1);
            if let Some(limit) = limit {
                let is_late = now > self.next_sweep + FRAME_INTERVAL;
                self.next_sweep = if is_late { now } else { self.next_sweep.min(now) }
                    + Duration::from_secs_f64(1.0 / limit);
            }
            if is_stepping {
                self.history.close_bucket();
            }
        }
        let cycle = (reached == EndOf::Cycle).then(|| self.simulation.record_cycle());
        if let Some((measurement, tally)) = &cycle {
            if !measurement.energy.is_finite() {
                return Err("the energy is no longer a number".into());
            }
            self.history.add(self.running_seconds, self.time(), measurement, tally);
            self.overlays.after_cycle(measurement);
        }
        if reached >= EndOf::Sweep
            && let Some(ramping) = &mut self.ramping
        {
            match ramping.after_sweep(&self.simulation, cycle.as_ref()) {
                Next::Stay => {}
                Next::MoveTo(settings) => self.configure(settings)?,
                Next::Finish => self.end_ramp(),
            }
        }
        Ok(Duration::ZERO)
    }

    /// A point between cycles, so that the plots move even where a cycle takes minutes.
    fn plot_present_state(&mut self) {
        self.history.add(self.running_seconds, self.time(), &self.simulation.measure(), &Tally::default());
    }

    fn analyse(&mut self) {
        let began = Instant::now();
        let moments = self.simulation.moments();
        if std::mem::replace(&mut self.watched_cycles, moments.cycles()) != moments.cycles() {
            self.watch = Arc::new(self.watch.after(moments, self.simulation.settings()));
            // A lane does not rest during a ramp.
            self.visit =
                Visit::of(&self.simulation, &self.watch).filter(|_| self.ramping.is_none()).map(Arc::new);
            self.next_analysis = began + ANALYSIS_INTERVAL.max(OVERHEAD_PARTS * began.elapsed());
        }
    }

    fn frame(&mut self, restarts: u64, commands: u64, is_going_idle: bool) -> Arc<Frame> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        if is_going_idle || Instant::now() >= self.next_analysis {
            self.analyse();
        }
        let began = Instant::now();
        let time = self.time();
        if self.history.is_due(self.running_seconds)
            && self.history.buckets.back().is_some_and(|last| last.time != time)
        {
            self.plot_present_state();
        }
        self.speedometer.update(self.running_seconds, time.sweeps);

        let spare = self.sent.pop_front_if(|oldest| Arc::strong_count(oldest) == 1).and_then(Arc::into_inner);
        let spins = spare.map_or_else(
            || self.simulation.spins().clone(),
            |Frame { mut spins, .. }| {
                spins.clone_from(self.simulation.spins());
                spins
            },
        );
        let frame = Arc::new(Frame {
            id: NEXT_ID.fetch_add(1, Relaxed),
            restarts,
            commands,
            settings: self.simulation.settings().clone(),
            time,
            sweeps_per_second: self.speedometer.sweeps_per_second,
            history: self.history.clone(),
            watch: Arc::clone(&self.watch),
            visit: self.visit.clone(),
            branches: self
                .ramping
                .as_ref()
                .map(|ramping| &ramping.branches)
                .or(self.last_branches.as_ref())
                .cloned(),
            is_ramping: self.ramping.is_some(),
            overlays: self.overlays.make(&spins),
            inspection: self.inspection.clone(),
            spins,
        });
        self.sent.drain(..self.sent.len().saturating_sub(2));
        self.sent.push_back(Arc::clone(&frame));
        self.has_moved = false;
        self.next_frame = began + FRAME_INTERVAL.max(OVERHEAD_PARTS * began.elapsed());
        frame
    }
}

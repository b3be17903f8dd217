//! A lane's simulation with all that is kept of it: it handles commands, and does slices of work.

mod frames;

use std::{collections::VecDeque, sync::Arc, time::Duration};

use super::{
    Distribution, Edit, Elapsed, Frame, Inspection, Pace,
    command::Command,
    editor::Editor,
    history::History,
    overlays::OverlayMaker,
    past::StateHistory,
    ramping::{Next, Ramping},
    time::{SliceSpeed, Speedometer},
    view_maker::ViewMaker,
};
use crate::{
    curves::{Branches, Samples, Visit},
    engine::{Checkpoint, EndOf, Sample, Settings, Simulation, Watch},
    files::{Setup, TimeAxis},
    model::Spins,
    platform::{
        IS_BROWSER, all_cores,
        clock::{self, Instant, Tick},
    },
    support::number::grouped,
};

const FRAME_INTERVAL: Duration = Duration::from_millis(16);
/// Numbers that change faster than this cannot be read.
const ANALYSIS_INTERVAL: Duration = Duration::from_millis(300);
/// A lane may lead another by what that one does in this much CPU time. In a browser, word of a lane's progress
/// is a message, sent between slices.
const RACE_SLACK_SECONDS: f64 = if IS_BROWSER { 0.1 } else { 0.01 };
/// How often a lane that leads the race looks whether it may go on.
const RACE_POLL: Duration = Duration::from_millis(2);
/// A lane that gives way works for this long, and then rests for that long.
const GIVING_WAY: (Duration, Duration) = (Duration::from_millis(2), Duration::from_millis(24));
/// Up to this many sweeps a second, the eye can follow each one.
const WATCHABLE_SPEED: f64 = 30.0;

pub struct Worker {
    simulation: Simulation,
    /// What the race counts.
    axis: TimeAxis,
    /// The time at the start of the race.
    origin: Elapsed,
    /// On some systems the CPU clock is too coarse to time a slice.
    slices: SliceSpeed,
    steps_left: u32,
    /// One core is left to the window, unless that would leave the lane alone.
    most_threads: usize,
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
    samples: Samples,
    visit: Option<Visit>,
    distributions: Arc<[Distribution; 2]>,
    ramping: Option<Ramping>,
    last_branches: Option<Arc<Branches>>,
    overlays: OverlayMaker,
    view_maker: ViewMaker,
    past: StateHistory,
    editor: Editor,
    inspection: Option<Arc<Inspection>>,
}

impl Worker {
    pub fn new(setup: Setup, axis: TimeAxis) -> Result<Self, String> {
        let simulation = setup.start(0, 0).map_err(|cause| cause.to_string())?.simulation;
        let now = clock::now();
        let mut worker = Self {
            origin: Elapsed::of(&simulation),
            speedometer: Speedometer::starting_at(simulation.position()),
            simulation,
            axis,
            slices: SliceSpeed::default(),
            steps_left: 0,
            most_threads: match all_cores() {
                cores @ ..=2 => cores,
                cores => cores - 1,
            },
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
            samples: Samples::default(),
            visit: None,
            distributions: Arc::default(),
            ramping: None,
            last_branches: None,
            overlays: OverlayMaker::default(),
            view_maker: ViewMaker::default(),
            past: StateHistory::default(),
            editor: Editor::default(),
            inspection: None,
        };
        worker.plot_present_state();
        worker.past.record(&worker.simulation, 0.0);
        Ok(worker)
    }

    fn time(&self) -> Elapsed {
        Elapsed::of(&self.simulation)
    }

    /// Starts and stops the views that the window asks for.
    pub fn adopt(&mut self, pace: Pace) {
        self.overlays.want(pace.overlays, self.simulation.spins());
        self.view_maker.want(pace.views, &self.simulation);
        if self.editor.rewind(&self.past, pace.rewind) {
            self.view_maker.layers.forget();
        }
    }

    pub fn handle(&mut self, command: Command, number: u64) -> Result<(), String> {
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
            // The brush has taken it since it was clicked.
            Command::Inspect(site, _) if !self.simulation.spins().has_spin_at(site) => {}
            Command::Inspect(site, kind) => {
                let trace = self.simulation.inspect(site, kind);
                let settings = self.simulation.settings().clone();
                let spins = self.simulation.spins();
                let box_size = settings.near_box().spins_about(site, spins);
                let inspection = Inspection {
                    command: number,
                    settings,
                    site,
                    kind,
                    trace,
                    spins: spins.count(),
                    box_size,
                };
                self.inspection = Some(Arc::new(inspection));
            }
            Command::Edit(edit) => self.edit(edit)?,
            Command::Save | Command::Restart(..) | Command::Pace(_) => {}
            #[cfg(test)]
            Command::Fail => std::panic::resume_unwind(Box::new("a fault on purpose")),
        }
        Ok(())
    }

    pub fn snapshot(&mut self) -> Setup {
        self.simulation.expect_transient();
        Setup::snapshot(&self.simulation, Checkpoint::of(&self.simulation))
    }

    /// How far it has come in the race, and how far it gets in a second.
    fn progress(&self) -> (f64, f64) {
        let per_second = if self.axis == TimeAxis::Sweeps { self.slices.sweeps_per_second } else { 1.0 };
        (self.time().since(self.origin).along(self.axis), per_second)
    }

    pub fn horizon(&self) -> f64 {
        let (progress, per_second) = self.progress();
        // On a coarse clock, a lead of less than a tick cannot be seen, and lanes would only take turns.
        progress + RACE_SLACK_SECONDS.max(2.0 * Tick::of_this_system().0) * per_second
    }

    fn edit(&mut self, edit: Edit) -> Result<(), String> {
        self.view_maker.layers.forget();
        let outcome = match edit {
            Edit::Paint(stroke) => {
                self.editor.paint(&stroke, self.simulation.spins());
                None
            }
            Edit::FinishStroke(number) => {
                self.editor.finish(number, self.simulation.spins()).zip(Some("brush".into()))
            }
            Edit::Undo(number) => self.editor.undo(number).zip(Some("undo".into())),
            Edit::CarryOn => self
                .editor
                .take_rewound()
                .map(|(state, spins)| (spins, format!("back to {}", grouped(state.time.sweeps as u64)))),
        };
        outcome.map_or(Ok(()), |(spins, label)| self.go_on_from(spins, label))
    }

    fn go_on_from(&mut self, spins: Spins, label: String) -> Result<(), String> {
        self.simulation.set_spins(spins).map_err(|cause| cause.to_string())?;
        self.history.mark_edit(self.time(), label);
        self.start_new_averages();
        self.plot_present_state();
        self.past.record(&self.simulation, self.running_seconds);
        Ok(())
    }

    fn start_new_averages(&mut self) {
        self.watch = Arc::default();
        self.watched_cycles = 0;
        self.samples = Samples::default();
        self.visit = None;
        self.distributions = Arc::default();
        // So a slider that is still moving costs no analysis.
        self.next_analysis = clock::now() + ANALYSIS_INTERVAL;
        self.overlays.start_new_averages();
    }

    fn configure(&mut self, settings: Settings) -> Result<(), String> {
        let is_new = settings.in_effect() != self.simulation.settings().in_effect();
        if is_new {
            self.history.mark(self.running_seconds, self.time(), self.simulation.settings(), &settings);
            self.start_new_averages();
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

    pub fn is_held(&self, pace: Pace) -> bool {
        (pace.paused && self.steps_left == 0) || self.editor.is_painting()
    }

    /// Does one slice if it may. Returns how long to wait for a command before the next.
    pub fn work(&mut self, pace: Pace, race_limit: f64) -> Result<Duration, String> {
        let now = clock::now();
        let is_stepping = self.steps_left > 0;
        let (progress, per_second) = self.progress();
        // In sweeps.
        let may_do = (race_limit - progress) / per_second * self.slices.sweeps_per_second;
        if self.is_held(pace) {
            if self.last_running.take().is_some() {
                // What is then shown as the present is the very state on the screen.
                self.history.close_bucket();
                self.plot_present_state();
                self.past.record(&self.simulation, self.running_seconds);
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
        } else if !is_stepping && pace.yields_core && limit.is_none() {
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
        self.simulation.set_threads(if pace.has_all_cores { self.most_threads } else { 1 });
        let before = self.simulation.position();
        let reached = self.simulation.advance(if by_sweeps { EndOf::Sweep } else { EndOf::Cycle });
        self.slices.add(self.simulation.position() - before, clock::since(now));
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
        if let Some((measurement, sample)) = &cycle {
            if !measurement.energy.is_finite() {
                return Err("the energy is no longer a number".into());
            }
            self.history.add(self.running_seconds, self.time(), sample);
            self.overlays.after_cycle(measurement);
            self.samples.push(measurement);
        }
        self.view_maker.follow(&self.simulation);
        let magnetization = cycle.map(|(measurement, _)| measurement.magnetization);
        self.past.consider(&self.simulation, self.running_seconds, magnetization);
        if reached >= EndOf::Sweep
            && let Some(ramping) = &mut self.ramping
        {
            match ramping.after_sweep(&self.simulation, cycle.as_ref().map(|(_, sample)| sample)) {
                Next::Stay => {}
                Next::MoveTo(settings) => self.configure(settings)?,
                Next::Finish => self.end_ramp(),
            }
        }
        Ok(Duration::ZERO)
    }

    /// A point between cycles, so that the plots move even where a cycle takes minutes.
    fn plot_present_state(&mut self) {
        self.history.add(self.running_seconds, self.time(), &Sample::of_state(&self.simulation.measure()));
    }
}

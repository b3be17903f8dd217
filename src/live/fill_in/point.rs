//! One point of Fill in: first rough, then firm, and a τ then ever sharper.

use serde::{Deserialize, Serialize};

use crate::{
    curves::is_by_method,
    engine::{LowerState, Quantity, Results, Setting, Settings, Start, run::MOST_SWEEPS},
    live::watched_run::WatchedRun,
    sampler::Algorithm,
    stats::Estimate,
    study::{Job, Next, Priority, StudyError, Task},
};

/// After this much CPU time on one goal, a point makes way for the others, so that a hopeless one holds up none.
const TURN_SECONDS: f64 = 4.0;
/// Larger lattices are measured to the end in one go, so that they do not all wait in memory.
const LARGEST_KEPT: usize = 128;
/// A τ is lengthened to each of these relative errors in turn, so that a peak stands out.
const TAU_ERRORS: [f64; 3] = [0.35, 0.25, 0.2];
/// Goals are counted from 0. After these two come those of [`TAU_ERRORS`].
const ROUGH: usize = 0;
const FIRM: usize = 1;

/// A curve to fill in.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveRequest {
    pub settings: Settings,
    pub against: Setting,
    /// The one that must come out firm.
    pub quantity: Quantity,
    /// The lane whose settings and seed choose the range and the seeds.
    pub lane: Settings,
}

#[derive(Serialize, Deserialize)]
pub enum News {
    Visit(Box<Results>),
    /// The point is rough, or has had its first turn.
    Outlined {
        curve: usize,
    },
}

enum Stage {
    Planned { replica: u32 },
    WarmingUp(Box<Job>, Box<WatchedRun>),
    Measuring(Box<WatchedRun>),
}

pub struct PointTask {
    request: CurveRequest,
    /// Its place among the requests.
    curve: usize,
    settings: Settings,
    stage: Stage,
    goal: usize,
    /// The CPU time at which it took up that goal, and the whole turns that it has spent on it.
    goal_since: f64,
    turns: i64,
    is_outlined: bool,
}

impl CurveRequest {
    pub fn is_by_method(&self) -> bool {
        is_by_method(self.against, self.quantity)
    }
}

fn is_within(relative_error: f64, value: Estimate) -> bool {
    value.pair().is_some_and(|(mean, error)| error <= relative_error * mean)
}

/// Whether a firm point needs no more.
pub fn is_sharp(quantity: Quantity, value: Estimate) -> bool {
    !quantity.needs_tau() || is_within(TAU_ERRORS[TAU_ERRORS.len() - 1], value)
}

impl PointTask {
    pub fn new(request: &CurveRequest, curve: usize, settings: Settings, replica: u32) -> Self {
        let (request, stage) = (request.clone(), Stage::Planned { replica });
        Self { request, curve, settings, stage, goal: ROUGH, goal_since: 0.0, turns: 0, is_outlined: false }
    }

    fn first_stage(&self, replica: u32) -> Stage {
        let mut settings = self.settings.clone();
        // A cold lattice would stay stuck in the wrong pattern. Free edges undo it by themselves.
        if settings.geometry().is_periodic() && LowerState::find(&settings).is_some() {
            settings.start = Start::Random;
        }
        let job = Job::new(&settings, replica, 0, MOST_SWEEPS);
        match settings.algorithm {
            Algorithm::Sublattice => Stage::Measuring(WatchedRun::new(job, None).into()),
            _ => Stage::WarmingUp(job.clone().into(), WatchedRun::warm_up(&job.settings, None).into()),
        }
    }
}

fn has_met(goal: usize, run: &WatchedRun, &CurveRequest { against, quantity, .. }: &CurveRequest) -> bool {
    let results = &run.watch.results;
    let has_tau_within = |error| results.knows_tau && is_within(error, results.get(Quantity::Tau));
    // Against L, a small lattice would wait with a vague τ through the long turns of the large ones.
    let is_cheap_to_sharpen =
        against == Setting::Size && quantity.needs_tau() && run.cpu_seconds() < 0.5 * TURN_SECONDS;
    match goal {
        _ if is_cheap_to_sharpen => has_tau_within(0.1),
        ROUGH => run.watch.has_settled() && (!quantity.needs_tau() || results.tau_is_reliable()),
        FIRM => results.is_firm_in(quantity),
        _ => has_tau_within(TAU_ERRORS[goal - FIRM - 1]),
    }
}

impl Task for PointTask {
    type Message = News;

    /// Each curve in its order gets its shape and a first try at firm points. After that they take turns, and the
    /// longest τ goes first, since the errors of the peak decide whether it can be seen.
    fn priority(&self) -> Priority {
        match &self.stage {
            Stage::WarmingUp(..) | Stage::Measuring(_) if self.settings.size > LARGEST_KEPT => [-1, 0, 0],
            Stage::Measuring(run) if self.goal > FIRM || self.turns > 0 => [
                1,
                self.goal.saturating_sub(FIRM + 1) as i64 + self.turns,
                -(run.watch.results.rough_tau as i64),
            ],
            _ => [0, self.curve as i64, self.goal as i64],
        }
    }

    fn step(&mut self, send: &dyn Fn(News)) -> Result<Next, StudyError> {
        let run = match &mut self.stage {
            Stage::Measuring(run) => run,
            &mut Stage::Planned { replica } => {
                self.stage = self.first_stage(replica);
                return Ok(Next::GoOn);
            }
            Stage::WarmingUp(job, warm_up) => {
                if let Some(first) = warm_up.step_of_warm_up()? {
                    self.stage = Stage::Measuring(WatchedRun::new(Job::clone(job), Some(first)).into());
                }
                return Ok(Next::GoOn);
            }
        };
        run.step()?;
        let goals = FIRM + 1 + if self.request.quantity.needs_tau() { TAU_ERRORS.len() } else { 0 };
        if run.look_if_grown() {
            if let Some(mut visit) =
                run.simulation().and_then(|simulation| Results::of_visit(simulation, &run.watch))
            {
                // Nobody asked for the dynamics of the sampler that measures an equilibrium curve.
                visit.values.retain(|quantity, _| self.request.is_by_method() || !quantity.is_dynamic());
                send(News::Visit(Box::new(visit)));
            }
            while self.goal < goals && has_met(self.goal, run, &self.request) {
                (self.goal, self.goal_since) = (self.goal + 1, run.cpu_seconds());
            }
        }
        self.turns = ((run.cpu_seconds() - self.goal_since) / TURN_SECONDS) as i64;
        if (self.goal > ROUGH || self.turns > 0) && !std::mem::replace(&mut self.is_outlined, true) {
            send(News::Outlined { curve: self.curve });
        }
        Ok(if self.goal == goals { Next::Done } else { Next::GoOn })
    }
}

//! One round of measuring at one point: until it is firm, and as long as was asked.

use serde::{Deserialize, Serialize};

use crate::{
    curves::Visit,
    engine::{LowerState, Quantity, Settings, Start, run::MOST_SWEEPS},
    live::watched_run::{FirstSpins, MOST_WARM_UP_SWEEPS, WatchedRun},
    sampler::Algorithm,
    study::{Job, Next, Priority, StudyError, Task, outposts::Portable},
};

/// Points share the CPU alike, in turns that begin this long and double. So a hopeless one holds up no other.
const FIRST_TURN_SECONDS: f64 = 0.25;
/// After this much CPU time, the shape of a curve no longer waits for a point.
const PATIENCE_SECONDS: f64 = 4.0;
/// Larger lattices are measured to the end in one go, so that they do not all wait in memory.
const LARGEST_KEPT: usize = 128;

/// Which point of which curve.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct PointId {
    pub curve: usize,
    pub point: usize,
}

#[derive(Serialize, Deserialize)]
pub enum News {
    Visit(Visit),
    /// The point is rough, or has taken too long to wait for.
    Outlined(PointId),
    Ended {
        id: PointId,
        last_spins: Option<FirstSpins>,
        cpu_seconds: f64,
    },
}

/// What a round is to do.
#[derive(Serialize, Deserialize)]
pub struct Order {
    pub id: PointId,
    pub settings: Settings,
    /// Each round of a point needs another, to have random numbers of its own.
    pub replica: u32,
    /// The one that must come out firm.
    pub quantity: Quantity,
    /// Whether the dynamics are asked for too, and not only the equilibrium.
    pub is_by_method: bool,
    pub least_sweeps: u64,
    /// The spins and the CPU time that the earlier rounds have left.
    pub first_spins: Option<FirstSpins>,
    pub cpu_seconds: f64,
}

#[derive(Serialize, Deserialize)]
enum Stage {
    Planned,
    WarmingUp(Box<Job>, Box<WatchedRun>),
    Measuring(Box<WatchedRun>),
}

#[derive(Serialize, Deserialize)]
pub struct Round {
    order: Order,
    stage: Stage,
    is_outlined: bool,
}

impl Round {
    pub fn new(order: Order) -> Self {
        Self { order, stage: Stage::Planned, is_outlined: false }
    }

    fn first_stage(&mut self) -> Stage {
        let (mut settings, first) = (self.order.settings.clone(), self.order.first_spins.take());
        // A cold lattice would stay stuck in the wrong pattern. Free edges undo it by themselves.
        if first.is_none() && settings.geometry().is_periodic() && LowerState::find(&settings).is_some() {
            settings.start = Start::Random;
        }
        let job = Job::new(&settings, self.order.replica, 0, MOST_SWEEPS);
        if first.is_some() || settings.algorithm == Algorithm::Sublattice {
            self.measuring(job, first)
        } else {
            Stage::WarmingUp(
                job.clone().into(),
                WatchedRun::warm_up(&job.settings, MOST_WARM_UP_SWEEPS).into(),
            )
        }
    }

    fn measuring(&self, job: Job, first: Option<FirstSpins>) -> Stage {
        Stage::Measuring(WatchedRun::new(job, first).first_looked_at_after(self.order.least_sweeps).into())
    }

    /// Of all rounds of its point.
    fn cpu_seconds(&self) -> f64 {
        self.order.cpu_seconds + if let Stage::Measuring(run) = &self.stage { run.cpu_seconds() } else { 0.0 }
    }
}

impl Portable for Round {
    const NAME: &'static str = "fill in";
}

impl Task for Round {
    type Message = News;

    fn priority(&self) -> Priority {
        if self.order.settings.size > LARGEST_KEPT && !matches!(self.stage, Stage::Planned) {
            return [-1, 0, 0];
        }
        let turn = (1.0 + self.cpu_seconds() / FIRST_TURN_SECONDS).log2() as i64;
        [turn, self.order.id.curve as i64, self.is_outlined.into()]
    }

    fn step(&mut self, send: &dyn Fn(News)) -> Result<Next, StudyError> {
        let Order { id, quantity, is_by_method, least_sweeps, .. } = self.order;
        let cpu_seconds = self.cpu_seconds();
        let run = match &mut self.stage {
            Stage::Measuring(run) => run,
            Stage::Planned => {
                self.stage = self.first_stage();
                return Ok(Next::GoOn);
            }
            Stage::WarmingUp(job, warm_up) => {
                if let Some(first) = warm_up.step_of_warm_up()? {
                    let job = Job::clone(job);
                    self.stage = self.measuring(job, Some(first));
                }
                return Ok(Next::GoOn);
            }
        };
        run.step()?;
        if run.look_if_grown()
            && let Some(mut visit) = run.visit()
        {
            // Nobody asked for the dynamics of the sampler that measures an equilibrium curve.
            std::sync::Arc::make_mut(&mut visit.results)
                .values
                .retain(|own, _| is_by_method || !own.is_dynamic());
            send(News::Visit(visit));
        }
        if (run.watch.has_settled() || cpu_seconds > PATIENCE_SECONDS)
            && !std::mem::replace(&mut self.is_outlined, true)
        {
            send(News::Outlined(id));
        }
        if run.watch.results.is_firm_in(quantity) && run.watch.results.sweeps >= least_sweeps {
            send(News::Ended { id, last_spins: run.last_spins(), cpu_seconds });
            return Ok(Next::Done);
        }
        Ok(Next::GoOn)
    }
}

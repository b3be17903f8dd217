//! Reweights the curves on show in the background, whenever they have grown.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    curves::{Curves, SmoothCurve, VisitCurve},
    platform::{Threads, clock},
    study::{Next, Priority, Scheduler, StudyError, Task, outposts::Portable},
};

/// It rests this many times as long as it has worked, and so leaves most of its core to the measuring.
const REST_FACTOR: u32 = 8;

/// Dropping it drops the work under way.
#[derive(Default)]
pub struct Smoother {
    /// Kept between rounds, as a Web Worker is slow to start.
    scheduler: Option<Scheduler<Reweighting>>,
    is_busy: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Reweighting {
    curves: Vec<VisitCurve>,
    rest: Duration,
}

impl Portable for Reweighting {
    const NAME: &'static str = "reweighting";
}

impl Task for Reweighting {
    type Message = SmoothCurve;

    fn priority(&self) -> Priority {
        [0; 3]
    }

    /// A whole curve is one step, since nothing else waits for this thread.
    fn step(&mut self, send: &dyn Fn(SmoothCurve)) -> Result<Next, StudyError> {
        let Some(curve) = self.curves.pop() else {
            return Ok(if self.rest.is_zero() {
                Next::Done
            } else {
                Next::Wait(std::mem::take(&mut self.rest))
            });
        };
        let began = clock::now();
        send(SmoothCurve::of(&curve));
        self.rest += REST_FACTOR * clock::since(began);
        Ok(Next::GoOn)
    }
}

impl Smoother {
    /// Adds the finished lines to `curves`, and returns whether there were any.
    pub fn poll(&mut self, curves: &mut Curves) -> Result<bool, StudyError> {
        let Some(scheduler) = &mut self.scheduler else { return Ok(false) };
        let lines = scheduler.messages();
        let has_news = !lines.is_empty();
        lines.into_iter().for_each(|line| curves.add_smooth(line));
        if let Some(outcome) = scheduler.outcome() {
            scheduler.allow_cores(0);
            self.is_busy = false;
            outcome.inspect_err(|_| self.scheduler = None)?;
        }
        Ok(has_news)
    }

    /// Takes up those of the `shown` equilibrium curves against T that have grown, unless it is busy.
    pub fn follow(&mut self, threads: &Threads, shown: &[VisitCurve], known: &Curves) {
        let is_due = |curve: &&VisitCurve| SmoothCurve::is_due(known.smooth(&curve.settings), curve);
        if !self.is_busy && shown.iter().any(|curve| is_due(&curve)) {
            self.is_busy = true;
            let scheduler = self.scheduler.get_or_insert_with(|| Scheduler::in_background(threads, 1));
            scheduler.add(Reweighting {
                curves: shown.iter().filter(is_due).cloned().collect(),
                rest: Duration::ZERO,
            });
            scheduler.allow_cores(1);
        }
    }
}

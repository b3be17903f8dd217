//! The explorer's tasks: the points take turns on all the cores, the most useful first.

use serde::{Deserialize, Serialize};

use crate::{
    engine::{Results, Settings, run::MOST_SWEEPS},
    live::watched_run::{FirstSpins, WatchedRun},
    platform::clock::Tick,
    sampler::Algorithm,
    study::{Job, Next, Priority, StudyError, Task, outposts::Portable},
};

const RADII: [f64; 15] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 11.0, 14.0, 18.0, 24.0, 32.0, 44.0, 64.0];
/// Each point is timed in this many visits, so that a slow spell of the machine falls on all alike.
const COST_VISITS: u32 = 8;
// Times are CPU seconds, so a busy machine gives the same data, only later.
const COST_VISIT: f64 = 0.01;
const TAU_VISIT: f64 = 0.15;
/// Each radius has this lead over the next smaller one, whose τ is longer. So the curves grow from
/// the right, and yet a point that never finds its τ holds up no other.
const HEAD_START: f64 = 0.5;
/// A point that has a t_eff yields this much to those that have none.
const PRECEDENCE_OF_UNKNOWN: f64 = 4.0;
/// Among twenty points, some miss every slow dip of m for hundreds of their own τ, which then comes
/// out at under half the truth. So none is shown before this many sweeps: about 200τ at T_c and L = 16.
const LEAST_SWEEPS: u64 = 20_000;
const LEAST_FIRM_SWEEPS: u64 = 4 * LEAST_SWEEPS;

/// Costs and rates settle within a few sweeps on any lattice. τ needs hundreds of itself, at a
/// price that grows as L⁴, so it has a lattice of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Purpose {
    Costs,
    Tau,
}

#[derive(Serialize, Deserialize)]
pub enum News {
    WarmedUp(FirstSpins),
    /// `knows_tau` says whether its t_eff may be shown, and `is_firm` that it is measured to the end.
    Point(Box<Results>),
}

#[derive(Serialize, Deserialize)]
pub struct Measuring {
    purpose: Purpose,
    run: WatchedRun,
    /// Of its radius, from the largest down. `None` for the warm-up that all points of a purpose start from.
    rank: Option<usize>,
    visits: u32,
    /// The CPU time at the end of its last visit.
    spent: f64,
    shows_tau: bool,
    /// Whether its method is the one that the user looks at.
    is_first: bool,
}

/// The radii at which a method is measured, from the largest down.
pub fn radii(base: &Settings, algorithm: Algorithm) -> impl Iterator<Item = f64> {
    RADII.into_iter().rev().filter(move |&box_radius| {
        // Past L/2 a box meets its own images, and becomes a slow way to run Metropolis.
        let fits = 2.0 * box_radius <= base.size as f64;
        fits && (base.or_ratio == 0 || Settings { algorithm, box_radius, ..base.clone() }.can_overrelax())
    })
}

impl Measuring {
    pub fn new(purpose: Purpose, run: WatchedRun, rank: Option<usize>) -> Self {
        Self { purpose, run, rank, visits: 0, spent: 0.0, shows_tau: false, is_first: false }
    }

    /// One for each radius.
    pub fn of_method(
        purpose: Purpose,
        method: Settings,
        first: &FirstSpins,
        is_first: bool,
    ) -> impl Iterator<Item = Self> {
        let radii: Vec<_> = radii(&method, method.algorithm).collect();
        radii.into_iter().enumerate().map(move |(rank, box_radius)| {
            let job = Job::new(&Settings { box_radius, ..method.clone() }, purpose as u32, 0, MOST_SWEEPS);
            Self { is_first, ..Self::new(purpose, WatchedRun::new(job, Some(first.clone())), Some(rank)) }
        })
    }

    fn results_of_visit(&mut self) -> Option<Results> {
        if self.purpose == Purpose::Costs {
            let results = self.run.simulation()?.results().without_correlations();
            return Some(Results { is_firm: self.visits >= COST_VISITS, knows_tau: false, ..results });
        }
        self.run.look();
        let results = self.run.watch.results.without_correlations();
        // A τ that has been shown stays while it is reliable, or points would flicker with every slow dip of m.
        self.shows_tau = results.sweeps >= LEAST_SWEEPS
            && (results.knows_tau || (self.shows_tau && results.tau_is_reliable()));
        Some(Results {
            is_firm: results.is_firm && results.sweeps >= LEAST_FIRM_SWEEPS,
            knows_tau: self.shows_tau,
            ..results
        })
    }
}

impl Portable for Measuring {
    const NAME: &'static str = "explorer";
}

impl Task for Measuring {
    type Message = News;

    fn priority(&self) -> Priority {
        let Some(rank) = self.rank else { return [0; 3] };
        let yielded = if self.shows_tau { PRECEDENCE_OF_UNKNOWN } else { 0.0 };
        match self.purpose {
            Purpose::Costs => [1, self.visits.into(), (!self.is_first).into()],
            Purpose::Tau => [2, (1e3 * (self.spent + HEAD_START * rank as f64 + yielded)) as i64, 0],
        }
    }

    fn step(&mut self, send: &dyn Fn(Self::Message)) -> Result<Next, StudyError> {
        if self.rank.is_none() {
            let Some(first) = self.run.step_of_warm_up()? else { return Ok(Next::GoOn) };
            send(News::WarmedUp(first));
            return Ok(Next::Done);
        }
        let visit_seconds = match self.purpose {
            // The visits together must be long enough for a coarse clock.
            Purpose::Costs => {
                COST_VISIT.max(Tick::of_this_system().shortest_span() / f64::from(COST_VISITS - 1))
            }
            Purpose::Tau => TAU_VISIT,
        };
        if !self.run.step()? || self.run.cpu_seconds() < self.spent + visit_seconds {
            return Ok(Next::GoOn);
        }
        (self.visits, self.spent) = (self.visits + 1, self.run.cpu_seconds());
        let results = self.results_of_visit().unwrap_or_default();
        let next = if results.is_firm { Next::Done } else { Next::GoOn };
        send(News::Point(Box::new(results)));
        Ok(next)
    }
}

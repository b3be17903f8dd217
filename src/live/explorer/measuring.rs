//! The explorer's threads: the points take turns on all the cores, the most useful first.

use std::{
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Duration,
};

use super::{Certainty, ExplorerPoint, METHODS, Purpose, Question};
use crate::{
    engine::{Averages, Run, Settings, Watch, run::MOST_SWEEPS},
    live::equilibrium::Equilibrated,
    model::Spins,
    sampler::Algorithm,
    study::{Job, StudyError, all_cores, in_parallel},
    support::cpu_clock::Tick,
};

const RADII: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 11.0, 14.0, 18.0, 24.0];
/// Each point is timed in this many visits, so that a slow spell of the machine falls on all alike.
const COST_VISITS: u32 = 4;
// Times are CPU seconds, so a busy machine gives the same data, only later.
const COST_VISIT: f64 = 0.04;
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
const HIDDEN_POLL: Duration = Duration::from_millis(200);

/// What the window tells the threads.
#[derive(Default)]
pub struct Signals {
    pub stop: AtomicBool,
    /// While nobody looks, the long search for τ leaves the cores to the lanes.
    pub is_hidden: AtomicBool,
}

/// A point that waits for more time.
struct Turn<'a> {
    purpose: Purpose,
    job: Job,
    first_spins: &'a Equilibrated,
    /// Built at its first visit.
    run: Option<Run>,
    visits: u32,
    /// Of its radius, from the largest down.
    rank: usize,
    watch: Watch,
    certainty: Certainty,
}

/// Measures until every point is firm or it is told to stop, and publishes each after every visit.
pub fn measure(
    question: &Question,
    lane_spins: Option<Spins>,
    signals: &Signals,
    publish: impl Fn(ExplorerPoint) + Sync,
) -> Result<(), StudyError> {
    let stop = &signals.stop;
    let [for_costs, for_tau] = [Purpose::Costs, Purpose::Tau].map(|purpose| question.settings_for(purpose));
    let costs_spins = Equilibrated::new(&for_costs, lane_spins.as_ref(), || !stop.load(Relaxed))?;
    let tau_spins = Equilibrated::new(&for_tau, Some(&costs_spins.spins), || !stop.load(Relaxed))?;
    let mut turns = turns_for(Purpose::Costs, &for_costs, &costs_spins);
    turns.extend(turns_for(Purpose::Tau, &for_tau, &tau_spins));

    let waiting = Mutex::new(turns);
    let most_urgent = std::iter::from_fn(|| {
        let mut waiting = locked(&waiting);
        let places = 0..waiting.len();
        let place = places.min_by(|&a, &b| waiting[a].delay().total_cmp(&waiting[b].delay()))?;
        Some(waiting.remove(place))
    });
    in_parallel(most_urgent, all_cores(), stop, |mut turn| {
        while turn.purpose == Purpose::Tau && signals.is_hidden.load(Relaxed) && !stop.load(Relaxed) {
            std::thread::sleep(HIDDEN_POLL);
        }
        if let Some(point) = turn.visit(stop)? {
            publish(point);
        }
        if turn.certainty < Certainty::Firm {
            locked(&waiting).push(turn);
        }
        Ok(())
    })
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs whole cycles for about this CPU time. False if it was stopped, or the run is over.
fn work_for(run: &mut Run, seconds: f64, stop: &AtomicBool) -> bool {
    let until = run.simulation.cpu_seconds() + seconds;
    while !stop.load(Relaxed) && !run.is_finished() {
        if run.step().is_some() && run.simulation.cpu_seconds() >= until {
            return true;
        }
    }
    false
}

/// The radii at which a method is measured, from the largest down.
pub fn radii(base: &Settings, algorithm: Algorithm) -> impl Iterator<Item = f64> {
    RADII.into_iter().rev().filter(move |&box_radius| {
        // Past L/2 a box meets its own images, and becomes a slow way to run Metropolis.
        let fits = 2.0 * box_radius <= base.size as f64;
        fits && (base.or_ratio == 0 || Settings { algorithm, box_radius, ..base.clone() }.can_overrelax())
    })
}

fn turns_for<'a>(purpose: Purpose, base: &Settings, first_spins: &'a Equilibrated) -> Vec<Turn<'a>> {
    let mut turns = Vec::new();
    for algorithm in METHODS {
        for (rank, box_radius) in radii(base, algorithm).enumerate() {
            let settings = Settings { algorithm, box_radius, ..base.clone() };
            turns.push(Turn {
                purpose,
                job: Job::new(&settings, purpose as u32, 0, MOST_SWEEPS),
                first_spins,
                run: None,
                visits: 0,
                rank,
                watch: Watch::default(),
                certainty: Certainty::Unknown,
            });
        }
    }
    turns
}

impl Turn<'_> {
    /// The least goes first. That of a cost is negative, so all costs come before any τ.
    fn delay(&self) -> f64 {
        match self.purpose {
            Purpose::Costs => f64::from(self.visits) - f64::from(COST_VISITS),
            Purpose::Tau => {
                let spent = self.run.as_ref().map_or(0.0, |run| run.simulation.cpu_seconds());
                let yielded = if self.certainty == Certainty::Unknown { 0.0 } else { PRECEDENCE_OF_UNKNOWN };
                spent + HEAD_START * self.rank as f64 + yielded
            }
        }
    }

    /// `None` if it was stopped.
    fn visit(&mut self, stop: &AtomicBool) -> Result<Option<ExplorerPoint>, StudyError> {
        let run = match &mut self.run {
            Some(run) => run,
            None => {
                let (run, watch) = self.first_spins.start(&self.job)?;
                self.watch = watch;
                self.run.insert(run)
            }
        };
        let seconds = match self.purpose {
            // Even if the first visit is left out as a transient, the others are long enough for the clock.
            Purpose::Costs => {
                COST_VISIT.max(Tick::of_this_system().shortest_span() / f64::from(COST_VISITS - 1))
            }
            Purpose::Tau => TAU_VISIT,
        };
        if !work_for(run, seconds, stop) {
            return Ok(None);
        }
        self.visits += 1;
        let (moments, settings) = (run.simulation.moments(), run.simulation.settings());
        let averages = match self.purpose {
            Purpose::Costs => {
                self.certainty = if self.visits < COST_VISITS { Certainty::Rough } else { Certainty::Firm };
                moments.averages(settings)
            }
            Purpose::Tau => {
                self.watch = self.watch.after(moments, settings);
                self.certainty = certainty_of_tau(&self.watch, self.certainty);
                self.watch.averages.clone()
            }
        };
        Ok(Some(ExplorerPoint {
            purpose: self.purpose,
            certainty: self.certainty,
            settings: settings.clone(),
            averages: Averages { correlations: Default::default(), ..averages },
        }))
    }
}

/// A τ that has been shown stays while it is reliable, or points would flicker with every slow dip of m.
fn certainty_of_tau(watch: &Watch, before: Certainty) -> Certainty {
    let sweeps = watch.averages.sweeps;
    if sweeps < LEAST_SWEEPS {
        Certainty::Unknown
    } else if watch.is_firm() && sweeps >= LEAST_FIRM_SWEEPS {
        Certainty::Firm
    } else if watch.knows_tau() || (before == Certainty::Rough && watch.averages.tau_is_reliable()) {
        Certainty::Rough
    } else {
        Certainty::Unknown
    }
}

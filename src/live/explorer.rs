//! Measuring the box methods across r_box, in the background.

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender};

use super::Threads;
use crate::{
    engine::{Averages, EndOf, Settings, Simulation, Start},
    model::Spins,
    sampler::Algorithm,
    stats::Estimate,
    study::all_cores,
    support::named::Named,
};

const RADII: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 9.0, 11.0, 14.0, 18.0, 24.0];
/// The first visits give every point its costs and rates; later ones firm up τ.
const SHORT_VISITS: u32 = 3;
const SHORT_VISIT: Duration = Duration::from_millis(60);
const LONG_VISIT: Duration = Duration::from_millis(400);
/// In units of the 100τ that a run of fixed length needs. Points stop when they get there, which
/// favours a τ that is small by chance, so they need more.
const FIRM: f64 = 2.0;
const FINISHED: f64 = 6.0;
/// The state counts as equilibrated once it has left its transient, or after this many sweeps.
const LONGEST_EQUILIBRATION: u64 = 30_000;

#[derive(Clone, Debug)]
pub struct ExplorerPoint {
    pub settings: Settings,
    pub averages: Averages,
}

impl ExplorerPoint {
    /// t_spin.
    pub fn nanoseconds_per_move(&self) -> Estimate {
        self.averages.seconds_per_sweep.scaled(1e9 / self.settings.lattice().site_count() as f64)
    }

    /// Of all moves.
    pub fn acceptance(&self) -> Option<f64> {
        let ratio = f64::from(self.settings.or_ratio);
        Some(
            (self.averages.random_acceptance.mean? + ratio * self.averages.or_acceptance.mean.unwrap_or(0.0))
                / (1.0 + ratio),
        )
    }

    /// In nanoseconds.
    pub fn time_per_accepted_move(&self) -> Estimate {
        self.nanoseconds_per_move().scaled(self.acceptance().map_or(f64::NAN, f64::recip))
    }

    /// The data so far, in units of the 100τ that make τ reliable.
    pub fn firmness(&self) -> f64 {
        self.averages.sweeps_needed.map_or(0.0, |needed| self.averages.sweeps as f64 / needed)
    }

    pub fn is_firm(&self) -> bool {
        self.firmness() >= FIRM
    }

    /// t_eff, from 100τ of data on. Much before that, τ is little more than a measure of the run's length.
    pub fn effective_time(&self) -> Option<Estimate> {
        (self.firmness() >= 1.0).then(|| self.averages.seconds_per_independent_sample())
    }
}

/// Dropping it cancels the measurement.
pub struct Explorer {
    /// With the size that is measured; the algorithm and the radius mean nothing.
    pub settings: Settings,
    /// By algorithm, then by radius.
    pub points: Vec<ExplorerPoint>,
    pub failure: Option<String>,
    arrivals: Receiver<ExplorerPoint>,
    outcome: Option<Receiver<Result<(), String>>>,
    stop: Arc<AtomicBool>,
}

impl Explorer {
    /// Every point keeps its own lattice, and the best radius hardly depends on L.
    pub const LARGEST_SIZE: usize = 128;

    /// The settings that an explorer for this lane would have.
    pub fn settings_for(lane: &Settings) -> Settings {
        let size = lane.size.min(Self::LARGEST_SIZE);
        Settings {
            algorithm: Algorithm::Tomita,
            box_radius: 1.0,
            size,
            start: Start::Ordered,
            ..lane.clone()
        }
    }

    /// Equilibrates from `spins` if they have the right size, and otherwise from the ordered state.
    pub fn start(threads: &Threads, settings: Settings, spins: Option<Spins>) -> Self {
        let (sender, arrivals) = crossbeam_channel::unbounded();
        let stop = Arc::new(AtomicBool::new(false));
        let (base, stopped) = (settings.clone(), Arc::clone(&stop));
        let outcome = threads.spawn("explorer", move |threads| {
            let spins = spins
                .filter(|spins| spins.lattice() == base.lattice())
                .unwrap_or_else(|| Spins::ordered(base.lattice()));
            explore(&base, spins, &stopped, &sender, threads).map_err(|cause| cause.to_string())
        });
        Self { settings, points: Vec::new(), failure: None, arrivals, outcome: Some(outcome), stop }
    }

    pub fn is_running(&self) -> bool {
        self.outcome.is_some()
    }

    pub fn cancel(&mut self) {
        self.stop.store(true, Relaxed);
        self.outcome = None;
    }

    pub fn poll(&mut self) {
        if let Some(outcome) = self.outcome.as_ref().and_then(|outcome| outcome.try_recv().ok()) {
            self.failure = outcome.err();
            self.outcome = None;
        }
        let key = |point: &ExplorerPoint| (point.settings.algorithm, point.settings.box_radius.to_bits());
        for point in self.arrivals.try_iter() {
            match self.points.binary_search_by_key(&key(&point), key) {
                Ok(at) => self.points[at] = point,
                Err(at) => self.points.insert(at, point),
            }
        }
    }

    pub fn points_of(&self, algorithm: Algorithm) -> impl Iterator<Item = &ExplorerPoint> + Clone {
        self.points.iter().filter(move |point| point.settings.algorithm == algorithm)
    }

    /// The point with the least time per accepted move. That is known to a percent within seconds,
    /// while t_eff, which it governs, stays uncertain by a quarter or more.
    pub fn best(&self, algorithm: Algorithm) -> Option<&ExplorerPoint> {
        let cost = |point: &ExplorerPoint| point.time_per_accepted_move().mean;
        let costs = self.points_of(algorithm).filter_map(|point| Some((point, cost(point)?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(point, _)| point)
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Runs whole cycles for about `time`. False if it was stopped.
fn run_for(simulation: &mut Simulation, time: Duration, stop: &AtomicBool) -> bool {
    let until = Instant::now() + time;
    while !stop.load(Relaxed) {
        if simulation.advance(EndOf::Cycle) == EndOf::Cycle {
            simulation.record_cycle();
            if Instant::now() >= until {
                return true;
            }
        }
    }
    false
}

fn explore(
    base: &Settings,
    spins: Spins,
    stop: &AtomicBool,
    arrivals: &Sender<ExplorerPoint>,
    threads: &Threads,
) -> Result<(), crate::SettingsError> {
    let mut bath = Simulation::with_spins(
        Settings { algorithm: Algorithm::HeatBath, or_ratio: 5, ..base.clone() },
        spins,
    )?;
    while bath.sweeps() < LONGEST_EQUILIBRATION && !bath.moments().settled_averages(bath.settings()).1 {
        if !run_for(&mut bath, LONG_VISIT, stop) {
            return Ok(());
        }
    }

    let mut simulations = Vec::new();
    // Past L/2 a box meets its own images, and becomes a slow way to run Metropolis.
    for box_radius in RADII.into_iter().filter(|&radius| 2.0 * radius <= base.size as f64) {
        for &algorithm in Algorithm::VALUES.iter().filter(|algorithm| algorithm.has_box()) {
            // Each point has its own stream, so that their errors are independent.
            let settings = Settings {
                algorithm,
                box_radius,
                seed: base.seed.wrapping_add(1 + simulations.len() as u64),
                ..base.clone()
            };
            if settings.or_ratio == 0 || settings.can_overrelax() {
                simulations.push(Simulation::with_spins(settings, bath.spins().clone())?);
            }
        }
    }

    let waiting = Mutex::new(
        simulations
            .into_iter()
            .map(|simulation| Turn { simulation, visits: 0, urgency: (0, 0.0) })
            .collect::<Vec<_>>(),
    );
    let waiting = || waiting.lock().unwrap_or_else(PoisonError::into_inner);
    let most_urgent = || {
        let mut waiting = waiting();
        let order = |a: &(usize, &Turn), b: &(usize, &Turn)| {
            a.1.urgency.partial_cmp(&b.1.urgency).unwrap_or(std::cmp::Ordering::Equal)
        };
        let (index, _) = waiting.iter().enumerate().min_by(order)?;
        Some(waiting.remove(index))
    };
    let take_turns = || {
        while let Some(Turn { mut simulation, visits, .. }) = most_urgent() {
            if !run_for(&mut simulation, if visits < SHORT_VISITS { SHORT_VISIT } else { LONG_VISIT }, stop) {
                return;
            }
            let averages = Averages {
                correlations: Default::default(),
                ..simulation.moments().averages(simulation.settings())
            };
            let point = ExplorerPoint { settings: simulation.settings().clone(), averages };
            // One t_eff after another, the most promising first, shows more in a minute than all at once would.
            let urgency = match point.firmness() {
                _ if visits + 1 < SHORT_VISITS => (visits + 1, 0.0),
                ..FIRM => (SHORT_VISITS, point.time_per_accepted_move().mean.unwrap_or(f64::MAX)),
                firmness => (SHORT_VISITS + 1, firmness),
            };
            waiting().extend((point.firmness() < FINISHED).then_some(Turn {
                simulation,
                visits: visits + 1,
                urgency,
            }));
            arrivals.send(point).ok();
            threads.wake();
        }
    };
    std::thread::scope(|scope| (0..all_cores()).for_each(|_| drop(scope.spawn(take_turns))));
    Ok(())
}

/// A point that waits for more time. The lowest urgency goes first.
struct Turn {
    simulation: Simulation,
    visits: u32,
    urgency: (u32, f64),
}

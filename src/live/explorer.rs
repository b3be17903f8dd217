//! Measuring the box methods across r_box, in the background.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, Sender};

use super::Threads;
use crate::{
    engine::{Averages, Reached, Settings, Simulation, Start},
    model::Spins,
    named::Named,
    sampler::Algorithm,
    stats::Estimate,
    study::all_cores,
};

const RADII: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 9.0, 11.0, 14.0, 18.0, 24.0];
/// The first visit gives a point its costs and rates; later ones firm up τ.
const FIRST_VISIT: Duration = Duration::from_millis(60);
const LATER_VISIT: Duration = Duration::from_millis(400);
/// A point is finished at this multiple of the 100τ that make τ reliable.
const ENOUGH: f64 = 4.0;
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

    /// t_eff, from 20τ of data on. Before that, τ is little more than a measure of the run's length.
    pub fn effective_time(&self) -> Option<Estimate> {
        let has_enough =
            self.averages.sweeps_needed.is_some_and(|needed| 5.0 * self.averages.sweeps as f64 >= needed);
        has_enough.then(|| self.averages.seconds_per_independent_sample())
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
        let ((sender, arrivals), stop) = (crossbeam_channel::unbounded(), Arc::new(AtomicBool::new(false)));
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
            (self.failure, self.outcome) = (outcome.err(), None);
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
        let cost = |point: &ExplorerPoint| Some(point.nanoseconds_per_move().mean? / point.acceptance()?);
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
        if simulation.advance(Reached::EndOfCycle) == Reached::EndOfCycle {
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
        if !run_for(&mut bath, LATER_VISIT, stop) {
            return Ok(());
        }
    }

    let mut simulations = Vec::new();
    // The first radius that covers the lattice is the last.
    let covers = |radius: f64| 3.0 * radius * radius >= (base.size * base.size) as f64;
    for &box_radius in RADII.iter().take(1 + RADII.iter().filter(|&&radius| !covers(radius)).count()) {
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

    let (queue, turns) = crossbeam_channel::unbounded();
    simulations.into_iter().for_each(|simulation| drop(queue.send((simulation, FIRST_VISIT))));
    let take_turns = || {
        while let Ok((mut simulation, visit)) = turns.try_recv() {
            if !run_for(&mut simulation, visit, stop) {
                return;
            }
            let (mut averages, settings) =
                (simulation.moments().averages(simulation.settings()), simulation.settings().clone());
            averages.correlations = Default::default();
            if averages.sweeps_needed.is_none_or(|needed| (averages.sweeps as f64) < ENOUGH * needed) {
                queue.send((simulation, LATER_VISIT)).ok();
            }
            arrivals.send(ExplorerPoint { settings, averages }).ok();
            threads.wake();
        }
    };
    // One core stays free for the window.
    std::thread::scope(|scope| (1..all_cores().max(2)).for_each(|_| drop(scope.spawn(take_turns))));
    Ok(())
}

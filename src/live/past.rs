//! The states of a lane's last half minute, to rewind to.

use std::{collections::VecDeque, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{Elapsed, history::HISTORY_SECONDS};
use crate::{
    engine::Simulation,
    files::{MOST_LANES, TimeAxis},
    platform::{IS_BROWSER, clock},
    views::PackedSpins,
};

/// For one lane. It leaves room for the bookkeeping of thousands of small states.
pub const MOST_BYTES: usize = (if IS_BROWSER { 40_000_000 } else { 250_000_000 }) / MOST_LANES;
/// Between states, in running time.
const LEAST_INTERVAL: f64 = 0.005;
/// Recording takes at most this share of the running time.
const OVERHEAD: f64 = 0.003;
/// Where there is room, the state with the least m in each such span is kept too. Dips are brief, and
/// they are what one wants to see.
const DIP_SECONDS: f64 = 0.05;

/// A moment on one of the time axes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct When {
    pub axis: TimeAxis,
    pub time: f64,
}

#[derive(Serialize, Deserialize)]
pub struct PastState {
    pub time: Elapsed,
    pub temperature: f64,
    pub magnetization: f64,
    pub spins: PackedSpins,
}

/// The oldest first.
pub type PastStates = VecDeque<Arc<PastState>>;

#[derive(Default)]
pub struct StateHistory {
    pub states: PastStates,
    /// In running time, as are the other times: when the next state is due, and when it can be afforded.
    due_at: f64,
    affordable_at: f64,
    dip: Option<Dip>,
}

/// The lowest state of the span under way.
struct Dip {
    span: f64,
    state: Arc<PastState>,
}

pub fn nearest(states: &PastStates, When { axis, time }: When) -> Option<usize> {
    let later = states.partition_point(|state| state.time.along(axis) < time);
    let distance = |&index: &usize| (states[index].time.along(axis) - time).abs();
    (later.saturating_sub(1)..states.len().min(later + 1)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

impl StateHistory {
    /// Keeps the present state if one is due. `magnetization` is known at the end of a cycle.
    pub fn consider(&mut self, simulation: &Simulation, running_seconds: f64, magnetization: Option<f64>) {
        if running_seconds < self.affordable_at {
            return;
        }
        // States lie so far apart that all of the plots' history fits.
        let bytes = 2 * simulation.settings().geometry().site_count();
        let interval = (1.25 * HISTORY_SECONDS * bytes as f64 / MOST_BYTES as f64).max(LEAST_INTERVAL);
        let span = (running_seconds / DIP_SECONDS).floor();
        self.dip.take_if(|dip| dip.span != span);
        let is_lowest = |m: f64| self.dip.as_ref().is_none_or(|dip| m < dip.state.magnetization);
        if running_seconds >= self.due_at {
            self.due_at = running_seconds + interval;
            self.record(simulation, running_seconds);
        } else if 4.0 * interval <= DIP_SECONDS && magnetization.is_some_and(is_lowest) {
            let state = self.record(simulation, running_seconds);
            if let Some(shallower) = self.dip.replace(Dip { span, state })
                && let Some(index) =
                    self.states.iter().rposition(|state| Arc::ptr_eq(state, &shallower.state))
            {
                self.states.remove(index);
            }
        }
    }

    /// Keeps the present state, in place of any from the same moment.
    pub fn record(&mut self, simulation: &Simulation, running_seconds: f64) -> Arc<PastState> {
        let (began, time) = (clock::now(), Elapsed::of(simulation));
        let [x, y] = simulation.spins().order();
        let state = Arc::new(PastState {
            time,
            temperature: simulation.settings().temperature,
            magnetization: x.hypot(y),
            spins: PackedSpins::of(simulation.spins()),
        });
        self.states.pop_back_if(|last| last.time == time);
        self.states.push_back(Arc::clone(&state));
        self.states.drain(..self.states.len().saturating_sub(MOST_BYTES / state.spins.bytes()));
        // Time that was not used can be spent within one span, as when m falls from cycle to cycle.
        let cost = clock::since(began).as_secs_f64();
        self.affordable_at =
            self.affordable_at.clamp(running_seconds - DIP_SECONDS, running_seconds) + cost / OVERHEAD;
        state
    }

    pub fn forget_before(&mut self, time: Elapsed) {
        while self.states.get(1).is_some_and(|next| next.time.sweeps <= time.sweeps) {
            self.states.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Algorithm, Settings, engine::EndOf};

    fn simulation(size: usize) -> Simulation {
        let settings =
            Settings { algorithm: Algorithm::Sublattice, size, or_ratio: 0, seed: 1, ..Settings::default() };
        Simulation::new(settings).unwrap()
    }

    #[test]
    fn a_large_lattice_is_thinned_to_span_the_history_within_its_bytes() {
        let (mut simulation, mut past) = (simulation(256), StateHistory::default());
        let mut times = Vec::new();
        for tick in 0..900 {
            simulation.advance(EndOf::Sweep);
            past.affordable_at = 0.0;
            past.consider(&simulation, 0.05 * f64::from(tick), Some(0.0));
            times.push(simulation.position());
        }
        for _ in 0..200 {
            past.record(&simulation, 45.0);
        }
        assert!(past.states.len() < 500 && past.states[0].time.sweeps < times[300]);
        for _ in 0..100 {
            simulation.advance(EndOf::Sweep);
            past.record(&simulation, 45.0);
        }
        assert_eq!(past.states.len(), MOST_BYTES / (2 * 256 * 256));
    }

    #[test]
    fn the_deepest_dip_of_a_span_is_kept() {
        let (mut simulation, mut past) = (simulation(8), StateHistory::default());
        simulation.warm_up(100);
        past.consider(&simulation, 0.0, None);
        let mut least = 1.0_f64;
        for _ in 0..500 {
            let magnetization = simulation.cycle().magnetization;
            least = least.min(magnetization);
            past.affordable_at = 0.0;
            past.consider(&simulation, 0.001, Some(magnetization));
        }
        assert!(past.states.len() == 2 && (past.states[1].magnetization - least).abs() < 1e-6);
    }
}

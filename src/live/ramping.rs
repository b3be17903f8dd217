//! A ramp under way in a lane's thread. It counts sweeps, so its branches do not depend on the machine.

use std::sync::Arc;

use super::Extents;
use crate::{
    curves::{Branches, Ramp, RampPoint},
    engine::{Kind, Quantity, Sample, Settings, Simulation},
};

/// Each way lasts at least this long, so that a class can follow it.
const LEAST_SECONDS: f64 = 4.0;
/// The lattice first rests at the start, for half the sweeps of one way or at least this many.
const LEAST_REST: u64 = 300;

pub(super) struct Ramping {
    /// Those of the steps still to come, the next one last.
    steps_left: Vec<Settings>,
    steps_each_way: usize,
    sweeps_per_step: u64,
    /// Of the present step, or of the rest before the first.
    sweeps_left: u64,
    is_resting: bool,
    measurements: Extents,
    pub branches: Arc<Branches>,
}

/// What follows a sweep.
pub(super) enum Next {
    Stay,
    MoveTo(Settings),
    Finish,
}

impl Ramping {
    /// With the settings to begin at. `None` if the other settings allow no value of the ramp.
    pub fn new(ramp: Ramp, simulation: &Simulation) -> Option<(Self, Settings)> {
        let settings = simulation.settings();
        let there: Vec<_> = ramp.values().into_iter().filter_map(|x| ramp.setting.at(x, settings)).collect();
        let first = there.first()?.clone();
        let branches = Branches {
            settings: settings.in_effect(),
            first_sweep: simulation.sweeps(),
            ramp,
            there: Vec::new(),
            back: Vec::new(),
        };
        let ramping = Self {
            // There and back reads the same from either end.
            steps_left: there.iter().chain(there.iter().rev().skip(1)).cloned().collect(),
            steps_each_way: there.len(),
            sweeps_per_step: (ramp.sweeps as f64 / there.len() as f64).round().max(1.0) as u64,
            sweeps_left: LEAST_REST.max(ramp.sweeps / 2),
            is_resting: true,
            measurements: Extents::default(),
            branches: Arc::new(branches),
        };
        Some((ramping, first))
    }

    /// In sweeps a second.
    pub fn speed_limit(&self) -> Option<f64> {
        (!self.is_resting).then_some(self.branches.ramp.sweeps as f64 / LEAST_SECONDS)
    }

    /// `cycle` is the record of the cycle that this sweep ended, if it ended one.
    pub fn after_sweep(&mut self, simulation: &Simulation, cycle: Option<&Sample>) -> Next {
        self.sweeps_left -= 1;
        if let Some(sample) = cycle {
            self.measurements.add(sample);
        } else if self.sweeps_left == 0 {
            self.measurements.add(&Sample::of_state(&simulation.measure()));
        }
        if self.sweeps_left > 0 {
            return Next::Stay;
        }
        let extents = std::mem::take(&mut self.measurements);
        let followed = Quantity::all(&[Kind::Equilibrium, Kind::Slow, Kind::Rate]);
        let values = followed.filter_map(|quantity| Some((quantity, extents.of(quantity)?.mean()))).collect();
        if !self.is_resting {
            self.record(RampPoint { x: self.branches.ramp.setting.value_in(simulation.settings()), values });
        }
        self.is_resting = false;
        self.sweeps_left = self.sweeps_per_step;
        self.steps_left.pop().map_or(Next::Finish, Next::MoveTo)
    }

    fn record(&mut self, point: RampPoint) {
        let branches = Arc::make_mut(&mut self.branches);
        if branches.there.len() < self.steps_each_way {
            branches.there.push(point.clone());
        }
        if branches.there.len() == self.steps_each_way {
            branches.back.push(point);
        }
    }
}

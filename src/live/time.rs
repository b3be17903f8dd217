//! How far a lane has come, and how fast it goes.

use crate::{engine::Simulation, files::TimeAxis};

/// The speed is averaged over this much running time.
const SPEEDOMETER_SECONDS: f64 = 0.5;

/// Since the start of a chain.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Elapsed {
    /// With the part of the sweep under way.
    pub sweeps: f64,
    pub cpu_seconds: f64,
}

impl Elapsed {
    pub(super) fn of(simulation: &Simulation) -> Self {
        Self { sweeps: simulation.position(), cpu_seconds: simulation.cpu_seconds() }
    }

    pub fn since(self, earlier: Self) -> Self {
        Self { sweeps: self.sweeps - earlier.sweeps, cpu_seconds: self.cpu_seconds - earlier.cpu_seconds }
    }

    pub fn along(self, axis: TimeAxis) -> f64 {
        match axis {
            TimeAxis::Sweeps => self.sweeps,
            TimeAxis::CpuTime => self.cpu_seconds,
        }
    }
}

/// Sweeps a second by the clock on the wall, lately.
pub(super) struct Speedometer {
    pub sweeps_per_second: f64,
    /// The running time and the sweeps at the last reading.
    seconds: f64,
    sweeps: f64,
}

impl Speedometer {
    pub fn starting_at(sweeps: f64) -> Self {
        Self { sweeps_per_second: 0.0, seconds: 0.0, sweeps }
    }

    pub fn update(&mut self, seconds: f64, sweeps: f64) {
        if seconds > self.seconds + SPEEDOMETER_SECONDS {
            let sweeps_per_second = (sweeps - self.sweeps) / (seconds - self.seconds);
            *self = Self { sweeps_per_second, seconds, sweeps };
        }
    }
}

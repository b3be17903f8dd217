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

/// Fills in the CPU time between the ticks of a coarse clock, at the pace of the last tick. A fine clock is left
/// as it is, since it ticks at every reading.
#[derive(Default)]
pub(super) struct BetweenTicks {
    last_tick: Elapsed,
    /// From the tick before to that one.
    step: Elapsed,
}

impl BetweenTicks {
    pub fn filled_in(&mut self, now: Elapsed) -> Elapsed {
        if now.cpu_seconds != self.last_tick.cpu_seconds {
            *self = Self { last_tick: now, step: now.since(self.last_tick) };
        }
        let share = (now.sweeps - self.last_tick.sweeps) / self.step.sweeps.max(f64::MIN_POSITIVE);
        Elapsed { cpu_seconds: now.cpu_seconds + share.min(1.0) * self.step.cpu_seconds, ..now }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_flows_evenly_on_a_coarse_clock_and_is_untouched_on_a_fine_one() {
        const TICK: f64 = 1.0 / 64.0;
        let (mut coarse, mut fine) = (BetweenTicks::default(), BetweenTicks::default());
        for sweeps in (0..1_000).map(f64::from) {
            let exact = Elapsed { sweeps, cpu_seconds: sweeps / 128.0 * TICK };
            let read = Elapsed { cpu_seconds: (sweeps / 128.0).floor() * TICK, ..exact };
            assert_eq!(coarse.filled_in(read), if sweeps < 128.0 { read } else { exact });
            assert_eq!(fine.filled_in(exact), exact);
        }
    }
}

//! How far a lane has come, and how fast it goes.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    engine::Simulation,
    files::TimeAxis,
    platform::clock::{SHORTEST_WALL_SPAN, Tick},
};

/// The speed is averaged over this much running time.
const SPEEDOMETER_SECONDS: f64 = 0.5;
/// The pace of the sweeps is averaged over this many ticks of a coarse clock.
const PACE_TICKS: f64 = 30.0;

/// Since the start of a chain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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

/// CPU time that flows evenly, for the views that draw it. A coarse clock charges whole ticks, and by chance: some
/// fall outside the sweeps. So there time follows the sweeps, at their recent pace.
pub(super) struct EvenClock {
    tick: Tick,
    last_read: Elapsed,
    /// The steps between readings, summed with weights that fade over [`PACE_TICKS`].
    lately: Elapsed,
    cpu_seconds: f64,
}

impl Default for EvenClock {
    fn default() -> Self {
        Self::new(Tick::of_this_system())
    }
}

impl EvenClock {
    fn new(tick: Tick) -> Self {
        Self { tick, last_read: Elapsed::default(), lately: Elapsed::default(), cpu_seconds: 0.0 }
    }

    pub fn evened(&mut self, now: Elapsed) -> Elapsed {
        if self.tick == Tick::FINE {
            return now;
        }
        let step = now.since(std::mem::replace(&mut self.last_read, now));
        let kept = (-step.cpu_seconds / (PACE_TICKS * self.tick.0)).exp();
        self.lately = Elapsed {
            sweeps: kept * self.lately.sweeps + step.sweeps,
            cpu_seconds: kept * self.lately.cpu_seconds + step.cpu_seconds,
        };
        if step.sweeps > 0.0 {
            self.cpu_seconds += step.sweeps * self.lately.cpu_seconds / self.lately.sweeps;
        }
        Elapsed { cpu_seconds: self.cpu_seconds, ..now }
    }
}

/// Sweeps a second while at work, from as few of the latest slices as the clock on the wall can time.
pub(super) struct SliceSpeed {
    pub sweeps_per_second: f64,
    sweeps: f64,
    time: Duration,
}

impl Default for SliceSpeed {
    fn default() -> Self {
        Self { sweeps_per_second: 1e-3, sweeps: 0.0, time: Duration::ZERO }
    }
}

impl SliceSpeed {
    pub fn add(&mut self, sweeps: f64, time: Duration) {
        self.sweeps += sweeps;
        self.time += time;
        if self.time >= SHORTEST_WALL_SPAN {
            *self = Self { sweeps_per_second: self.sweeps / self.time.as_secs_f64(), ..Self::default() };
        } else {
            // It is at least this fast.
            self.sweeps_per_second =
                self.sweeps_per_second.max(self.sweeps / SHORTEST_WALL_SPAN.as_secs_f64());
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_flows_evenly_on_a_coarse_clock_and_is_untouched_on_a_fine_one() {
        let (tick, pace) = (Tick::OF_WINDOWS, Tick::OF_WINDOWS.0 / 100.0);
        let (mut coarse, mut fine) = (EvenClock::new(tick), EvenClock::new(Tick::FINE));
        let mut last = Elapsed::default();
        for sweeps in 0..50_000_u32 {
            // Ticks come 20 and 180 sweeps apart in turn.
            let ticks = 2 * (sweeps / 200) + u32::from(sweeps % 200 >= 20);
            let read = Elapsed { sweeps: sweeps.into(), cpu_seconds: f64::from(ticks) * tick.0 };
            assert_eq!(fine.evened(read), read);
            let now = coarse.evened(read);
            let step = now.since(std::mem::replace(&mut last, now)).cpu_seconds;
            // The sum is out by two ticks at most.
            assert!(sweeps < 10_000 || (step / pace - 1.0).abs() < 2.0 / PACE_TICKS, "{sweeps}: {step}");
        }
    }
}

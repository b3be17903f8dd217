//! Keeping lanes level. Progress is counted in sweeps or in each thread's own CPU time, so it does
//! not matter how many cores the lanes share.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use super::Elapsed;
use crate::{files::TimeAxis, support::cpu_clock::Tick};

/// A lane may lead another by what that one does in this much CPU time.
const SLACK_SECONDS: f64 = 0.01;

/// One lane's place in a race.
#[derive(Clone)]
pub struct Race {
    axis: TimeAxis,
    own: usize,
    /// For each lane, the progress that the others must not pass, as the bits of an f64.
    horizons: Arc<[AtomicU64]>,
}

impl Race {
    /// A place for each of `count` lanes. None can move until all have reported.
    pub fn between(count: usize, axis: TimeAxis) -> impl Iterator<Item = Self> {
        let horizons: Arc<[_]> = (0..count).map(|_| AtomicU64::new(0.0_f64.to_bits())).collect();
        (0..count).map(move |own| Self { axis, own, horizons: Arc::clone(&horizons) })
    }

    /// Tells the others how far this lane is from `origin`, its time at the start.
    /// Returns the sweeps that it may do now, which is zero or less while it has to wait.
    pub(super) fn report(&self, time: Elapsed, origin: Elapsed, sweeps_per_second: f64) -> f64 {
        let progress = time.along(self.axis) - origin.along(self.axis);
        let per_second = match self.axis {
            TimeAxis::Sweeps => sweeps_per_second,
            TimeAxis::CpuTime => 1.0,
        };
        // On a coarse clock, a lead of less than a tick cannot be seen, and lanes would only take turns.
        let slack = SLACK_SECONDS.max(2.0 * Tick::of_this_system().0);
        self.horizons[self.own].store((progress + slack * per_second).to_bits(), Relaxed);
        let others = self.horizons.iter().enumerate().filter(|&(lane, _)| lane != self.own);
        let limit =
            others.map(|(_, horizon)| f64::from_bits(horizon.load(Relaxed))).fold(f64::INFINITY, f64::min);
        (limit - progress) / per_second * sweeps_per_second
    }

    /// For a lane that has failed, so that the others go on.
    pub(super) fn withdraw(&self) {
        self.horizons[self.own].store(f64::INFINITY.to_bits(), Relaxed);
    }
}

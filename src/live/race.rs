//! Keeping lanes level. Progress is counted in sweeps or in each thread's own CPU time, so it does
//! not matter how many cores the lanes share.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use crate::files::TimeAxis;

/// One lane's place in a race.
#[derive(Clone)]
pub struct Race {
    pub(super) axis: TimeAxis,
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

    /// The progress that this lane must not pass.
    pub(super) fn limit(&self) -> f64 {
        let others = self.horizons.iter().enumerate().filter(|&(lane, _)| lane != self.own);
        others.map(|(_, horizon)| f64::from_bits(horizon.load(Relaxed))).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn publish(&self, horizon: f64) {
        self.horizons[self.own].store(horizon.to_bits(), Relaxed);
    }
}

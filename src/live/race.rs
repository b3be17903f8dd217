//! Keeping lanes level. Progress is counted in sweeps or in each thread's own CPU time, so it does
//! not matter how many cores the lanes share.

use serde::{Deserialize, Serialize};

use crate::{
    files::TimeAxis,
    platform::{Board, all_cores},
};

/// One lane's place in a race.
#[derive(Clone, Serialize, Deserialize)]
pub struct Race {
    pub(super) axis: TimeAxis,
    own: usize,
    count: usize,
    /// Whether the lanes leave no core to the window.
    pub(super) is_crowded: bool,
    /// For each lane, the progress that the others must not pass.
    horizons: Board,
}

impl Race {
    /// A place for each of `count` lanes. None can move until all have reported.
    pub fn between(count: usize, axis: TimeAxis) -> impl Iterator<Item = Self> {
        let (horizons, is_crowded) = (Board::new(count), count > 1 && count >= all_cores());
        (0..count).map(move |own| Self { axis, own, count, is_crowded, horizons: horizons.clone() })
    }

    /// The progress that this lane must not pass.
    pub(super) fn limit(&self) -> f64 {
        let others = (0..self.count).filter(|&lane| lane != self.own);
        others.map(|lane| self.horizons.get(lane)).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn publish(&self, horizon: f64) {
        self.horizons.set(self.own, horizon);
    }
}

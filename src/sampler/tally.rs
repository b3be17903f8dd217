//! Counts of moves and of the work that they took.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Move {
    /// A new direction, independent of the old one.
    Random,
    /// A reflection about the field.
    Overrelaxation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tally {
    /// Both are indexed by [`Move`], whose order is thus part of the checkpoint format.
    attempted: [u64; 2],
    accepted: [u64; 2],
    pub pair_evaluations: u64,
    pub random_numbers: u64,
}

impl Tally {
    pub fn add_moves(&mut self, kind: Move, attempted: usize, accepted: u64) {
        self.attempted[kind as usize] += attempted as u64;
        self.accepted[kind as usize] += accepted;
    }

    /// The share of moves accepted, or `None` if none was attempted.
    pub fn acceptance(&self, kind: Move) -> Option<f64> {
        let attempted = self.attempted[kind as usize];
        (attempted > 0).then(|| self.accepted[kind as usize] as f64 / attempted as f64)
    }

    pub(super) fn largest_count(&self) -> u64 {
        let work = [self.pair_evaluations, self.random_numbers];
        [self.attempted, self.accepted, work].into_iter().flatten().fold(0, u64::max)
    }

    pub fn moves(&self) -> f64 {
        self.attempted.iter().map(|&count| count as f64).sum()
    }
}

impl AddAssign<&Self> for Tally {
    fn add_assign(&mut self, later: &Self) {
        for kind in 0..self.attempted.len() {
            self.attempted[kind] += later.attempted[kind];
            self.accepted[kind] += later.accepted[kind];
        }
        self.pair_evaluations += later.pair_evaluations;
        self.random_numbers += later.random_numbers;
    }
}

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

/// A count for each kind of move. It is saved as a pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(u64, u64)", into = "(u64, u64)")]
struct Counts {
    random: u64,
    overrelaxation: u64,
}

impl From<(u64, u64)> for Counts {
    fn from((random, overrelaxation): (u64, u64)) -> Self {
        Self { random, overrelaxation }
    }
}

impl From<Counts> for (u64, u64) {
    fn from(counts: Counts) -> Self {
        (counts.random, counts.overrelaxation)
    }
}

impl Counts {
    fn of(self, kind: Move) -> u64 {
        match kind {
            Move::Random => self.random,
            Move::Overrelaxation => self.overrelaxation,
        }
    }

    fn add(&mut self, kind: Move, count: u64) {
        match kind {
            Move::Random => self.random += count,
            Move::Overrelaxation => self.overrelaxation += count,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tally {
    attempted: Counts,
    accepted: Counts,
    pub pair_evaluations: u64,
    pub random_numbers: u64,
}

impl Tally {
    pub fn add_moves(&mut self, kind: Move, attempted: usize, accepted: u64) {
        self.attempted.add(kind, attempted as u64);
        self.accepted.add(kind, accepted);
    }

    /// The share of moves accepted, or `None` if none was attempted.
    pub fn acceptance(&self, kind: Move) -> Option<f64> {
        let attempted = self.attempted.of(kind);
        (attempted > 0).then(|| self.accepted.of(kind) as f64 / attempted as f64)
    }

    pub(super) fn largest_count(&self) -> u64 {
        let work = [self.pair_evaluations, self.random_numbers];
        [self.attempted, self.accepted]
            .into_iter()
            .flat_map(|counts| [counts.random, counts.overrelaxation])
            .chain(work)
            .max()
            .unwrap_or(0)
    }

    pub fn moves(&self) -> f64 {
        self.attempted.random as f64 + self.attempted.overrelaxation as f64
    }
}

impl AddAssign<&Self> for Tally {
    fn add_assign(&mut self, later: &Self) {
        for kind in [Move::Random, Move::Overrelaxation] {
            self.attempted.add(kind, later.attempted.of(kind));
            self.accepted.add(kind, later.accepted.of(kind));
        }
        self.pair_evaluations += later.pair_evaluations;
        self.random_numbers += later.random_numbers;
    }
}

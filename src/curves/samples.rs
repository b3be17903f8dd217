//! The e and m of single cycles, which reweighting and histograms need, in bounded memory.

use serde::{Deserialize, Serialize};

use crate::engine::Measurement;

/// 128 kB.
const MOST_SAMPLES: usize = 1 << 14;

/// When it is full, it drops every other sample. Bins would not do: their means have another distribution.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Samples {
    /// e and m, evenly spaced in time.
    pub values: Vec<[f32; 2]>,
    cycles: u64,
    /// One cycle in 2^`halvings` is kept.
    halvings: u32,
}

impl Samples {
    pub fn push(&mut self, measurement: &Measurement) {
        if self.cycles.is_multiple_of(1 << self.halvings) {
            if self.values.len() == MOST_SAMPLES {
                self.values = self.values.iter().step_by(2).copied().collect();
                self.halvings += 1;
            }
            self.values.push([measurement.energy as f32, measurement.magnetization as f32]);
        }
        self.cycles += 1;
    }

    /// Those of the latest cycles.
    pub fn last(&self, cycles: u64) -> Self {
        let cycles = cycles.min(self.cycles);
        let first = self.values.len() - (cycles >> self.halvings) as usize;
        Self { values: self.values[first..].to_vec(), cycles, ..*self }
    }

    /// The cycles that they span.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }
}

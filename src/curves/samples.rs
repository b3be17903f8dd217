//! The e and m of single cycles, which reweighting and histograms need, in bounded memory.

use serde::{Deserialize, Serialize};

use crate::engine::Measurement;

/// 128 kB.
const MOST_SAMPLES: usize = 1 << 14;

/// When it is full, it drops every other sample. Bins would not do: their means have another distribution.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Samples {
    /// e and m, evenly spaced in time.
    #[serde(with = "crate::support::packed")]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_series_is_thinned_evenly_and_its_tail_spans_the_cycles_asked_for() {
        let mut samples = Samples::default();
        (0..100_000).for_each(|cycle| samples.push(&Measurement::new(0, f64::from(cycle), [0.0; 2])));
        assert!(samples.values.iter().map(|sample| sample[0] as usize).eq((0..100_000).step_by(8)));
        assert_eq!((samples.last(80_000).values[0][0], samples.last(1 << 40).cycles()), (20_000.0, 100_000));
    }
}

//! A series of any length in bounded memory: when it is full, neighbouring bins merge.

use serde::{Deserialize, Serialize};

/// `K` quantities measured together.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Binned<const K: usize> {
    /// An even number.
    capacity: usize,
    /// Samples in a full bin.
    bin_size: u64,
    /// Samples in the last bin, if it is not yet full.
    pending: u64,
    /// The mean of each bin.
    #[serde(with = "crate::support::packed")]
    bins: Vec<[f64; K]>,
}

impl<const K: usize> Binned<K> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity: capacity.next_multiple_of(2), bin_size: 1, pending: 0, bins: Vec::new() }
    }

    pub fn push(&mut self, sample: [f64; K]) {
        match self.bins.last_mut().filter(|_| self.pending > 0) {
            Some(bin) => {
                let weight = 1.0 / (self.pending + 1) as f64;
                bin.iter_mut().zip(sample).for_each(|(mean, value)| *mean += weight * (value - *mean));
            }
            None => {
                if self.bins.len() >= self.capacity {
                    self.merge_pairs();
                }
                self.bins.push(sample);
            }
        }
        self.pending = (self.pending + 1) % self.bin_size;
    }

    fn merge_pairs(&mut self) {
        let half = self.bins.len() / 2;
        for i in 0..half {
            self.bins[i] = std::array::from_fn(|k| 0.5 * (self.bins[2 * i][k] + self.bins[2 * i + 1][k]));
        }
        self.bins.truncate(half);
        self.bin_size *= 2;
    }

    pub fn bin_size(&self) -> u64 {
        self.bin_size
    }

    pub fn full_bins(&self) -> &[[f64; K]] {
        &self.bins[..self.bins.len() - usize::from(self.pending > 0)]
    }

    /// One quantity of the full bins after the first `skipped`.
    pub fn channel(&self, channel: usize, skipped: usize) -> Vec<f64> {
        self.full_bins()[skipped..].iter().map(|bin| bin[channel]).collect()
    }

    /// Whether both hold the same number of samples, binned alike.
    pub fn has_bins_of<const J: usize>(&self, other: &Binned<J>) -> bool {
        self.capacity == other.capacity && self.bin_size == other.bin_size && self.count(0) == other.count(0)
    }

    /// The samples after the first `skipped` bins.
    pub fn count(&self, skipped: usize) -> u64 {
        (self.full_bins().len() - skipped) as u64 * self.bin_size + self.pending
    }

    /// The means of the samples after the first `skipped` bins.
    pub fn means(&self, skipped: usize) -> Option<[f64; K]> {
        let (count, full) = (self.count(skipped) as f64, self.full_bins().len());
        let mut sums = [0.0; K];
        for (index, bin) in self.bins.iter().enumerate().skip(skipped) {
            let samples = if index < full { self.bin_size } else { self.pending } as f64;
            sums.iter_mut().zip(bin).for_each(|(sum, mean)| *sum += samples * mean);
        }
        (count > 0.0).then(|| sums.map(|sum| sum / count))
    }

    /// Whether `push` could have made this, for one that was read from a file.
    pub fn is_consistent(&self) -> bool {
        (2..=1 << 20).contains(&self.capacity)
            && self.capacity.is_multiple_of(2)
            && self.bins.len() <= self.capacity
            && (1..=1 << 32).contains(&self.bin_size)
            && self.pending < self.bin_size
            && (self.pending == 0 || !self.bins.is_empty())
            && self.bins.as_flattened().iter().all(|value| value.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn merging_keeps_the_count_and_the_mean(values in prop::collection::vec(-9.0..9.0_f64, 1..300)) {
            let mut binned = Binned::new(6);
            values.iter().for_each(|&value| binned.push([value]));
            prop_assert!(binned.is_consistent());
            prop_assert_eq!(binned.count(0), values.len() as u64);
            prop_assert!((binned.means(0).unwrap()[0] - crate::stats::mean(&values)).abs() < 1e-12);
        }
    }
}

//! A series of any length in bounded memory: when it is full, neighbouring bins merge.

use serde::{Deserialize, Serialize};

/// Several quantities that are measured together, each in a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Binned {
    /// In bins; an even number.
    capacity: usize,
    /// Samples in a full bin.
    bin_size: u64,
    /// Samples in the last bin, if it is not yet full.
    pending: u64,
    /// The means of each bin in turn.
    #[serde(with = "crate::support::packed")]
    bins: Vec<f64>,
    /// The number of columns. Whoever saves the series knows it.
    #[serde(skip)]
    width: usize,
}

impl Binned {
    pub fn new(capacity: usize, width: usize) -> Self {
        Self { capacity: capacity.next_multiple_of(2), bin_size: 1, pending: 0, bins: Vec::new(), width }
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.bins.chunks_exact(self.width.max(1))
    }

    /// A value for each column.
    pub fn push(&mut self, sample: impl Iterator<Item = f64>) {
        if self.pending > 0 {
            let (weight, last) = (1.0 / (self.pending + 1) as f64, self.bins.len() - self.width);
            self.bins[last..]
                .iter_mut()
                .zip(sample)
                .for_each(|(mean, value)| *mean += weight * (value - *mean));
        } else {
            if self.rows().len() >= self.capacity {
                self.merge_pairs();
            }
            self.bins.extend(sample);
        }
        self.pending = (self.pending + 1) % self.bin_size;
    }

    fn merge_pairs(&mut self) {
        let half = self.bins.len() / 2;
        for index in 0..half {
            let first = 2 * index - index % self.width;
            self.bins[index] = 0.5 * (self.bins[first] + self.bins[first + self.width]);
        }
        self.bins.truncate(half);
        self.bin_size *= 2;
    }

    pub fn bin_size(&self) -> u64 {
        self.bin_size
    }

    pub fn full_bins(&self) -> usize {
        self.rows().len() - usize::from(self.pending > 0)
    }

    /// Of the full bins after the first `skipped`.
    pub fn column(&self, column: usize, skipped: usize) -> Vec<f64> {
        self.rows().take(self.full_bins()).skip(skipped).map(|bin| bin[column]).collect()
    }

    /// The samples after the first `skipped` bins.
    pub fn count(&self, skipped: usize) -> u64 {
        (self.full_bins() - skipped) as u64 * self.bin_size + self.pending
    }

    /// Of the samples after the first `skipped` bins. NaN if there are none.
    pub fn mean(&self, column: usize, skipped: usize) -> f64 {
        let full = self.full_bins();
        let samples = |index| if index < full { self.bin_size } else { self.pending } as f64;
        let sum: f64 =
            self.rows().enumerate().skip(skipped).map(|(index, bin)| samples(index) * bin[column]).sum();
        sum / self.count(skipped) as f64
    }

    /// For one that was read from a file. `None` unless `push` could have made it, with so many columns.
    pub fn with_width(self, width: usize) -> Option<Self> {
        let is_sound = (2..=1 << 20).contains(&self.capacity)
            && self.capacity.is_multiple_of(2)
            && self.bins.len() <= self.capacity * width
            && self.bins.len().is_multiple_of(width)
            && (1..=1 << 32).contains(&self.bin_size)
            && self.pending < self.bin_size
            && (self.pending == 0 || !self.bins.is_empty())
            && self.bins.iter().all(|value| value.is_finite());
        is_sound.then_some(Self { width, ..self })
    }

    /// With the columns of `other` after its own. `None` unless both hold as many samples, binned alike.
    pub fn beside(self, other: &Self) -> Option<Self> {
        let shape = |series: &Self| (series.capacity, series.bin_size, series.count(0));
        let bins = self.rows().zip(other.rows()).flat_map(|(own, more)| [own, more].concat()).collect();
        (shape(&self) == shape(other)).then_some(Self { bins, width: self.width + other.width, ..self })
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
            let mut binned = Binned::new(6, 2);
            values.iter().for_each(|&value| binned.push([1.0, value].into_iter()));
            prop_assert_eq!(binned.clone().with_width(2), Some(binned.clone()));
            prop_assert_eq!((binned.count(0), binned.mean(0, 0)), (values.len() as u64, 1.0));
            prop_assert!((binned.mean(1, 0) - crate::stats::mean(&values)).abs() < 1e-12);
        }
    }
}

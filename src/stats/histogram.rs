//! The samples of one run, summed by their energy and by jackknife block.

use super::{BLOCKS, mean};

/// Across the whole range of energies, so that a bin is about an eighth of their spread.
const BINS: usize = 64;
const FEWEST_SAMPLES: usize = 5 * BLOCKS;

/// Σ1, ΣE, ΣQ and ΣQ·E over some samples, for `K` quantities Q.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sums<const K: usize> {
    pub weight: f64,
    pub energy: f64,
    pub values: [f64; K],
    pub products: [f64; K],
}

impl<const K: usize> Sums<K> {
    pub const ZERO: Self = Self { weight: 0.0, energy: 0.0, values: [0.0; K], products: [0.0; K] };

    /// These plus `factor` times `other`.
    pub fn plus(self, factor: f64, other: &Self) -> Self {
        Self {
            weight: self.weight + factor * other.weight,
            energy: self.energy + factor * other.energy,
            values: std::array::from_fn(|k| self.values[k] + factor * other.values[k]),
            products: std::array::from_fn(|k| self.products[k] + factor * other.products[k]),
        }
    }

    pub fn mean_energy(&self) -> f64 {
        self.energy / self.weight
    }
}

#[derive(Clone, Copy)]
pub(super) struct Bin<const K: usize> {
    pub total: Sums<K>,
    pub blocks: [Sums<K>; BLOCKS],
}

pub struct EnergyHistogram<const K: usize> {
    pub beta: f64,
    /// σ_E, the standard deviation of the total energy.
    pub spread: f64,
    pub samples: f64,
    /// Those that have samples, by rising energy.
    pub(super) bins: Vec<Bin<K>>,
}

impl<const K: usize> EnergyHistogram<K> {
    /// From the total energy and the quantities of each sample. `None` if there are too few.
    pub fn new(beta: f64, energies: &[f64], values: impl Iterator<Item = [f64; K]>) -> Option<Self> {
        let (centre, samples) = (mean(energies), energies.len() as f64);
        let spread = (energies.iter().map(|e| (e - centre).powi(2)).sum::<f64>() / samples).sqrt();
        if energies.len() < FEWEST_SAMPLES || !spread.is_normal() {
            return None;
        }
        let (low, high) = energies.iter().fold((centre, centre), |(low, high), &e| (low.min(e), high.max(e)));
        let mut bins = vec![Bin { total: Sums::ZERO, blocks: [Sums::ZERO; BLOCKS] }; BINS];
        for (index, (&energy, values)) in energies.iter().zip(values).enumerate() {
            let sample = Sums { weight: 1.0, energy, values, products: values.map(|value| value * energy) };
            let bin = &mut bins[(((energy - low) / (high - low) * BINS as f64) as usize).min(BINS - 1)];
            let block = index * BLOCKS / energies.len();
            bin.total = bin.total.plus(1.0, &sample);
            bin.blocks[block] = bin.blocks[block].plus(1.0, &sample);
        }
        bins.retain(|bin| bin.total.weight > 0.0);
        Some(Self { beta, spread, samples, bins })
    }

    /// |Δβ|·σ_E: by how many of its widths the histogram shifts on the way to `beta`.
    pub fn distance_to(&self, beta: f64) -> f64 {
        (beta - self.beta).abs() * self.spread
    }

    /// The area that two histograms share, from 0 to 1. For humps that cross once, it is one minus
    /// the largest gap between their cumulative distributions.
    pub fn overlap(&self, other: &Self) -> f64 {
        let edges = self.bins.iter().chain(&other.bins).map(|bin| bin.total.mean_energy());
        1.0 - edges.map(|edge| (self.share_up_to(edge) - other.share_up_to(edge)).abs()).fold(0.0, f64::max)
    }

    fn share_up_to(&self, energy: f64) -> f64 {
        let below = self.bins.iter().take_while(|bin| bin.total.mean_energy() <= energy);
        below.map(|bin| bin.total.weight).sum::<f64>() / self.samples
    }
}

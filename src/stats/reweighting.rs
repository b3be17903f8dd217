//! Histogram reweighting: averages at other temperatures from one run, with jackknife replicas.

use super::{Estimate, jackknife_error, mean};

/// Jackknife blocks. A reliable run has at least 5τ in each.
pub const BLOCKS: usize = 20;
/// Across the whole range of energies, so that a bin is about a twentieth of their spread.
const BINS: usize = 200;
/// A run is used up to |Δβ|·σ_E = 2, where 2% of its samples still count.
const FURTHEST: f64 = 2.0;

/// A value from all the data, and with each block left out in turn.
#[derive(Clone, Copy, Debug)]
pub struct Replicas {
    pub value: f64,
    pub leaving_one_out: [f64; BLOCKS],
}

impl Replicas {
    pub const ZERO: Self = Self { value: 0.0, leaving_one_out: [0.0; BLOCKS] };

    /// From a function of the block to leave out, if any. `None` if it fails for one of them.
    pub fn of(function: impl Fn(Option<usize>) -> Option<f64>) -> Option<Self> {
        let replicas: Vec<_> = (0..BLOCKS).map(|block| function(Some(block))).collect::<Option<_>>()?;
        Some(Self { value: function(None)?, leaving_one_out: replicas.try_into().ok()? })
    }

    pub fn get(&self, left_out: Option<usize>) -> f64 {
        left_out.map_or(self.value, |block| self.leaving_one_out[block])
    }

    /// This plus `weight` times `other`.
    pub fn plus(self, weight: f64, other: &Self) -> Self {
        let leaving_one_out =
            std::array::from_fn(|b| self.leaving_one_out[b] + weight * other.leaving_one_out[b]);
        Self { value: self.value + weight * other.value, leaving_one_out }
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::new(self.value, jackknife_error(&self.leaving_one_out))
    }
}

/// ⟨Q⟩ and ⟨Q·E⟩ − ⟨Q⟩⟨E⟩ = −∂⟨Q⟩/∂β, for each quantity Q.
pub struct Reweighted<const K: usize> {
    pub means: [f64; K],
    pub covariances: [f64; K],
}

#[derive(Clone, Copy)]
struct Sums<const K: usize> {
    weight: f64,
    energy: f64,
    values: [f64; K],
    products: [f64; K],
}

impl<const K: usize> Sums<K> {
    const ZERO: Self = Self { weight: 0.0, energy: 0.0, values: [0.0; K], products: [0.0; K] };

    fn plus(self, factor: f64, other: &Self) -> Self {
        Self {
            weight: self.weight + factor * other.weight,
            energy: self.energy + factor * other.energy,
            values: std::array::from_fn(|k| self.values[k] + factor * other.values[k]),
            products: std::array::from_fn(|k| self.products[k] + factor * other.products[k]),
        }
    }

    fn averages(&self) -> Reweighted<K> {
        let means = self.values.map(|sum| sum / self.weight);
        Reweighted {
            means,
            covariances: std::array::from_fn(|k| (self.products[k] - means[k] * self.energy) / self.weight),
        }
    }
}

/// `K` quantities of one run, summed by total energy and by block.
pub struct EnergyHistogram<const K: usize> {
    beta: f64,
    spread: f64,
    independent_samples: f64,
    /// The mean energy of each bin that has samples, from the run's mean, and its sums by block.
    bins: Vec<(f64, [Sums<K>; BLOCKS])>,
}

impl<const K: usize> EnergyHistogram<K> {
    /// From the total energy and the quantities of each sample. `None` if there are too few.
    pub fn new(
        beta: f64,
        energies: &[f64],
        values: impl Iterator<Item = [f64; K]>,
        independent_samples: f64,
    ) -> Option<Self> {
        let centre = mean(energies);
        let spread =
            (energies.iter().map(|e| (e - centre).powi(2)).sum::<f64>() / energies.len() as f64).sqrt();
        if energies.len() < BLOCKS || !spread.is_normal() {
            return None;
        }
        let (low, high) = energies.iter().fold((centre, centre), |(low, high), &e| (low.min(e), high.max(e)));
        let mut bins = vec![[Sums::ZERO; BLOCKS]; BINS];
        for (index, (&total, values)) in energies.iter().zip(values).enumerate() {
            let bin = (((total - low) / (high - low) * BINS as f64) as usize).min(BINS - 1);
            let (sums, energy) = (&mut bins[bin][index * BLOCKS / energies.len()], total - centre);
            *sums = sums.plus(
                1.0,
                &Sums { weight: 1.0, energy, values, products: values.map(|value| value * energy) },
            );
        }
        let with_energy = |blocks: [Sums<K>; BLOCKS]| {
            let total = blocks.iter().fold(Sums::ZERO, |total, sums| total.plus(1.0, sums));
            (total.weight > 0.0).then(|| (total.energy / total.weight, blocks))
        };
        Some(Self {
            beta,
            spread,
            independent_samples,
            bins: bins.into_iter().filter_map(with_energy).collect(),
        })
    }

    /// The independent samples that still count at `beta`, tapered to none at the limit.
    fn worth_at(&self, beta: f64) -> f64 {
        let distance = ((beta - self.beta) * self.spread).powi(2);
        self.independent_samples * (-distance).exp() * (1.0 - distance / FURTHEST.powi(2)).max(0.0).powi(2)
    }

    fn at(&self, beta: f64, function: &impl Fn(&Reweighted<K>) -> f64) -> Replicas {
        let mut blocks = [Sums::ZERO; BLOCKS];
        for (energy, sums) in &self.bins {
            let factor = (-(beta - self.beta) * energy).exp();
            blocks.iter_mut().zip(sums).for_each(|(block, sums)| *block = block.plus(factor, sums));
        }
        let total = blocks.iter().fold(Sums::ZERO, |total, block| total.plus(1.0, block));
        let leaving_one_out = blocks.map(|block| function(&total.plus(-1.0, &block).averages()));
        Replicas { value: function(&total.averages()), leaving_one_out }
    }

    /// A function of averages at `beta`, from every run that reaches it, each weighted by its worth.
    pub fn combined(runs: &[&Self], beta: f64, function: impl Fn(&Reweighted<K>) -> f64) -> Option<Replicas> {
        let total: f64 = runs.iter().map(|run| run.worth_at(beta)).sum();
        let reaching = runs.iter().filter(|run| run.worth_at(beta) > 0.0);
        let combined = reaching
            .fold(Replicas::ZERO, |sum, run| sum.plus(run.worth_at(beta) / total, &run.at(beta, &function)));
        // Under ten samples, the jackknife would not see how wrong it is.
        (total >= 10.0 && combined.estimate().error.is_some()).then_some(combined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    #[test]
    fn a_gaussian_density_of_states_reweights_to_its_known_averages() {
        // With ln g = −E²/2σ², ⟨E⟩ = −βσ² and var E = σ² at every β.
        let run = |beta: f64, seed| {
            let energies: Vec<_> = ar1(0.5, 100_000, seed).iter().map(|x| 10.0 * x - 100.0 * beta).collect();
            EnergyHistogram::new(beta, &energies, energies.iter().map(|&e| [e]), 33_000.0).unwrap()
        };
        let runs = [&run(1.0, 1), &run(1.2, 2)];
        for beta in [0.9, 1.0, 1.07, 1.3] {
            let (mean, error) =
                EnergyHistogram::combined(&runs, beta, |q| q.means[0]).unwrap().estimate().pair().unwrap();
            assert!((mean + 100.0 * beta).abs() < 4.0 * error && error < 0.2, "{mean} ± {error}");
            let (variance, error) = EnergyHistogram::combined(&runs, beta, |q| q.covariances[0])
                .unwrap()
                .estimate()
                .pair()
                .unwrap();
            assert!((variance - 100.0).abs() < 4.0 * error && error < 3.0, "{variance} ± {error}");
        }
        assert!(EnergyHistogram::combined(&runs, 1.5, |q| q.means[0]).is_none());
    }
}

//! Multi-histogram reweighting (Ferrenberg and Swendsen): averages between the temperatures of
//! runs whose energy histograms overlap, with jackknife replicas.
//!
//! Run k has n_k samples at β_k. Together they give the density of states
//!
//! ```text
//! g(E) = H(E) / Σ_k n_k·exp(−β_k·E)/Z_k      with      Z_k = Σ_E g(E)·exp(−β_k·E)
//! ```

use std::collections::BTreeMap;

use super::{BLOCKS, EnergyHistogram, Replicas, histogram::Sums};

/// Neighbouring runs are joined if their histograms share this much, as Gaussians 2.6σ apart do.
const LEAST_OVERLAP: f64 = 0.2;
/// Beyond the outermost run, the histogram may shift by this many of its widths.
const REACH: f64 = 1.0;
/// With fewer independent samples at a temperature, the jackknife would not see how wrong it is.
const FEWEST_INDEPENDENT: f64 = 20.0;
/// Bins, and steps of a curve, for each width of the narrowest and of the widest histogram.
const BINS_PER_WIDTH: f64 = 8.0;
const STEPS_PER_WIDTH: f64 = 20.0;
const MOST_STEPS: f64 = 600.0;
/// Ratios of neighbouring Z settle in a few dozen rounds, and averages depend on no others.
const ROUNDS: usize = 100;

/// ⟨Q⟩ and ⟨Q·E⟩ − ⟨Q⟩⟨E⟩ = −∂⟨Q⟩/∂β, for each quantity Q.
#[derive(Clone, Copy, Debug)]
pub struct Reweighted<const K: usize> {
    pub means: [f64; K],
    pub covariances: [f64; K],
}

#[derive(Clone, Copy)]
pub struct WeightedRun<'a, const K: usize> {
    pub histogram: &'a EnergyHistogram<K>,
    pub independent_samples: f64,
}

/// Runs that overlap in an unbroken chain.
pub struct MultiHistogram<'a, const K: usize> {
    /// By rising β.
    runs: Vec<WeightedRun<'a, K>>,
    levels: Vec<Level<K>>,
}

/// One bin of the density of states.
struct Level<const K: usize> {
    energy: f64,
    /// The sums stand for exp(−`log_scale`) times themselves, which keeps them within range.
    log_scale: f64,
    sums: Replicas<Sums<K>>,
}

impl<const K: usize> WeightedRun<'_, K> {
    /// Each bin's sums, in units of independent samples.
    fn bins(&self) -> impl Iterator<Item = Replicas<Sums<K>>> {
        let weight = self.independent_samples / self.histogram.samples;
        // With φ = exp(−t/τ), a block of b·τ shows the share 1 − (1 − exp(−b))/b of the variance.
        let taus = 2.0 * self.independent_samples / BLOCKS as f64;
        let shown = 1.0 + (-taus).exp_m1() / taus;
        // Leaving out block b takes the total T to T + (T − B·b)/(B − 1), at equal weight.
        let departure = weight / shown.sqrt() / (BLOCKS - 1) as f64;
        self.histogram.bins.iter().map(move |bin| {
            let all = Sums::ZERO.plus(weight, &bin.total);
            let without =
                |block: usize| all.plus(departure, &bin.total.plus(-(BLOCKS as f64), &bin.blocks[block]));
            Replicas::new(|left_out| left_out.map_or(all, without))
        })
    }
}

impl<'a, const K: usize> MultiHistogram<'a, K> {
    /// One for each unbroken chain among the runs, by rising temperature.
    pub fn join(mut runs: Vec<WeightedRun<'a, K>>) -> Vec<Self> {
        runs.sort_by(|a, b| a.histogram.beta.total_cmp(&b.histogram.beta));
        let chains = runs.chunk_by(|a, b| a.histogram.overlap(b.histogram) >= LEAST_OVERLAP);
        chains.rev().map(Self::new).collect()
    }

    fn new(runs: &[WeightedRun<'a, K>]) -> Self {
        let width =
            runs.iter().map(|run| run.histogram.spread).fold(f64::INFINITY, f64::min) / BINS_PER_WIDTH;
        let mut merged = BTreeMap::new();
        for bin in runs.iter().flat_map(WeightedRun::bins) {
            let index = (bin.value.mean_energy() / width).floor() as i64;
            let sums = merged.entry(index).or_insert(Replicas::new(|_| Sums::ZERO));
            *sums = Replicas::new(|left_out| sums.get(left_out).plus(1.0, bin.get(left_out)));
        }
        let bins: Vec<_> = merged.into_values().collect();
        let sources = Source::all(runs);
        let log_terms = |energy: f64| sources.iter().map(move |source| -source.beta * energy - source.log_z);
        let energies: Vec<_> = bins.iter().map(|bin| bin.value.mean_energy()).collect();
        let log_scales: Vec<_> = energies.iter().map(|&e| log_terms(e).fold(f64::MIN, f64::max)).collect();
        let terms: Vec<Vec<f64>> = (energies.iter().zip(&log_scales))
            .map(|(&energy, scale)| log_terms(energy).map(|term| (term - scale).exp()).collect())
            .collect();
        let denominators = Replicas::new(|left_out| {
            let counts: Vec<_> = bins.iter().map(|bin| bin.get(left_out).weight).collect();
            denominators(&sources, &terms, &counts)
        });
        let level = |i: usize| Level {
            energy: energies[i],
            log_scale: log_scales[i],
            sums: Replicas::new(|b| Sums::ZERO.plus(denominators.get(b)[i].recip(), bins[i].get(b))),
        };
        Self { runs: runs.to_vec(), levels: (0..bins.len()).map(level).collect() }
    }

    /// The least and the greatest β that the runs reach.
    fn reach(&self) -> (f64, f64) {
        let (hottest, coldest) = (self.runs[0].histogram, self.runs[self.runs.len() - 1].histogram);
        // A small hot lattice would reach to infinite T and beyond.
        let margin = |run: &EnergyHistogram<K>| (REACH / run.spread).min(0.2 * run.beta);
        (hottest.beta - margin(hottest), coldest.beta + margin(coldest))
    }

    /// Rising temperatures within reach, close enough for straight lines between them.
    pub fn temperatures(&self) -> impl Iterator<Item = f64> + use<K> {
        let (least, greatest) = self.reach();
        // β·σ_E = √C changes little with T, so the steps are equal in ln β.
        let sharpness =
            self.runs.iter().map(|run| run.histogram.beta * run.histogram.spread).fold(0.0, f64::max);
        let steps = ((greatest / least).ln() * sharpness * STEPS_PER_WIDTH).clamp(2.0, MOST_STEPS).ceil();
        (0..steps as usize).map(move |step| (greatest / least).powf((step as f64 + 0.5) / steps) / greatest)
    }

    /// `None` out of reach, or where too few samples count.
    pub fn at(&self, temperature: f64) -> Option<Replicas<Reweighted<K>>> {
        let (beta, (least, greatest)) = (temperature.recip(), self.reach());
        let worth =
            |run: &WeightedRun<K>| run.independent_samples * (-run.histogram.distance_to(beta).powi(2)).exp();
        if !(least..=greatest).contains(&beta)
            || self.runs.iter().map(worth).sum::<f64>() < FEWEST_INDEPENDENT
        {
            return None;
        }
        let log_factor = |level: &Level<K>| -beta * level.energy - level.log_scale;
        let largest = self.levels.iter().map(log_factor).fold(f64::MIN, f64::max);
        let factors: Vec<_> = self.levels.iter().map(|level| (log_factor(level) - largest).exp()).collect();
        Some(Replicas::new(|left_out| {
            let weighted = self.levels.iter().zip(&factors);
            let sums = weighted
                .fold(Sums::ZERO, |sums, (level, &factor)| sums.plus(factor, level.sums.get(left_out)));
            let means = sums.values.map(|sum| sum / sums.weight);
            let covariances =
                std::array::from_fn(|k| (sums.products[k] - means[k] * sums.energy) / sums.weight);
            Reweighted { means, covariances }
        }))
    }
}

/// The runs at one temperature.
struct Source {
    beta: f64,
    samples: f64,
    energy: f64,
    /// A first guess, from d ln Z/dβ = −⟨E⟩.
    log_z: f64,
}

impl Source {
    fn all<const K: usize>(runs: &[WeightedRun<K>]) -> Vec<Self> {
        let mut sources: Vec<Self> = Vec::new();
        for runs in runs.chunk_by(|a, b| a.histogram.beta == b.histogram.beta) {
            let sums = runs
                .iter()
                .flat_map(WeightedRun::bins)
                .fold(Sums::ZERO, |sums, bin| sums.plus(1.0, &bin.value));
            let (beta, energy) = (runs[0].histogram.beta, sums.mean_energy());
            let log_z = sources
                .last()
                .map_or(0.0, |last| last.log_z - (beta - last.beta) * 0.5 * (energy + last.energy));
            sources.push(Self { beta, samples: sums.weight, energy, log_z });
        }
        sources
    }
}

/// Σ_k n_k·exp(−β_k·E)/Z_k for each bin, by iterating the two equations at the top. `terms` holds
/// exp(−β_k·E)/Z_k with the first guess of Z, by bin and then by source, and `counts` holds H(E).
fn denominators(sources: &[Source], terms: &[Vec<f64>], counts: &[f64]) -> Vec<f64> {
    let mut denominators = vec![0.0; counts.len()];
    // Each Z as a multiple of its first guess.
    let mut corrections = vec![1.0; sources.len()];
    for _ in 0..ROUNDS {
        let weights: Vec<_> =
            sources.iter().zip(&corrections).map(|(source, z)| source.samples / z).collect();
        corrections.fill(0.0);
        for ((denominator, terms), count) in denominators.iter_mut().zip(terms).zip(counts) {
            *denominator = terms.iter().zip(&weights).map(|(term, weight)| term * weight).sum();
            let states = count / *denominator;
            for (correction, term) in corrections.iter_mut().zip(terms) {
                *correction += states * term;
            }
        }
    }
    denominators
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    /// With ln g = −E²/2σ² and σ = 10, ⟨E⟩ = −βσ² and var E = σ² at every β.
    fn gaussian(beta: f64, count: usize, seed: u64) -> EnergyHistogram<1> {
        let energies: Vec<_> = ar1(0.0, count, seed).iter().map(|x| 10.0 * x - 100.0 * beta).collect();
        EnergyHistogram::new(beta, &energies, energies.iter().map(|&e| [e])).unwrap()
    }

    fn joined(histograms: &[EnergyHistogram<1>]) -> Vec<MultiHistogram<'_, 1>> {
        let run = |histogram| WeightedRun { histogram, independent_samples: 1_000.0 };
        MultiHistogram::join(histograms.iter().map(run).collect())
    }

    #[test]
    fn a_gaussian_density_of_states_reweights_to_its_known_averages() {
        let histograms = [gaussian(1.0, 100_000, 1), gaussian(1.2, 100_000, 2), gaussian(1.3, 100_000, 3)];
        let chain = &joined(&histograms)[0];
        for beta in [0.92, 1.0, 1.1, 1.38] {
            let Reweighted { means: [energy], covariances: [variance] } = chain.at(1.0 / beta).unwrap().value;
            // One run, 1σ away, has errors of σ·√(2e/n) = 0.074 and σ²·√(7e/n) = 1.4.
            assert!((energy + 100.0 * beta).abs() < 4.0 * 0.074, "{energy} at {beta}");
            assert!((variance - 100.0).abs() < 4.0 * 1.4, "{variance} at {beta}");
        }
        assert!(chain.at(1.0 / 1.41).is_none() && chain.at(1.0 / 0.89).is_none());
        assert!(chain.temperatures().all(|temperature| chain.at(temperature).is_some()));
    }

    #[test]
    fn errors_between_two_runs_match_the_scatter() {
        const TRIALS: u64 = 300;
        let squared_sigmas = |seed| {
            let histograms = [gaussian(1.0, 1_000, 2 * seed), gaussian(1.2, 1_000, 2 * seed + 1)];
            joined(&histograms)[0].at(1.0 / 1.1).unwrap().map(|q| q.means[0] + 110.0).sigmas().powi(2)
        };
        // Student's t with 19 degrees of freedom: its square has mean 19/17 and variance 3.
        let mean_square = (0..TRIALS).map(squared_sigmas).sum::<f64>() / TRIALS as f64;
        assert!((mean_square - 19.0 / 17.0).abs() < 4.0 * (3.0 / TRIALS as f64).sqrt(), "{mean_square}");
    }

    #[test]
    fn nothing_is_said_between_runs_that_do_not_overlap() {
        let histograms = [gaussian(1.0, 10_000, 1), gaussian(1.3, 10_000, 2)];
        // Gaussians 3σ apart share 13.4%.
        assert!((histograms[0].overlap(&histograms[1]) - 0.134).abs() < 0.03);
        let chains = joined(&histograms);
        assert!(chains.len() == 2 && chains.iter().all(|chain| chain.at(1.0 / 1.15).is_none()));
    }
}

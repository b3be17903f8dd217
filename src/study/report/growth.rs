//! How τ and the costs grow with L.
//!
//! A τ that is low by chance also claims a small error, and passes any test of reliability more
//! easily. So errors, weights and the choice of sizes all come from the τ of the fitted law.

use crate::stats::{AtSize, Estimate, FEWEST_SIZES, FEWEST_TAUS, PowerLaw, expected_error_of_tau};

/// Runs shorter than this many τ measure their own length rather than τ.
const SHORTEST_TAUS: f64 = 40.0;
/// The error that the state of the machine adds to any timing, as a share of it.
const TIMING_NOISE: f64 = 0.05;
/// Times are fitted down to the largest size over this, but to three sizes at least.
const TIMED_SPAN: f64 = 3.0;
const REWEIGHTINGS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct MeasuredTau {
    pub size: f64,
    pub tau: f64,
    /// Of all its runs together.
    pub sweeps: f64,
    pub sweeps_per_run: f64,
    /// Of ln τ, beside its noise.
    pub further_error: f64,
}

/// A power law, and the sizes that it was fitted to.
pub struct Growth {
    pub law: PowerLaw,
    pub sizes: Vec<f64>,
}

impl MeasuredTau {
    fn logarithm(&self, expected_tau: f64) -> AtSize {
        let variance = expected_error_of_tau(expected_tau, self.sweeps_per_run).powi(2) * self.sweeps_per_run
            / self.sweeps;
        // Noise lowers the mean of a logarithm by half its variance.
        let bias = 0.5 * variance;
        AtSize {
            size: self.size,
            value: Estimate::new(self.tau.ln() + bias, variance.sqrt().hypot(self.further_error)),
        }
    }
}

/// ln τ at the rising sizes that are long enough, with the errors and corrections that its law implies.
pub fn tau_logarithms(measured: impl Iterator<Item = MeasuredTau>) -> Vec<AtSize> {
    // A larger lattice is no faster, so a run that is too short for a smaller one is too short.
    let mut points: Vec<MeasuredTau> = Vec::new();
    for point in measured {
        if points.last().is_none_or(|smaller| point.sweeps_per_run >= FEWEST_TAUS * smaller.tau) {
            points.push(point);
        }
    }
    while let Some(law) = tau_law(&points) {
        let length = |index: usize| points[index].sweeps_per_run / law.at(points[index].size);
        let shortest = (0..points.len()).min_by(|&a, &b| length(a).total_cmp(&length(b)));
        match shortest.filter(|&index| length(index) < SHORTEST_TAUS) {
            Some(index) => points.remove(index),
            None => return logarithms(&points, law),
        };
    }
    Vec::new()
}

fn logarithms(points: &[MeasuredTau], law: PowerLaw) -> Vec<AtSize> {
    points.iter().map(|point| point.logarithm(law.at(point.size))).collect()
}

fn tau_law(points: &[MeasuredTau]) -> Option<PowerLaw> {
    let unweighted =
        |point: &MeasuredTau| AtSize { size: point.size, value: Estimate::new(point.tau.ln(), 1.0) };
    let mut law = PowerLaw::fit(&points.iter().map(unweighted).collect::<Vec<_>>())?;
    for _ in 0..REWEIGHTINGS {
        law = PowerLaw::fit(&logarithms(points, law))?;
    }
    Some(law)
}

impl Growth {
    pub fn of(logarithms: &[AtSize]) -> Option<Self> {
        Some(Self {
            law: PowerLaw::fit(logarithms)?,
            sizes: logarithms.iter().map(|point| point.size).collect(),
        })
    }

    /// From times at rising sizes. Small lattices pay a fixed cost for each row, so only the largest count.
    pub fn of_timings(times: Vec<(f64, Estimate)>) -> Option<Self> {
        let largest = times.last()?.0;
        let first = times
            .partition_point(|(size, _)| size * TIMED_SPAN < largest)
            .min(times.len().saturating_sub(FEWEST_SIZES));
        let logarithm = |&(size, time): &(f64, Estimate)| {
            let mean = time.mean.filter(|&mean| mean > 0.0)?;
            let error = (time.error.unwrap_or(mean) / mean).hypot(TIMING_NOISE);
            Some(AtSize { size, value: Estimate::new(mean.ln(), error) })
        };
        Self::of(&times[first..].iter().filter_map(logarithm).collect::<Vec<_>>())
    }

    pub fn size_range(&self) -> String {
        size_range(self.sizes.iter().copied())
    }
}

/// Of rising sizes.
pub fn size_range(mut sizes: impl Iterator<Item = f64>) -> String {
    let first = sizes.next().unwrap_or(0.0);
    format!("L = {first} to {}", sizes.last().unwrap_or(first))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{Autocorrelation, mean, synthetic::ar1};

    /// τ = L²/8, measured on a series of `count` samples.
    fn measured(size: f64, count: usize, seed: u64) -> MeasuredTau {
        let tau = size * size / 8.0;
        let series = ar1((tau - 0.5) / (tau + 0.5), count, seed);
        let sweeps = count as f64;
        MeasuredTau {
            size,
            tau: Autocorrelation::of(&series).unwrap().tau,
            sweeps,
            sweeps_per_run: sweeps,
            further_error: 0.0,
        }
    }

    #[test]
    fn the_exponent_is_unbiased_when_the_largest_size_is_barely_reliable() {
        const FITS: u64 = 300;
        // 1600τ, 400τ and 100τ.
        let fit = |seed: u64| {
            let points = [(4.0, 0), (8.0, 1), (16.0, 2)].map(|(size, i)| measured(size, 3_200, 3 * seed + i));
            Growth::of(&tau_logarithms(points.into_iter())).unwrap()
        };
        let fits: Vec<_> = (0..FITS).map(fit).collect();
        assert!(fits.iter().filter(|fit| fit.sizes.len() == 3).count() as u64 >= FITS * 97 / 100);
        let exponents: Vec<_> = fits.iter().map(|fit| fit.law.exponent.mean.unwrap()).collect();
        // Relative errors of 0.10, 0.17 and 0.27 give the exponent to ±0.18.
        assert!((mean(&exponents) - 2.0).abs() < 4.0 * 0.18 / (FITS as f64).sqrt(), "{}", mean(&exponents));
        let is_covered =
            |fit: &&Growth| fit.law.exponent.pair().is_some_and(|(z, error)| (z - 2.0).abs() < 2.0 * error);
        assert!(fits.iter().filter(is_covered).count() as u64 >= FITS * 93 / 100);
    }

    #[test]
    fn sizes_that_only_measure_their_own_length_are_left_out() {
        let points = [4.0, 8.0, 16.0, 128.0, 256.0].map(|size| measured(size, 10_000, size as u64));
        let sizes: Vec<_> = tau_logarithms(points.into_iter()).iter().map(|point| point.size).collect();
        assert_eq!(sizes, [4.0, 8.0, 16.0]);
    }
}

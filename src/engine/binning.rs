//! The binning analysis of a running series, which shows why an error needs τ.

use super::{Channel, Moments, Settings, analysis::TRANSIENT_PARTS};
use crate::stats::{Estimate, errors_by_bin_size};

impl Moments {
    /// The error of the mean of a channel, given with its square, if bins of so many sweeps were independent, after the transient.
    /// The first is the naive error, which takes every cycle to be independent.
    pub fn errors_by_bin_size(
        &self,
        [channel, square]: [Channel; 2],
        settings: &Settings,
    ) -> Vec<(f64, Estimate)> {
        let (skipped, per_cycle) =
            (self.series.full_bins() / TRANSIENT_PARTS, settings.sweeps_per_cycle() as f64);
        let [x, x2] = [channel, square].map(|channel| self.series.mean(channel as usize, skipped));
        let naive = Estimate::new(((x2 - x * x) / self.series.count(skipped) as f64).sqrt(), None);
        let binned = errors_by_bin_size(self.series.column(channel as usize, skipped));
        let in_sweeps =
            binned.into_iter().map(|(bins, error)| (bins * self.series.bin_size() as f64 * per_cycle, error));
        // A long series no longer has its single cycles.
        (self.series.bin_size() > 1).then_some((per_cycle, naive)).into_iter().chain(in_sweeps).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::analysis::tests::moments,
        stats::synthetic::{ar1, ar1_tau},
    };

    #[test]
    fn the_error_rises_with_the_bin_size_from_the_naive_one_by_the_root_of_two_tau() {
        let (rho, count) = (0.9_f64, 400_000);
        let errors =
            moments(ar1(rho, count, 1)).errors_by_bin_size([Channel::E, Channel::E2], &Settings::default());
        let naive = errors[0].1.mean.unwrap();
        assert!(errors[0].0 == 11.0 && errors.len() > 10);
        for (sweeps, error) in &errors[1..] {
            // The variance of the mean of b values of an AR(1) process, over that of b independent ones.
            let b = sweeps / 11.0;
            let growth =
                (1.0 + rho) / (1.0 - rho) - 2.0 * rho * (1.0 - rho.powf(b)) / (b * (1.0 - rho).powi(2));
            let bins = 0.8 * count as f64 / b.max(2.0 * ar1_tau(rho));
            assert!(
                (error.mean.unwrap() / naive / growth.sqrt() - 1.0).abs() < 4.0 / (2.0 * bins).sqrt(),
                "{b}"
            );
        }
    }
}

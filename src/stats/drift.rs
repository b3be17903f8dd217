//! Whether a series starts away from where it settles.

use super::{Autocorrelation, mean};

/// So many, because near a critical point fluctuations have far longer tails than a Gaussian.
const OUTLYING_SIGMAS: f64 = 5.0;

/// The start of a series that does not belong with the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transient {
    /// The samples before the series is within an error of its later mean; half of them at most.
    pub length: usize,
    /// τ of the second half, in samples.
    pub later_tau: f64,
}

impl Transient {
    /// `None` unless the first samples stand out from the second half, and also move the mean or
    /// the variance of the whole series by more than its error.
    pub fn of(series: &[f64]) -> Option<Self> {
        let (early, late) = series.split_at(series.len() / 2);
        let Autocorrelation { variance, tau, .. } = Autocorrelation::of(late)?;
        let level = mean(late);
        let independent = |count: usize| (count as f64 / (2.0 * tau)).max(1.0);

        let sigmas = |stretch: &[f64]| {
            let error = (variance / independent(stretch.len()) + variance / independent(late.len())).sqrt();
            (mean(stretch) - level) / error
        };
        let counts = (0..=early.len().ilog2()).map(|halvings| early.len() >> halvings);
        let (count, excess) = counts
            .map(|count| (count, sigmas(&early[..count])))
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        if excess.abs() < OUTLYING_SIGMAS {
            return None;
        }
        let is_still_off = |stretch: &&[f64]| sigmas(stretch) * excess.signum() > 1.0;
        let length = early.chunks(count).take_while(is_still_off).map(<[f64]>::len).sum();

        let start = || early[..length].iter().map(|x| x - level);
        let shift_of_mean = start().sum::<f64>() / series.len() as f64;
        let shift_of_variance = start().map(|x| x * x - variance).sum::<f64>() / series.len() as f64;
        let relative_error = independent(series.len()).sqrt().recip();
        let matters = shift_of_mean.abs() > relative_error * variance.sqrt()
            || shift_of_variance > relative_error * variance;
        matters.then_some(Self { length, later_tau: tau })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    fn relaxing(height: f64, time: f64, count: usize, seed: u64) -> Vec<f64> {
        let noise = ar1(0.8, count, seed).into_iter().enumerate();
        noise.map(|(t, x)| x + height * (-(t as f64) / time).exp()).collect()
    }

    #[test]
    fn a_brief_spike_and_a_faint_slow_drift_are_both_found() {
        for seed in 0..20 {
            let spike = Transient::of(&relaxing(100.0, 3.0, 5_000, seed)).unwrap();
            assert!((7..100).contains(&spike.length), "{spike:?}");
            let drift = Transient::of(&relaxing(-2.0, 1_000.0, 10_000, seed)).unwrap();
            assert!(drift.length > 500, "{drift:?}");
        }
    }

    #[test]
    fn a_steady_series_has_none_and_neither_has_one_too_long_to_feel_it() {
        assert!((0..200).all(|seed| Transient::of(&ar1(0.8, 2_000, seed)).is_none()));
        assert!(Transient::of(&relaxing(12.0, 5.0, 500, 1)).is_some());
        assert!(Transient::of(&relaxing(12.0, 5.0, 200_000, 1)).is_none());
        assert!(Transient::of(&[]).is_none() && Transient::of(&[1.0; 100]).is_none());
    }
}

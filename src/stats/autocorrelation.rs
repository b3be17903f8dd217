//! The autocorrelation function by FFT, and the integrated time with Sokal's window.

use num_complex::Complex64;
use rustfft::FftPlanner;

/// The sum stops at the first lag W ≥ 6τ.
const WINDOW_TAUS: f64 = 6.0;
const FEWEST_SAMPLES: usize = 8;

#[derive(Clone, Debug)]
pub struct Autocorrelation {
    /// φ(t) for t from 0 to half the length of the series.
    pub phi: Vec<f64>,
    pub variance: f64,
    /// ½ + Σ_{t=1}^{W} φ(t), in samples.
    pub tau: f64,
    /// √(2(2W + 1)/n).
    pub relative_error: f64,
}

impl Autocorrelation {
    /// `None` for a series that is constant, or too short to give a positive τ.
    pub fn of(series: &[f64]) -> Option<Self> {
        let count = series.len();
        if count < FEWEST_SAMPLES || series.iter().all(|&value| value == series[0]) {
            return None;
        }
        let mean = super::mean(series);
        // The padding keeps the lags that we read from wrapping round.
        let mut values = vec![Complex64::ZERO; (count + count / 2 + 1).next_power_of_two()];
        values.iter_mut().zip(series).for_each(|(slot, value)| slot.re = value - mean);
        let mut planner = FftPlanner::new();
        planner.plan_fft_forward(values.len()).process(&mut values);
        values.iter_mut().for_each(|value| *value = value.norm_sqr().into());
        planner.plan_fft_inverse(values.len()).process(&mut values);

        let phi: Vec<_> = values[..=count / 2].iter().map(|sum| sum.re / values[0].re).collect();
        let (mut tau, mut window) = (0.5, 0);
        while (window as f64) < WINDOW_TAUS * tau && window < count / 2 {
            window += 1;
            tau += phi[window];
        }
        (tau > 0.0).then(|| Self {
            phi,
            variance: values[0].re / (values.len() * count) as f64,
            tau,
            relative_error: (2.0 * (2 * window + 1) as f64 / count as f64).sqrt(),
        })
    }

    /// √(2τ·var/n), for the series of `count` samples.
    pub fn error_of_mean(&self, count: usize) -> f64 {
        (2.0 * self.tau * self.variance / count as f64).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::{ar1, ar1_tau};

    #[test]
    fn tau_of_an_ar1_series_is_right_within_its_error() {
        for (seed, rho) in [(1, 0.0), (2, 0.5), (3, 0.9), (4, 0.99)] {
            let found = Autocorrelation::of(&ar1(rho, 400_000, seed)).unwrap();
            let exact_error = (2.0 * (12.0 * ar1_tau(rho) + 1.0) / 400_000.0).sqrt();
            assert!((found.tau / ar1_tau(rho) - 1.0).abs() < 4.0 * exact_error, "{rho}: {}", found.tau);
            assert!((found.relative_error / exact_error - 1.0).abs() < 0.2);
        }
    }

    #[test]
    fn the_fft_equals_the_direct_sum() {
        let series = ar1(0.7, 85, 5);
        let mean = crate::stats::mean(&series);
        let sum = |lag| series.iter().zip(&series[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
        let found = Autocorrelation::of(&series).unwrap();
        assert!((found.variance - sum(0) / 85.0).abs() < 1e-12);
        for (lag, phi) in found.phi.iter().enumerate() {
            assert!((phi - sum(lag) / sum(0)).abs() < 1e-12);
        }
    }

    #[test]
    fn short_and_constant_series_have_no_tau() {
        assert!(Autocorrelation::of(&[1.0, 2.0, 3.0]).is_none());
        assert!(Autocorrelation::of(&[0.1; 100]).is_none());
    }
}

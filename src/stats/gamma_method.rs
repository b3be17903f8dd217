//! Wolff's Γ-method (hep-lat/0306017): τ and the error of any function of means, from one window.
//!
//! 1. Project the series onto the function: δf(t) = Σ_a ∂f/∂a·δa(t), with autocovariance Γ(t).
//! 2. Sum τ(W) = ½ + Σ_{t=1…W} Γ(t)/Γ(0), until the missing tail is smaller than the added noise.
//! 3. The error is √(2τ·Γ(0)/n).

use std::cell::RefCell;

use num_complex::Complex64;
use rustfft::FftPlanner;

/// Errors are withheld under this many τ of data. A series that only drifts measures about ten.
pub const FEWEST_TAUS: f64 = 20.0;
/// τ is reliable from this many τ of data on.
pub const RELIABLE_TAUS: f64 = 100.0;
/// Errors are rough up to this many τ of data: near T_c, a shorter run can miss the rare deep dips of m.
pub const ROUGH_TAUS: f64 = 1000.0;

/// Wolff's S: the slowest mode is taken to last this many times as long as τ suggests.
const TAIL_FACTOR: f64 = 2.0;
const FEWEST_SAMPLES: usize = 8;

/// What the Γ-method finds in one series. Times are in samples.
#[derive(Clone, Debug)]
pub struct Autocorrelation {
    /// φ(t) = Γ(t)/Γ(0), for t from 0 to half the length of the series.
    pub phi: Vec<f64>,
    /// Γ(0).
    pub variance: f64,
    /// τ(W)·(1 + (2W + 1)/n). The factor undoes the bias from subtracting the series' own mean.
    pub tau: f64,
    /// 2τ·√((W + ½ − τ)/n).
    pub tau_error: f64,
    /// √(2τ·Γ(0)/n).
    pub error_of_mean: f64,
}

impl Autocorrelation {
    /// `None` for a series that is constant or very short.
    pub fn of(series: &[f64]) -> Option<Self> {
        if series.len() < FEWEST_SAMPLES || series.iter().all(|&value| value == series[0]) {
            return None;
        }
        let gamma = autocovariance(series);
        let variance = Some(gamma[0]).filter(|variance| variance.is_normal())?;
        let phi: Vec<_> = gamma.iter().map(|gamma| gamma / variance).collect();
        let count = series.len() as f64;
        let (window, summed) = window_and_tau(phi[1..].iter().copied(), count);
        let tau = summed * (1.0 + (2.0 * window + 1.0) / count);
        Some(Self {
            phi,
            variance,
            tau,
            tau_error: tau * relative_error_of_tau(window, summed, count),
            error_of_mean: (2.0 * tau * variance / count).sqrt(),
        })
    }
}

/// δf(t) for a `function` of the `means` of some quantities, each with its series in `columns`.
pub fn projected<'a>(
    columns: impl IntoIterator<Item = &'a Vec<f64>>,
    means: &[f64],
    function: impl Fn(&[f64]) -> f64,
) -> Vec<f64> {
    let mut projection = Vec::new();
    for (index, column) in columns.into_iter().enumerate() {
        projection.resize(column.len(), 0.0);
        // A central difference with this step has errors of about 10⁻¹⁰, from curvature and from rounding.
        let step = 1e-5 * column.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
        let shifted = |shift: f64| {
            let mut means = means.to_vec();
            means[index] += shift;
            function(&means)
        };
        let slope = if step > 0.0 { (shifted(step) - shifted(-step)) / (2.0 * step) } else { 0.0 };
        projection.iter_mut().zip(column).for_each(|(sum, value)| *sum += slope * (value - means[index]));
    }
    projection
}

/// The relative error that `count` samples leave in τ, if φ decays exponentially with this τ.
pub fn expected_error_of_tau(tau: f64, count: f64) -> f64 {
    // Only count/τ matters once τ spans many samples, so any fine unit of time will do.
    const STEPS: f64 = 20.0;
    let count = count * STEPS / tau;
    let (window, summed) = window_and_tau((1..10_000).map(|t| (-f64::from(t) / STEPS).exp()), count);
    relative_error_of_tau(window, summed, count)
}

fn relative_error_of_tau(window: f64, tau: f64, count: f64) -> f64 {
    2.0 * ((window + 0.5 - tau).abs() / count).sqrt()
}

/// From φ(1), φ(2), …: the first W with exp(−W/τ̃) < τ̃/√(W·n), and τ(W). τ̃ = S/ln((2τ + 1)/(2τ − 1)).
/// τ counts as at least ½, the value for independent samples.
fn window_and_tau(phi: impl Iterator<Item = f64>, count: f64) -> (f64, f64) {
    let (mut window, mut tau) = (0.0, 0.5);
    for phi in phi {
        window += 1.0;
        tau += phi;
        let decay_time = TAIL_FACTOR / ((2.0 * tau + 1.0) / (2.0 * tau - 1.0)).ln();
        if tau <= 0.5 || (-window / decay_time).exp() < decay_time / (window * count).sqrt() {
            break;
        }
    }
    (window, tau.max(0.5))
}

/// Γ(t) = Σ δ(i)·δ(i + t)/(n − t) for t up to n/2, by FFT.
fn autocovariance(series: &[f64]) -> Vec<f64> {
    thread_local!(static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));
    let (count, mean) = (series.len(), super::mean(series));
    // The padding keeps the lags that we read from wrapping round.
    let mut values = vec![Complex64::ZERO; (count + count / 2).next_power_of_two()];
    values.iter_mut().zip(series).for_each(|(slot, value)| slot.re = value - mean);
    let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(values.len()));
    fft.process(&mut values);
    values.iter_mut().for_each(|value| *value = value.norm_sqr().into());
    // The power spectrum is real and even, so a forward transform inverts it too.
    fft.process(&mut values);
    (0..=count / 2).map(|lag| values[lag].re / (values.len() as f64 * (count - lag) as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{
        mean,
        synthetic::{ar1, ar1_tau},
    };

    #[test]
    fn tau_of_ar1_series_is_unbiased_and_scatters_as_its_error_says() {
        const RUNS: u64 = 200;
        for rho in [0.5, 0.9] {
            let (exact, count) = (ar1_tau(rho), (2_000.0 * ar1_tau(rho)) as usize);
            let found: Vec<_> =
                (0..RUNS).flat_map(|seed| Autocorrelation::of(&ar1(rho, count, seed))).collect();
            let average =
                |value: &dyn Fn(&Autocorrelation) -> f64| mean(&found.iter().map(value).collect::<Vec<_>>());
            let expected = exact * expected_error_of_tau(exact, count as f64);
            assert!((average(&|run| run.tau) - exact).abs() < 4.0 * expected / (RUNS as f64).sqrt());
            let scatter = average(&|run| (run.tau - exact).powi(2)).sqrt();
            for claimed in [average(&|run| run.tau_error), expected] {
                let ratio = claimed / scatter;
                assert!((ratio - 1.0).abs() < 4.0 / (2.0 * RUNS as f64).sqrt(), "{rho}: {ratio}");
            }
        }
    }

    #[test]
    fn the_variance_of_an_ar1_series_gets_its_known_error() {
        let (rho, count) = (0.9, 400_000);
        let values: Vec<_> = ar1(rho, count, 1).iter().map(|x| 3.0 + x).collect();
        let columns = [values.iter().map(|x| x * x).collect(), values];
        let means = columns.each_ref().map(|column| mean(column));
        let found = Autocorrelation::of(&projected(&columns, &means, |a| a[0] - a[1] * a[1])).unwrap();
        // δx² has variance 2, and φ(t) = ρ²ᵗ. With W ≈ 50, the error is itself good to √(W/n) = 1.1%.
        let exact = (4.0 * ar1_tau(rho * rho) / count as f64).sqrt();
        assert!((found.error_of_mean / exact - 1.0).abs() < 4.0 * 0.011, "{}", found.error_of_mean);
    }

    /// The numbers are those of pyerrors for the same series, whose τ is smaller by a factor 1 + 1/n.
    #[test]
    fn a_fixed_series_gets_the_error_that_pyerrors_gives() {
        let kicks = (0..3_000_u64).map(|t| (t * t * t % 10_007) as f64 / 10_007.0);
        let series: Vec<_> = kicks
            .scan(5.0, |x, kick| {
                *x = 0.9 * *x + kick;
                Some(*x)
            })
            .collect();
        let found = Autocorrelation::of(&series).unwrap();
        assert!((found.error_of_mean / 0.046_148_998_808 - 1.0).abs() < 1e-9, "{}", found.error_of_mean);
        assert!((found.tau / 7.379_155 - 1.0).abs() < 2.0 / 3_000.0, "{}", found.tau);
    }

    #[test]
    fn the_fft_equals_the_direct_sum() {
        for count in [85, 86] {
            let series = ar1(0.7, count, 5);
            let centre = mean(&series);
            for (lag, gamma) in autocovariance(&series).into_iter().enumerate() {
                let products: Vec<_> =
                    series.iter().zip(&series[lag..]).map(|(a, b)| (a - centre) * (b - centre)).collect();
                assert!((gamma - mean(&products)).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn short_and_constant_series_have_no_tau() {
        assert!(Autocorrelation::of(&[1.0, 2.0, 3.0]).is_none());
        assert!(Autocorrelation::of(&[0.1; 100]).is_none());
    }
}

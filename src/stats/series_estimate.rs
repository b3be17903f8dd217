//! The Γ-method for a series of the user's own.

use serde::Serialize;

use super::{Autocorrelation, Estimate, FEWEST_TAUS, RELIABLE_TAUS, mean};

/// What [`estimate`] finds. Whatever the series cannot give is `None`.
///
/// ```
/// let found = dipolab::estimate(&[1.0, 2.0, 6.0]);
/// assert_eq!((found.mean, found.error), (Some(3.0), None));
/// assert!(found.warning.unwrap().contains("too short"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SeriesEstimate {
    /// The mean of the samples.
    pub mean: Option<f64>,
    /// Its standard error, √(2τ·var/n). It is withheld under 20τ of data.
    pub error: Option<f64>,
    /// The integrated autocorrelation time, in samples: ½ if they are independent.
    pub tau: Option<f64>,
    /// The standard error of `tau`.
    pub tau_error: Option<f64>,
    /// Why the error is missing, or may be too small.
    pub warning: Option<String>,
}

/// The mean of a correlated series with its error and τ, by the Γ-method that summaries use.
/// A series with a NaN or an infinity has none of them.
///
/// ```
/// let mut run = dipolab::Run::start(&[("size", "8"), ("algorithm", "sublattice"), ("seed", "1")])?;
/// run.plan(1_000, 20_000)?;
/// let series = run.record(&[], |_| std::ops::ControlFlow::Continue(()))?;
///
/// let found = dipolab::estimate(series.column("energy").unwrap());
/// assert!((found.error.unwrap() / run.summary().energy.error.unwrap() - 1.0).abs() < 1e-6);
/// # Ok::<(), dipolab::Error>(())
/// ```
pub fn estimate(series: &[f64]) -> SeriesEstimate {
    if let Some(index) = series.iter().position(|value| !value.is_finite()) {
        let warning = format!("sample {index} of the series is {}, not a finite number", series[index]);
        return SeriesEstimate { warning: Some(warning), ..SeriesEstimate::default() };
    }
    // Squares must neither overflow nor vanish, and a power of two changes no digit.
    let largest = series.iter().fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    let unit = 2.0_f64.powi(largest.log2() as i32 - 1);
    let series: Vec<_> = series.iter().map(|value| value / unit).collect();
    let (found, count) = (Autocorrelation::of(&series), series.len() as f64);

    let (error, trouble) = match &found {
        None if count >= FEWEST_TAUS && series.iter().all(|&value| value == series[0]) => (Some(0.0), None),
        None => (None, Some("too short to measure τ, so its error is withheld".to_owned())),
        Some(found) if count < FEWEST_TAUS * found.tau => (
            None,
            Some(format!(
                "under {FEWEST_TAUS}τ long, so its error is withheld and the true τ may be far longer"
            )),
        ),
        Some(found) if count < RELIABLE_TAUS * found.tau => {
            let trouble =
                format!("under {RELIABLE_TAUS}τ long, so its error is rough, and it and τ may be too small");
            (Some(found.error_of_mean), Some(trouble))
        }
        Some(found) => (Some(found.error_of_mean), None),
    };
    let Estimate { mean, error } = Estimate::new(mean(&series), error).scaled(unit);
    SeriesEstimate {
        mean,
        error,
        tau: found.as_ref().map(|found| found.tau),
        tau_error: found.filter(|_| error.is_some()).map(|found| found.tau_error),
        warning: trouble.map(|trouble| format!("the series is {trouble}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    #[test]
    fn the_unit_of_a_series_scales_its_error_and_leaves_its_tau() {
        let series = ar1(0.8, 5_000, 1);
        let plain = Autocorrelation::of(&series).unwrap();
        for unit in [1e-300, 1.0, 1e307] {
            let found = estimate(&series.iter().map(|value| unit * value).collect::<Vec<_>>());
            assert!((found.error.unwrap() / (unit * plain.error_of_mean) - 1.0).abs() < 1e-9, "{unit}");
            assert!((found.tau.unwrap() / plain.tau - 1.0).abs() < 1e-9 && found.warning.is_none());
        }
    }

    #[test]
    fn a_series_that_cannot_have_a_good_error_says_why() {
        let drifting: Vec<_> = (0..1_000).map(f64::from).collect();
        for (series, words, has_error) in [
            (&[][..], "too short", false),
            (&[1.0, f64::NAN], "sample 1 of the series is NaN", false),
            (&drifting, "under 20τ", false),
            (&ar1(0.9, 500, 1), "under 100τ", true),
        ] {
            let found = estimate(series);
            assert!(found.warning.unwrap().contains(words) && found.error.is_some() == has_error, "{words}");
        }
        let constant = estimate(&[0.0; 100]);
        assert_eq!((constant.mean, constant.error, constant.tau), (Some(0.0), Some(0.0), None));
    }
}

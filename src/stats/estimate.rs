//! A value with its error.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A value and its 1σ error, each `None` where the data cannot give it.
///
/// It prints as physicists write it: `-2.168(12)` is −2.168 ± 0.012.
///
/// ```
/// let mut energy = dipolab::Estimate::default();
/// (energy.mean, energy.error) = (Some(-2.168), Some(0.012));
/// assert_eq!(energy.to_string(), "-2.168(12)");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best value.
    pub mean: Option<f64>,
    /// Its standard error.
    pub error: Option<f64>,
}

impl Estimate {
    /// Drops whatever is not finite.
    pub(crate) fn new(mean: impl Into<Option<f64>>, error: impl Into<Option<f64>>) -> Self {
        let mean = mean.into().filter(|mean| mean.is_finite());
        Self { mean, error: error.into().filter(|error| error.is_finite() && mean.is_some()) }
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self::new(self.mean.map(|mean| mean * factor), self.error.map(|error| error * factor.abs()))
    }

    /// The sum of independent estimates.
    pub(crate) fn plus(self, other: Self) -> Self {
        let error = self.error.zip(other.error).map(|(a, b)| a.hypot(b));
        Self::new(self.mean.zip(other.mean).map(|(a, b)| a + b), error)
    }

    pub(crate) fn recip(self) -> Self {
        Self::new(self.mean.map(f64::recip), self.pair().map(|(value, error)| error / (value * value)))
    }

    /// The product of independent estimates.
    pub(crate) fn times(self, other: Self) -> Self {
        let mean = self.mean.zip(other.mean).map(|(a, b)| a * b);
        let error = self.pair().zip(other.pair()).map(|((a, da), (b, db))| (da * b).hypot(a * db));
        Self::new(mean, error)
    }

    /// The quotient of independent estimates.
    pub(crate) fn over(self, other: Self) -> Self {
        self.times(other.recip())
    }

    /// A smooth function of independent estimates. Each adds what a move by its error does to the result.
    pub(crate) fn of<const K: usize>(inputs: [Self; K], function: impl Fn([f64; K]) -> f64) -> Self {
        let means = inputs.map(|input| input.mean.unwrap_or(f64::NAN));
        let moved = |index: usize, side: f64| {
            let mut values = means;
            values[index] += side * inputs[index].error.unwrap_or(f64::NAN);
            function(values)
        };
        let variance: f64 = (0..K).map(|index| (moved(index, 0.5) - moved(index, -0.5)).powi(2)).sum();
        let has_errors = inputs.iter().all(|input| input.error.is_some());
        Self::new(function(means), has_errors.then(|| variance.sqrt()))
    }

    /// The mean and the error, if both are known.
    pub(crate) fn pair(self) -> Option<(f64, f64)> {
        self.mean.zip(self.error)
    }

    /// As a duration, with a unit that suits it: `1.23(4) ms`.
    pub(crate) fn as_duration(self) -> String {
        let Some(seconds) = self.mean else { return self.to_string() };
        let units = [(3600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
        let (scale, unit) = units.into_iter().find(|&(scale, _)| seconds >= scale).unwrap_or((1e-9, "ns"));
        format!("{} {unit}", self.scaled(1.0 / scale))
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(mean) = self.mean else { return f.pad("–") };
        let Some(error) = self.error.filter(|&error| error > 0.0) else {
            let whole_digits = if mean == 0.0 { 1.0 } else { mean.abs().log10().floor() + 1.0 };
            return f.pad(&format!("{mean:.*}", (3.0 - whole_digits).clamp(0.0, 9.0) as usize));
        };
        // Two digits of an error that starts with 1 or 2, and one of any other.
        let decimals = (-(error / 2.95).log10().floor()).clamp(0.0, 12.0) as usize;
        let digits = (error * 10.0_f64.powi(decimals as i32)).round().max(1.0);
        f.pad(&format!("{mean:.decimals$}({digits})"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_print_in_the_last_digits() {
        let cases = [(-2.16812, 0.0012), (0.53216, 0.004), (560.4, 62.0), (0.849, 0.000_97), (91.26, 2.5)];
        let texts = cases.map(|(mean, error)| Estimate::new(mean, error).to_string());
        assert_eq!(texts, ["-2.1681(12)", "0.532(4)", "560(62)", "0.8490(10)", "91.3(25)"]);
        assert_eq!(Estimate::new(0.23712, None).to_string(), "0.237");
        assert_eq!(Estimate::new(f64::NAN, 1.0).to_string(), "–");
        assert_eq!(Estimate::new(0.001_23, 0.000_04).as_duration(), "1.23(4) ms");
    }

    #[test]
    fn relative_errors_add_in_quadrature() {
        let (mean, error) = Estimate::new(10.0, 0.3).over(Estimate::new(2.0, 0.08)).pair().unwrap();
        assert!((mean - 5.0).abs() < 1e-12 && (error - 0.25).abs() < 1e-12);
    }
}

//! Fits toward the infinite lattice, whose errors allow for corrections to scaling.
//!
//! Nobody knows how fast the corrections fade, or from which size on they are small. So every
//! reasonable choice is fitted, and the spread of the results is part of the error.

use super::{AtSize, Datum, Estimate, least_squares, mean};

/// The powers ω tried for a correction L^(−ω).
const CORRECTION_POWERS: [f64; 3] = [0.5, 1.0, 2.0];
/// With fewer sizes, nothing shows whether there are corrections.
pub const FEWEST_SIZES: usize = 3;

/// The mean of several fits to the same data. Its error joins their typical error with their spread.
pub fn consensus(fits: impl IntoIterator<Item = Estimate>) -> Option<Estimate> {
    let (values, errors): (Vec<_>, Vec<_>) = fits.into_iter().filter_map(Estimate::pair).unzip();
    let centre = mean(&values);
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    let spread = (squares / (values.len().max(2) - 1) as f64).sqrt();
    (!values.is_empty()).then(|| Estimate::new(centre, mean(&errors).hypot(spread)))
}

/// All the points, and then without more and more of the first, while `fewest` remain.
pub fn windows<T>(points: &[T], fewest: usize) -> impl Iterator<Item = &[T]> {
    (0..=points.len().saturating_sub(fewest)).map(|first| &points[first..])
}

/// s in ln y = a + s·ln L + c·L^(−ω), from ln y at rising sizes.
pub fn exponent_fits(logarithms: &[AtSize]) -> Vec<Estimate> {
    fits(logarithms, |size| [size.ln(), 1.0])
}

/// y∞ in y = y∞ + L^(−`power`)·(a + c·L^(−ω)), from y at rising sizes.
pub fn limit_fits(points: &[AtSize], power: f64) -> Vec<Estimate> {
    fits(points, |size| [1.0, size.powf(-power)])
}

/// The coefficient of the first of two terms, with and without a correction to the second.
fn fits(points: &[AtSize], terms: impl Fn(f64) -> [f64; 2]) -> Vec<Estimate> {
    if points.len() < FEWEST_SIZES {
        return Vec::new();
    }
    let mut fits: Vec<_> =
        windows(points, 3).filter_map(|window| first_coefficient(window, &terms)).collect();
    for omega in CORRECTION_POWERS {
        let corrected = |size: f64| {
            let [first, second] = terms(size);
            [first, second, second * size.powf(-omega)]
        };
        fits.extend(windows(points, 4).filter_map(|window| first_coefficient(window, corrected)));
    }
    fits
}

fn first_coefficient<const K: usize>(points: &[AtSize], terms: impl Fn(f64) -> [f64; K]) -> Option<Estimate> {
    let datum =
        |point: &AtSize| point.value.pair().map(|(y, error)| Datum { terms: terms(point.size), y, error });
    Some(least_squares(&points.iter().map(datum).collect::<Option<Vec<_>>>()?)?[0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    fn measured(sizes: &[f64], law: impl Fn(f64) -> f64, error: f64, seed: u64) -> Vec<AtSize> {
        let point = |(&size, noise): (&f64, f64)| AtSize {
            size,
            value: Estimate::new(law(size) + error * noise, error),
        };
        sizes.iter().zip(ar1(0.0, sizes.len(), seed)).map(point).collect()
    }

    #[test]
    fn errors_cover_corrections_that_a_plain_fit_misses() {
        let all_sizes = [16.0, 32.0, 64.0, 128.0, 256.0];
        // None of these powers is among those tried, and the second term is in no fit.
        for (omega, sizes) in
            [0.7, 1.3, 2.5].into_iter().flat_map(|w| [(w, &all_sizes[..3]), (w, &all_sizes)])
        {
            let correction = |size: f64| 1.0 + 0.3 * (size / 16.0).powf(-omega) - 0.5 / size;
            let (mut covered, mut plainly_covered) = (0, 0);
            for seed in 0..100 {
                let is_covered = |estimate: Estimate, truth: f64| {
                    estimate.pair().is_some_and(|(mean, error)| (mean - truth).abs() < 2.0 * error)
                };
                let logarithms =
                    measured(sizes, |size| (size.powf(1.75) * correction(size)).ln(), 0.002, seed);
                let peaks = measured(sizes, |size| 0.9 + 2.0 * correction(size) / size, 2e-4, seed);
                let exponents = exponent_fits(&logarithms);
                plainly_covered += u32::from(is_covered(exponents[0], 1.75));
                let (exponent, limit) =
                    (consensus(exponents).unwrap(), consensus(limit_fits(&peaks, 1.0)).unwrap());
                covered += u32::from(is_covered(exponent, 1.75) && is_covered(limit, 0.9));
                // No error exceeds the whole effect of the correction at the smallest size.
                assert!(
                    exponent.error.unwrap() < 0.3 / 2.0_f64.ln() && limit.error.unwrap() < 0.6 / 16.0,
                    "{exponent}, {limit}"
                );
            }
            assert!(covered >= 93, "ω = {omega}, {sizes:?}: {covered}");
            assert!(omega > 2.0 || plainly_covered < 50, "ω = {omega}, {sizes:?}: {plainly_covered}");
        }
    }

    #[test]
    fn two_sizes_give_no_exponent() {
        assert!(consensus(exponent_fits(&measured(&[16.0, 32.0], f64::ln, 0.01, 1))).is_none());
    }
}

//! The blocked jackknife: errors of any function of means.

/// The means of `K` quantities, with each block of the series left out in turn.
pub struct Jackknife<const K: usize> {
    leaving_one_out: Vec<[f64; K]>,
}

impl<const K: usize> Jackknife<K> {
    /// Blocks are at least 20τ long where that leaves ten, and there are at most 64.
    pub fn block_count(samples: usize, tau: f64) -> usize {
        ((samples as f64 / (20.0 * tau)) as usize).clamp(10, 64).min(samples)
    }

    /// `tau` is the longest autocorrelation time, in samples.
    pub fn new(samples: &[[f64; K]], tau: f64) -> Self {
        let blocks = Self::block_count(samples.len(), tau);
        let sum = |samples: &[[f64; K]]| {
            samples.iter().fold([0.0; K], |sums, sample| std::array::from_fn(|k| sums[k] + sample[k]))
        };
        let total = sum(samples);
        let without = |index: usize| {
            let block = &samples[index * samples.len() / blocks..(index + 1) * samples.len() / blocks];
            let (left_out, rest) = (sum(block), (samples.len() - block.len()) as f64);
            std::array::from_fn(|k| (total[k] - left_out[k]) / rest)
        };
        Self { leaving_one_out: (0..blocks).map(without).collect() }
    }

    pub fn error(&self, function: impl Fn(&[f64; K]) -> f64) -> Option<f64> {
        jackknife_error(&self.leaving_one_out.iter().map(function).collect::<Vec<_>>())
    }
}

/// σ² = (B − 1)/B · Σ (x_b − x̄)², from the B estimates that each leave one block out.
pub fn jackknife_error(estimates: &[f64]) -> Option<f64> {
    let (blocks, mean) = (estimates.len() as f64, super::mean(estimates));
    let squares: f64 = estimates.iter().map(|estimate| (estimate - mean).powi(2)).sum();
    Some((squares * (blocks - 1.0) / blocks).sqrt()).filter(|error| blocks >= 2.0 && error.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::{ar1, ar1_tau};

    #[test]
    fn errors_of_the_mean_and_variance_of_an_ar1_series_are_the_known_ones() {
        let (rho, count) = (0.9, 200_000);
        let samples: Vec<_> = ar1(rho, count, 1).into_iter().map(|x| [x, x * x]).collect();
        let jackknife = Jackknife::new(&samples, ar1_tau(rho));
        // x² has variance 2 and is itself AR(1) in its correlations, with ρ².
        let of_mean = (2.0 * ar1_tau(rho) / count as f64).sqrt();
        let of_variance = (4.0 * ar1_tau(rho * rho) / count as f64).sqrt();
        let tolerance = 4.0 / (2.0 * 63.0_f64).sqrt();
        assert!((jackknife.error(|m| m[0]).unwrap() / of_mean - 1.0).abs() < tolerance);
        assert!((jackknife.error(|m| m[1] - m[0] * m[0]).unwrap() / of_variance - 1.0).abs() < tolerance);
    }
}

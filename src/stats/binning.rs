//! Binning analysis: the error of a mean, as if bins of successive samples were independent.
//!
//! It rises with the size of the bins, and levels off at the true error once they are much longer than τ.

use super::{Estimate, mean};

const FEWEST_BINS: usize = 16;

/// For bins of 1, 2, 4, … samples: √(var/n) of the n bins, itself uncertain by the share 1/√(2(n − 1)).
pub fn errors_by_bin_size(mut bins: Vec<f64>) -> Vec<(f64, Estimate)> {
    let (mut errors, mut size) = (Vec::new(), 1.0);
    while bins.len() >= FEWEST_BINS {
        let (centre, count) = (mean(&bins), bins.len() as f64);
        let error =
            (bins.iter().map(|bin| (bin - centre).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt();
        errors.push((size, Estimate::new(error, error / (2.0 * (count - 1.0)).sqrt())));
        bins = bins.chunks_exact(2).map(mean).collect();
        size *= 2.0;
    }
    errors
}

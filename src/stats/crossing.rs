//! Where a noisy difference of two curves passes from above zero to below it.

use super::{Replicas, root_of_line};

/// A difference is clearly not zero from this many errors on.
pub const CLEAR_SIGMAS: f64 = 2.0;

/// `difference` is sampled at rising x, without a break. `None` unless it is clearly above zero and
/// then clearly below.
pub fn falling_crossing(difference: &[(f64, Replicas)]) -> Option<Replicas> {
    let errors: Vec<f64> =
        difference.iter().map(|(_, d)| d.estimate().error.unwrap_or(f64::INFINITY)).collect();
    let sigmas: Vec<f64> = difference.iter().map(|(_, d)| d.sigmas()).collect();
    // The first such passage is the one: later, where both curves are flat, noise may add more.
    let first_above = sigmas.iter().position(|&sigmas| sigmas > CLEAR_SIGMAS)?;
    let to = first_above + sigmas[first_above..].iter().position(|&sigmas| sigmas < -CLEAR_SIGMAS)?;
    let from = sigmas[..to].iter().rposition(|&sigmas| sigmas > CLEAR_SIGMAS)?;

    // A line through the stretch that is within 2σ of zero is steadier than the bare sign change.
    let root = Replicas::of(|replica| {
        let points: Vec<_> =
            (from..=to).map(|i| [difference[i].0, *difference[i].1.get(replica), errors[i]]).collect();
        root_of_line(&points)?.mean
    })?;
    (difference[from].0..=difference[to].0).contains(&root.value).then_some(root)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{BLOCKS, mean, synthetic::ar1};

    /// `curve`, shifted by the mean of 20 blocks of noise.
    fn noisy(curve: impl Fn(f64) -> f64, seed: u64) -> Vec<(f64, Replicas)> {
        let blocks: Vec<_> = ar1(0.0, BLOCKS, seed).iter().map(|x| 0.01 * x).collect();
        let without = |block: usize| (mean(&blocks) * BLOCKS as f64 - blocks[block]) / (BLOCKS - 1) as f64;
        let at = |x| Replicas {
            value: curve(x) + mean(&blocks),
            leaving_one_out: std::array::from_fn(|b| curve(x) + without(b)),
        };
        (0..=200).map(|i| 0.8 + 0.0005 * f64::from(i)).map(|x| (x, at(x))).collect()
    }

    #[test]
    fn a_known_crossing_is_found_with_an_honest_error() {
        const TRIALS: u64 = 500;
        let deviation = |seed| {
            let (root, error) = falling_crossing(&noisy(|x| 0.05 * (40.0 * (0.8512 - x)).tanh(), seed))
                .unwrap()
                .estimate()
                .pair()
                .unwrap();
            ((root - 0.8512) / error).powi(2)
        };
        // Student's t with 19 degrees of freedom: its square has mean 19/17 and variance 3.
        let mean_square = (0..TRIALS).map(deviation).sum::<f64>() / TRIALS as f64;
        assert!((mean_square - 19.0 / 17.0).abs() < 4.0 * (3.0 / TRIALS as f64).sqrt(), "{mean_square}");
    }

    #[test]
    fn curves_that_do_not_cross_give_nothing() {
        assert!(falling_crossing(&noisy(|x| 1.0 - x, 1)).is_none());
        assert!(falling_crossing(&noisy(|x| x - 0.85, 1)).is_none());
        assert!(falling_crossing(&noisy(|_| 0.0, 1)).is_none());
        assert!(falling_crossing(&[]).is_none());
    }
}

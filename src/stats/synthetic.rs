//! Series with known answers, for tests.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A stationary Gaussian series with unit variance and φ(t) = ρᵗ.
pub fn ar1(rho: f64, count: usize, seed: u64) -> Vec<f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut normal = || -> f64 { StandardNormal.sample(&mut generator) };
    let first = normal();
    std::iter::successors(Some(first), |x| Some(rho * x + (1.0 - rho * rho).sqrt() * normal()))
        .take(count)
        .collect()
}

pub fn ar1_tau(rho: f64) -> f64 {
    0.5 + rho / (1.0 - rho)
}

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

/// Kosterlitz's equations in full, which the estimators know only near their fixed point. With k = πΥ/T,
/// dk/dl = −k²·y²/4, dy/dl = (2 − k)·y and d ln m/dl = −1/4k. The numbers are like those of the XY model.
#[derive(Clone, Copy)]
pub struct KosterlitzModel {
    /// The lattice adds this over L² to k.
    pub lattice_term: f64,
}

impl KosterlitzModel {
    pub const TRANSITION: f64 = 0.9;

    /// k and ln m.
    fn state(self, size: f64, temperature: f64) -> (f64, f64) {
        const STEPS: usize = 400;
        // It starts at L = 4. Along the critical line, y² = 8·(ln(k/2) + 2/k − 1).
        let (critical, ratio) = (2.45_f64, Self::TRANSITION / temperature);
        let fugacity = (8.0 * ((0.5 * critical).ln() + 2.0 / critical - 1.0)).sqrt();
        let mut state = [critical * ratio.powf(1.3), fugacity * (3.0 * (1.0 - ratio)).exp(), 0.0];
        let rates = |[k, y, _]: [f64; 3]| [-0.25 * (k * y).powi(2), (2.0 - k) * y, -0.25 / k];
        let step = (size / 4.0).ln() / STEPS as f64;
        let moved =
            |from: [f64; 3], rates: [f64; 3], by: f64| std::array::from_fn(|i| from[i] + by * rates[i]);
        for _ in 0..STEPS {
            state = moved(state, rates(moved(state, rates(state), 0.5 * step)), step);
        }
        let (k, shift) = (state[0], self.lattice_term / (size * size));
        (k + shift, state[2] - shift / (8.0 * k * k))
    }

    pub fn helicity(self, size: f64, temperature: f64) -> f64 {
        self.state(size, temperature).0 * temperature / std::f64::consts::PI
    }

    pub fn magnetization(self, size: f64, temperature: f64) -> f64 {
        self.state(size, temperature).1.exp()
    }
}

//! Jackknife replicas, which carry correlated errors through any calculation.

use super::{Estimate, mean};

pub const BLOCKS: usize = 20;

/// A value from all the data, and with each block left out in turn.
#[derive(Clone, Copy, Debug)]
pub struct Replicas<T = f64> {
    pub value: T,
    pub leaving_one_out: [T; BLOCKS],
}

impl<T> Replicas<T> {
    /// From a function of the block to leave out, if any.
    pub fn new(function: impl Fn(Option<usize>) -> T) -> Self {
        Self { value: function(None), leaving_one_out: std::array::from_fn(|block| function(Some(block))) }
    }

    pub fn get(&self, left_out: Option<usize>) -> &T {
        left_out.map_or(&self.value, |block| &self.leaving_one_out[block])
    }

    pub fn map<U>(&self, function: impl Fn(&T) -> U) -> Replicas<U> {
        Replicas::new(|left_out| function(self.get(left_out)))
    }
}

impl Replicas {
    /// `None` if the function fails for one of the replicas.
    pub fn of(function: impl Fn(Option<usize>) -> Option<f64>) -> Option<Self> {
        let replicas = Self::new(|left_out| function(left_out).unwrap_or(f64::NAN));
        replicas.estimate().pair().map(|_| replicas)
    }

    /// Replicas that give back this value and error.
    pub fn about(value: f64, error: f64) -> Self {
        let step = error / ((BLOCKS - 1) as f64).sqrt();
        Self::new(|left_out| {
            left_out.map_or(value, |block| value + if block % 2 == 0 { step } else { -step })
        })
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::new(|left_out| self.get(left_out) - other.get(left_out))
    }

    pub fn estimate(&self) -> Estimate {
        Estimate::new(self.value, jackknife_error(&self.leaving_one_out))
    }

    /// The value in units of its error; 0 if it has none.
    pub fn sigmas(&self) -> f64 {
        self.estimate().pair().map_or(0.0, |(value, error)| value / error)
    }
}

/// σ² = (B − 1)/B · Σ (x_b − x̄)², from the B estimates that each leave one block out.
pub fn jackknife_error(estimates: &[f64]) -> Option<f64> {
    let (blocks, mean) = (estimates.len() as f64, mean(estimates));
    let squares: f64 = estimates.iter().map(|estimate| (estimate - mean).powi(2)).sum();
    Some((squares * (blocks - 1.0) / blocks).sqrt()).filter(|error| blocks >= 2.0 && error.is_finite())
}

//! Numbers that step functions show to each other, without waiting for the window.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use serde::{Deserialize, Serialize};

/// Its clones have the same numbers, which begin at 0. They are the bits of f64s.
#[derive(Clone, Serialize, Deserialize)]
pub struct Board(#[serde(skip)] Arc<[AtomicU64]>);

impl Board {
    pub fn new(count: usize) -> Self {
        Self((0..count).map(|_| AtomicU64::new(0.0_f64.to_bits())).collect())
    }

    pub fn get(&self, place: usize) -> f64 {
        f64::from_bits(self.0[place].load(Relaxed))
    }

    pub fn set(&self, place: usize, value: f64) {
        self.0[place].store(value.to_bits(), Relaxed);
    }
}

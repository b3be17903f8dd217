//! Numbers that lanes show to each other. Each worker has a copy, which `web/worker.js` keeps up to date.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::page;

/// Its clones have the same numbers, which begin at 0. A newer board wipes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Board(u32);

impl Board {
    pub fn new(_count: usize) -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }

    pub fn get(&self, place: usize) -> f64 {
        page::read_board(self.0, place)
    }

    pub fn set(&self, place: usize, value: f64) {
        page::write_board(self.0, place, value);
    }
}

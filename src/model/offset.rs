//! Sites of a grid, and displacements between them.

use serde::{Deserialize, Serialize};

/// Grid indices, each from 0 to L − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    pub x: usize,
    pub y: usize,
}

/// A displacement dx·a₁ + dy·a₂.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Offset {
    pub dx: i32,
    pub dy: i32,
}

impl Offset {
    pub const ZERO: Self = Self::new(0, 0);

    pub const fn new(dx: i32, dy: i32) -> Self {
        Self { dx, dy }
    }

    /// The displacement from site (0, 0) to `site`.
    pub fn to(site: Site) -> Self {
        Self::new(site.x as i32, site.y as i32)
    }
}

//! How much of a marked state is left.

use serde::{Deserialize, Serialize};

use super::smoothing::local_mean;
use crate::model::{Spins, Vec2};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    #[serde(with = "crate::support::packed")]
    spins: Vec<Vec2>,
    /// The local means of z.
    #[serde(with = "crate::support::packed")]
    regions: Vec<Vec2>,
}

/// A region is about this share of the lattice wide, but no smaller than a spin with its neighbours.
fn regions(spins: &Spins) -> Vec<Vec2> {
    let geometry = spins.geometry();
    local_mean(geometry, &spins.order_field(), (geometry.size() as f64 / 80.0).max(1.2))
}

impl Mark {
    pub fn new(spins: &Spins) -> Self {
        Self { spins: spins.as_slice().to_vec(), regions: regions(spins) }
    }

    /// q = Σ S_i·S_i(mark)/N: 1 at the mark, and 0 for unrelated states.
    pub fn overlap(&self, spins: &Spins) -> f64 {
        let pairs = self.spins.iter().zip(spins.as_slice());
        pairs.map(|(&then, &now)| f64::from(then.dot(now))).sum::<f64>() / spins.count() as f64
    }

    /// For each site, 255·cos⁴ of the angle by which its region has turned, and 0 past a right angle.
    pub fn agreement(&self, spins: &Spins) -> impl Iterator<Item = u8> {
        regions(spins).into_iter().zip(&self.regions).map(|(now, &then)| {
            let cosine_squared = now.dot(then).max(0.0).powi(2) / (now.dot(now) * then.dot(then)).max(1e-20);
            (255.0 * cosine_squared.powi(2) + 0.5) as u8
        })
    }
}

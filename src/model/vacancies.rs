//! Spins that are missing at random.

use super::{Geometry, Site};
use crate::support::hash::hash_numbers;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vacancies {
    /// The share p of the places that are vacant.
    pub share: f64,
    pub seed: u64,
}

impl Vacancies {
    /// round(p·N).
    pub fn count(self, geometry: Geometry) -> usize {
        (self.share * geometry.place_count() as f64).round() as usize
    }

    /// Each place has a rank from the seed, and the lowest are vacant. So a larger share keeps the vacancies of a
    /// smaller one. A seed must always mean the same sample, so this is part of the format of saved settings.
    pub fn sites(self, geometry: Geometry) -> Vec<Site> {
        let count = self.count(geometry);
        if count == 0 {
            return Vec::new();
        }
        let rank = |site: Site| hash_numbers(&[self.seed, geometry.index(site) as u64]);
        let mut ranked: Vec<_> = geometry.places().map(|site| (rank(site), site.y, site.x)).collect();
        ranked.select_nth_unstable(count - 1);
        ranked[..count].iter().map(|&(_, y, x)| Site { x, y }).collect()
    }
}

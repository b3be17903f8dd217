//! A colour for each cluster of a sweep.

use std::{cmp::Reverse, f64::consts::TAU};

use super::Layers;
use crate::{
    model::{Spins, Vec2},
    sampler::Clusters,
};

/// Steps of this share of a range keep any run of successive hues far apart.
const GOLDEN_SECTION: f64 = 0.618_034;
/// The largest cluster always has the hue of +x, and no other comes within this share of a turn of it.
const RESERVED_HUES: f64 = 0.16;

/// The direction whose colour a cluster gets, by its rank in size. Small clusters are faint.
fn colour(rank: usize, size: usize) -> Vec2 {
    let spread = (rank as f64 * GOLDEN_SECTION).fract();
    let turn = if rank == 0 { 0.0 } else { RESERVED_HUES + (1.0 - 2.0 * RESERVED_HUES) * spread };
    let strength = (0.2 + 0.25 * (size as f32).ln()).min(1.0);
    Vec2::from_angle(TAU * turn) * (strength * strength)
}

impl Layers {
    pub fn of_clusters(spins: &Spins, clusters: &Clusters) -> Self {
        let sizes = clusters.sizes();
        let is_cluster = |&label: &usize| sizes[label] > 0 && spins.as_slice()[label] != Vec2::ZERO;
        let mut by_size: Vec<_> = (0..sizes.len()).filter(is_cluster).collect();
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
        let mut of_label = vec![Vec2::ZERO; sizes.len()];
        for (rank, &label) in by_size.iter().enumerate() {
            of_label[label] = colour(rank, sizes[label]);
        }
        Self {
            colours: Some(clusters.labels.iter().map(|&label| of_label[label as usize]).collect()),
            largest_cluster: by_size.first().map(|&label| sizes[label] as f64 / spins.count() as f64),
            ..Self::default()
        }
    }
}

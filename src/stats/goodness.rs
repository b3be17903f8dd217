//! The χ² test of angles against a von Mises law, for tests.

use std::f64::consts::{PI, TAU};

/// Few bins make the test sharpest against the smooth distortions that a wrong rule causes.
const BINS: usize = 12;

pub struct VonMisesHistogram {
    centre: f64,
    /// The edges between bins of equal probability.
    edges: Vec<f64>,
    counts: [f64; BINS],
}

impl VonMisesHistogram {
    pub fn new(centre: f64, kappa: f64) -> Self {
        const STEPS: usize = 120_000;
        let reach = PI.min(12.0 / kappa.sqrt());
        let angle = |step: f64| reach * (2.0 * step / STEPS as f64 - 1.0);
        let weight = |step: usize| (kappa * (angle(step as f64 + 0.5).cos() - 1.0)).exp();
        let total: f64 = (0..STEPS).map(weight).sum();
        let (mut sum, mut edges) = (0.0, Vec::new());
        for step in 0..STEPS {
            sum += weight(step);
            if edges.len() < BINS - 1 && sum >= total * (edges.len() + 1) as f64 / BINS as f64 {
                edges.push(angle(step as f64 + 0.5));
            }
        }
        Self { centre, edges, counts: [0.0; BINS] }
    }

    pub fn add(&mut self, angle: f64) {
        let from_centre = (angle - self.centre + PI).rem_euclid(TAU) - PI;
        self.counts[self.edges.partition_point(|&edge| edge < from_centre)] += 1.0;
    }

    /// χ² as a standard normal variable, by Wilson and Hilferty's cube root.
    pub fn excess_sigmas(&self) -> f64 {
        let expected = super::mean(&self.counts);
        let chi_squared: f64 = self.counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
        let freedom = (BINS - 1) as f64;
        let variance = 2.0 / (9.0 * freedom);
        ((chi_squared / freedom).cbrt() - 1.0 + variance) / variance.sqrt()
    }
}

//! What a slice of work costs on the simulated clock of tests.

use super::Settings;
use crate::sampler::Workload;

/// By the algorithm's own forecast.
pub fn charge(settings: &Settings, moves: f64) {
    crate::platform::testing::work(|| {
        let Settings { size, temperature, or_ratio, box_radius, .. } = *settings;
        let box_size = ((3.63 * box_radius * box_radius) as usize).min(size * size);
        let workload = Workload { size, temperature, or_ratio, box_size, options: settings.options() };
        1e-9 * moves * (settings.algorithm.description().nanoseconds_per_move)(&workload)
    });
}

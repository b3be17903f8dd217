//! What a lane's e or m looks like as a whole: its histogram, and its error against the size of bins.

use serde::{Deserialize, Serialize};

use crate::{
    curves::Samples,
    engine::{Channel, Simulation},
    stats::Estimate,
};

/// A histogram has up to this many bars, and at least half as many.
const MOST_BARS: f64 = 48.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Distribution {
    /// The left edge of the first bar, and the width of each.
    pub first: f64,
    pub width: f64,
    /// The probability density in each bar.
    pub densities: Vec<f64>,
    /// Against the sweeps in a bin.
    pub errors: Vec<(f64, Estimate)>,
}

impl Distribution {
    /// Of e, and of m.
    pub fn both(simulation: &Simulation, samples: &Samples) -> [Self; 2] {
        let channels = [[Channel::E, Channel::E2], [Channel::M, Channel::M2]];
        [0, 1].map(|column| Self {
            errors: simulation.moments().errors_by_bin_size(channels[column], simulation.settings()),
            ..Self::histogram(&samples.values.iter().map(|sample| sample[column].into()).collect::<Vec<_>>())
        })
    }

    fn histogram(values: &[f64]) -> Self {
        let [least, most] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
        // A power of two changes seldom, so the bars hold still.
        let width = 2.0_f64.powf(((most - least) / MOST_BARS).log2().ceil());
        if !width.is_normal() {
            return Self::default();
        }
        let first = (least / width).floor() * width;
        let bar = |value: f64| ((value - first) / width) as usize;
        let mut densities = vec![0.0; bar(most) + 1];
        values.iter().for_each(|&value| densities[bar(value)] += (values.len() as f64 * width).recip());
        Self { first, width, densities, errors: Vec::new() }
    }
}

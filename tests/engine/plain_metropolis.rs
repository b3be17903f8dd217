//! Every tuned algorithm against the plain Metropolis of `examples/metropolis.rs`.

#[expect(dead_code, reason = "the example's `main` is not called here")]
#[path = "../../examples/metropolis.rs"]
mod example;

use dipolab::{Algorithm, Shape};

use crate::{local_algorithms, measure, settings, variants};

const SIZE: usize = 5;
const TEMPERATURE: f64 = 1.0;
const REPLICAS: u64 = 40;
const SWEEPS: u32 = 6_000;
/// A tuned run has as many random sweeps as this many replicas.
const LENGTH_IN_REPLICAS: u64 = 8;
const OR_RATIO: u32 = 1;

/// The mean of independent values, and the standard deviation of one.
fn mean_and_scatter(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt())
}

#[test]
fn every_algorithm_agrees_with_the_plain_metropolis() {
    let replicas: Vec<_> =
        (0..REPLICAS).map(|seed| example::metropolis(SIZE, TEMPERATURE, 500, SWEEPS, seed)).collect();
    let expected = [0, 1].map(|i| mean_and_scatter(&replicas.iter().map(|run| run[i]).collect::<Vec<_>>()));

    // Both errors come from the scatter of the replicas, and none from the code under test. A cycle with
    // overrelaxation is taken to decorrelate no worse than a plain sweep.
    let error_over_scatter = (1.0 / REPLICAS as f64 + 1.0 / LENGTH_IN_REPLICAS as f64).sqrt();
    let sigmas_off = |mut settings: dipolab::Settings| {
        settings.shape = Shape::Cell;
        let summary = measure(&settings, LENGTH_IN_REPLICAS * u64::from(SWEEPS * (OR_RATIO + 1)));
        let found = [summary.energy.mean.expect("e"), summary.magnetization.mean.expect("m")];
        [0, 1].map(|i| (found[i] - expected[i].0).abs() / (expected[i].1 * error_over_scatter))
    };

    // With this radius, most pairs of the cell are far from each other.
    let tuned = |algorithm, temperature| settings(algorithm, SIZE, temperature, 1.8, OR_RATIO);
    for settings in local_algorithms().flat_map(|algorithm| variants(&tuned(algorithm, TEMPERATURE))) {
        let [e, m] = sigmas_off(settings.clone());
        assert!(e < 4.0 && m < 4.0, "e is {e:.1}σ off, and m {m:.1}σ: {settings:?}");
    }
    let [e, _] = sigmas_off(tuned(Algorithm::HeatBath, 1.04 * TEMPERATURE));
    assert!(e > 4.0, "a temperature that is 4% too high would pass, at {e:.1}σ");
}

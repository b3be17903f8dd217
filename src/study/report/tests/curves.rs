//! Curves, their fits, and the pooling of seeds.

use super::*;
use crate::stats::mean;

#[test]
fn sizes_are_chosen_by_the_law_and_not_by_their_own_flag() {
    let run = |(size, sweeps, tau): (usize, u64, f64)| {
        record(size, 0.849, Role::default(), &[], |summary| {
            summary.sweeps = sweeps;
            summary.tau = Some(tau);
            summary.tau_reliable = sweeps as f64 >= 100.0 * tau;
            summary.cost.seconds_per_sweep = Some(1e-8 * (size as f64).powi(4));
        })
    };
    // τ = L². By chance L = 32 measures it too high, and L = 64 is far too short but measures 100τ.
    let report = report_of(
        &[(8, 10_000_000, 64.0), (16, 10_000_000, 256.0), (32, 120_000, 1_500.0), (64, 20_000, 200.0)]
            .map(run),
    );
    let found = &report.exponents[0];
    assert_eq!((&found.sizes[..], &found.timed_sizes[..]), (&[8.0, 16.0, 32.0][..], &[16.0, 32.0, 64.0][..]));
    // The two small sizes give the exponent of τ to ±0.04.
    for (estimate, exact) in
        [(found.seconds_per_sweep, 4.0), (found.tau, 2.0), (found.seconds_per_independent_sample, 6.0)]
    {
        assert!((estimate.mean.unwrap() - exact).abs() < 0.04, "{estimate}");
    }
    let figure =
        report.figures.iter().find(|figure| figure.title == "Autocorrelation time against L").unwrap();
    let hollow: Vec<_> = figure.series[0].points.iter().map(|point| point.doubtful).collect();
    assert_eq!(hollow, [false, false, true, false]);
}

#[test]
fn seeds_pool_to_what_one_long_series_would_give() {
    let (mut lengths, mut records) = (Vec::new(), Vec::new());
    for seed in 0..5 {
        let settings = Settings { size: 6, or_ratio: 0, seed, ..Settings::default() };
        let mut simulation = Simulation::new(settings).unwrap();
        lengths.extend((0..200 * (seed + 1)).map(|_| simulation.cycle().magnetization));
        records.push(record(6, 0.849, Role::default(), &[], |summary| *summary = simulation.summary()));
    }
    let power = |n| mean(&lengths.iter().map(|m| m.powi(n)).collect::<Vec<_>>());
    let pool = Pool(records.iter().collect());
    for (quantity, exact) in [
        (Quantity::Magnetization, power(1)),
        (Quantity::Susceptibility, 36.0 * (power(2) - power(1).powi(2)) / 0.849),
        (Quantity::Binder, 1.0 - power(4) / (3.0 * power(2).powi(2))),
    ] {
        let (pooled, error) = pool.of(quantity).pair().unwrap();
        assert!((pooled - exact).abs() < 1e-9 && error > 0.0, "{quantity:?}: {pooled}, not {exact}");
    }
}

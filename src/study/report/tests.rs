//! Reports on synthetic runs whose answers are known.

use super::{data::Record, *};
use crate::{
    engine::{Measurement, Settings, Simulation},
    stats::synthetic::ar1,
    study::folder::{CostErrors, PointFile},
};

const TRUE_TC: f64 = 0.9;

fn record(
    size: usize,
    temperature: f64,
    series: &[Measurement],
    is_relaxation: bool,
    edit: impl Fn(&mut Summary),
) -> Record {
    let mut summary = Simulation::new(Settings { size: 4, ..Settings::default() }).unwrap().summary();
    (summary.settings.size, summary.settings.temperature, summary.sweeps) = (size, temperature, 1_000);
    (summary.tau_reliable, summary.independent_samples) = (true, Some(series.len() as f64));
    edit(&mut summary);
    let errors = CostErrors {
        seconds_per_sweep: summary.cost.seconds_per_sweep.map(|t| 0.01 * t),
        ..CostErrors::default()
    };
    Record::new(
        String::new(),
        PointFile { format: 1, summary, errors, series_bytes: 0 },
        series,
        is_relaxation,
    )
}

/// A model that scales exactly, with ν = 1: E = σ·x, with σ = 8L and x normal about −σ·(β − β_c),
/// and m is a smooth step in x. The peaks lie at equal σ·(β − β_c), and σ is large enough that
/// their shifts in T are linear too.
fn scaling_run(size: usize, temperature: f64, seed: u64) -> Record {
    let sigma = 8.0 * size as f64;
    let row = |noise: f64| {
        let x = noise - sigma * (1.0 / temperature - 1.0 / TRUE_TC);
        Measurement::new(
            0,
            x * sigma / (size * size) as f64,
            [sigma.powf(-0.125) * (0.2 + 1.0 / (1.0 + (2.0 * x - 1.0).exp())), 0.0],
        )
    };
    record(
        size,
        temperature,
        &ar1(0.0, 100_000, seed).into_iter().map(row).collect::<Vec<_>>(),
        false,
        |_| {},
    )
}

#[test]
fn crossings_and_peaks_find_a_known_critical_point() {
    let at = |size: usize, x: i32| (size, 1.0 / (1.0 / TRUE_TC - f64::from(x) / (8.0 * size as f64)));
    let grid = [16, 32, 64].into_iter().flat_map(|size| (-1..=3).map(move |x| at(size, x)));
    let mut records: Vec<_> =
        grid.zip(1..).map(|((size, temperature), seed)| scaling_run(size, temperature, seed)).collect();
    // A wrong run that must not count, because it is flagged.
    let wrong: Vec<_> =
        ar1(0.0, 100_000, 0).into_iter().map(|x| Measurement::new(0, x / 8.0, [0.5, 0.0])).collect();
    records.push(record(64, 0.9, &wrong, false, |summary| summary.tau_reliable = false));

    let mut report = Report::default();
    report.add_critical_point(&records.iter().collect::<Vec<_>>());
    assert_eq!(
        report.binder_crossings.iter().map(|crossing| crossing.sizes).collect::<Vec<_>>(),
        [[16, 32], [32, 64]]
    );
    for estimate in report
        .binder_crossings
        .iter()
        .map(|crossing| crossing.temperature)
        .chain([report.derivative_temperature.unwrap()])
    {
        let (mean, error) = estimate.pair().unwrap();
        assert!((mean - TRUE_TC).abs() < 4.0 * error && error < 2e-4, "{mean} ± {error}");
    }
    let (inverse_nu, error) = report.inverse_nu.unwrap().pair().unwrap();
    assert!((inverse_nu - 1.0).abs() < 4.0 * error && error < 0.02, "{inverse_nu} ± {error}");
}

#[test]
fn the_bend_of_relaxation_curves_finds_a_known_critical_point() {
    let run = |temperature: f64, seed| {
        let row = |(t, noise): (u64, f64)| {
            let ln_t = (t as f64).ln();
            Measurement::new(
                t,
                0.0,
                [(-0.07 * ln_t - 0.2 * (temperature - TRUE_TC) * ln_t * ln_t).exp() + 0.003 * noise, 0.0],
            )
        };
        record(64, temperature, &(1..).zip(ar1(0.95, 300, seed)).map(row).collect::<Vec<_>>(), true, |_| {})
    };
    let records: Vec<_> =
        (0..120).map(|seed| run([0.86, 0.89, 0.92, 0.95][seed as usize % 4], seed)).collect();
    let mut report = Report::default();
    report.add_relaxation(&records.iter().collect::<Vec<_>>());
    let (mean, error) = report.short_time_temperature.unwrap().pair().unwrap();
    assert!((mean - TRUE_TC).abs() < 4.0 * error && error < 0.005, "{mean} ± {error}");
}

#[test]
fn exponents_leave_out_unreliable_points() {
    let run = |size: usize| {
        record(size, 0.849, &[], false, |summary| {
            summary.tau_reliable = size < 100;
            summary.tau = Some(if size < 100 { 0.4 * (size as f64).powf(1.9) } else { 1.0 });
            summary.tau_error = summary.tau.map(|tau| 0.05 * tau);
            summary.cost.seconds_per_sweep = Some(1e-8 * (size as f64).powi(4));
        })
    };
    let records = [8, 16, 32, 128].map(run);
    let curves = Curve::along(Setting::Size, &records.each_ref());
    let mut report = Report::default();
    report.add_findings(Setting::Size, &curves);
    let found = &report.exponents[0];
    assert_eq!(found.sizes, [8.0, 16.0, 32.0]);
    for (estimate, exact) in
        [(found.seconds_per_sweep, 4.0), (found.tau, 1.9), (found.seconds_per_independent_sample, 5.9)]
    {
        assert!((estimate.mean.unwrap() - exact).abs() < 1e-9);
    }
    let figure = &curves::figures(Setting::Size, Quantity::Tau, &curves)[0];
    assert_eq!(
        figure.series[0].points.iter().map(|point| point.doubtful).collect::<Vec<_>>(),
        [false, false, false, true]
    );
}

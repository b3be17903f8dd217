//! Curves, their fits, and the pooling of seeds.

use super::*;
use crate::{sampler::Algorithm, stats::mean};

#[test]
fn sizes_are_chosen_by_the_law_and_not_by_their_own_flag() {
    let run = |(size, sweeps, tau): (usize, u64, f64)| {
        record(size, 0.849, RunRole::default(), &[], |summary| {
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
        records.push(record(6, 0.849, RunRole::default(), &[], |summary| *summary = simulation.summary()));
    }
    let power = |n| mean(&lengths.iter().map(|m| m.powi(n)).collect::<Vec<_>>());
    let pool = Pool::new(records.iter().collect());
    for (quantity, exact) in [
        (Quantity::Magnetization, power(1)),
        (Quantity::Susceptibility, 36.0 * (power(2) - power(1).powi(2)) / 0.849),
        (Quantity::Binder, 1.0 - power(4) / (3.0 * power(2).powi(2))),
    ] {
        let (pooled, error) = pool.of(quantity).pair().unwrap();
        assert!((pooled - exact).abs() < 1e-9 && error > 0.0, "{quantity:?}: {pooled}, not {exact}");
    }
}

#[test]
fn a_point_whose_replicas_disagree_is_hollow_covers_them_and_is_in_no_fit() {
    let run = |(size, magnetization): (usize, f64)| {
        record(size, 0.15, RunRole::default(), &[], |summary| {
            let tau = if magnetization > 0.8 { 3.0 } else { size as f64 };
            (summary.sweeps, summary.tau, summary.tau_reliable) = (100_000, Some(tau), true);
            summary.independent_samples = Some(50_000.0 / tau);
            summary.energy.mean = Some(-2.0);
            (summary.magnetization.mean, summary.magnetization.error) = (Some(magnetization), Some(1e-4));
            summary.cost.seconds_per_sweep = Some(1e-6 * size as f64);
        })
    };
    let records = [(8, 0.75), (8, 0.7501), (16, 0.75), (32, 0.75), (64, 0.75), (64, 0.85)].map(run);
    let report = report_of(&records);
    let warnings = report.warnings();
    let named: Vec<_> = warnings.iter().filter(|warning| warning.contains("disagree")).collect();
    assert!(
        named.len() == 1 && named[0].starts_with("1 of") && named[0].contains("L 64 · T 0.15"),
        "{named:?}"
    );
    assert_eq!([&report.exponents[0].sizes, &report.exponents[0].timed_sizes], [&[8.0, 16.0, 32.0]; 2]);
    let points =
        &report.figures.iter().find(|figure| figure.title.starts_with("Autocorr")).unwrap().series[0].points;
    assert_eq!(points.iter().map(|point| point.doubtful).collect::<Vec<_>>(), [false, false, false, true]);
    let (mean, error) = Pool::new(records[4..].iter().collect()).of(Quantity::Magnetization).pair().unwrap();
    assert!((mean - 0.8).abs() < 1e-12 && (error - 0.0501).abs() < 1e-12);
}

#[test]
fn an_exponent_from_two_timings_has_the_scatter_of_its_series_as_its_error() {
    let series = |(temperature, exponent): (f64, f64)| {
        [16, 32].map(|size| {
            record(size, temperature, RunRole::default(), &[], |summary| {
                (summary.sweeps, summary.tau) = (1_000_000, Some(size as f64));
                summary.cost.seconds_per_sweep = Some(1e-8 * (size as f64).powf(exponent));
            })
        })
    };
    let records: Vec<_> = [(1.0, 1.6), (2.0, 2.0), (3.0, 2.4)].into_iter().flat_map(series).collect();
    let exponents = report_of(&records).exponents;
    assert_eq!(exponents.len(), 3);
    for found in exponents {
        assert!((found.seconds_per_sweep.error.unwrap() - 0.4).abs() < 1e-9);
        assert!(found.seconds_per_independent_sample.error.unwrap() > 0.4);
    }
    let alone = report_of(&records[..2]);
    assert!(alone.exponents[0].seconds_per_sweep.error.is_none());
    assert!(alone.warnings().iter().any(|warning| warning.contains("add a third size")));
}

fn timed(algorithm: Algorithm, size: usize, temperature: f64, tau: f64, seconds_per_sweep: f64) -> Record {
    record(size, temperature, RunRole::default(), &[], |summary| {
        summary.settings.algorithm = algorithm;
        (summary.sweeps, summary.tau, summary.tau_error) = (100_000, Some(tau), Some(0.1 * tau));
        summary.cost.seconds_per_sweep = Some(seconds_per_sweep);
    })
}

#[test]
fn algorithms_are_ranked_by_effective_time_but_not_from_a_tau_that_is_only_a_bound() {
    let report = report_of(&[
        timed(Algorithm::Metropolis, 16, 0.85, 100.0, 4e-4),
        timed(Algorithm::Clock, 16, 0.85, 20_000.0, 1e-7),
        timed(Algorithm::HeatBath, 16, 0.85, 200.0, 1e-5),
        timed(Algorithm::HeatBath, 16, 0.9, 1.0, 1e-5),
    ]);
    assert!(
        report.rankings.len() == 1 && !report.warnings().concat().contains("T_c"),
        "{:?}",
        report.warnings()
    );
    let rows: Vec<_> =
        report.rankings[0].rows().into_iter().map(|(cells, _)| cells[..4].join(" | ")).collect();
    // Each t_eff has an error of 10%, and so their ratio one of 14%.
    assert_eq!(
        rows[..2],
        ["1 | Heat bath · OR 10 | 4.0(4) ms | 1", "2 | Metropolis · OR 10 | 80(8) ms | 20.0(28)"]
    );
    assert!(rows[2].starts_with("– | Clock") && rows[2].contains("≥ 4.00 ms"), "{rows:?}");
}

#[test]
fn a_long_report_shows_a_sample_and_keeps_the_rest() {
    let at = |index: u32| {
        [8, 16, 32].map(|size| timed(Algorithm::Clock, size, f64::from(index), size as f64, 1e-5))
    };
    let report = report_of(&(1..=100).flat_map(at).collect::<Vec<_>>());
    let brief: Vec<_> = report.brief_findings().into_iter().map(|finding| finding.name).collect();
    assert_eq!((report.findings.len(), brief.len()), (100, 6));
    assert!(
        brief[0].contains("T 1,") && brief[4].contains("T 100,") && brief[5].ends_with("95 more"),
        "{brief:?}"
    );
    let figure = |title: &str| report.figures.iter().find(|figure| figure.title == title).unwrap();
    let exponents = &figure("Exponent of τ against T").series[0].points;
    assert!(exponents.len() == 100 && exponents.iter().all(|point| (point.y - 1.0).abs() < 0.01));
    assert_eq!(figure("Autocorrelation time against L (10 of 100 curves)").series.len(), 20);
}

//! T_c and the exponents, from models with corrections to scaling that no fit here has the form of.

use super::*;
use crate::{stats::synthetic::ar1, study::report::exponents::CriticalExponents};

/// The true value lies within two errors, and the error is small enough to mean something.
#[track_caller]
fn check(estimate: Option<Estimate>, truth: f64, largest_error: f64) {
    let (mean, error) = estimate.unwrap().pair().unwrap();
    assert!((mean - truth).abs() < 2.0 * error && error < largest_error, "{mean} ± {error}, not {truth}");
}

/// The run whose energies lie `offset` widths above those at T_c, in a model with ν = 1, β/ν = 1/8
/// and z = 2. E = σ·x, with σ = 1.5·L and x normal, and m is a smooth step in x. Corrections of
/// the power 0.8 shift the step and change its height.
fn run(size: usize, offset: f64, samples: usize, seed: u64) -> Record {
    run_with_exchange(0.0, size, offset, samples, seed)
}

/// J multiplies every energy and temperature by 1 + J.
fn run_with_exchange(exchange: f64, size: usize, offset: f64, samples: usize, seed: u64) -> Record {
    let (sigma, correction) = (1.5 * size as f64, (size as f64 / 16.0).powf(-0.8));
    let row = |noise: f64| {
        let x = noise + offset;
        let step = 0.2 + 1.0 / (1.0 + (2.0 * (x - 0.3 * correction) - 1.0).exp());
        let length = sigma.powf(-0.125) * (1.0 - 0.05 * correction) * step;
        Measurement::new(0, (1.0 + exchange) * x * sigma / (size * size) as f64, [length, 0.0])
    };
    let series: Vec<_> = ar1(0.0, samples, seed).into_iter().map(row).collect();
    let tau = (size * size) as f64 * (1.0 + 0.3 * correction);
    record(
        size,
        (1.0 + exchange) / (1.0 / TRUE_TC - offset / sigma),
        RunRole::default(),
        &series,
        |summary| {
            summary.settings.exchange = exchange;
            summary.sweeps = (2.0 * tau * samples as f64) as u64;
            summary.tau = Some(tau);
            summary.magnetization.tau = Some(tau);
            summary.tau_reliable = true;
        },
    )
}

fn scan(sizes: &[usize], offsets: &[f64], samples: usize) -> Vec<Record> {
    let grid = sizes.iter().flat_map(|&size| offsets.iter().map(move |&offset| (size, offset)));
    grid.zip(1..).map(|((size, offset), seed)| run(size, offset, samples, seed)).collect()
}

/// A report with every result on the critical point.
pub fn synthetic_report() -> Report {
    report_of(&scan(&[16, 32, 64, 128], &[-1.0, 0.0, 1.0, 2.0, 3.0], 100_000))
}

#[test]
fn every_estimate_covers_the_truth_although_the_crossings_miss_it() {
    let report = synthetic_report();
    let sizes: Vec<_> =
        report.main_transition.binder_crossings.iter().map(|crossing| crossing.sizes).collect();
    assert_eq!(sizes, [[16, 32], [32, 64], [64, 128]]);
    for crossing in &report.main_transition.binder_crossings {
        // Where both steps lie equally far from their energies.
        let [small, large] = crossing.sizes.map(|size| size as f64);
        let shift = 0.3 * ((small / 16.0).powf(-0.8) - (large / 16.0).powf(-0.8)) / (1.5 * (large - small));
        let (mean, error) = crossing.temperature.pair().unwrap();
        // U₄ gives x to about 0.005 at each size.
        let exact_error = 0.005 * 2.0_f64.sqrt() * TRUE_TC.powi(2) / (1.5 * (large - small));
        assert!((mean - 1.0 / (1.0 / TRUE_TC + shift)).abs() < 4.0 * exact_error, "{mean}");
        assert!(TRUE_TC - mean > 3.0 * error, "{mean} ± {error}");
    }
    // An extrapolation says something only if its error is under the last step of the drift.
    let [before, last] =
        [1, 2].map(|pair| report.main_transition.binder_crossings[pair].temperature.mean.unwrap());
    check(report.main_transition.infinite_lattice_temperature, TRUE_TC, last - before);
    check(report.main_transition.derivative_temperature, TRUE_TC, 3e-3);
    check(report.main_transition.inverse_nu, 1.0, 0.03);
    let CriticalExponents { inverse_nu, beta_over_nu, gamma_over_nu, z } =
        report.main_transition.critical_exponents;
    check(inverse_nu, 1.0, 0.03);
    check(beta_over_nu, 0.125, 0.02);
    check(gamma_over_nu, 1.75, 0.04);
    check(z, 2.0, 0.4);
    assert!(report.warnings().is_empty(), "{:?}", report.warnings());
    assert!(report.figures.iter().any(|figure| figure.title == "Crossings against 1/L"));

    let collapse = report.collapse.unwrap();
    let fitted = collapse.fitted;
    for (quantity, wrong) in [
        (Quantity::Binder, Scaling { inverse_nu: 0.5, ..fitted }),
        (Quantity::Magnetization, Scaling { critical_temperature: 0.88, ..fitted }),
        (Quantity::Susceptibility, Scaling { gamma_over_nu: 1.0, ..fitted }),
    ] {
        assert!(report.figures.iter().any(|figure| figure.title == Collapse::title(quantity)));
        let [good, bad] = [fitted, wrong].map(|scaling| collapse.mismatch(quantity, &scaling).unwrap());
        assert!(2.0 * good < bad, "{quantity:?}: {good} and {bad}");
    }
}

#[test]
fn each_hamiltonian_has_its_own_transition_and_together_they_make_a_phase_diagram() {
    let mut records = Vec::new();
    // The last is run only far under its transition.
    for (exchange, offsets) in [(0.1, [-1.0, 0.0, 1.0]), (-0.1, [-1.0, 0.0, 1.0]), (0.5, [-5.0, -4.0, -3.0])]
    {
        for (size, offset) in [16, 32, 64].into_iter().flat_map(|size| offsets.map(|offset| (size, offset))) {
            records.push(run_with_exchange(exchange, size, offset, 20_000, records.len() as u64));
        }
    }
    let report = report_of(&records);
    let json = report.to_json();
    for (index, (exchange, kind)) in
        [(0.1, "power-law"), (-0.1, "power-law"), (0.5, "unknown")].into_iter().enumerate()
    {
        let found = &json["transitions"][index];
        assert!(
            found["settings"]["exchange"] == exchange && found["settings"].get("size").is_none(),
            "{found}"
        );
        assert!(found["kind"] == kind && found["temperature"].is_null() == (kind == "unknown"), "{found}");
        if kind != "unknown" {
            check(report.transitions[index].temperature, (1.0 + exchange) * TRUE_TC, 0.01);
        }
    }
    assert!(report.warnings().iter().any(|warning| warning.starts_with("for J = 0.5, there is no T_c")));
    let diagram = report.figures.iter().find(|figure| figure.title == "Phase diagram against J").unwrap();
    assert_eq!(diagram.series[1].points.iter().map(|point| point.x).collect::<Vec<_>>(), [-0.1, 0.1]);
    let stems: std::collections::BTreeSet<_> = report.figures.iter().map(Figure::file_stem).collect();
    assert!(stems.len() == report.figures.len() && stems.contains("binder-crossing-j-minus-0-1"));
}

#[test]
fn no_crossing_is_given_across_a_gap_and_the_report_says_where_to_look() {
    let at = |size: usize, temperature: f64| {
        run(size, 1.5 * size as f64 * (1.0 / TRUE_TC - 1.0 / temperature), 20_000, size as u64)
    };
    let reason = |temperatures: &[f64]| {
        let records: Vec<_> = temperatures.iter().flat_map(|&t| [at(16, t), at(32, t)]).collect();
        let report = report_of(&records);
        assert!(
            report.main_transition.crossing_temperature().is_none()
                && report.main_transition.derivative_temperature.is_none()
        );
        report.warnings().concat()
    };
    let gap = reason(&[0.86, 0.93]);
    assert!(gap.contains("cross between T = 0.86 and 0.93"), "{gap}");
    assert!(gap.contains("dipolab scan --size 16,32 --temperature 0.86:0.94:0.02 "), "{gap}");
    assert!(reason(&[0.84, 0.86]).contains("only above T = 0.86"));
    assert!(reason(&[0.93, 0.95]).contains("only below T = 0.93"));
}

#[test]
fn a_run_counts_in_the_crossing_whatever_its_own_tau() {
    let crossing = |outlying_tau: f64| {
        let mut records = scan(&[16, 32], &[0.0; 8], 200);
        let summary = &mut records[8].summary;
        summary.tau = summary.tau.map(|tau| outlying_tau * tau);
        summary.tau_reliable = outlying_tau < 4.0;
        report_of(&records).main_transition.crossing_temperature().unwrap().mean.unwrap()
    };
    assert!((crossing(1.0) - crossing(25.0)).abs() < 2e-4);
}

fn relaxations(sweeps: usize, temperatures: &[f64]) -> Vec<Record> {
    let run = |temperature: f64, seed| {
        let mut wandering = 0.0;
        let mut row = |(t, noise): (u64, f64)| {
            let time = t as f64;
            wandering += 1e-4 * noise;
            // An early correction bends the curve at T_c too, and the mean spin turns.
            let log =
                -0.07 * time.ln() - 0.2 * (temperature - TRUE_TC) * time.powf(0.45) - 0.15 * time.powf(-0.7);
            let (sin, cos) = (0.02 * time.sqrt()).sin_cos();
            Measurement::new(t, 0.0, [cos, sin].map(|part| part * (log + wandering).exp()))
        };
        let series: Vec<_> = (1..).zip(ar1(0.0, sweeps, seed)).map(&mut row).collect();
        record(64, temperature, RunRole { is_relaxation: true, ..RunRole::default() }, &series, |_| {})
    };
    (0..30 * temperatures.len())
        .map(|seed| run(temperatures[seed % temperatures.len()], seed as u64))
        .collect()
}

#[test]
fn the_bend_of_relaxation_curves_covers_the_truth_or_says_why_not() {
    let temperatures = [0.86, 0.89, 0.92, 0.95];
    check(report_of(&relaxations(1_000, &temperatures)).short_time_temperature, TRUE_TC, 0.01);
    for (records, reason) in [
        (relaxations(50, &temperatures), "too short"),
        (relaxations(300, &temperatures[2..]), "do not change"),
    ] {
        let report = report_of(&records);
        assert!(report.short_time_temperature.is_none() && report.findings[0].ours.contains(reason));
    }
}

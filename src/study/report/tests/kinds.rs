//! Which kind of transition a report finds, in models whose kind is known.

use std::f64::consts::PI;

use super::*;
use crate::{
    model::Lattice,
    stats::synthetic::{KosterlitzModel, ar1},
    study::report::kind::Kind,
};

const MODEL: KosterlitzModel = KosterlitzModel { lattice_term: 1.0 };
const TEMPERATURES: [f64; 9] = [0.72, 0.76, 0.8, 0.84, 0.87, 0.9, 0.93, 0.96, 1.0];

/// Runs without series, whose η at each L is that of [`MODEL`], times (L/12)^(−`power`).
fn scan(lattice: Lattice, sizes: &[usize], temperatures: &[f64], power: f64, noise: f64) -> Vec<Record> {
    let eta = |size: f64, t: f64| t / (2.0 * PI * MODEL.helicity(size, t)) * (size / 12.0).powf(-power);
    let run = |(size, t): (usize, f64), seed| {
        // ln m falls by η/2 for each unit of ln L.
        let step = (size as f64 / 12.0).ln() / 20.0;
        let fall: f64 =
            (0..20).map(|i| 0.5 * step * eta(12.0 * ((f64::from(i) + 0.5) * step).exp(), t)).sum();
        let noises = ar1(0.0, 2, seed);
        let (m, gap) = (0.7 * (-fall).exp(), 0.1 * eta(size as f64, t).powi(2));
        record(size, t, RunRole::default(), &[], |summary| {
            summary.settings.lattice = lattice;
            (summary.sweeps, summary.tau, summary.tau_reliable) = (1_000_000, Some(10.0), true);
            summary.magnetization.mean = Some(m * (1.0 + noise * noises[0]));
            summary.magnetization.error = Some(m * noise);
            summary.binder =
                Estimate::new(2.0 / 3.0 - gap * (1.0 + 30.0 * noise * noises[1]), gap * 30.0 * noise);
        })
    };
    let grid = sizes.iter().flat_map(|&size| temperatures.iter().map(move |&t| (size, t)));
    grid.zip(1..).map(|(point, seed)| run(point, seed)).collect()
}

fn transition(records: &[Record]) -> Transition {
    report_of(records).transitions.swap_remove(0)
}

#[test]
fn a_line_of_critical_points_is_bkt_and_ends_where_it_should() {
    let report = report_of(&scan(Lattice::Honeycomb, &[12, 24, 48, 96], &TEMPERATURES, 0.0, 1e-4));
    let (mean, error) = report.transitions[0].temperature.unwrap().pair().unwrap();
    // η to ±0.0004 gives c to ±0.01 at each temperature, and its slope is 3 or more.
    assert!(
        (mean - KosterlitzModel::TRANSITION).abs() < 4.0 * 0.01 / 3.0 && error < 0.01,
        "{mean} ± {error}"
    );
    let json = report.to_json();
    assert!(json["transitions"][0]["kind"] == "bkt" && json["critical_temperature"].is_null());
    assert!(!report.warnings().concat().contains("there is no"), "{:?}", report.warnings());
}

#[test]
fn a_bkt_phase_whose_end_was_not_run_has_no_temperature_but_advice() {
    let found = transition(&scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES[..4], 0.0, 3e-4));
    assert!(found.kind == Kind::Bkt && found.temperature.is_none());
    let (_, range) = found.warnings[0].split_once("--size 12,24,48 --temperature ").unwrap();
    let ends: Vec<f64> = range.split(':').take(2).map(|end| end.parse().unwrap()).collect();
    assert!(ends[0] < 0.85 && ends[1] > 0.95, "{range}");
}

#[test]
fn what_only_resembles_a_bkt_phase_is_unknown() {
    for (case, records) in [
        ("it stiffens slowly", scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES, 0.17, 3e-4)),
        ("it has order", scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES, 0.5, 3e-4)),
        ("it softens", scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES, -0.2, 3e-4)),
        ("it is noisy", scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES, 0.0, 1e-2)),
        ("two sizes", scan(Lattice::Honeycomb, &[12, 24], &TEMPERATURES, 0.0, 3e-4)),
        ("it is too hot", scan(Lattice::Honeycomb, &[12, 24, 48], &TEMPERATURES[6..], 0.0, 3e-4)),
        ("a dipolar ferromagnet", scan(Lattice::Triangular, &[12, 24, 48], &TEMPERATURES, 0.0, 3e-4)),
    ] {
        let found = transition(&records);
        assert!(found.kind == Kind::Unknown && found.temperature.is_none(), "{case}: {:?}", found.stiffening);
        assert!(found.warnings[0].starts_with("there is no T_c"), "{case}");
    }
}

#[test]
fn the_helicity_places_the_transition_of_the_xy_model_whatever_a_twisted_run_says() {
    let run = |size: usize, temperature: f64, helicity: f64| {
        let mut run = record(size, temperature, RunRole::default(), &[], |summary| {
            (summary.settings.dipolar, summary.settings.exchange, summary.sweeps) = (0.0, 1.0, 1_000_000);
        });
        run.results.values.insert(Quantity::Helicity, Estimate::new(helicity, 1e-3));
        run
    };
    let at = |t: f64| [32, 64].map(|size| run(size, t, MODEL.helicity(size as f64, t)));
    let mut records: Vec<_> = TEMPERATURES.into_iter().flat_map(at).collect();
    let untwisted = transition(&records);
    let (mean, error) = untwisted.temperature.unwrap().pair().unwrap();
    assert!(
        untwisted.kind == Kind::Bkt && (mean - KosterlitzModel::TRANSITION).abs() < error && error < 0.005,
        "{mean} ± {error}"
    );
    records.push(run(64, 0.9, -76.0));
    assert_eq!(transition(&records).temperature, untwisted.temperature);
    // Above the transition there is nothing to find.
    assert_eq!(transition(&records[12..18]).kind, Kind::Unknown);
}

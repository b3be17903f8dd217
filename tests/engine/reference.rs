//! Averages, acceptance rates and τ, against numbers from other codes.

use std::{collections::HashMap, sync::LazyLock};

use dipolab::{Algorithm, Settings, Simulation, Summary};

use crate::{capped, equilibrated, local_algorithms, measure, settings, sigmas_apart, variants};

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect())
}

fn number(cell: &str) -> f64 {
    cell.parse().expect("a number")
}

/// Equilibrium states at L = 16 and T_c, as angles. Acceptance rates follow the slow energy, so each is
/// averaged over short runs from all of these.
static CRITICAL_STATES: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let mut simulation = equilibrated(&settings(Algorithm::HeatBath, 16, 0.849, 0.0, 1));
    let next_state = |_| {
        simulation.warm_up(200);
        simulation.angles()
    };
    (0..150).map(next_state).collect()
});

fn check_acceptance(algorithm: Algorithm) {
    let table = rows(include_str!("../reference/acceptance.csv"));
    let own: Vec<_> = table.filter(|row| row[0] == algorithm.to_string()).collect();
    assert!(!own.is_empty());
    for row in own {
        let base = settings(
            algorithm,
            number(row[1]) as usize,
            number(row[2]),
            number(row[3]),
            number(row[4]) as u32,
        );
        assert_eq!((base.size, base.temperature), (16, 0.849));
        for settings in variants(&base) {
            let mut simulation = Simulation::new(settings.clone()).expect("valid settings");
            let (mut rates, samples) = ([0.0; 2], CRITICAL_STATES.len() as f64);
            for angles in CRITICAL_STATES.iter() {
                simulation.set_angles(angles).expect("angles of this lattice");
                simulation.run(22);
                let acceptance = simulation.summary().acceptance;
                assert_eq!(acceptance.overrelaxation.is_some(), !row[6].is_empty());
                rates[0] += acceptance.random.expect("random moves") / samples;
                rates[1] += acceptance.overrelaxation.unwrap_or(0.0) / samples;
            }
            for (rate, expected) in rates.into_iter().zip(&row[5..]).filter(|(_, cell)| !cell.is_empty()) {
                assert!((rate - number(expected)).abs() <= 0.006, "{rate} for {expected}: {settings:?}");
            }
        }
    }
}

#[test]
fn metropolis_has_the_reference_acceptance() {
    check_acceptance(Algorithm::Metropolis);
}

#[test]
fn clock_has_the_reference_acceptance() {
    check_acceptance(Algorithm::Clock);
}

#[test]
fn sco_has_the_reference_acceptance() {
    check_acceptance(Algorithm::Sco);
}

#[test]
fn tomita_has_the_reference_acceptance() {
    check_acceptance(Algorithm::Tomita);
}

/// No error counts as more than `error_ratio` times the row's.
fn check_averages(summary: &Summary, row: &[&str], error_ratio: f64) {
    assert!(summary.tau_reliable, "{summary:?}");
    let ours = [
        (summary.energy.mean, summary.energy.error),
        (summary.magnetization.mean, summary.magnetization.error),
        (summary.binder.mean, summary.binder.error),
        (summary.specific_heat.mean, summary.specific_heat.error),
        (summary.susceptibility.mean, summary.susceptibility.error),
    ];
    for ((mean, error), expected) in ours.into_iter().zip(row[3..].chunks(2)) {
        let error = capped(error, error_ratio, number(expected[1]));
        let apart = sigmas_apart(mean, error, (number(expected[0]), number(expected[1])));
        assert!(apart < 4.0, "{mean:?} is {apart:.1}σ from {expected:?}: {:?}", summary.settings);
    }
}

fn equilibrium() -> impl Iterator<Item = Vec<&'static str>> {
    rows(include_str!("../reference/equilibrium.csv"))
}

/// One run at each L and T serves all its rows. That at L = 32 is longer, and must have the reference τ too.
fn check_every_reference_average(algorithm: Algorithm, sweeps: u64, error_ratio: f64, tau_at_32: (f64, f64)) {
    let mut runs = HashMap::new();
    for row in equilibrium() {
        let (or_ratio, sweeps) = if row[1] == "32" { (10, 2 * sweeps) } else { (5, sweeps) };
        let settings = settings(algorithm, number(row[1]) as usize, number(row[2]), 0.0, or_ratio);
        let summary = runs.entry((row[1], row[2])).or_insert_with(|| measure(&settings, sweeps));
        // ONMC's runs were about as short as ours.
        check_averages(summary, &row, if row[0] == "onmc" { 2.0 } else { error_ratio });
    }
    check_tau(&runs[&("32", "0.849")], tau_at_32);
}

#[test]
fn the_heat_bath_has_every_reference_average_and_the_reference_tau() {
    check_every_reference_average(Algorithm::HeatBath, 100_000, 11.0, (91.0, 3.0));
}

#[test]
fn the_sublattice_sampler_has_every_reference_average_and_the_reference_tau() {
    check_every_reference_average(Algorithm::Sublattice, 300_000, 5.5, (88.0, 1.0));
}

#[test]
fn every_algorithm_has_the_reference_averages() {
    let row_for =
        |size, temperature| equilibrium().find(|row| row[..3] == ["heat-bath", size, temperature]).unwrap();
    for algorithm in local_algorithms() {
        check_averages(
            &measure(&settings(algorithm, 16, 0.849, 4.0, 3), 100_000),
            &row_for("16", "0.849"),
            10.0,
        );
        check_averages(&measure(&settings(algorithm, 16, 1.4, 2.0, 1), 30_000), &row_for("16", "1.4"), 30.0);
        // With no box, the clock method is some twenty times slower to decorrelate than the others.
        let sweeps = if algorithm == Algorithm::Clock { 1_500_000 } else { 100_000 };
        check_averages(
            &measure(&settings(algorithm, 8, 0.849, 0.0, 0), sweeps),
            &row_for("8", "0.849"),
            50.0,
        );
    }
}

#[test]
fn every_algorithm_agrees_with_the_heat_bath_under_exchange_and_field() {
    let perturbed = |algorithm| -> Settings {
        let mut settings = settings(algorithm, 7, 1.5, 1.0, 1);
        (settings.exchange, settings.field_x, settings.field_y, settings.far_block) = (-0.5, 0.4, -0.3, 2);
        settings
    };
    let expected = measure(&perturbed(Algorithm::HeatBath), 300_000);
    for settings in local_algorithms()
        .filter(|&algorithm| algorithm != Algorithm::HeatBath)
        .flat_map(|algorithm| variants(&perturbed(algorithm)))
    {
        let summary = measure(&settings, 30_000);
        for (ours, theirs) in
            [(summary.energy, expected.energy), (summary.magnetization, expected.magnetization)]
        {
            let apart = sigmas_apart(ours.mean, ours.error, (theirs.mean.unwrap(), theirs.error.unwrap()));
            assert!(apart < 4.0, "{apart:.1}σ: {settings:?}");
            // A tenth of the sweeps, and a τ of up to ten times the heat bath's.
            assert!(ours.error.unwrap() < 10.0 * theirs.error.unwrap(), "{ours:?}: {settings:?}");
        }
    }
}

/// How many σ a τ from `sweeps` lies from `expected`. Its relative error √(2(2W + 1)/n), with
/// W = 6τ, is taken at the expected τ, since too large a τ would bring its own large error.
fn sigmas_from_tau(tau: f64, sweeps: u64, (expected, expected_error): (f64, f64)) -> f64 {
    (tau / expected).ln().abs() / (24.0 * expected / sweeps as f64).sqrt().hypot(expected_error / expected)
}

fn check_tau(summary: &Summary, expected: (f64, f64)) {
    let (tau, sweeps, algorithm) = (summary.tau.expect("τ"), summary.sweeps, summary.settings.algorithm);
    assert!(sigmas_from_tau(tau, sweeps, expected) < 4.0, "{algorithm}: {tau}");
    for wrong in [expected.0 / 2.1, expected.0 * 2.1] {
        assert!(sigmas_from_tau(wrong, sweeps, expected) > 4.0, "{algorithm}: {wrong} would pass");
    }
}

#[test]
fn metropolis_and_clock_have_the_reference_tau() {
    check_tau(&measure(&settings(Algorithm::Metropolis, 16, 0.849, 11.0, 0), 600_000), (273.0, 29.0));
    check_tau(&measure(&settings(Algorithm::Clock, 32, 0.849, 11.0, 10), 150_000), (160.0, 12.0));
}

#[test]
fn in_a_strong_field_the_sublattice_sampler_renews_the_energy_as_the_heat_bath_does() {
    for (size, field, or_ratio) in
        [(16, 5.0, 10), (16, 100.0, 10), (16, 20.0, 0), (15, 20.0, 10), (13, 20.0, 10)]
    {
        let [ours, heat_bath] = [Algorithm::Sublattice, Algorithm::HeatBath].map(|algorithm| {
            let mut settings = settings(algorithm, size, 0.849, 0.0, or_ratio);
            settings.field_x = field;
            measure(&settings, 3_000 * u64::from(or_ratio + 1)).energy.tau.unwrap()
        });
        assert!(ours < 2.0 * heat_bath, "L = {size}, h = {field}: {ours} against {heat_bath}");
    }
}

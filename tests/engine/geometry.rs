//! Other lattices and shapes, against a plain heat bath on the dense matrix of couplings.

use dipolab::{Algorithm, Lattice, Settings, Shape, Simulation};

use crate::{capped, equilibrated, local_algorithms, settings, sigmas_apart};

/// A row of `geometry.csv`, with the numbers from its fourth column on.
struct Row {
    settings: Settings,
    numbers: Vec<f64>,
}

fn rows() -> impl Iterator<Item = Row> {
    include_str!("../reference/geometry.csv").lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split(',').collect();
        let numbers: Vec<f64> = cells[3..].iter().flat_map(|cell| cell.parse()).collect();
        let mut settings =
            settings(Algorithm::HeatBath, cells[2].parse().expect("a size"), numbers[4], 2.0, 1);
        settings.lattice = serde_json::from_value(cells[0].into()).expect("a lattice");
        settings.shape = serde_json::from_value(cells[1].into()).expect("a shape");
        settings.exchange = numbers[0];
        Row { settings, numbers }
    })
}

#[test]
fn the_pattern_has_the_reference_energy_and_order() {
    assert_eq!(rows().count(), 9);
    for Row { settings, numbers } in rows() {
        let size = settings.size;
        let angles: Vec<_> =
            (0..size * size).map(|i| 0.7 * (i % size) as f64 + 1.3 * (i / size).pow(2) as f64).collect();
        let summary = Simulation::with_angles(settings, &angles).expect("valid settings").summary();
        assert_eq!(summary.spins as f64, numbers[1]);
        let last = summary.final_state;
        assert!(
            (last.energy - numbers[2]).abs().max((last.magnetization - numbers[3]).abs()) < 1e-6,
            "{summary:?}"
        );
    }
}

#[test]
fn every_algorithm_has_the_reference_averages_on_every_geometry() {
    const SWEEPS: u64 = 100_000;
    let mut squares = Vec::new();
    for (Row { mut settings, numbers }, algorithm) in
        local_algorithms().flat_map(|own| rows().map(move |row| (row, own)))
    {
        settings.algorithm = algorithm;
        // No two algorithms share their numbers, so that their deviations are independent.
        settings.seed = squares.len() as u64;
        let mut simulation = equilibrated(&settings);
        simulation.run(SWEEPS);
        let summary = simulation.summary();
        assert!(
            summary.tau_reliable && summary.circulation.is_some() == (numbers.len() == 11),
            "{summary:?}"
        );
        let (energy, order) = (summary.energy, summary.magnetization);
        let mut ours = vec![(energy.mean, energy.error), (order.mean, order.error)];
        ours.extend(summary.circulation.map(|circulation| (circulation.mean, circulation.error)));
        let error_ratio = match algorithm {
            Algorithm::Clock => 10.0,
            Algorithm::Sco | Algorithm::Tomita => 6.0,
            _ => 4.5,
        };
        for ((mean, error), expected) in ours.into_iter().zip(numbers[5..].chunks(2)) {
            let error = capped(error, error_ratio, expected[1]);
            let sigmas = sigmas_apart(mean, error, (expected[0], expected[1]));
            assert!(sigmas < 4.0, "{mean:?} is {sigmas:.1}σ from {expected:?}: {settings:?}");
            squares.push(sigmas * sigmas);
        }
    }
    // A small bias that all share would show here. The reference's own error is common to seven of them.
    let mean_square = squares.iter().sum::<f64>() / squares.len() as f64;
    assert!(mean_square < 1.0 + 4.0 * (14.0 / squares.len() as f64).sqrt(), "{mean_square}");
}

#[test]
fn a_size_that_does_not_fit_or_leaves_no_pair_is_refused_with_what_would_do() {
    let refusal = |lattice, shape, size, vacancies| {
        let mut settings = settings(Algorithm::Clock, size, 1.0, 2.0, 1);
        (settings.lattice, settings.shape, settings.vacancies) = (lattice, shape, vacancies);
        settings.validate().err().map(|error| error.to_string()).unwrap_or_default()
    };
    assert!(refusal(Lattice::Honeycomb, Shape::Periodic, 64, 0.0).contains("such as 63 or 66, not \"64\""));
    assert!(refusal(Lattice::Honeycomb, Shape::Periodic, 4, 0.0).contains("such as 6, not"));
    assert!(refusal(Lattice::Square, Shape::Periodic, 9, 0.0).contains("such as 8 or 10"));
    assert!(refusal(Lattice::Square, Shape::Disc, 4, 0.9).contains("leave two of the 4 spins"));
    assert_eq!(refusal(Lattice::Kagome, Shape::Cell, 9, 0.9), "");
}

#[test]
fn vacancies_follow_their_own_seed_and_fluctuations_count_spins() {
    let simulation = |seed, vacancy_seed| {
        let mut settings = settings(Algorithm::Sublattice, 12, 100.0, 0.0, 0);
        (settings.vacancies, settings.vacancy_seed, settings.seed) = (0.5, vacancy_seed, seed);
        Simulation::new(settings).expect("valid settings")
    };
    let empty = |simulation: Simulation| simulation.angles().into_iter().map(f64::is_nan).collect::<Vec<_>>();
    assert!(
        empty(simulation(1, 5)) == empty(simulation(2, 5))
            && empty(simulation(1, 5)) != empty(simulation(1, 6))
    );

    let mut hot = simulation(1, 5);
    hot.set_angles(&hot.angles()).expect("its own angles");
    hot.run(20_000);
    let summary = hot.summary();
    // For free spins χ·T = 1 − π/4, and at this T the couplings add about 1.4%.
    let (found, expected) = (100.0 * summary.susceptibility.mean.expect("χ"), 1.014 * 0.2146);
    assert!(
        summary.spins == 72 && (found / expected - 1.0).abs() < 4.0 * (2.3_f64 / 20_000.0).sqrt(),
        "{found}"
    );
}

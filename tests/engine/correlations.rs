//! The XY model, correlations and clusters, against numbers from other codes.

use dipolab::{Algorithm, Estimate, Lattice, Order, Settings, Shape, Summary};

use crate::{capped, measure, settings, sigmas_apart};

/// With a box that leaves far sites even at L = 8, and a stream of its own.
fn model(
    algorithm: Algorithm,
    lattice: Lattice,
    size: usize,
    [dipolar, exchange, temperature]: [f64; 3],
) -> Settings {
    let mut settings = settings(algorithm, size, temperature, 3.0, 2);
    (settings.lattice, settings.dipolar, settings.exchange) = (lattice, dipolar, exchange);
    settings.order = if dipolar == 0.0 { Order::Uniform } else { Order::Lattice };
    settings.seed = algorithm as u64;
    settings
}

fn pair(estimate: Option<Estimate>) -> (Option<f64>, Option<f64>) {
    estimate.map_or((None, None), |estimate| (estimate.mean, estimate.error))
}

/// No error counts as more than `error_ratio` times the reference's.
fn check(
    summary: &Summary,
    (mean, error): (Option<f64>, Option<f64>),
    expected: (f64, f64),
    error_ratio: f64,
) {
    let apart = sigmas_apart(mean, capped(error, error_ratio, expected.1), expected);
    println!("{} {mean:.5?} ± {error:.5?}: {apart:.1}σ from {expected:?}", summary.settings.algorithm);
    assert!(
        summary.tau_reliable && apart < 4.0,
        "{mean:?} is {apart:.1}σ from {expected:?}: {:?}",
        summary.settings
    );
}

/// `sweeps` gives the length for an algorithm and a g, if that case is to be run.
fn check_reference_rows(sweeps: impl Fn(Algorithm, f64) -> Option<u64>) {
    for row in include_str!("../reference/correlations.csv").lines().skip(1) {
        let (lattice, cells) = row.split_once(',').expect("a row");
        let lattice = if lattice == "square" { Lattice::Square } else { Lattice::Triangular };
        let cells: Vec<f64> = cells.split(',').map(|cell| cell.parse().expect("a number")).collect();
        for algorithm in Algorithm::all() {
            let Some(sweeps) = sweeps(algorithm, cells[1]) else { continue };
            let summary = measure(
                &model(algorithm, lattice, cells[0] as usize, [cells[1], cells[2], cells[3]]),
                sweeps,
            );
            let (e, m) = (summary.energy, summary.magnetization);
            for (ours, expected) in [(e.mean, e.error), (m.mean, m.error), pair(summary.correlation_length)]
                .into_iter()
                .zip(cells[4..].chunks(2))
            {
                check(&summary, ours, (expected[0], expected[1]), 10.0);
            }
        }
    }
}

#[test]
fn every_algorithm_has_the_reference_correlation_length() {
    check_reference_rows(|algorithm, dipolar| {
        (algorithm != Algorithm::Cluster || dipolar < 1.0).then_some(60_000)
    });
}

#[test]
#[ignore = "pinned clusters take a few CPU-minutes"]
fn clusters_have_the_reference_correlation_length_of_pure_dipoles() {
    check_reference_rows(|algorithm, dipolar| {
        (algorithm == Algorithm::Cluster && dipolar == 1.0).then_some(6_000_000)
    });
}

/// Hasenbusch, cond-mat/0502556, for the square XY model at L = 16.
#[test]
fn every_algorithm_has_the_numbers_of_hasenbusch() {
    const BETA: f64 = 1.1199;
    for algorithm in Algorithm::all() {
        let summary = measure(&model(algorithm, Lattice::Square, 16, [0.0, 1.0, 1.0 / BETA]), 90_000);
        check(&summary, pair(summary.helicity), (0.725_36 / BETA, 7e-5 / BETA), 60.0);
        check(&summary, pair(summary.correlation_length), (0.799_53 * 16.0, 17e-5 * 16.0), 40.0);
        // N·⟨m²⟩ = N·⟨m⟩² + T·χ. The second term is small, and moves against the first, so this error is a little too large.
        let m = summary.magnetization;
        let total = m.mean.zip(summary.susceptibility.mean).map(|(m, chi)| 256.0 * m * m + chi / BETA);
        check(
            &summary,
            (total, m.mean.zip(m.error).map(|(m, error)| 512.0 * m * error)),
            (133.011, 0.009),
            50.0,
        );
    }
}

#[test]
fn clusters_agree_with_the_heat_bath_with_every_term_vacancies_and_free_edges() {
    for (lattice, shape, size, terms) in [
        (Lattice::Triangular, Shape::Disc, 8, [0.4, 0.5, 1.4]),
        (Lattice::Square, Shape::Cell, 5, [1.0, -0.4, 1.5]),
        (Lattice::Honeycomb, Shape::Periodic, 6, [0.5, 0.7, 1.2]),
    ] {
        let [ours, expected] = [Algorithm::Cluster, Algorithm::HeatBath].map(|algorithm| {
            let mut settings = model(algorithm, lattice, size, terms);
            (settings.shape, settings.vacancies, settings.field_x, settings.field_y) =
                (shape, 0.15, 0.2, -0.1);
            measure(&settings, 120_000)
        });
        let values = |run: &Summary| {
            let others = [run.moment.x, run.specific_heat, run.vortex_density, run.correlation_function[2]];
            let (e, m) = (run.energy, run.magnetization);
            [(e.mean, e.error), (m.mean, m.error)].into_iter().chain(others.map(|own| pair(Some(own))))
        };
        for (found, (mean, error)) in values(&ours).zip(values(&expected)) {
            check(&ours, found, (mean.expect("a mean"), error.expect("an error")), 6.0);
        }
    }
}

#[test]
fn clusters_do_not_slow_down_at_the_bkt_transition() {
    let [small, large] = [16, 128].map(|size| {
        let mut settings = model(Algorithm::Cluster, Lattice::Triangular, size, [0.0, 1.0, 1.4654]);
        settings.start = dipolab::Start::Ordered;
        let mut simulation = dipolab::Simulation::new(settings).expect("valid settings");
        simulation.warm_up(200);
        simulation.run(4_000);
        simulation.summary()
    });
    let [small_tau, large_tau] = [&small, &large].map(|run| run.magnetization.tau.expect("τ"));
    assert!(large_tau < 2.0 * small_tau, "{large_tau} against {small_tau}");
    assert!(
        large.sweeps == 4_000 && large.settings.or_ratio == 0 && large.acceptance.overrelaxation.is_none()
    );
    assert!(large.warnings.iter().all(|warning| !warning.contains("hardly move")));
}

#[test]
fn pinned_clusters_are_warned_of() {
    let summary = measure(&model(Algorithm::Cluster, Lattice::Triangular, 16, [1.0, 0.0, 0.849]), 2_000);
    assert!(summary.warnings.iter().any(|warning| warning.contains("hardly move")), "{:?}", summary.warnings);
}

/// Since G(1) is the mean of S_i·S_j over the bonds, e = −(bonds a spin)·J·G(1).
#[test]
fn the_correlation_of_neighbours_gives_the_energy_of_the_xy_model_and_scatters_as_its_error_says() {
    const RUNS: u64 = 60;
    let deviation = |seed| {
        let mut settings = model(Algorithm::Sublattice, Lattice::Triangular, 8, [0.0, 1.0, 1.4654]);
        settings.seed = seed;
        let neighbours = measure(&settings, 30_000).correlation_function[1];
        (neighbours.mean.expect("G") - 2.093_67 / 3.0) / neighbours.error.expect("an error")
    };
    let deviations: Vec<_> = (0..RUNS).map(deviation).collect();
    let moment = |power| deviations.iter().map(|own| own.powi(power)).sum::<f64>() / RUNS as f64;
    assert!(moment(1).abs() < 4.0 / (RUNS as f64).sqrt(), "{}", moment(1));
    assert!((moment(2) - 1.0).abs() < 4.0 * (2.0 / RUNS as f64).sqrt(), "{}", moment(2));
}

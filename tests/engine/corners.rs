//! The ends of every range, and the counts of work.

use dipolab::{Algorithm, BoxField, Settings, SettingsError, Simulation, Start};

use crate::{local_algorithms, measure, settings, sigmas_apart, variants};

const BOX_METHODS: [Algorithm; 3] = [Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];

#[test]
fn extreme_settings_give_finite_results() {
    for (algorithm, size) in Algorithm::all().flat_map(|algorithm| [4, 5, 31].map(|size| (algorithm, size))) {
        for (temperature, radius, exchange, field) in [
            (0.01, 0.0, 0.0, 0.0),
            (0.01, 1.0, -100.0, 100.0),
            (100.0, 0.0, 100.0, 0.0),
            (100.0, 17.0, -1.0, 0.0),
            (0.5, 1e300, -2.0, 0.0),
        ] {
            let needs_box = radius == 0.0 && [Algorithm::Clock, Algorithm::Tomita].contains(&algorithm);
            let mut base = settings(algorithm, size, temperature, radius, u32::from(!needs_box));
            (base.exchange, base.field_y) = (exchange, field);
            for settings in variants(&base) {
                let mut simulation = Simulation::new(settings.clone()).unwrap();
                simulation.run(4);
                let summary = simulation.summary();
                assert!(summary.final_state.energy.is_finite(), "{settings:?}");
                assert!((0.0..=1.0 + 1e-6).contains(&summary.magnetization.mean.unwrap()), "{settings:?}");
            }
        }
    }
}

#[test]
fn at_the_lowest_temperature_every_algorithm_keeps_equipartition() {
    // Thousands of far events enter each move here. Each spin holds T/2, but for the one free
    // rotation of all together; anharmonic terms add a share of the order of T.
    let expected = -2.758_543_933_729 * (1.0 - 1.0 / 64.0) + 0.005 * 15.0 / 16.0;
    for algorithm in local_algorithms() {
        let radius = if algorithm == Algorithm::Clock { 1.0 } else { 0.0 };
        for settings in variants(&settings(algorithm, 4, 0.01, radius, 0))
            .into_iter()
            .filter(|s| s.box_field == BoxField::Rows)
        {
            let summary = measure(&settings, if algorithm == Algorithm::Clock { 600_000 } else { 10_000 });
            // √(2τ·var/n), with var = C·T²/N. The summary widens the error of so short a run, which
            // would make the comparison too easy.
            let energy = summary.energy;
            let variance = summary.specific_heat.mean.unwrap() * 0.01 * 0.01 / 16.0;
            let error = (2.0 * energy.tau.unwrap() * variance / summary.sweeps as f64).sqrt();
            assert!(
                sigmas_apart(energy.mean, Some(error), (expected, 0.005 * 0.01)) < 4.0,
                "{energy:?}: {settings:?}"
            );
            assert!(error < 4e-4, "{error}: {settings:?}");
        }
    }
}

#[test]
fn a_box_that_covers_the_lattice_is_metropolis() {
    for size in [4, 5, 31] {
        let run = |settings: Settings| {
            let mut simulation = Simulation::new(settings).unwrap();
            simulation.run(3);
            (simulation.angles(), simulation.summary().acceptance)
        };
        let metropolis = run(settings(Algorithm::Metropolis, size, 0.849, 0.0, 0));
        for settings in
            BOX_METHODS.iter().flat_map(|&algorithm| variants(&settings(algorithm, size, 0.849, 18.0, 0)))
        {
            assert_eq!(run(settings.clone()), metropolis, "{settings:?}");
        }
    }
}

#[test]
fn work_is_counted_as_it_is_done() {
    let metropolis = measure(&settings(Algorithm::Metropolis, 8, 0.849, 0.0, 0), 200);
    assert!((metropolis.cost.pair_evaluations_per_accepted.unwrap() - 63.0).abs() < 1e-9);
    assert_eq!(metropolis.cost.random_numbers, Some(2.0));

    // SCO looks at Σλ_j = 2β·Σd_j events a move. At L = 4, Σd_j follows from the reference tensors:
    // six sites at 2.1037, six at 0.4658 and three at 0.5145.
    let events: f64 = 2.0 / 0.849 * (6.0 * 2.103_738_859 + 6.0 * 0.465_843_768 + 3.0 * 0.514_545_366);
    let cost = measure(&settings(Algorithm::Sco, 4, 0.849, 0.0, 0), 10_000).cost;
    let (pairs, randoms) = (cost.pair_evaluations.unwrap(), cost.random_numbers.unwrap());
    assert!((pairs - events).abs() < 4.0 * (events / 160_000.0).sqrt(), "{pairs} for {events}");
    assert!((randoms - (2.0 + 3.0 * pairs)).abs() < 1e-6);
}

#[test]
fn a_seed_fixes_the_chain_and_new_settings_keep_the_spins() {
    let run = |seed| {
        let mut settings = settings(Algorithm::Clock, 9, 0.849, 2.0, 3);
        settings.seed = seed;
        let mut simulation = Simulation::new(settings).unwrap();
        simulation.run(40);
        simulation
    };
    assert_eq!(run(5).angles(), run(5).angles());
    assert_ne!(run(5).angles(), run(6).angles());

    let mut simulation = run(5);
    simulation.reconfigure(settings(Algorithm::Sco, 9, 2.0, 0.0, 0)).unwrap();
    assert_eq!(simulation.angles(), run(5).angles());
    assert_eq!((simulation.summary().sweeps, simulation.summary().energy.mean), (0, None));
}

#[test]
fn the_library_refuses_what_the_command_line_refuses() {
    let error = |settings: Settings| Simulation::new(settings).err().unwrap();
    assert!(matches!(
        error(settings(Algorithm::Tomita, 8, 1.0, 0.5, 1)),
        SettingsError::OverrelaxationNeedsBox { .. }
    ));
    assert!(matches!(
        error(settings(Algorithm::Clock, 8, f64::NAN, 1.0, 1)),
        SettingsError::NotAllowed { setting: "temperature", .. }
    ));
    let mut from_file = settings(Algorithm::Clock, 4, 1.0, 1.0, 1);
    from_file.start = Start::File("spins.csv".into());
    assert!(matches!(error(from_file.clone()), SettingsError::UnusableStart(_)));
    assert!(Simulation::with_angles(from_file.clone(), &[0.5; 16]).is_ok());
    assert!(Simulation::with_angles(from_file.clone(), &[0.5; 25]).is_err());
    assert!(Simulation::with_angles(from_file, &[f64::NAN; 16]).is_err());
}

#[test]
fn edited_spins_start_new_averages_and_bad_ones_change_nothing() {
    for algorithm in Algorithm::all() {
        let mut simulation = Simulation::new(settings(algorithm, 6, 0.849, 2.0, 1)).unwrap();
        simulation.run(10);
        assert!(
            simulation.set_angles(&[0.0; 25]).is_err() && simulation.set_angles(&[f64::NAN; 36]).is_err()
        );
        assert_eq!(simulation.summary().sweeps, 10);

        simulation.set_angles(&[0.0; 36]).unwrap();
        let summary = simulation.summary();
        assert_eq!((summary.sweeps, simulation.angles()), (0, vec![0.0; 36]));
        assert!((summary.final_state.energy + 2.758_543_933_729 * (1.0 - 1.0 / 216.0)).abs() < 1e-9);
    }
}

//! What a simulation allocates, counted on its own thread.

use dipolab::{Algorithm, Settings, Simulation};

use crate::{settings, variants};

#[test]
fn a_sweep_allocates_nothing() {
    for mut settings in Algorithm::all().flat_map(|algorithm| variants(&settings(algorithm, 37, 0.2, 2.0, 2)))
    {
        settings.far_block = 2;
        let mut simulation = Simulation::new(settings.clone()).unwrap();
        assert_eq!(allocation_counter::measure(|| simulation.warm_up(60)).count_total, 0, "{settings:?}");
    }
}

fn bytes_per_spin(settings: &Settings) -> usize {
    let counted = allocation_counter::measure(|| {
        let mut simulation = Simulation::new(settings.clone()).expect("valid settings");
        simulation.run(1);
        simulation.summary();
    });
    counted.bytes_max as usize / (settings.size * settings.size)
}

#[test]
fn a_run_takes_under_200_bytes_a_spin() {
    // No other test has this size, so the couplings are built, and counted, here.
    const SIZE: usize = 150;
    for settings in
        Algorithm::all().flat_map(|algorithm| variants(&settings(algorithm, SIZE, 0.849, 11.0, 0)))
    {
        let per_spin = bytes_per_spin(&settings);
        assert!((50..200).contains(&per_spin), "{per_spin} bytes a spin: {settings:?}");
    }
}

#[test]
fn the_sublattice_sampler_takes_under_150_bytes_a_spin() {
    // Four sublattices, nine and one.
    for size in [200, 201, 203] {
        let per_spin = bytes_per_spin(&settings(Algorithm::Sublattice, size, 0.849, 0.0, 0));
        assert!((50..150).contains(&per_spin), "{per_spin} bytes a spin at L = {size}");
    }
}

//! What a simulation allocates, counted on its own thread.

use dipolab::{Algorithm, Simulation};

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

#[test]
fn a_run_takes_under_200_bytes_a_spin() {
    // No other test has this size, so the couplings are built, and counted, here.
    const SIZE: usize = 150;
    for settings in
        Algorithm::all().flat_map(|algorithm| variants(&settings(algorithm, SIZE, 0.849, 11.0, 0)))
    {
        let counted = allocation_counter::measure(|| {
            let mut simulation = Simulation::new(settings.clone()).unwrap();
            simulation.run(1);
            simulation.summary();
        });
        let per_spin = counted.bytes_max as usize / (SIZE * SIZE);
        assert!((50..200).contains(&per_spin), "{per_spin} bytes a spin: {settings:?}");
    }
}

//! The Binder cumulant of two sizes on either side of the critical point.
//!
//! `cargo run --release --no-default-features --example binder`

use dipolab::{Algorithm, CRITICAL_TEMPERATURE, Settings, SettingsError, Simulation};

fn main() -> Result<(), SettingsError> {
    println!("{:<7}{:<13}L = 24", "T", "L = 12");
    for temperature in [0.75, CRITICAL_TEMPERATURE, 0.95] {
        print!("{temperature:<7}");
        for size in [12, 24] {
            let mut settings = Settings::default();
            settings.algorithm = Algorithm::Sublattice;
            settings.size = size;
            settings.temperature = temperature;
            settings.seed = 1;

            let mut simulation = Simulation::new(settings)?;
            simulation.warm_up(3_000);
            simulation.run(100_000);
            print!("{:<13}", simulation.summary().binder);
        }
        println!();
    }
    Ok(())
}

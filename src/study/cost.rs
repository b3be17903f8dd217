//! A rough forecast of how long runs take, to weigh them in a progress bar.

use super::Job;
use crate::{
    engine::{Settings, Simulation},
    sampler::{Algorithm, BoxField},
};

/// A row of a series, as CSV.
const BYTES_PER_CYCLE: f64 = 88.0;

/// Nanoseconds a move on the CPU of docs/performance.md, good to about a third.
fn nanoseconds_per_move(settings: &Settings) -> f64 {
    let (size, or_ratio) = (settings.size as f64, f64::from(settings.or_ratio));
    let accepted = (0.23 + 0.9 * or_ratio) / (1.0 + or_ratio);
    let box_size = settings.box_size() as f64;
    let near = match settings.box_field {
        BoxField::Rows => 0.04 * box_size,
        BoxField::Cached => accepted * (0.15 * box_size + 4.0 * box_size.sqrt()),
    };
    // Σλ_j is 44β with no box, and about 29β/r outside one.
    let outside = (29.0 * (1.0 / settings.box_radius.max(0.66) - 1.0 / size)).max(0.0);
    let events = outside / settings.temperature;
    let measuring = 5.0 / (1.0 + or_ratio);
    measuring
        + match settings.algorithm {
            Algorithm::Metropolis => 20.0 + accepted * 0.15 * size * size,
            Algorithm::FftMetropolis => 18.0 + 0.045 * size,
            Algorithm::HeatBath => 18.0 + 0.045 * size + 40.0 / (1.0 + or_ratio),
            Algorithm::Clock => 28.0 + near + 5.0 * events.min(4.0),
            Algorithm::Sco | Algorithm::Tomita => 40.0 + near + 9.0 * events,
        }
}

impl Job {
    /// In seconds of that CPU.
    pub(super) fn cost_of_sweep(&self) -> f64 {
        1e-9 * nanoseconds_per_move(&self.settings) * self.settings.lattice().site_count() as f64
    }

    pub(super) fn cost(&self) -> f64 {
        self.cost_of_sweep() * (self.warmup + self.sweeps) as f64
    }

    pub(super) fn bytes(&self) -> f64 {
        BYTES_PER_CYCLE * self.rows() as f64
    }
}

/// This machine's seconds for one of the forecast's, from a twentieth of a second on each of
/// `threads`, which slow each other down as they will in the scan.
pub fn machine_factor(threads: usize) -> f64 {
    let trial = || {
        let settings = Settings { size: 32, ..Settings::default() };
        let forecast = nanoseconds_per_move(&settings);
        let mut simulation = Simulation::new(settings).ok()?;
        simulation.run(1_000);
        Some(simulation.summary().cost.ns_per_update? / forecast)
    };
    std::thread::scope(|scope| {
        (1..threads.min(super::all_cores())).for_each(|_| drop(scope.spawn(trial)));
        trial().unwrap_or(1.0)
    })
}

//! A rough forecast of how long runs take, to weigh them in a progress bar.

use super::Job;
use crate::{
    engine::{Settings, Simulation},
    platform::{Threads, all_cores},
};

/// A row of a series, as CSV.
const BYTES_PER_CYCLE: f64 = 88.0;
// On the CPU of docs/performance.md, with a solid-state disk.
const SECONDS_PER_POINT: f64 = 5e-3;
const SECONDS_PER_SITE: f64 = 2.5e-6;
const SECONDS_PER_ROW: f64 = 3e-6;

impl Job {
    /// In seconds of that CPU.
    pub(super) fn cost_of_sweep(&self) -> f64 {
        // The torus round a free shape is several times as large, though its empty part costs less.
        let padding = if self.settings.geometry().is_periodic() { 1.0 } else { 2.5 };
        padding * 1e-9 * self.settings.nanoseconds_per_move() * self.settings.geometry().site_count() as f64
    }

    /// What a point costs beside its sweeps: its tables, its files, and the analysis of its cycles.
    pub(super) fn cost_of_point(&self) -> f64 {
        let sites = self.settings.geometry().site_count() as f64;
        SECONDS_PER_POINT + SECONDS_PER_SITE * sites + SECONDS_PER_ROW * self.rows() as f64
    }

    pub(super) fn cost(&self) -> f64 {
        self.cost_of_point() + self.cost_of_sweep() * (self.warmup + self.sweeps) as f64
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
        let forecast = settings.nanoseconds_per_move();
        let mut simulation = Simulation::new(settings).ok()?;
        simulation.run(1_000);
        Some(simulation.summary().cost.ns_per_update? / forecast)
    };
    // Where no thread can be had, the forecast is only a little rosier.
    for _ in 1..threads.min(all_cores()) {
        Threads::new(|| ()).spawn("trial", move |_| Ok(trial()));
    }
    trial().unwrap_or(1.0)
}

//! The results of one stay at one setting, as the curves keep them.

use crate::engine::{Results, Simulation, Watch};

impl Results {
    /// `None` while the series may still be a transient, and for a sample that its settings do not describe.
    pub fn of_visit(simulation: &Simulation, watch: &Watch) -> Option<Self> {
        let results = &watch.results;
        if !watch.has_settled() || !results.has_errors() || simulation.has_edited_sites() {
            return None;
        }
        let mut visit = Self {
            settings: results.settings.in_effect(),
            first_sweep: simulation.sweeps().saturating_sub(results.sweeps),
            drift: None,
            ..results.without_correlations()
        };
        visit.values.retain(|quantity, value| {
            value.error.is_some() && (!quantity.needs_tau() || results.tau_is_reliable())
        });
        Some(visit)
    }

    /// Whether the two may have used the same random numbers, as they do after a restart with the
    /// same seed. They are then no independent samples.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.settings.seed == other.settings.seed
            && self.first_sweep < other.first_sweep + other.sweeps
            && other.first_sweep < self.first_sweep + self.sweeps
    }

    /// For a visit that comes from a file.
    pub(super) fn check(&self) -> Result<(), String> {
        self.settings.validate().map_err(|error| error.to_string())?;
        let is_sound = |(mean, error): (f64, f64)| mean.abs() < 1e100 && (0.0..1e100).contains(&error);
        let has_values = self.values.values().all(|value| value.pair().is_some_and(is_sound));
        let has_length = self.sweeps > 0 && self.first_sweep.checked_add(self.sweeps).is_some();
        if has_length && (1e-9..1e18).contains(&self.rough_tau) && has_values {
            Ok(())
        } else {
            Err("it needs a length, a τ above 0, and values that are numbers with errors".into())
        }
    }
}

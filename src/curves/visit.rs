//! The results of one stay at one setting, as the curves keep them.

use std::{ops::Deref, sync::Arc};

use serde::{Deserialize, Serialize};

use super::Samples;
use crate::engine::{Results, Simulation, Watch};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Visit {
    #[serde(with = "crate::support::shared")]
    pub results: Arc<Results>,
    /// Of the same stretch. Files do not keep them, so they do not count when visits are compared.
    #[serde(with = "crate::support::shared")]
    pub samples: Arc<Samples>,
}

impl PartialEq for Visit {
    fn eq(&self, other: &Self) -> bool {
        self.results == other.results
    }
}

impl Deref for Visit {
    type Target = Results;

    fn deref(&self) -> &Results {
        &self.results
    }
}

impl AsRef<Results> for Visit {
    fn as_ref(&self) -> &Results {
        &self.results
    }
}

impl From<Results> for Visit {
    fn from(results: Results) -> Self {
        Self { results: Arc::new(results), samples: Arc::default() }
    }
}

impl Visit {
    /// `None` while the series may still be a transient, and for a sample that its settings do not describe.
    pub fn of(simulation: &Simulation, watch: &Watch, samples: &Samples) -> Option<Self> {
        let results = &watch.results;
        if !watch.has_settled() || !results.has_errors() || simulation.has_edited_sites() {
            return None;
        }
        let mut visit = Results {
            settings: results.settings.in_effect(),
            first_sweep: simulation.sweeps().saturating_sub(results.sweeps),
            drift: None,
            ..results.without_correlations()
        };
        visit.values.retain(|quantity, value| {
            value.error.is_some() && (!quantity.needs_tau() || results.tau_is_reliable())
        });
        let samples = samples.last(results.sweeps / results.settings.sweeps_per_cycle());
        Some(Self { results: Arc::new(visit), samples: Arc::new(samples) })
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

/// Visits as files keep them.
pub(super) mod without_samples {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Results, Visit};

    pub fn serialize<S: Serializer>(visits: &[Visit], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(visits.iter().map(|visit| &visit.results))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Visit>, D::Error> {
        Ok(Vec::<Results>::deserialize(deserializer)?.into_iter().map(Visit::from).collect())
    }
}

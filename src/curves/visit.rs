//! What one stay at one setting has measured.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Quantity;
use crate::{
    engine::{Settings, Simulation, Watch},
    stats::Estimate,
    support::named::Named,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Visit {
    /// With the seed of its chain.
    pub settings: Settings,
    /// The stretch of that chain which was measured, without the transient.
    pub first_sweep: u64,
    pub sweeps: u64,
    /// However rough. It weighs one algorithm's sweeps against another's.
    pub rough_tau: f64,
    pub is_firm: bool,
    pub knows_tau: bool,
    /// The time of a fixed loop on the cores that ran it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calibration_seconds: Option<f64>,
    /// Only those that have an error.
    #[serde(with = "super::listed")]
    pub values: BTreeMap<Quantity, Estimate>,
}

impl Visit {
    /// `None` while the series may still be a transient, and for a sample that its settings do not describe.
    pub fn of(simulation: &Simulation, watch: &Watch) -> Option<Self> {
        let averages = &watch.averages;
        let rough_tau = averages
            .tau
            .mean
            .filter(|_| watch.has_settled() && averages.has_errors() && !simulation.has_edited_sites())?;
        let supported =
            Quantity::VALUES.iter().filter(|quantity| !quantity.needs_tau() || averages.tau_is_reliable());
        let values = supported.map(|&quantity| (quantity, quantity.of(averages)));
        Some(Self {
            settings: simulation.settings().in_effect(),
            first_sweep: simulation.sweeps().saturating_sub(averages.sweeps),
            sweeps: averages.sweeps,
            rough_tau,
            is_firm: watch.is_firm(),
            knows_tau: watch.knows_tau(),
            calibration_seconds: averages.calibration_seconds,
            values: values.filter(|(_, estimate)| estimate.error.is_some()).collect(),
        })
    }

    pub(super) fn is_firm_in(&self, quantity: Quantity) -> bool {
        if quantity.is_dynamic() { self.knows_tau } else { self.is_firm }
    }

    /// Whether the two may have used the same random numbers, as they do after a restart with the
    /// same seed. They are then no independent samples.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.settings.seed == other.settings.seed
            && self.first_sweep < other.first_sweep + other.sweeps
            && other.first_sweep < self.first_sweep + self.sweeps
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.settings.validate().map_err(|error| error.to_string())?;
        let is_sound = |estimate: &Estimate| {
            estimate.pair().is_some_and(|(mean, error)| mean.abs() < 1e100 && (0.0..1e100).contains(&error))
        };
        let has_length = self.sweeps > 0 && self.first_sweep.checked_add(self.sweeps).is_some();
        if has_length && (1e-9..1e18).contains(&self.rough_tau) && self.values.values().all(is_sound) {
            Ok(())
        } else {
            Err("it needs a length, a τ above 0, and values that are numbers with errors".into())
        }
    }
}

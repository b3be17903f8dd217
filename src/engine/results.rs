//! The one result: of a run, of a stay of the slider, or of a point of a scan.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Channel, Formula, Means, Quantity, Settings, quantity::Known};
use crate::{
    stats::{Estimate, FEWEST_TAUS, RELIABLE_TAUS},
    support::named::Named,
};

/// The autocorrelation of one quantity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Correlation {
    /// In sweeps.
    pub tau: Estimate,
    /// φ at lags 0, 1, 2, … times `sweeps_per_lag`.
    #[serde(with = "crate::support::packed::in_messages")]
    pub phi: Vec<f64>,
    pub sweeps_per_lag: f64,
}

/// A start that the rest of the series does not resemble.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drift {
    pub quantity: Quantity,
    /// How long it lasts.
    pub sweeps: f64,
    /// The further warm-up that should outlast it.
    pub warmup_lacking: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Results {
    /// With the seed of its chain.
    pub settings: Settings,
    /// N, if a file or the brush has left other sites empty than the settings do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spins: Option<usize>,
    /// The stretch of the chain that was measured.
    pub first_sweep: u64,
    pub sweeps: u64,
    /// τ in sweeps, however uncertain, and at least half a cycle. 0 if the series is too short to have one.
    pub rough_tau: f64,
    /// Whether to draw equilibrium quantities solid, and whether to draw the others so.
    pub is_firm: bool,
    pub knows_tau: bool,
    /// The time of a fixed loop on the cores that ran it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calibration_seconds: Option<f64>,
    #[serde(with = "super::listed")]
    pub values: BTreeMap<Quantity, Estimate>,
    /// What pooling needs. Files of format 1 have none.
    #[serde(default)]
    pub means: BTreeMap<Channel, f64>,
    /// Of e and m. They are long, and so are dropped where many results are kept.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub correlations: BTreeMap<Quantity, Correlation>,
    /// G(r) for r from 0 to L/2, or empty if it was not measured. It is dropped with them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub correlation_function: Vec<Estimate>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drift: Option<Drift>,
}

impl Results {
    pub fn get(&self, quantity: Quantity) -> Estimate {
        self.values.get(&quantity).copied().unwrap_or_default()
    }

    pub fn spin_count(&self) -> usize {
        self.spins.unwrap_or_else(|| self.settings.spin_count())
    }

    /// 0 if it has no τ.
    pub fn length_in_taus(&self) -> f64 {
        if self.rough_tau > 0.0 { self.sweeps as f64 / self.rough_tau } else { 0.0 }
    }

    pub fn has_errors(&self) -> bool {
        self.length_in_taus() >= FEWEST_TAUS
    }

    pub fn tau_is_reliable(&self) -> bool {
        self.length_in_taus() >= RELIABLE_TAUS
    }

    pub fn is_firm_in(&self, quantity: Quantity) -> bool {
        if quantity.is_dynamic() { self.knows_tau } else { self.is_firm }
    }

    /// The longer of those of e and m, with its error even where the series is too short to trust that.
    pub fn longest_tau(&self) -> Estimate {
        let taus = self.correlations.values().map(|correlation| correlation.tau);
        taus.reduce(|a, b| if b.mean > a.mean { b } else { a }).unwrap_or_default()
    }

    /// Sets what follows from τ, for a run whose length was fixed beforehand.
    pub(super) fn set_rough_tau(&mut self, tau: Option<f64>) {
        // Cycles are never worth more than independent samples.
        self.rough_tau = tau.map_or(0.0, |tau| tau.max(0.5 * self.settings.sweeps_per_cycle() as f64));
        self.knows_tau = self.tau_is_reliable();
        self.is_firm = self.knows_tau && self.drift.is_none();
    }

    /// P_acc of all moves: (P_random + R·P_OR)/(1 + R).
    pub fn acceptance_of_all_moves(&self) -> Estimate {
        let ratio = f64::from(self.settings.or_ratio);
        let of_or = if ratio > 0.0 { self.get(Quantity::OrAcceptance) } else { Estimate::new(0.0, 0.0) };
        self.get(Quantity::Acceptance).plus(of_or.scaled(ratio)).scaled(1.0 / (1.0 + ratio))
    }

    /// Adds each quantity that follows from the others, in the order of the table, unless it is there.
    pub(super) fn add_derived_values(&mut self) {
        let (tau, acceptance, spins) =
            (self.longest_tau(), self.acceptance_of_all_moves(), self.spin_count() as f64);
        for &quantity in Quantity::VALUES {
            if let Formula::OfOthers(formula) = quantity.spec().formula {
                let (values, correlations) = (&self.values, &self.correlations);
                let Estimate { mean, error } =
                    formula(&Known { values, correlations, tau, acceptance, spins });
                // The τ of a run that has no errors is only a lower bound.
                let error = error.filter(|_| !quantity.needs_tau() || self.has_errors());
                self.values.entry(quantity).or_insert(Estimate { mean, error });
            }
        }
        self.values.retain(|_, value| value.mean.is_some());
    }

    /// Where none are saved, those of e and m follow from C, χ and U₄.
    pub fn means(&self) -> Means {
        let (spins, temperature) = (self.spin_count() as f64, self.settings.temperature);
        let mut of_channel = self.means.clone();
        if of_channel.is_empty() {
            use Quantity::*;
            let [e, m, heat, chi, binder] = [Energy, Magnetization, SpecificHeat, Susceptibility, Binder]
                .map(|quantity| self.get(quantity).mean.unwrap_or(f64::NAN));
            let (e2, m2) = (e * e + heat * temperature.powi(2) / spins, m * m + chi * temperature / spins);
            let m4 = 3.0 * (1.0 - binder) * m2 * m2;
            of_channel = Channel::VALUES.iter().copied().zip([e, e2, m, m2, m4]).collect();
        }
        let least_wave_number = self.settings.geometry().least_wave_number();
        Means { of_channel, energy_origin: 0.0, spins, temperature, least_wave_number }
    }

    /// Small enough to keep by the thousand.
    pub fn without_correlations(&self) -> Self {
        Self { correlations: BTreeMap::new(), correlation_function: Vec::new(), ..self.clone() }
    }
}

//! The averages of a run, with their errors, and how far they can be trusted.

use super::Moment;
use crate::stats::{Estimate, FEWEST_TAUS, RELIABLE_TAUS, ROUGH_TAUS};

/// The autocorrelation of one quantity.
#[derive(Clone, Debug)]
pub struct Correlation {
    /// In sweeps.
    pub tau: Estimate,
    /// φ at lags 0, 1, 2, … times `sweeps_per_lag`.
    pub phi: Vec<f64>,
    pub sweeps_per_lag: f64,
    pub(super) error_of_mean: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Correlations {
    pub energy: Option<Correlation>,
    pub magnetization: Option<Correlation>,
}

/// A start that the rest of the series does not resemble.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drift {
    /// "energy" or "magnetization".
    pub quantity: &'static str,
    /// How long it lasts.
    pub sweeps: f64,
    /// The further warm-up that should outlast it.
    pub warmup_lacking: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Averages {
    /// N.
    pub spins: usize,
    pub sweeps: u64,
    pub energy: Estimate,
    pub magnetization: Estimate,
    pub moment: Moment,
    pub circulation: Estimate,
    pub correlations: Correlations,
    pub binder: Estimate,
    pub specific_heat: Estimate,
    pub susceptibility: Estimate,
    /// The longer τ, in sweeps.
    pub tau: Estimate,
    /// The sweeps that make τ reliable, by the present estimate of it.
    pub sweeps_needed: Option<f64>,
    pub drift: Option<Drift>,
    pub random_acceptance: Estimate,
    pub or_acceptance: Estimate,
    /// N_pw and N_RND, per attempted move.
    pub pair_evaluations: Estimate,
    pub random_numbers: Estimate,
    /// t_MCS.
    pub seconds_per_sweep: Estimate,
    /// The time of a fixed loop on the cores that ran it.
    pub calibration_seconds: Option<f64>,
}

pub(super) fn length_in_taus(sweeps: u64, sweeps_needed: Option<f64>) -> f64 {
    sweeps_needed.map_or(0.0, |needed| RELIABLE_TAUS * (sweeps as f64 / needed))
}

impl Averages {
    /// The length of the series in units of τ; 0 if it has no τ.
    pub fn length_in_taus(&self) -> f64 {
        length_in_taus(self.sweeps, self.sweeps_needed)
    }

    pub fn has_errors(&self) -> bool {
        self.length_in_taus() >= FEWEST_TAUS
    }

    pub fn tau_is_reliable(&self) -> bool {
        self.length_in_taus() >= RELIABLE_TAUS
    }

    /// Whether every error can be taken at its word, for a run whose length was fixed beforehand.
    pub fn is_firm(&self) -> bool {
        self.length_in_taus() >= ROUGH_TAUS && self.drift.is_none()
    }

    /// t_eff = 2τ·t_MCS.
    pub fn seconds_per_independent_sample(&self) -> Estimate {
        self.tau.times(self.seconds_per_sweep).scaled(2.0)
    }
}

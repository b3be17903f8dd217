//! What is known of one method at one radius.

use crate::{
    engine::{Averages, Settings},
    stats::Estimate,
};

/// Costs and rates settle within a few sweeps on any lattice. τ needs hundreds of itself, at a
/// price that grows as L⁴, so it has a lattice of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Costs,
    Tau,
}

/// How far a point has come with its purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    Unknown,
    /// It may be shown with its error, but is still being measured.
    Rough,
    Firm,
}

#[derive(Clone, Debug)]
pub struct ExplorerPoint {
    pub purpose: Purpose,
    pub certainty: Certainty,
    pub settings: Settings,
    pub averages: Averages,
}

impl ExplorerPoint {
    /// t_spin.
    pub fn nanoseconds_per_move(&self) -> Estimate {
        self.averages.seconds_per_sweep.scaled(1e9 / self.averages.spins as f64)
    }

    /// Of all moves.
    pub fn acceptance(&self) -> Option<f64> {
        let ratio = f64::from(self.settings.or_ratio);
        let overrelaxation = self.averages.or_acceptance.mean.unwrap_or(0.0);
        Some((self.averages.random_acceptance.mean? + ratio * overrelaxation) / (1.0 + ratio))
    }

    /// In nanoseconds.
    pub fn time_per_accepted_move(&self) -> Estimate {
        self.nanoseconds_per_move().scaled(self.acceptance().map_or(f64::NAN, f64::recip))
    }

    /// t_eff, once τ is known. Before that, τ is little more than a measure of the run's length.
    pub fn effective_time(&self) -> Option<Estimate> {
        let knows_tau = self.purpose == Purpose::Tau && self.certainty >= Certainty::Rough;
        knows_tau.then(|| self.averages.seconds_per_independent_sample())
    }
}

//! All that the rest of the program knows of an algorithm.

use super::{
    interface::{Sampler, SamplerStart},
    options::{BoxField, FarSampler},
    story::{MoveContext, Story},
};
use crate::model::Couplings;

/// No field has a default, so a new algorithm that lacks one does not compile.
pub struct Description {
    /// The name in running text.
    pub title: &'static str,
    pub tooltip: &'static str,
    /// The digit that chooses it in the window.
    pub key: char,
    pub is_in_paper: bool,
    pub reach: Reach,
    /// Whether α̃ applies.
    pub uses_alpha: bool,
    /// Nanoseconds a move, with measuring, on the CPU of docs/performance.md. Good to about a third.
    pub nanoseconds_per_move: fn(&Workload) -> f64,
    /// Tells a move in slow motion.
    pub narrate: fn(&MoveContext) -> Story,
    pub build: fn(&SamplerInput, SamplerStart) -> Box<dyn Sampler>,
}

/// The spins whose field a move adds up exactly. This decides which settings apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// All of them: there is no box, and nothing is far.
    WholeLattice,
    /// The box, about whose field alone overrelaxation reflects. That needs a box.
    Box,
    /// The box and some far factors, so overrelaxation works with no box.
    BoxAndKeptFactors,
    /// None: whole clusters move, so there is neither a box nor overrelaxation.
    Clusters,
}

/// What a sampler is built for.
pub struct SamplerInput<'a> {
    pub couplings: &'a Couplings,
    pub temperature: f64,
    pub box_radius: f64,
    pub box_field: BoxField,
    pub far_sampler: FarSampler,
    pub far_block: usize,
    pub tomita_alpha: f64,
}

impl SamplerInput<'_> {
    /// Whether g = 0 and the box holds the neighbours. Every box method is then Metropolis.
    pub fn box_holds_all_exchange(&self) -> bool {
        !self.couplings.has_dipoles() && self.box_radius >= 1.0
    }
}

/// What the cost of a move depends on.
pub struct Workload {
    pub size: usize,
    pub temperature: f64,
    pub or_ratio: u32,
    /// g. At 0, only nearest neighbours are coupled.
    pub dipolar: f64,
    /// N_box, the number of sites in the box.
    pub box_size: usize,
    pub box_radius: f64,
    pub box_field: BoxField,
}

impl Workload {
    /// The share of sweeps that are random, and followed by a measurement.
    pub fn random_share(&self) -> f64 {
        1.0 / (1.0 + f64::from(self.or_ratio))
    }

    /// The share of all moves that a Metropolis test accepts, near T_c.
    pub fn acceptance(&self) -> f64 {
        0.23 * self.random_share() + 0.9 * (1.0 - self.random_share())
    }

    /// Nanoseconds a move for the energy by FFT.
    pub fn measuring(&self) -> f64 {
        5.0 * self.random_share()
    }

    /// Nanoseconds a move for a field from row spectra.
    pub fn spectral_field(&self) -> f64 {
        if self.dipolar > 0.0 { 18.0 + 0.045 * self.size as f64 } else { 10.0 }
    }

    /// Nanoseconds a move for the field of the box.
    pub fn box_field(&self) -> f64 {
        let sites = if self.dipolar > 0.0 { self.box_size as f64 } else { 0.0 };
        match self.box_field {
            BoxField::Rows => 0.028 * sites,
            BoxField::Cached => self.acceptance() * (0.15 * sites + 4.0 * sites.sqrt()),
        }
    }

    /// Σλ_j, the far events of a move: 44βg with no box, and about 29βg/r outside one.
    pub fn far_events(&self) -> f64 {
        let outside = 1.0 / self.box_radius.max(0.66) - 1.0 / self.size as f64;
        29.0 * outside.max(0.0) * self.dipolar / self.temperature
    }
}

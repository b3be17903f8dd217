//! The trait through which the engine moves spins, and the saved state of a sampler.

use serde::{Deserialize, Serialize};

use super::{
    tally::{Move, Tally},
    trace::{Clusters, Trace},
};
use crate::{
    far::PickerState,
    model::{Couplings, Site, Spins, Vec2},
    random::{Random, RandomState},
};

/// A Markov chain of the spins. Each of its sweeps must leave Boltzmann's law as it is.
pub trait Sampler: Send {
    /// Goes on with the sweep under way, and counts `moves` down by the sites that it passes. Once
    /// they are used up it stops as soon as it can. Where it stops must change nothing in the chain.
    /// Returns true at the end of the sweep.
    fn advance(&mut self, kind: Move, moves: &mut u64) -> bool;

    /// Makes a real move of `site`, out of turn and left out of the tally, and returns its record.
    fn inspect(&mut self, site: Site, kind: Move) -> Trace;

    fn spins(&self) -> &Spins;

    /// One row of [`Self::spins`], which may come far cheaper than all of them.
    fn row(&self, y: usize) -> Vec<Vec2> {
        self.spins().row(y).to_vec()
    }

    /// Those of the last sweep, if this sampler makes any.
    fn clusters(&self) -> Option<&Clusters> {
        None
    }

    /// Takes spins that were edited from outside, in the same geometry. Other sites may now be empty.
    fn set_spins(&mut self, spins: Spins);

    /// Takes another T or h, neither of which needs new tables. g and J stay as they are.
    fn set_conditions(&mut self, couplings: &Couplings, temperature: f64);

    /// Lets it use so many threads, if it can share its work. They must change nothing in the chain.
    fn set_threads(&mut self, _threads: usize) {}

    /// The energy per spin and the mean spin, if this sampler can give them more cheaply than an
    /// FFT of the spins, and with rounding far under their thermal scatter.
    fn measure(&self) -> Option<(f64, [f64; 2])> {
        None
    }

    /// Whole sweeps done.
    fn sweeps(&self) -> u64;

    /// The part of the present sweep that is done, from 0 to 1.
    fn sweep_fraction(&self) -> f64;

    /// The counts since the last call.
    fn take_tally(&mut self) -> Tally;

    /// What another sampler needs to go on from here. This one is of no further use.
    fn hand_over(&mut self) -> SamplerStart;

    fn state(&self) -> SamplerState;

    /// Takes up a state that was saved with this sampler's spins and settings.
    fn restore(&mut self, state: SamplerState) -> Result<(), String>;
}

/// Where a sampler starts: at the beginning, or where another left off.
pub struct SamplerStart {
    pub spins: Spins,
    pub random: Random,
    pub sweeps: u64,
    /// The part of the present sweep that is done, in whole rows.
    pub rows_done: usize,
    pub tally: Tally,
}

impl SamplerStart {
    pub fn fresh(spins: Spins, random: Random) -> Self {
        Self { spins, random, sweeps: 0, rows_done: 0, tally: Tally::default() }
    }
}

/// A [`Sampler`] as saved in a checkpoint, less its spins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SamplerState {
    pub(super) sweeps: u64,
    /// The first site that the sweep moves next.
    pub(super) cursor: Site,
    pub(super) tally: Tally,
    pub(super) random: RandomState,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) picker: Option<PickerState>,
    /// The fields that the spins alone would not give again, bit for bit.
    #[serde(with = "crate::support::packed")]
    pub(super) fields: Vec<Vec2>,
}

impl SamplerState {
    /// Checks that there are `field_count` fields with |H| < `largest_field`, and that no count can overflow.
    pub(super) fn check(&self, field_count: usize, largest_field: f32) -> Result<(), String> {
        if self.fields.len() != field_count {
            return Err(format!(
                "{} fields are saved, but these settings need {field_count}",
                self.fields.len()
            ));
        }
        if !self.fields.iter().all(|field| field.length() < largest_field) {
            return Err("a saved field is not a plausible number".into());
        }
        if self.tally.largest_count().max(self.sweeps) > u64::MAX / 4 {
            return Err("a saved count is larger than any run can reach".into());
        }
        Ok(())
    }

    pub(super) fn misplaced_cursor(&self) -> String {
        format!("a sweep cannot stop at site ({}, {})", self.cursor.x, self.cursor.y)
    }
}

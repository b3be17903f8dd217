//! The factors outside the box, and two ways to pick out the few that matter to a move.
//!
//! Each far factor j has a Poisson process whose true rate depends on the spins, under a bound that
//! does not. A picker runs the processes at their bounds, and looks at a factor only when it fires.
//! It hands over [`GROUP`] factors at a time, as vectors, so that no branch depends on any one.

mod alias;
mod factors;
mod fukui_todo;
mod group;
#[cfg(test)]
mod tests;
mod thinning;

use fearless_simd::{Simd, f32x8};
use serde::{Deserialize, Serialize};

pub use factors::Factors;
pub use fukui_todo::FukuiTodo;
pub use group::{Candidates, GROUP, UnitFields};
pub use thinning::Thinning;

use crate::{
    model::{Site, Spins},
    random::BatchedState,
};

/// What a rule needs to know of the real events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Whether there is one at all. The search ends there.
    FirstEvent,
    /// Which factors have one.
    Factors,
    /// How many each factor has.
    Counts,
}

/// The rates of the far processes, per unit of strength d_j.
pub trait Rates {
    const NEED: Need;

    /// λ_j/d_j.
    fn bound(&self) -> f32;

    /// The true rate over d_j: at most the bound, with a negative value counting as 0.
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S>;
}

/// Running counts of the work done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub pair_evaluations: u64,
    pub random_numbers: u64,
}

/// A picker as saved in a checkpoint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PickerState {
    random: BatchedState,
    clock: f64,
    /// The events in a batch. The clock and the place in the batch mean nothing for batches of another kind.
    #[serde(default)]
    batch: usize,
}

pub trait FarPicker: Send {
    /// Shows `visit` the factors that fire for the spin at `site`. Exactness asks that the real
    /// events of each factor add up to an independent Poisson number whose mean is its true rate.
    /// Returns whether it stopped at a [`Need::FirstEvent`].
    fn pick<S: Simd, R: Rates>(
        &mut self,
        simd: S,
        spins: &Spins,
        site: Site,
        rates: &R,
        visit: impl FnMut(&Candidates<S>),
    ) -> bool
    where
        Self: Sized;

    /// Drops whatever it has read of the spins ahead of time.
    fn forget_spins(&mut self) {}

    fn factors(&self) -> &Factors;

    fn work(&self) -> Work;

    fn state(&self) -> PickerState;

    fn restore(&mut self, state: PickerState) -> Result<(), String>;
}

//! Ways of moving spins: the [`Sampler`] that the engine sees, and the algorithms behind it.

// Each module imports only from those above it.
mod options;

mod tally;

mod trace;

mod story;

mod interface;

mod chain;

mod description;

mod algorithms;

#[cfg(test)]
mod tests;

pub use algorithms::Algorithm;
pub use description::{Recipe, Workload};
pub use interface::{Handover, Sampler, SamplerState};

pub use options::{BoxField, FarSampler, Options};
pub use story::{FarNote, Fate, Scene, Stage, Story};
pub use tally::{Move, Tally};
pub use trace::{Companion, SublatticeRecord, Trace};

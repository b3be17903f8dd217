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
pub use description::{SamplerInput, Workload};
pub use interface::{Sampler, SamplerStart, SamplerState};

pub use options::{BoxField, FarSampler};
pub use story::{FarNote, FarOutcome, MoveContext, Stage, Story};
pub use tally::{Move, Tally};
pub use trace::{ClusterRecord, Clusters, SublatticeRecord, SublatticeSpin, Trace};

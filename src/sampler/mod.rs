//! The Markov chain: one sweep loop, the moves, and a short file for each acceptance rule.

mod attempt;
mod chain;
mod clock;
mod heat_bath;
mod kept;
mod method;
mod metropolis;
mod sco;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;
mod tomita;
mod trace;

pub use attempt::Move;
pub use chain::{Chain, ChainState};
pub use method::{Algorithm, BoxField, FarSampler, Method};
pub use tally::Tally;
pub use trace::{FarRecord, Trace};

//! The sublattice sampler, which moves a quarter of the lattice at once.
//!
//! What keeps the spins of a sublattice a from moving at once is their coupling D_aa to each other.
//! With M = D_aa + λ·I positive, a Gaussian field u of mean M·S_a and covariance T·M stands in for it
//! (Hubbard and Stratonovich). Given u and the other sublattices, the spins of a are independent,
//! each in the field H = h + u + Σ_{b≠a} D_ab·S_b. Nothing is ever rejected.

mod band;
mod checkerboard;
mod neighbours;
mod partition;
mod story;
mod sweep;
mod system;
mod tables;
#[cfg(test)]
mod tests;

use self::{checkerboard::Checkerboard, partition::Partition, sweep::Sweep, system::System};
use crate::{
    model::Couplings,
    sampler::{
        description::{Description, Reach},
        interface::{Sampler, SamplerStart},
    },
    support::vector::{AnyWidth, Vector, with_widest},
};

pub const DESCRIPTION: Description = Description {
    title: "Sublattice",
    tooltip: "A quarter of the lattice moves at once, freed from itself by a random field. The fastest. Not in the paper.",
    key: '7',
    is_in_paper: false,
    reach: Reach::WholeLattice,
    uses_alpha: false,
    nanoseconds_per_move: |load| 2.0 + 30.0 / load.size as f64 + 6.0 * load.random_share(),
    narrate: story::narrate,
    build: |input, from| build(input.couplings, input.temperature, from),
};

fn build(couplings: &Couplings, temperature: f64, from: SamplerStart) -> Box<dyn Sampler> {
    with_widest(Partition::of(couplings.geometry()).most_lanes(), Build(couplings, temperature, from))
}

/// The arguments of [`build`].
struct Build<'a>(&'a Couplings, f64, SamplerStart);

impl AnyWidth for Build<'_> {
    type Output = Box<dyn Sampler>;

    fn run<V: Vector>(self, simd: V::Set) -> Self::Output {
        let Self(couplings, temperature, from) = self;
        match checkerboard::serves(couplings) {
            true => Box::new(Sweep::new(Checkerboard::<V>::new(simd, couplings, temperature), from)),
            false => Box::new(Sweep::new(System::<V>::new(simd, couplings, temperature), from)),
        }
    }
}

//! Where the field of a site's box comes from: a cache, a row stencil or row spectra.
//!
//! A sweep asks for the fields of [`BLOCK`] neighbouring sites at a time, and corrects them itself
//! for the moves that it accepts inside that block.

mod cached;
mod row_wise;
mod spectral;
mod stencil;
#[cfg(test)]
mod tests;

use fearless_simd::Level;

use crate::model::{Couplings, NearBox, Offset, Site, Spins, Vec2};

/// Sites in a block: their (x, y) pairs fill one vector.
pub const BLOCK: usize = 8;

/// A vector for each site of a block. Entries past the end of a row mean nothing.
pub type Block = [Vec2; BLOCK];

/// Supplies H_box, without h. Within a row, blocks are visited from left to right.
pub trait FieldSource: Send {
    /// Called before each sweep, with the number of sweeps done.
    fn begin_sweep(&mut self, _sweeps: u64, _spins: &Spins) {}

    fn begin_row(&mut self, _y: usize) {}

    /// The fields of the block that starts at `first`, with every committed change in them, and
    /// zeros for the sweep to overwrite with S′ − S wherever it accepts a move.
    fn open_block(&mut self, first: Site) -> (&Block, &mut Block);

    fn commit_block(&mut self, _first: Site) {}

    fn end_row(&mut self, _y: usize, _spins: &Spins) {}

    /// A running count of the couplings applied to a spin.
    fn pair_evaluations(&self) -> u64;

    /// What a checkpoint needs, beside the spins, to go on bit for bit.
    fn saved_fields(&self) -> Vec<Vec2>;

    /// Takes back a [`Self::saved_fields`] of the right length.
    fn restore(&mut self, saved: &[Vec2]);
}

/// The three ways to get a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldMethod {
    Cached,
    Stencil,
    Spectral,
}

impl FieldMethod {
    /// The box and the spins are on the torus of couplings that have [their mirrors](Couplings::with_mirrors).
    pub fn build(
        self,
        level: Level,
        couplings: &Couplings,
        near: NearBox,
        spins: &Spins,
    ) -> Box<dyn FieldSource> {
        match self {
            Self::Cached => Box::new(cached::Cached::new(level, couplings, near, spins)),
            Self::Stencil => {
                let stencil = stencil::Stencil::new(level, couplings, near);
                Box::new(row_wise::RowWise::new(level, stencil, couplings, near, spins))
            }
            Self::Spectral => {
                let spectral = spectral::Spectral::new(level, couplings, near);
                Box::new(row_wise::RowWise::new(level, spectral, couplings, near, spins))
            }
        }
    }
}

/// (D_xx, D_yy) between two sites of one row, where mirror symmetry makes D_xy zero.
pub fn in_row_coupling(couplings: &Couplings, near: NearBox, distance: usize) -> Vec2 {
    let tensor = couplings.within(near, Offset::new(distance as i32, 0));
    Vec2::new(tensor.xx as f32, tensor.yy as f32)
}

//! Fields for a whole row at once, corrected for the moves made so far in that row.
//!
//! This is exact because no other row changes while one is swept.

use std::ops::Range;

use bytemuck::{cast, cast_slice};
use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::{BLOCK, Block, FieldSource, in_row_coupling};
use crate::{
    model::{Couplings, NearBox, Site, Spins, Vec2},
    simd::{LANES, load_at, repeated},
};

/// Computes the field of every site in a row from its own copy of the spins.
pub trait RowConvolution: Send {
    /// `field` has room for the row, rounded up to a multiple of [`LANES`].
    fn field_of_row(&mut self, y: usize, field: &mut [Vec2]);

    fn set_row(&mut self, y: usize, spins: &[Vec2]);

    /// The couplings that one [`Self::field_of_row`] applies.
    fn terms_per_row(&self) -> u64;
}

pub struct RowWise<C> {
    level: Level,
    convolution: C,
    size: usize,
    /// The row's field before any of its moves.
    field: Vec<Vec2>,
    /// S′ − S of the sites passed so far.
    changes: Vec<Vec2>,
    /// (D_xx, D_yy) by distance along the row, and the furthest distance within the box.
    coupling: Vec<Vec2>,
    reach: usize,
    pairs_per_row: u64,
    pairs: u64,
}

impl<C: RowConvolution> RowWise<C> {
    pub fn new(
        level: Level,
        mut convolution: C,
        couplings: &Couplings,
        near: NearBox,
        spins: &Spins,
    ) -> Self {
        let size = spins.lattice().size();
        (0..size).for_each(|y| convolution.set_row(y, spins.row(y)));
        let coupling: Vec<_> =
            (0..size + BLOCK).map(|distance| in_row_coupling(couplings, near, distance)).collect();
        let coupled = || (1..size).filter(|&distance| coupling[distance] != Vec2::ZERO);
        let corrections: usize = coupled().map(|distance| size - distance).sum();
        Self {
            level,
            size,
            field: vec![Vec2::ZERO; size.next_multiple_of(LANES)],
            changes: vec![Vec2::ZERO; size.next_multiple_of(BLOCK)],
            reach: coupled().filter(|&distance| 2 * distance <= size).max().unwrap_or(0),
            pairs_per_row: convolution.terms_per_row() + corrections as u64,
            pairs: 0,
            convolution,
            coupling,
        }
    }

    #[inline(always)]
    fn corrected_field<S: Simd>(&self, simd: S, x: usize) -> Block {
        // The blocks in reach: those just behind, and those at the row's start, round the boundary.
        let behind = x.saturating_sub(self.reach) / BLOCK;
        let wrapped = (x + BLOCK + self.reach).saturating_sub(self.size).div_ceil(BLOCK);
        let zero = f32x16::splat(simd, 0.0);
        let mut sums = [load_at(simd, cast_slice(&self.field), 2 * x), zero, zero, zero];
        self.add_changes(simd, x, 0..wrapped.min(behind), &mut sums);
        self.add_changes(simd, x, behind..x / BLOCK, &mut sums);
        cast(((sums[0] + sums[1]) + (sums[2] + sums[3])).to_array())
    }

    /// Adds the field that the changes in some earlier `blocks` exert on the block at `x`.
    #[inline(always)]
    fn add_changes<S: Simd>(&self, simd: S, x: usize, blocks: Range<usize>, sums: &mut [f32x16<S>; 4]) {
        for first in blocks.map(|block| block * BLOCK) {
            let changes = &self.changes[first..][..BLOCK];
            // Two loads hold every distance needed; sliding along them beats eight unaligned loads.
            let coupling: &[f32] = cast_slice(&self.coupling[x - first - BLOCK..][..2 * BLOCK]);
            let (near, far) = (load_at(simd, coupling, 0), load_at(simd, coupling, LANES));
            macro_rules! add {
                ($($i:literal)+) => {$(
                    sums[$i % 4] = near.slide::<{ 2 * (BLOCK - $i) }>(far).mul_add(repeated(simd, changes[$i]), sums[$i % 4]);
                )+};
            }
            add!(0 1 2 3 4 5 6 7);
        }
    }
}

impl<C: RowConvolution> FieldSource for RowWise<C> {
    fn begin_row(&mut self, y: usize) {
        self.convolution.field_of_row(y, &mut self.field);
        self.changes.fill(Vec2::ZERO);
        self.pairs += self.pairs_per_row;
    }

    fn block_field(&mut self, first: Site) -> Block {
        dispatch!(self.level, simd => self.corrected_field(simd, first.x))
    }

    fn commit_block(&mut self, first: Site, changes: &Block) {
        self.changes[first.x..][..BLOCK].copy_from_slice(changes);
    }

    fn end_row(&mut self, y: usize, spins: &Spins) {
        self.convolution.set_row(y, spins.row(y));
    }

    fn pair_evaluations(&self) -> u64 {
        self.pairs
    }

    fn memory(&self) -> Vec<Vec2> {
        [&self.field[..self.size], &self.changes[..self.size]].concat()
    }

    fn restore(&mut self, memory: &[Vec2]) {
        let (field, changes) = memory.split_at(self.size);
        self.field[..self.size].copy_from_slice(field);
        self.changes[..self.size].copy_from_slice(changes);
    }
}

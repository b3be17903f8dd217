//! Fields for a whole row at once, corrected for the moves made so far in that row.
//!
//! This is exact because no other row changes while one is swept.

use std::{array::from_fn, ops::Range};

use bytemuck::{cast_ref, cast_slice, cast_slice_mut};
use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::{BLOCK, Block, FieldSource, in_row_coupling};
use crate::{
    model::{Couplings, NearBox, Site, Spins, Vec2},
    support::simd::{LANES, Lanes, load_at, repeated},
};

/// Where couplings reach far, this many blocks take in all earlier changes together.
const GROUP: usize = 4;
const GROUP_SITES: usize = GROUP * BLOCK;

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
    /// The row's field before any of its moves, or with far reach, before those of the present group.
    field: Vec<Vec2>,
    /// S′ − S of the sites passed so far.
    changes: Vec<Block>,
    /// The field of the open block.
    corrected: Lanes,
    /// (D_xx, D_yy) by distance along the row, and the furthest distance within the box.
    coupling: Vec<Vec2>,
    reach: usize,
    /// The same as aligned vectors: from each site of a block to the block 1, 2, … places ahead.
    block_couplings: Vec<[Lanes; BLOCK]>,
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
        let size = spins.geometry().size();
        (0..size).for_each(|y| convolution.set_row(y, spins.row(y)));
        let coupling: Vec<_> =
            (0..size + GROUP_SITES).map(|distance| in_row_coupling(couplings, near, distance)).collect();
        let coupled = || (1..size).filter(|&distance| coupling[distance] != Vec2::ZERO);
        let swept = couplings.geometry().size();
        let corrections: usize = coupled().map(|distance| swept.saturating_sub(distance)).sum();
        let reach = coupled().filter(|&distance| 2 * distance <= size).max().unwrap_or(0);
        let blocks_apart = 1..if reach > GROUP_SITES { GROUP } else { size.div_ceil(BLOCK) };
        let from_distance = |distance: usize| Lanes(from_fn(|i| cast_slice(&coupling)[2 * distance + i]));
        Self {
            level,
            size,
            field: vec![Vec2::ZERO; size.next_multiple_of(GROUP_SITES)],
            changes: vec![Block::default(); size.div_ceil(BLOCK)],
            corrected: Lanes::default(),
            reach,
            block_couplings: blocks_apart
                .map(|apart| from_fn(|i| from_distance(apart * BLOCK - i)))
                .collect(),
            pairs_per_row: convolution.terms_per_row() + corrections as u64,
            pairs: 0,
            convolution,
            coupling,
        }
    }

    #[inline(always)]
    fn correct_block<S: Simd>(&mut self, simd: S, x: usize) {
        let blocks_in_reach = if self.reach > GROUP_SITES {
            if x.is_multiple_of(GROUP_SITES) {
                self.correct_group(simd, x);
            }
            [0..0, x / GROUP_SITES * GROUP..x / BLOCK]
        } else {
            // Those at the row's start, round the boundary, and those just behind.
            let behind = x.saturating_sub(self.reach) / BLOCK;
            let wrapped = (x + BLOCK + self.reach).saturating_sub(self.size).div_ceil(BLOCK);
            [0..wrapped.min(behind), behind..x / BLOCK]
        };
        let zero = f32x16::splat(simd, 0.0);
        let mut sums = [load_at(simd, cast_slice(&self.field), 2 * x), zero];
        for blocks in blocks_in_reach {
            if !blocks.is_empty() {
                self.add_changes(simd, x, blocks, &mut sums);
            }
        }
        self.corrected.store(sums[0] + sums[1]);
    }

    /// Adds the field of all changes before `x` to the group at `x`. The couplings that one block
    /// needs for a change are those that the next needs for the change a block later, so each is
    /// loaded once.
    #[inline(always)]
    fn correct_group<S: Simd>(&mut self, simd: S, x: usize) {
        let coupling: &[f32] = cast_slice(&self.coupling);
        let field: &mut [f32] = cast_slice_mut(&mut self.field[x..x + GROUP_SITES]);
        let mut sums = [f32x16::splat(simd, 0.0); GROUP];
        for lane in 0..BLOCK.min(x) {
            let mut window = [f32x16::splat(simd, 0.0); GROUP];
            for (block, couplings) in window[..GROUP - 1].iter_mut().enumerate() {
                *couplings = load_at(simd, coupling, 2 * (x + (block + 1) * BLOCK - lane));
            }
            for (block, changes) in self.changes[..x / BLOCK].iter().enumerate() {
                window = [
                    load_at(simd, coupling, 2 * (x - block * BLOCK - lane)),
                    window[0],
                    window[1],
                    window[2],
                ];
                let change = repeated(simd, changes[lane]);
                for (sum, couplings) in sums.iter_mut().zip(window) {
                    *sum = couplings.mul_add(change, *sum);
                }
            }
        }
        for (field, sum) in field.chunks_exact_mut(LANES).zip(sums) {
            (sum + load_at(simd, field, 0)).store_slice(field);
        }
    }

    /// Adds the field that the changes in some earlier `blocks` exert on the block at `x`.
    #[inline(always)]
    fn add_changes<S: Simd>(&self, simd: S, x: usize, blocks: Range<usize>, sums: &mut [f32x16<S>; 2]) {
        let couplings = &self.block_couplings[x / BLOCK - blocks.end..][..blocks.len()];
        for (changes, couplings) in self.changes[blocks].iter().zip(couplings.iter().rev()) {
            for i in 0..BLOCK {
                sums[i % 2] = couplings[i].load(simd).mul_add(repeated(simd, changes[i]), sums[i % 2]);
            }
        }
    }
}

impl<C: RowConvolution> FieldSource for RowWise<C> {
    fn begin_row(&mut self, y: usize) {
        self.convolution.field_of_row(y, &mut self.field[..self.size.next_multiple_of(LANES)]);
        self.changes.fill(Block::default());
        self.pairs += self.pairs_per_row;
    }

    fn open_block(&mut self, first: Site) -> (&Block, &mut Block) {
        dispatch!(self.level, simd => self.correct_block(simd, first.x));
        (cast_ref(&self.corrected), &mut self.changes[first.x / BLOCK])
    }

    fn end_row(&mut self, y: usize, spins: &Spins) {
        self.convolution.set_row(y, spins.row(y));
    }

    fn pair_evaluations(&self) -> u64 {
        self.pairs
    }

    fn saved_fields(&self) -> Vec<Vec2> {
        [&self.field[..self.size], &self.changes.as_flattened()[..self.size]].concat()
    }

    fn restore(&mut self, saved: &[Vec2]) {
        let (field, changes) = saved.split_at(self.size);
        self.field[..self.size].copy_from_slice(field);
        self.changes.as_flattened_mut()[..self.size].copy_from_slice(changes);
    }
}

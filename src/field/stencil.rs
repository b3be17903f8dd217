//! The field of the box as a convolution over halo-padded rows.
//!
//! The four sites at (±X, ±Δy) share one tensor, up to the sign of D_xy. So the rows y ± Δy are
//! first added and subtracted, each such column is multiplied once, and the product goes to the two
//! sites at ∓X. That is one multiplication for each site of the box instead of four, and the inner
//! loop reads only aligned vectors. A vector holds (x, y) pairs, so it serves H_x and H_y at once.

use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};
use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::row_wise::RowConvolution;
use crate::{
    model::{Couplings, Geometry, NearBox, Offset, Vec2},
    support::simd::{LANES, Lanes},
};

/// Native vectors worked on at once: their sums fill half of the registers of AVX2.
const SPAN: usize = 4;
/// The sites in a span of the widest vectors.
const WIDEST_SPAN: usize = SPAN * LANES / 2;

/// The four sites at (±X, ±Δy).
#[derive(Clone, Copy, Default, PartialEq)]
struct Tap {
    /// (D_xx, D_yy), as one word for one broadcast.
    diagonal: u64,
    xy: f32,
}

/// The rows whose sites lie at whole X, or those whose sites lie half way between.
struct RowSet {
    /// Their Δy, from 0 or 1 up.
    dys: Vec<i32>,
    /// Where column 0 of the rows y + Δy and y − Δy is stored, for the row y in hand.
    /// From 32 bits, the end of a span cannot overflow, which saves a bounds check.
    starts: Vec<[u32; 2]>,
    /// For each vector of the span in hand: above plus below, then above minus below with x and y swapped.
    mirrored: Vec<[Lanes; 2 * SPAN]>,
}

/// A page of memory. A store across the edge of one is very slow, so a short row is kept within it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(4096))]
struct Page([Vec2; PAGE]);
const PAGE: usize = 4096 / size_of::<Vec2>();

pub struct Stencil {
    level: Level,
    geometry: Geometry,
    /// For n from 0 up, the taps at X = n and at X = n + ½: one for each row of their set, as far as the box goes.
    taps: Vec<[Vec<Tap>; 2]>,
    sets: [RowSet; 2],
    halo: usize,
    /// The length of a padded row.
    width: usize,
    rows: Vec<Vec2>,
    /// A padded row of fields.
    sums: Vec<Page>,
    box_size: u64,
}

impl Stencil {
    pub fn new(level: Level, couplings: &Couplings, near: NearBox) -> Self {
        let geometry = couplings.torus();
        let (size, half_steps) = (geometry.size() as i32, geometry.grid().half_steps());
        let rows_in_reach = near.offsets().map(|offset| offset.dy + 1).max().unwrap_or(0);
        let rows_in_reach = rows_in_reach.min(couplings.geometry().size() as i32);
        let sets = [0, 1].map(|parity| {
            let dys: Vec<_> = (0..rows_in_reach).filter(|dy| half_steps * dy % 2 == parity).collect();
            RowSet { starts: vec![[0; 2]; dys.len()], mirrored: vec![Default::default(); dys.len()], dys }
        });
        let taps_at = |two_x: i32| -> Vec<Tap> {
            // On a mirror line, or half way round the lattice, two of the four sites are one.
            let share = |coordinate: i32| if coordinate % size == 0 { 0.5 } else { 1.0 };
            let tap = |&dy: &i32| {
                let offset = Offset::new((two_x - half_steps * dy) / 2, dy);
                let d = couplings.within(near, offset).scaled(share(two_x) * share(2 * dy));
                Tap { diagonal: cast([d.xx, d.yy]), xy: d.xy }
            };
            let dys = if two_x <= size { &sets[two_x as usize % 2].dys[..] } else { &[] };
            let count = dys.iter().rposition(|dy| tap(dy) != Tap::default()).map_or(0, |last| last + 1);
            dys[..count].iter().map(tap).collect()
        };
        let mut taps: Vec<_> = (0..=size / 2).map(|n| [taps_at(2 * n), taps_at(2 * n + 1)]).collect();
        while taps.pop_if(|taps| taps.iter().all(Vec::is_empty)).is_some() {}

        let halo = taps.len().max(rows_in_reach as usize / 2);
        let width = geometry.size() + 2 * halo;
        Self {
            level,
            geometry,
            taps,
            sets,
            halo,
            width,
            // The last span of a row may reach past its end.
            rows: vec![Vec2::ZERO; width * geometry.size() + WIDEST_SPAN],
            sums: vec![Page::zeroed(); (width + WIDEST_SPAN).div_ceil(PAGE)],
            box_size: near.site_count().min(couplings.geometry().site_count()) as u64,
        }
    }

    #[inline(always)]
    fn convolve<S: Simd>(&mut self, simd: S) {
        for x in (0..self.geometry.size()).step_by(span::<S>()) {
            self.mirror_rows(simd, x);
            self.add_span(simd, x);
        }
    }

    /// Fills `starts`. For an odd Δy on the triangular grid, column x lies half a step right of site x.
    fn find_rows(&mut self, y: usize) {
        let (size, half_steps) = (self.geometry.size(), self.geometry.grid().half_steps() as usize);
        // Subtracting L wraps round to a huge number unless y has passed the edge.
        let start = |y: usize| self.width * y.min(y.wrapping_sub(size)) + self.halo;
        for set in &mut self.sets {
            for (starts, &dy) in set.starts.iter_mut().zip(&set.dys) {
                let (dy, shift) = (dy as usize, half_steps * dy as usize);
                *starts = [start(y + dy) - shift / 2, start(y + size - dy) + shift.div_ceil(2)]
                    .map(|start| start as u32);
            }
        }
    }

    /// Fills `mirrored` for the span of columns from `x` on, with zeros past the end of the row.
    #[inline(always)]
    fn mirror_rows<S: Simd>(&mut self, simd: S, x: usize) {
        let (left_in_row, rows) = (self.geometry.size() - x, &self.rows[x..]);
        for set in &mut self.sets {
            for (starts, mirrored) in set.starts.iter().zip(&mut set.mirrored) {
                let [above, below] = starts.map(|start| &rows[start as usize..start as usize + span::<S>()]);
                for v in 0..SPAN {
                    let (above, below) = (vector(simd, above, v), vector(simd, below, v));
                    store(above + below, cast_slice_mut(mirrored), 2 * v);
                    store(swapped::<S>(above - below), cast_slice_mut(mirrored), 2 * v + 1);
                }
            }
        }
        if left_in_row < span::<S>() {
            let (zero, columns) =
                (S::f32s::splat(simd, 0.0), S::f32s::from_fn(simd, |lane| (lane / 2) as f32));
            for set in &mut self.sets {
                for mirrored in &mut set.mirrored {
                    for index in 0..2 * SPAN {
                        let inside =
                            columns.simd_lt(left_in_row as f32 - (index / 2 * S::f32s::LEN / 2) as f32);
                        store(
                            inside.select(vector(simd, cast_slice(mirrored), index), zero),
                            cast_slice_mut(mirrored),
                            index,
                        );
                    }
                }
            }
        }
    }

    /// Adds to `sums` what the span of columns from `x` on exerts.
    #[inline(always)]
    fn add_span<S: Simd>(&mut self, simd: S, x: usize) {
        let (centre, sums) = (self.halo + x, cast_slice_mut::<_, Vec2>(&mut self.sums));
        // The products at X belong ⌊X⌋ sites to the left and ⌈X⌉ to the right, so each place takes those of two X.
        let mut carried = [S::f32s::splat(simd, 0.0); SPAN];
        for (n, [whole, half]) in self.taps.iter().enumerate() {
            let right = &mut sums[centre + n..][..span::<S>()];
            for (v, [even, odd]) in products(simd, whole, &self.sets[0]).into_iter().enumerate() {
                store(even - odd + (carried[v] + vector(simd, right, v)), right, v);
                carried[v] = even + odd;
            }
            let left = &mut sums[centre - n..][..span::<S>()];
            for (v, [even, odd]) in products(simd, half, &self.sets[1]).into_iter().enumerate() {
                store(even + odd + (carried[v] + vector(simd, left, v)), left, v);
                carried[v] = even - odd;
            }
        }
        let right = &mut sums[centre + self.taps.len()..][..span::<S>()];
        for (v, carried) in carried.into_iter().enumerate() {
            store(carried + vector(simd, right, v), right, v);
        }
    }
}

/// Σ_Δy D·S at one X, for each vector of a span: the part that is even in X, and the part that is odd.
#[inline(always)]
fn products<S: Simd>(simd: S, taps: &[Tap], set: &RowSet) -> [[S::f32s; 2]; SPAN] {
    let mut parts = [[S::f32s::splat(simd, 0.0); 2]; SPAN];
    let mut terms = taps.iter().zip(&set.mirrored[..taps.len()]);
    // The loop is short, so it pays to take its first term apart.
    let Some((tap, mirrored)) = terms.next() else { return parts };
    add_tap::<S, true>(simd, tap, mirrored, &mut parts);
    for (tap, mirrored) in terms {
        add_tap::<S, false>(simd, tap, mirrored, &mut parts);
    }
    parts
}

#[inline(always)]
fn add_tap<S: Simd, const IS_FIRST: bool>(
    simd: S,
    tap: &Tap,
    mirrored: &[Lanes],
    parts: &mut [[S::f32s; 2]; SPAN],
) {
    let couplings = [S::u64s::splat(simd, tap.diagonal).bitcast(), S::f32s::splat(simd, tap.xy)];
    for (index, part) in parts.as_flattened_mut().iter_mut().enumerate() {
        let (spins, coupling) = (vector(simd, cast_slice(mirrored), index), couplings[index % 2]);
        *part = if IS_FIRST { spins * coupling } else { spins.mul_add(coupling, *part) };
    }
}

/// The sites in a span.
const fn span<S: Simd>() -> usize {
    SPAN * S::f32s::LEN / 2
}

/// The native vector with this index.
#[inline(always)]
fn vector<S: Simd>(simd: S, pairs: &[Vec2], index: usize) -> S::f32s {
    S::f32s::from_slice(simd, &cast_slice(pairs)[index * S::f32s::LEN..][..S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd, V: SimdBase<S, Element = f32>>(vector: V, pairs: &mut [Vec2], index: usize) {
    vector.store_slice(&mut cast_slice_mut(pairs)[index * V::LEN..][..V::LEN]);
}

/// (y, x) for each (x, y).
#[inline(always)]
fn swapped<S: Simd>(pairs: S::f32s) -> S::f32s {
    let bytes = S::u8s::from_fn(pairs.token(), |byte| (byte % 16) as u8 ^ 4);
    pairs.swizzle_dyn_within_blocks(bytes)
}

impl RowConvolution for Stencil {
    fn field_of_row(&mut self, y: usize, field: &mut [Vec2]) {
        let (halo, size) = (self.halo, self.geometry.size());
        self.find_rows(y);
        cast_slice_mut(&mut self.sums)[..self.width + WIDEST_SPAN].fill(Vec2::ZERO);
        dispatch!(self.level, simd => self.convolve(simd));
        // What fell into the halos belongs at the other end of the row.
        let (before, row) = cast_slice::<_, Vec2>(&self.sums).split_at(halo);
        field[..size].copy_from_slice(&row[..size]);
        field[size - halo..size].iter_mut().zip(before).for_each(|(field, &sum)| *field += sum);
        field[..halo].iter_mut().zip(&row[size..]).for_each(|(field, &sum)| *field += sum);
    }

    fn set_row(&mut self, y: usize, spins: &[Vec2]) {
        let (halo, size) = (self.halo, spins.len());
        let row = &mut self.rows[self.width * y..][..self.width];
        row[..halo].copy_from_slice(&spins[size - halo..]);
        row[halo..halo + size].copy_from_slice(spins);
        row[halo + size..].copy_from_slice(&spins[..halo]);
    }

    fn terms_per_row(&self) -> u64 {
        self.box_size * self.geometry.size() as u64
    }
}

//! The field of the box as a convolution over halo-padded rows.
//!
//! The four sites at (±X, ±Δy) share one tensor, up to the sign of D_xy. So the rows y ± Δy are
//! first added and subtracted, each such column is multiplied once, and the product goes to the two
//! sites at ∓X. That is one multiplication for each site of the box instead of four, and the inner
//! loop reads only aligned vectors.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{Level, Simd, dispatch, prelude::*};

use super::row_wise::RowConvolution;
use crate::{
    model::{Couplings, Geometry, NearBox, Offset, Tensor, Vec2},
    support::simd::{LANES, Lanes},
};

/// Vectors worked on at once: their sums fill half of the registers of AVX-512. Other CPUs have room for two.
const WIDEST_SPAN: usize = 4;

/// The four sites at (±X, ±`dy`).
struct Tap {
    dy: u32,
    tensor: Tensor<f32>,
}

pub struct Stencil {
    level: Level,
    geometry: Geometry,
    /// The taps by 2X, from 0 up.
    taps: Vec<Vec<Tap>>,
    halo: usize,
    /// The length of a padded row of one component.
    width: usize,
    /// For each y, a padded row of S_x and then one of S_y.
    rows: Vec<f32>,
    /// By Δy, for each vector of the span in hand: above plus below for S_x and S_y, then above minus below.
    mirrored: Vec<[Lanes; 4 * WIDEST_SPAN]>,
    /// A padded row of H_x and one of H_y.
    sums: [Vec<f32>; 2],
    box_size: u64,
}

impl Stencil {
    pub fn new(level: Level, couplings: &Couplings, near: NearBox) -> Self {
        let geometry = couplings.torus();
        let (size, half_steps) = (geometry.size() as i32, geometry.grid().half_steps());
        let rows_in_reach = near.offsets().map(|offset| offset.dy + 1).max().unwrap_or(0);
        let rows_in_reach = rows_in_reach.min(couplings.geometry().size() as i32);
        let taps_at = |two_x: i32| -> Vec<Tap> {
            // On a mirror line, or half way round the lattice, two of the four sites are one.
            let share = |coordinate: i32| if coordinate % size == 0 { 0.5 } else { 1.0 };
            let rows = (0..rows_in_reach).filter(|dy| (two_x - half_steps * dy) % 2 == 0);
            let offsets = rows.map(|dy| Offset::new((two_x - half_steps * dy) / 2, dy));
            let tap = |offset: Offset| Tap {
                dy: offset.dy as u32,
                tensor: couplings.at(offset).scaled(share(two_x) * share(2 * offset.dy)),
            };
            offsets.filter(|&offset| near.contains(offset)).map(tap).collect()
        };
        let mut taps: Vec<_> = (0..=size).map(taps_at).collect();
        // One empty X at the end takes in what the last one carries over.
        taps.resize_with(taps.iter().rposition(|taps| !taps.is_empty()).map_or(0, |last| last + 2), Vec::new);

        let halo = taps.len().max(rows_in_reach as usize) / 2;
        let width = geometry.size().next_multiple_of(LANES) + 2 * halo;
        Self {
            level,
            geometry,
            taps,
            halo,
            width,
            rows: vec![0.0; 2 * width * geometry.size()],
            mirrored: vec![Default::default(); rows_in_reach as usize],
            sums: [vec![0.0; width], vec![0.0; width]],
            box_size: near.site_count().min(couplings.geometry().site_count()) as u64,
        }
    }

    #[inline(always)]
    fn convolve<S: Simd>(&mut self, simd: S, y: usize, field: &mut [Vec2]) {
        self.sums.iter_mut().for_each(|sums| sums.fill(0.0));
        let mut x = 0;
        while x < field.len() {
            x += match (field.len() - x) / S::f32s::LEN {
                WIDEST_SPAN.. if S::f32s::LEN == LANES => self.add_span::<S, WIDEST_SPAN>(simd, x, y),
                1 if S::f32s::LEN == LANES => self.add_span::<S, 1>(simd, x, y),
                _ => self.add_span::<S, 2>(simd, x, y),
            };
        }
        let (halo, size) = (self.halo, self.geometry.size());
        for sums in &mut self.sums {
            // What fell into the halos belongs at the other end of the row.
            for i in 0..halo {
                sums[size + i] += sums[i];
                sums[halo + i] += sums[halo + size + i];
            }
        }
        let [xs, ys] = &self.sums;
        for ((field, &x), &y) in field.iter_mut().zip(&xs[halo..]).zip(&ys[halo..]) {
            *field = Vec2::new(x, y);
        }
    }

    /// Adds what the columns of so many native vectors from `x` on exert on row `y`, and returns their number.
    #[inline(always)]
    fn add_span<S: Simd, const VECTORS: usize>(&mut self, simd: S, x: usize, y: usize) -> usize {
        self.mirror_rows::<S, VECTORS>(simd, x, y);
        let width = S::f32s::LEN;
        let [sums_x, sums_y] = &mut self.sums;
        let mut carried = [[S::f32s::splat(simd, 0.0); 2]; VECTORS];
        for (two_x, taps) in self.taps.iter().enumerate() {
            // The parts of H_x and H_y that are even in X, then those that are odd.
            let mut parts = [[S::f32s::splat(simd, 0.0); 4]; VECTORS];
            for &Tap { dy, tensor: Tensor { xx, xy, yy } } in taps {
                let mirrored = cast_slice(&self.mirrored[dy as usize]);
                for (v, part) in parts.iter_mut().enumerate() {
                    part[0] = vector(simd, mirrored, 4 * v).mul_add(xx, part[0]);
                    part[1] = vector(simd, mirrored, 4 * v + 1).mul_add(yy, part[1]);
                    part[2] = vector(simd, mirrored, 4 * v + 3).mul_add(xy, part[2]);
                    part[3] = vector(simd, mirrored, 4 * v + 2).mul_add(xy, part[3]);
                }
            }
            // The products belong ⌊X⌋ sites to the left and ⌈X⌉ to the right. One of the two places
            // is also that of the X before, and the other waits for the X after.
            let (start, sign) = match two_x % 2 {
                0 => (self.halo + x + two_x / 2, -1.0),
                _ => (self.halo + x - two_x / 2, 1.0),
            };
            let (xs, ys) = (&mut sums_x[start..][..VECTORS * width], &mut sums_y[start..][..VECTORS * width]);
            for (v, (part, carried)) in parts.iter().zip(&mut carried).enumerate() {
                let lanes = v * width..(v + 1) * width;
                let (hx, hy) = (part[2].mul_add(sign, part[0]), part[3].mul_add(sign, part[1]));
                (hx + carried[0] + vector(simd, xs, v)).store_slice(&mut xs[lanes.clone()]);
                (hy + carried[1] + vector(simd, ys, v)).store_slice(&mut ys[lanes]);
                *carried = [part[2].mul_add(-sign, part[0]), part[3].mul_add(-sign, part[1])];
            }
        }
        VECTORS * width
    }

    /// Fills `mirrored`. For an odd Δy on the triangular grid, column x lies half a step right of site x.
    #[inline(always)]
    fn mirror_rows<S: Simd, const VECTORS: usize>(&mut self, simd: S, x: usize, y: usize) {
        let (width, left_in_row) = (S::f32s::LEN, self.geometry.size() as f32 - x as f32);
        let half_steps = self.geometry.grid().half_steps() as usize;
        let zero = S::f32s::splat(simd, 0.0);
        let lanes = S::f32s::from_fn(simd, |lane| lane as f32);
        for (dy, mirrored) in self.mirrored.iter_mut().enumerate() {
            let start = |dy| 2 * self.width * self.geometry.wrap(y as i32 + dy) + self.halo + x;
            let shift = half_steps * dy;
            let (above, below) = (start(dy as i32) - shift / 2, start(-(dy as i32)) + shift.div_ceil(2));
            for component in 0..2 {
                let above = &self.rows[above + component * self.width..][..VECTORS * width];
                let below = &self.rows[below + component * self.width..][..VECTORS * width];
                for v in 0..VECTORS {
                    let (above, below) = (vector(simd, above, v), vector(simd, below, v));
                    let inside = lanes.simd_lt(left_in_row - (v * width) as f32);
                    for (index, value) in [(component, above + below), (2 + component, above - below)] {
                        let place = &mut cast_slice_mut(mirrored)[(4 * v + index) * width..][..width];
                        inside.select(value, zero).store_slice(place);
                    }
                }
            }
        }
    }
}

/// The native vector with this index.
#[inline(always)]
fn vector<S: Simd>(simd: S, floats: &[f32], index: usize) -> S::f32s {
    S::f32s::from_slice(simd, &floats[index * S::f32s::LEN..][..S::f32s::LEN])
}

impl RowConvolution for Stencil {
    fn field_of_row(&mut self, y: usize, field: &mut [Vec2]) {
        dispatch!(self.level, simd => self.convolve(simd, y, field));
    }

    fn set_row(&mut self, y: usize, spins: &[Vec2]) {
        let (halo, size) = (self.halo, spins.len());
        let (xs, ys) = self.rows[2 * self.width * y..][..2 * self.width].split_at_mut(self.width);
        for ((x, y), spin) in xs[halo..].iter_mut().zip(&mut ys[halo..]).zip(spins) {
            (*x, *y) = (spin.x, spin.y);
        }
        for row in [xs, ys] {
            row.copy_within(size..size + halo, 0);
            row.copy_within(halo..2 * halo, halo + size);
        }
    }

    fn terms_per_row(&self) -> u64 {
        self.box_size * self.geometry.size() as u64
    }
}

//! Far factors side by side in the lanes of a vector.

use bytemuck::{cast, cast_slice};
use fearless_simd::{Simd, f32x4, f32x8, i16x16, mask32x8, prelude::*, u16x16, u32x4, u32x8, u64x2};

use super::factors::{Factor, Factors};
use crate::model::{Site, Spins, Vec2};

/// Factors looked at together.
pub const GROUP: usize = 8;

/// g_j/d_j of each factor in a group. None is longer than 1.
#[derive(Clone, Copy)]
pub struct UnitFields<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
}

impl<S: Simd> UnitFields<S> {
    #[inline(always)]
    pub fn dot(self, vector: Vec2) -> f32x8<S> {
        self.x.mul_add(vector.x, self.y * vector.y)
    }
}

/// The factors that fired. Lanes from `count` on are filler, with no events.
pub struct Candidates<S: Simd> {
    pub count: usize,
    /// True only if no other group follows for this move.
    pub is_last: bool,
    /// Their numbers among the [`Factors`].
    pub ids: u32x8<S>,
    /// The bounds d_j ≥ |g_j|.
    pub strengths: f32x8<S>,
    pub g: UnitFields<S>,
    /// Those that are no false alarm.
    pub real: mask32x8<S>,
    /// Their real events.
    pub events: f32x8<S>,
    /// True only if no lane has more than one.
    pub has_single_events: bool,
}

impl<S: Simd> Candidates<S> {
    /// Gives one event to each of the `real` lanes.
    #[inline(always)]
    pub(super) fn set_real(&mut self, real: mask32x8<S>) {
        self.real = real;
        self.events =
            real.select(f32x8::splat(self.strengths.simd, 1.0), f32x8::splat(self.strengths.simd, 0.0));
    }
}

/// Up to `N` drawn factors, one array for each of their parts.
pub struct Columns<const N: usize> {
    /// dx and dy, as [`halves`].
    offsets: [u32; N],
    xx: [f32; N],
    xy: [f32; N],
    yy: [f32; N],
    strengths: [f32; N],
    pub(super) ids: [u32; N],
}

impl<const N: usize> Default for Columns<N> {
    fn default() -> Self {
        Self { offsets: [0; N], xx: [0.0; N], xy: [0.0; N], yy: [0.0; N], strengths: [0.0; N], ids: [0; N] }
    }
}

impl<const N: usize> Columns<N> {
    #[inline(always)]
    pub fn set(&mut self, index: usize, &Factor { first, strength, id }: &Factor) {
        self.offsets[index] = halves(first.dx.into(), first.dy.into());
        (self.xx[index], self.xy[index], self.yy[index]) = (first.xx, first.xy, first.yy);
        self.strengths[index] = strength;
        self.ids[index] = id;
    }

    /// Fills in the four factors whose `ids` are set from `start` on. The `list` must be in the order of the ids.
    #[inline(always)]
    pub fn fill_four<S: Simd>(&mut self, simd: S, start: usize, list: &[Factor]) {
        let factors: [&Factor; 4] = std::array::from_fn(|i| &list[self.ids[start + i] as usize]);
        let lanes = start..start + 4;
        let terms: [u32; 16] = cast(factors.map(|factor| factor.first));
        let [offsets, xx, xy, yy] = u32x4::load_four_interleaved(simd, &terms);
        offsets.store_slice(&mut self.offsets[lanes.clone()]);
        f32x4::from_bits(xx).store_slice(&mut self.xx[lanes.clone()]);
        f32x4::from_bits(xy).store_slice(&mut self.xy[lanes.clone()]);
        f32x4::from_bits(yy).store_slice(&mut self.yy[lanes.clone()]);
        for (lane, factor) in lanes.zip(factors) {
            self.strengths[lane] = factor.strength;
        }
    }

    /// The fields on `site` of a group from `start` on. With tiles, only `count` are complete.
    /// If `few` are wanted, only the first half are.
    #[inline(always)]
    pub fn unit_fields<S: Simd>(
        &self,
        simd: S,
        (start, count): (usize, usize),
        few: bool,
        factors: &mut Factors,
        (spins, site): (&Spins, Site),
    ) -> UnitFields<S> {
        let lanes = start..start + GROUP;
        let size: u16x16<S> = u32x8::splat(simd, factors.sizes).bitcast();
        let offsets = u32x8::from_slice(simd, &self.offsets[lanes.clone()]);
        let places: u16x16<S> = (offsets + halves(site.x, site.y)).bitcast();
        // Subtracting L wraps round to a huge number unless the sum has passed the edge.
        let places: i16x16<S> = places.min(places - size).bitcast();
        let strides: i16x16<S> = u32x8::splat(simd, factors.strides).bitcast();
        let indices: [[u32; 4]; 2] = cast(places.pairwise_dot_product(strides).to_array());
        // As one word, a spin takes one load.
        let partners: &[[u8; 8]] = cast_slice(spins.as_slice());
        let partner = |index: u32| u64::from_ne_bytes(partners[index as usize]);
        let low = unzip(simd, indices[0].map(partner));
        let high = if few { low } else { unzip(simd, indices[1].map(partner)) };
        let (sx, sy) = (low.0.combine(high.0), low.1.combine(high.1));

        let xy = f32x8::from_slice(simd, &self.xy[lanes.clone()]);
        let mut g = UnitFields {
            x: sx.mul_add(f32x8::from_slice(simd, &self.xx[lanes.clone()]), xy * sy),
            y: sy.mul_add(f32x8::from_slice(simd, &self.yy[lanes]), xy * sx),
        };
        if factors.has_tiles() {
            std::hint::cold_path();
            let [x, y] = factors.rest_of_tiles(&self.ids[start..start + count], spins, site);
            g = UnitFields { x: g.x + f32x8::load_array(simd, x), y: g.y + f32x8::load_array(simd, y) };
        }
        g
    }

    /// The `count` factors from `start` on, as yet with no events.
    #[inline(always)]
    pub fn candidates<S: Simd>(&self, (start, count): (usize, usize), g: UnitFields<S>) -> Candidates<S> {
        let (simd, lanes) = (g.x.simd, start..start + GROUP);
        Candidates {
            count,
            is_last: count < GROUP,
            ids: u32x8::from_slice(simd, &self.ids[lanes.clone()]),
            strengths: f32x8::from_slice(simd, &self.strengths[lanes]),
            g,
            real: mask32x8::splat(simd, false),
            events: f32x8::splat(simd, 0.0),
            has_single_events: true,
        }
    }
}

/// x in the low half of a word and y in the high half. A torus has fewer than 2¹⁴ columns, so sums fit too.
#[inline(always)]
pub fn halves(x: usize, y: usize) -> u32 {
    (x | y << 16) as u32
}

/// The x parts of four spins, and their y parts.
#[inline(always)]
fn unzip<S: Simd>(simd: S, [a, b, c, d]: [u64; 4]) -> (f32x4<S>, f32x4<S>) {
    let first: f32x4<S> = u64x2::load_array(simd, [a, b]).bitcast();
    first.deinterleave(u64x2::load_array(simd, [c, d]).bitcast::<f32x4<S>>())
}

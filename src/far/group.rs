//! Far factors side by side in the lanes of a vector.

use bytemuck::cast;
use fearless_simd::{Simd, f32x8, prelude::*, u32x8};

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
    /// Real events; 0 for a false alarm.
    pub events: f32x8<S>,
}

/// Up to `N` drawn factors, one array for each of their parts.
pub struct Columns<const N: usize> {
    /// dx in the low half and dy in the high half.
    offsets: [u32; N],
    xx: [f32; N],
    xy: [f32; N],
    yy: [f32; N],
    strengths: [f32; N],
    ids: [u32; N],
}

impl<const N: usize> Default for Columns<N> {
    fn default() -> Self {
        Self { offsets: [0; N], xx: [0.0; N], xy: [0.0; N], yy: [0.0; N], strengths: [0.0; N], ids: [0; N] }
    }
}

impl<const N: usize> Columns<N> {
    #[inline(always)]
    pub fn set(&mut self, index: usize, &Factor { first, strength, id }: &Factor) {
        self.offsets[index] = u32::from(first.dx) | u32::from(first.dy) << 16;
        (self.xx[index], self.xy[index], self.yy[index]) =
            (first.tensor.xx, first.tensor.xy, first.tensor.yy);
        self.strengths[index] = strength;
        self.ids[index] = id;
    }

    /// The fields on `site` of a group from `start` on. With tiles, only `count` are complete.
    #[inline(always)]
    pub fn unit_fields<S: Simd>(
        &self,
        simd: S,
        (start, count): (usize, usize),
        factors: &mut Factors,
        (spins, site): (&Spins, Site),
    ) -> UnitFields<S> {
        let lanes = start..start + GROUP;
        let size = spins.geometry().size() as u32;
        let offsets = u32x8::from_slice(simd, &self.offsets[lanes.clone()]);
        let (x, y) = ((offsets & 0xffff) + site.x as u32, (offsets >> 16) + site.y as u32);
        // Subtracting L wraps round to a huge number unless the sum has passed the edge.
        let indices = (y.min(y - size) * size + x.min(x - size)).to_array();
        let mut partners = [0_u64; GROUP];
        for lane in 0..GROUP {
            partners[lane] = cast(spins.as_slice()[indices[lane] as usize]);
        }
        let [low, high]: [[f32; GROUP]; 2] = cast(partners);
        let (sx, sy) = f32x8::load_array(simd, low).deinterleave(f32x8::load_array(simd, high));

        let xy = f32x8::from_slice(simd, &self.xy[lanes.clone()]);
        let mut g = UnitFields {
            x: sx.mul_add(f32x8::from_slice(simd, &self.xx[lanes.clone()]), xy * sy),
            y: sy.mul_add(f32x8::from_slice(simd, &self.yy[lanes]), xy * sx),
        };
        if factors.has_tiles() {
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
            events: f32x8::splat(simd, 0.0),
        }
    }
}

//! The far factors that the stochastic cutoff keeps for one move.

use std::f32::consts::LN_2;

use fearless_simd::{Simd, f32x8, i32x8, mask32x8, prelude::*, u32x8};

use crate::{
    far::{Candidates, GROUP, UnitFields},
    model::Vec2,
    support::vector::Vector,
};

/// Room for the factors of moves that keep many, used again by every move.
pub struct KeptBuffer {
    /// d_j and the two parts of g_j/d_j, with room for a group past the last factor.
    columns: [Vec<f32>; 3],
    /// The latest move that kept each factor. False alarms write to a spare entry at the end.
    last_kept: Vec<u32>,
    this_move: u32,
}

impl KeptBuffer {
    pub fn new(factor_count: usize) -> Self {
        let columns = [(); 3].map(|()| vec![0.0; factor_count + GROUP]);
        Self { columns, last_kept: vec![0; factor_count + 1], this_move: 0 }
    }
}

/// A set: a factor with several real events is kept once. Unused lanes have d_j = 0.
pub struct KeptFactors<'a, S: Simd> {
    simd: S,
    /// With a box, most moves draw one group of distinct factors, which stays in registers.
    only_group: (f32x8<S>, UnitFields<S>),
    /// The x and y parts of Σ g_j, in eight shares.
    field: [f32x8<S>; 2],
    buffer: &'a mut KeptBuffer,
    /// The number of factors in the buffer, once it is in use.
    count: Option<usize>,
}

impl<'a, S: Simd> KeptFactors<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, buffer: &'a mut KeptBuffer) -> Self {
        let zero = f32x8::splat(simd, 0.0);
        Self {
            simd,
            only_group: (zero, UnitFields { x: zero, y: zero }),
            field: [zero; 2],
            buffer,
            count: None,
        }
    }

    /// Keeps those of a group that have a real event.
    #[inline(always)]
    pub fn add(&mut self, far: &Candidates<S>) {
        let (simd, real) = (self.simd, far.real);
        if self.count.is_none() && far.is_last && !has_repeats(far.ids, real) {
            self.only_group = (self.add_field(far, real), far.g);
            return;
        }
        let KeptBuffer { columns: [strengths, xs, ys], last_kept, this_move } = &mut *self.buffer;
        if self.count.is_none() {
            if *this_move == u32::MAX {
                last_kept.fill(0);
                *this_move = 0;
            }
            *this_move += 1;
        }
        let (last_kept, this_move) = (&mut last_kept[..], *this_move);
        let mut entries = real.select(far.ids, u32x8::splat(simd, last_kept.len() as u32 - 1)).to_array();
        for entry in &mut entries {
            *entry = std::mem::replace(&mut last_kept[*entry as usize], this_move);
        }
        let new = real & !u32x8::load_array(simd, entries).simd_eq(this_move);
        let count = self.count.unwrap_or(0);
        far.strengths.compress(new).store_slice(&mut strengths[count..count + GROUP]);
        far.g.x.compress(new).store_slice(&mut xs[count..count + GROUP]);
        far.g.y.compress(new).store_slice(&mut ys[count..count + GROUP]);
        self.count = Some(count + new.to_bitmask().count_ones() as usize);
        self.add_field(far, new);
    }

    /// Adds the g_j of the `kept` lanes, and returns their d_j.
    #[inline(always)]
    fn add_field(&mut self, far: &Candidates<S>, kept: mask32x8<S>) -> f32x8<S> {
        let d = kept.select(far.strengths, f32x8::splat(self.simd, 0.0));
        self.field = [d.mul_add(far.g.x, self.field[0]), d.mul_add(far.g.y, self.field[1])];
        d
    }

    /// Π_kept of a `fraction`(d_j, g_j/d_j) that is 1 where d_j = 0, as (a, w) with Π = exp(a)·w.
    #[inline(always)]
    pub fn product(&self, fraction: impl Fn(f32x8<S>, UnitFields<S>) -> [f32x8<S>; 2]) -> (f32, f32) {
        let Some(count) = self.count else {
            let [above, below] = fraction(self.only_group.0, self.only_group.1);
            // The denominator is known sooner, so its division need not wait.
            return (0.0, (above * below.recip()).reduce_product());
        };
        // The powers of two are counted apart, because a product of thousands of factors could underflow.
        let (simd, [strengths, xs, ys]) = (self.simd, &self.buffer.columns);
        let zero = f32x8::splat(simd, 0.0);
        let (mut product, mut powers) = (zero + 1.0, i32x8::splat(simd, 0));
        for lanes in (0..count).step_by(GROUP).map(|start| start..start + GROUP) {
            let (x, y) =
                (f32x8::from_slice(simd, &xs[lanes.clone()]), f32x8::from_slice(simd, &ys[lanes.clone()]));
            let d = f32x8::first_lanes(simd, count - lanes.start)
                .select(f32x8::from_slice(simd, &strengths[lanes]), zero);
            let [above, below] = fraction(d, UnitFields { x, y });
            let bits: i32x8<S> = (above / below * product).bitcast();
            let power = (bits >> 23) - 127;
            (product, powers) = ((bits - (power << 23)).bitcast(), powers + power);
        }
        (powers.reduce_sum() as f32 * LN_2, product.reduce_product())
    }

    /// Σ_kept g_j.
    #[inline(always)]
    pub fn field(&self) -> Vec2 {
        let [x, y] = self.field;
        let ((x0, x1), (y0, y1)) = (x.split(), y.split());
        let (low, high) = (x0 + x1).interleave(y0 + y1);
        let [x0, y0, x1, y1] = (low + high).to_array();
        Vec2::new(x0, y0) + Vec2::new(x1, y1)
    }
}

/// Whether two of the `chosen` lanes hold the same number.
#[inline(always)]
fn has_repeats<S: Simd>(ids: u32x8<S>, chosen: mask32x8<S>) -> bool {
    let ids = chosen.select(ids.bitcast(), i32x8::load_array(ids.simd, [-1, -2, -3, -4, -5, -6, -7, -8]));
    // Any two of eight lanes are at most four apart round a circle.
    let near = ids.simd_eq(ids.rotate_elements_left::<1>()) | ids.simd_eq(ids.rotate_elements_left::<2>());
    let far = ids.simd_eq(ids.rotate_elements_left::<3>()) | ids.simd_eq(ids.rotate_elements_left::<4>());
    (near | far).any_true()
}

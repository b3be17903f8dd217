//! One attempted move: what a rule is given, and what it may do.

use bytemuck::cast;
use fearless_simd::{Simd, f32x4, f64x2, prelude::*};

use crate::{
    far::{Candidates, FarPicker, Rates},
    model::{Site, Spins, Vec2},
    random::Random,
    sampler::{tally::Move, trace::Probe},
    support::simd::{LARGEST_EXPONENT, exp, twice},
};

/// Under this |H|², a field has no direction to reflect about.
const VANISHING_FIELD_SQUARED: f32 = 1e-30;

pub struct Verdict {
    pub proposal: Vec2,
    pub accepted: bool,
}

pub trait Rule: Send {
    /// Proposes a move and judges it. With all other spins fixed, this must obey detailed balance
    /// for the law ∝ exp(β·S·H), where H is the whole field: that of the box plus every far factor.
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict;
}

pub struct Attempt<'a, S, P, Q> {
    pub kind: Move,
    pub spin: Vec2,
    /// H_box, with h in it.
    pub field: Vec2,
    /// β = 1/T.
    pub beta: f32,
    pub random: &'a mut Random,
    pub simd: S,
    pub(super) site: Site,
    pub(super) spins: &'a Spins,
    pub(super) picker: &'a mut P,
    pub(super) probe: &'a mut Q,
}

impl<S: Simd, P: FarPicker, Q: Probe> Attempt<'_, S, P, Q> {
    /// S′: uniform on the circle, or 2(S·H)H/|H|² − S for H = `axis`.
    #[inline(always)]
    pub fn propose(&mut self, axis: Vec2) -> Vec2 {
        if self.kind == Move::Random {
            return self.random.direction();
        }
        self.probe.reflected_about(axis);
        let (spin, axis) = (twice(self.simd, self.spin), twice(self.simd, axis));
        let axis_squared = dot(axis, axis);
        // Renormalising keeps |S| = 1 over many reflections. Done on S and not S′, it overlaps the wait for H.
        let norm = dot(spin, spin).mul_add(-0.5, 1.5);
        let reflected = (axis * (norm + norm)).mul_sub(dot(spin, axis) / axis_squared, spin * norm);
        cast(axis_squared.simd_lt(VANISHING_FIELD_SQUARED).select(spin, reflected).bitcast::<f64x2<S>>()[0])
    }

    /// |S′ − S|. For a reflection about H_box it is 2|S × H|/|H|, which need not wait for S′.
    #[inline(always)]
    pub fn step(&self, proposal: Vec2) -> f32 {
        if self.kind == Move::Random {
            return (proposal - self.spin).length();
        }
        let (spin, axis) = (twice(self.simd, self.spin), twice(self.simd, self.field));
        let products = (spin + spin) * axis.reverse();
        ((products - products.reverse()).abs() / (dot(axis, axis) + VANISHING_FIELD_SQUARED).sqrt())[0]
    }

    /// −βΔE in `field`. It is 0 for a reflection, which must have been about that field.
    #[inline(always)]
    pub fn gain(&self, proposal: Vec2, field: Vec2) -> f32 {
        if self.kind == Move::Random { self.beta * (proposal - self.spin).dot(field) } else { 0.0 }
    }

    /// True with probability min(1, exp(`log_ratio`)·`weight`).
    #[inline(always)]
    pub fn weighted_test(&mut self, log_ratio: f32, weight: f32) -> bool {
        let [uniform, exponential] = self.random.uniform_and_exponential();
        self.probe.tested(log_ratio + weight.ln(), exponential);
        // Most reflections have no exponent, and so need neither `exp` nor `ln`.
        if log_ratio == 0.0 {
            return uniform <= weight;
        }
        exp(f32x4::splat(self.simd, (-exponential - log_ratio).min(LARGEST_EXPONENT)))[0] <= weight
    }

    /// True with probability min(1, exp(`log_ratio`)).
    #[inline(always)]
    pub fn metropolis_test(&mut self, log_ratio: f32) -> bool {
        let exponential = self.random.exponential();
        self.probe.tested(log_ratio, exponential);
        -log_ratio <= exponential
    }

    /// See [`FarPicker::pick`].
    #[inline(always)]
    pub fn pick_far(&mut self, rates: &impl Rates, mut visit: impl FnMut(&Candidates<S>)) -> bool {
        self.picker.pick(
            self.simd,
            self.spins,
            self.site,
            rates,
            #[inline(always)]
            |group| {
                self.probe.looked_at(group);
                visit(group);
            },
        )
    }
}

/// The dot product of two vectors that are held [`twice`], in every lane.
#[inline(always)]
fn dot<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> f32x4<S> {
    let products = a * b;
    products + products.rotate_elements_left::<1>()
}

//! One attempted move: what a rule is given, and what it may do.

use fearless_simd::Simd;

use crate::{
    far::{Candidates, FarPicker, Rates},
    model::{Site, Spins, Vec2},
    random::Random,
    sampler::{tally::Move, trace::Probe},
    support::simd::mul_add_pairs,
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
        let axis_squared = axis.dot(axis);
        if axis_squared < VANISHING_FIELD_SQUARED {
            return self.spin;
        }
        // Renormalising keeps |S| = 1 over many reflections. Done on S and not S′, it overlaps the wait for H.
        let spin = self.spin.renormalised();
        let scale = (spin + spin).dot(axis) / axis_squared;
        mul_add_pairs(self.simd, axis, Vec2::new(scale, scale), -spin)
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

//! One attempted move: what a rule is given, and what it may do.

use fearless_simd::Simd;

use crate::{
    far::{Candidates, FarPicker, Rates},
    model::{Site, Spins, Vec2},
    random::Random,
    support::simd::mul_add_pairs,
};

/// Under this |H|², a field has no direction to reflect about.
const VANISHING_FIELD_SQUARED: f32 = 1e-30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// A new direction, independent of the old one.
    Random,
    /// A reflection about the field.
    Overrelaxation,
}

pub struct Verdict {
    pub proposal: Vec2,
    pub accepted: bool,
}

pub trait Rule: Send {
    /// Proposes a move and judges it. With all other spins fixed, this must obey detailed balance
    /// for the law ∝ exp(β·S·H), where H is the whole field: that of the box plus every far factor.
    fn attempt<S: Simd>(
        &mut self,
        kind: Move,
        at: &mut Attempt<'_, S, impl FarPicker, impl Probe>,
    ) -> Verdict;
}

/// Watches a move. The probe of a plain sweep is `()`, which compiles to nothing.
pub trait Probe {
    fn reflected_about(&mut self, _field: Vec2) {}
    fn looked_at<S: Simd>(&mut self, _group: &Candidates<S>) {}
    fn tested(&mut self, _log_ratio: f32, _exponential: f32) {}
    fn decided(&mut self, _spin: Vec2, _field: Vec2, _proposal: Vec2, _accepted: bool) {}
}

impl Probe for () {}

pub struct Attempt<'a, S, P, Q> {
    pub spin: Vec2,
    /// H_box, with h in it.
    pub field: Vec2,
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
    pub fn propose(&mut self, kind: Move, axis: Vec2) -> Vec2 {
        if kind == Move::Random {
            return self.random.direction();
        }
        self.probe.reflected_about(axis);
        let axis_squared = axis.dot(axis);
        if axis_squared < VANISHING_FIELD_SQUARED {
            return self.spin;
        }
        // Renormalising first keeps rounding from piling up, and does not wait for the field.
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

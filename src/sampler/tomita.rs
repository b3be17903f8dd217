//! Tomita's method: with x_j = βΔE_j and α_j = α̃·2β·d_j, each far factor gets k_j events from a
//! Poisson law of mean α_j + [x_j]⁺. Accept with
//!
//! min(1, exp(−βΔE_box)·Π_j ((α_j + [−x_j]⁺)/(α_j + [x_j]⁺))^k_j).

use fearless_simd::{Simd, f32x8, prelude::*};

use super::attempt::{Attempt, Move, Probe, Rule, Verdict};
use crate::{
    far::{FarPicker, Need, Rates, UnitFields},
    model::Vec2,
    support::simd::ln_ratio,
};

pub struct Tomita {
    /// α̃.
    pub alpha: f32,
}

impl Rule for Tomita {
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        kind: Move,
        at: &mut Attempt<'_, S, impl FarPicker, impl Probe>,
    ) -> Verdict {
        let proposal = at.propose(kind, at.field);
        let (alpha, beta_change) = (self.alpha * 2.0 * at.beta, (proposal - at.spin) * at.beta);
        let (forward, backward) =
            (Events { alpha, beta_change }, Events { alpha, beta_change: -beta_change });
        // A sum of logarithms, because a product of thousands of factors could underflow.
        let mut log_product = f32x8::splat(at.simd, 0.0);
        at.pick_far(
            &forward,
            #[inline(always)]
            |far| {
                log_product += far.events * ln_ratio(backward.actual(far.g), forward.actual(far.g));
            },
        );
        let accepted = at.metropolis_test(beta_change.dot(at.field) + log_product.reduce_sum());
        Verdict { proposal, accepted }
    }
}

struct Events {
    /// α_j/d_j.
    alpha: f32,
    /// β(S′ − S).
    beta_change: Vec2,
}

impl Rates for Events {
    const NEED: Need = Need::Counts;

    #[inline(always)]
    fn bound(&self) -> f32 {
        self.alpha + self.beta_change.length()
    }

    /// α_j + [x_j]⁺.
    #[inline(always)]
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        g.dot(-self.beta_change).max(0.0) + self.alpha
    }
}

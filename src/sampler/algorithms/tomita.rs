//! Tomita's method: with x_j = βΔE_j and α_j = α̃·2β·d_j, each far factor gets k_j events from a
//! Poisson law of mean α_j + [x_j]⁺. Accept with
//!
//! min(1, exp(−βΔE_box)·Π_j ((α_j + [−x_j]⁺)/(α_j + [x_j]⁺))^k_j).

use fearless_simd::{Simd, f32x8, prelude::*};

use super::metropolis::Metropolis;
use crate::{
    far::{FarPicker, Need, Rates, UnitFields},
    model::Vec2,
    sampler::{
        chain::{Attempt, Chain, Rule, Verdict},
        description::{Description, Reach},
        story::{self, FarOutcome, MoveContext, Passage, Story},
        trace::{FarRecord, Probe},
    },
    support::simd::ln_ratio,
};

pub const DESCRIPTION: Description = Description {
    title: "Tomita",
    tooltip: "Far couplings are replaced by a few random events, which weigh for or against the move.",
    key: '4',
    is_in_paper: true,
    reach: Reach::Box,
    uses_alpha: true,
    nanoseconds_per_move: |load| 27.0 + load.box_field() + 6.3 * load.far_events() + load.measuring(),
    narrate,
    build: |input, from| match input.box_holds_all_exchange() {
        true => Chain::with_box(|_| Metropolis, input, from),
        false => Chain::with_box(|_| Tomita { alpha: input.tomita_alpha as f32 }, input, from),
    },
};

struct Tomita {
    /// α̃, in α_j = α̃·2β·d_j.
    alpha: f32,
}

impl Rule for Tomita {
    #[inline(always)]
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict {
        let proposal = at.propose(at.field);
        let (alpha, cost) = (self.alpha * 2.0 * at.beta, (at.spin - proposal) * at.beta);
        let rates = EventRates { alpha, cost, bound: alpha + at.beta * at.step(proposal) };
        let (mut log_ratio, mut weight) = (at.gain(proposal, at.field), 1.0);
        at.pick_far(
            &rates,
            #[inline(always)]
            |far| {
                let (above, below) = (-far.g.dot(cost).min(0.0) + alpha, rates.actual(far.g));
                // One group is multiplied out. The rest add logarithms, as thousands of factors could underflow.
                if far.is_last && far.has_single_events {
                    weight = far.real.select(above / below, f32x8::splat(below.simd, 1.0)).reduce_product();
                } else {
                    log_ratio += (far.events * ln_ratio(above, below)).reduce_sum();
                }
            },
        );
        let accepted = at.weighted_test(log_ratio, weight);
        Verdict { proposal, accepted }
    }
}

struct EventRates {
    /// α_j/d_j.
    alpha: f32,
    /// −β(S′ − S).
    cost: Vec2,
    /// α_j/d_j + β·|S′ − S|.
    bound: f32,
}

impl Rates for EventRates {
    const NEED: Need = Need::Counts;

    #[inline(always)]
    fn bound(&self) -> f32 {
        self.bound
    }

    /// α_j + [x_j]⁺.
    #[inline(always)]
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        g.dot(self.cost).max(0.0) + self.alpha
    }
}

fn narrate(scene: &MoveContext) -> Story {
    let passages = vec![
        scene.box_field(),
        scene.proposal(story::UNIFORM_PROPOSAL, story::REFLECTION_IN_BOX_FIELD),
        scene.far_spins(
            "Each real event weighs for the move or against it, by what the move does to that pair.",
        ),
        Passage::probability(
            "Each event brings a weight w, set by x = βΔE_j. Gains and losses can cancel.",
            vec![
                "w = (α + [−x]⁺)/(α + [x]⁺)".into(),
                "P = min(1, exp(−βΔE_box) · Π w)".into(),
                scene.ratio_with_product(scene.box_cost()),
                scene.chance(),
            ],
        ),
        scene.verdict(story::ACCEPTED, story::REJECTED),
    ];
    let fate = |far: &FarRecord| {
        if scene.cost_in(far.field) > 0.0 { FarOutcome::EventAgainst } else { FarOutcome::EventFor }
    };
    Story { passages, far: scene.far_notes(fate, |far| scene.far_cost(far)) }
}

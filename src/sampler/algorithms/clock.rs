//! The clock method: accept with exp(−β[ΔE_box]⁺)·Π_j exp(−β[ΔE_j]⁺).
//!
//! Factor j vetoes if a Poisson process of rate β[ΔE_j]⁺ fires. Its bound is β·|S′ − S|·d_j.

use fearless_simd::{Simd, f32x8};

use super::metropolis::Metropolis;
use crate::{
    far::{FarPicker, Need, Rates, UnitFields},
    model::Vec2,
    sampler::{
        chain::{Attempt, Chain, Rule, Verdict},
        description::{Description, Reach},
        story::{self, FarOutcome, MoveContext, Passage, Story, number},
        trace::Probe,
    },
};

pub const DESCRIPTION: Description = Description {
    title: "Clock",
    tooltip: "The box judges a move, and then any far spin may veto it. Only a few are ever asked.",
    key: '2',
    is_in_paper: true,
    reach: Reach::Box,
    uses_alpha: false,
    nanoseconds_per_move: |load| {
        21.0 + load.box_field() + 3.5 * load.far_events().min(4.0) + load.measuring()
    },
    narrate,
    build: |input, from| Chain::with_box(|_| Clock, input, from),
};

struct Clock;

impl Rule for Clock {
    #[inline(always)]
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict {
        // The box goes first, since its veto saves all far work.
        let Verdict { proposal, accepted: box_accepts } = Metropolis.attempt(at);
        let vetoes = VetoRates { cost: (at.spin - proposal) * at.beta, bound: at.beta * at.step(proposal) };
        Verdict { proposal, accepted: box_accepts && !at.pick_far(&vetoes, |_| {}) }
    }
}

struct VetoRates {
    /// −β(S′ − S).
    cost: Vec2,
    /// β·|S′ − S|.
    bound: f32,
}

impl Rates for VetoRates {
    const NEED: Need = Need::FirstEvent;

    #[inline(always)]
    fn bound(&self) -> f32 {
        self.bound
    }

    /// βΔE_j = −β(S′ − S)·g_j.
    #[inline(always)]
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        g.dot(self.cost)
    }
}

fn narrate(scene: &MoveContext) -> Story {
    let box_refused = scene.trace.test.is_some_and(|test| !test.passed());
    let mut far_spins = scene.far_spins(
        "One vetoes by how much the move would cost it; otherwise it was a false alarm. The first veto ends the search.",
    );
    if box_refused && scene.far_count() > 0 {
        far_spins.text = "The box has already refused the move, so no far spin is asked.".into();
    }
    let (far_factor, rejected) = match (box_refused, scene.trace.accepted) {
        (true, _) => ("far spins: not asked", story::REJECTED),
        (false, true) => ("far spins: no veto", story::REJECTED),
        (false, false) => ("far spins: one veto", "Rejected by a far spin's veto: the spin stays."),
    };
    let exponent = -scene.box_cost().max(0.0);
    let box_factor = format!("box: exp({}) = {}", number(exponent), number(exponent.exp()));
    let probability = Passage::probability(
        "Every factor must agree by itself; a gain in one cannot pay for a loss in another. The product over far spins is never computed: their vetoes sample it.",
        vec!["P = exp(−β[ΔE_box]⁺) · Π exp(−β[ΔE_j]⁺)".into(), box_factor, far_factor.into()],
    );
    let passages = vec![
        scene.box_field(),
        scene.proposal(story::UNIFORM_PROPOSAL, story::REFLECTION_IN_BOX_FIELD),
        far_spins,
        probability,
        scene.verdict(story::ACCEPTED, rejected),
    ];
    Story { passages, far: scene.far_notes(|_| FarOutcome::Veto, |far| scene.far_cost(far)) }
}

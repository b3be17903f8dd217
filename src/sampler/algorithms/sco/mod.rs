//! The stochastic cutoff method: keep each far factor with probability
//! q_j(S) = 1 − exp(−β(d_j − V_j(S))), where V_j = −S·g_j, and accept with
//!
//! min(1, exp(−β(ΔE_box + Σ_kept ΔE_j))·Π_kept q_j(S′)/q_j(S)).
//!
//! The product is the change of the kept factors' pseudopotentials.

mod kept;

use fearless_simd::{Simd, f32x8, prelude::*};

use self::kept::{KeptBuffer, KeptFactors};
use super::metropolis::Metropolis;
use crate::{
    far::{FarPicker, Need, Rates, UnitFields},
    model::Vec2,
    sampler::{
        chain::{Attempt, Chain, Rule, Verdict},
        description::{Description, Reach},
        story::{self, FarOutcome, MoveContext, Passage, Story, number},
        trace::{FarRecord, Probe},
    },
    support::simd::one_minus_exp,
};

pub const DESCRIPTION: Description = Description {
    title: "SCO",
    tooltip: "Stochastic cutoff: before each move, all but a few far couplings are switched off at random.",
    key: '3',
    is_in_paper: true,
    reach: Reach::BoxAndKeptFactors,
    uses_alpha: false,
    nanoseconds_per_move: |load| 27.0 + load.box_field() + 6.3 * load.far_events() + load.measuring(),
    narrate,
    build: |input, from| match input.box_holds_all_exchange() {
        true => Chain::with_box(|_| Metropolis, input, from),
        false => {
            Chain::with_box(|far| StochasticCutoff { buffer: KeptBuffer::new(far.list().len()) }, input, from)
        }
    },
};

struct StochasticCutoff {
    buffer: KeptBuffer,
}

impl Rule for StochasticCutoff {
    #[inline(always)]
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict {
        let beta = at.beta;
        let before = KeepRates { beta, spin: at.spin };
        let mut kept = KeptFactors::new(at.simd, &mut self.buffer);
        at.pick_far(
            &before,
            #[inline(always)]
            |far| kept.add(far),
        );

        let field = at.field + kept.field();
        let proposal = at.propose(field);
        let after = KeepRates { beta, spin: proposal };
        let (log_product, weight) = kept.product(
            #[inline(always)]
            |d, g| [after.q(d, g), before.q(d, g)],
        );
        let accepted = at.weighted_test(at.gain(proposal, field) + log_product, weight);
        Verdict { proposal, accepted }
    }
}

struct KeepRates {
    beta: f32,
    spin: Vec2,
}

impl KeepRates {
    /// q_j(S), kept above 0 for the logarithm, and far enough that its square does not underflow.
    #[inline(always)]
    fn q<S: Simd>(&self, d: f32x8<S>, g: UnitFields<S>) -> f32x8<S> {
        // β(d_j − V_j), with S multiplied in last, since S′ comes late.
        let d = d * self.beta;
        one_minus_exp((d * g.x).mul_add(self.spin.x, (d * g.y).mul_add(self.spin.y, d)).max(1e-17))
    }
}

impl Rates for KeepRates {
    const NEED: Need = Need::Factors;

    #[inline(always)]
    fn bound(&self) -> f32 {
        2.0 * self.beta
    }

    /// β(d_j − V_j).
    #[inline(always)]
    fn actual<S: Simd>(&self, g: UnitFields<S>) -> f32x8<S> {
        (g.dot(self.spin) + 1.0) * self.beta
    }
}

fn narrate(scene: &MoveContext) -> Story {
    let trace = scene.trace;
    let kept: f64 = trace.far.iter().filter(|far| far.events > 0).map(|far| scene.cost_in(far.field)).sum();
    let cost = if trace.axis.is_some() { 0.0 } else { scene.box_cost() + kept };
    let filled = scene.ratio_with_product(cost);
    let passages = vec![
        scene.box_field(),
        scene.far_spins("A bond is kept with probability q, most often where it is satisfied. All others are switched off."),
        scene.proposal(
            story::UNIFORM_PROPOSAL,
            "Overrelaxation reflects S about the field of the box and the kept bonds, which leaves their energy as it is.",
        ),
        Passage::probability(
            "The kept bonds join the box in ΔE. The product makes up for how they were chosen.",
            vec!["P = min(1, exp(−βΔE) · Π q(S′)/q(S))".into(), filled, scene.chance()],
        ),
        scene.verdict(story::ACCEPTED, story::REJECTED),
    ];
    let q = |far: &FarRecord| {
        let rate = f64::from(far.strength + trace.spin.dot(far.field)) / scene.temperature;
        format!("q = {}", number(-(-rate).exp_m1()))
    };
    Story { passages, far: scene.far_notes(|_| FarOutcome::KeptBond, q) }
}

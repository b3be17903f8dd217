//! Metropolis: accept with exp(−β[ΔE]⁺), where ΔE = −(S′ − S)·H.

use fearless_simd::Simd;

use crate::{
    far::FarPicker,
    field::FieldMethod,
    sampler::{
        chain::{Attempt, Chain, Rule, Verdict},
        description::{Description, Reach},
        story::{self, MoveContext, Story},
        tally::Move,
        trace::Probe,
    },
};

pub const DESCRIPTION: Description = Description {
    title: "Metropolis",
    tooltip: "Every spin's field is kept up to date, so each accepted move touches the whole lattice.",
    key: '1',
    is_in_paper: true,
    reach: Reach::WholeLattice,
    uses_alpha: false,
    nanoseconds_per_move: |load| {
        let updates = if load.dipolar > 0.0 { (load.size * load.size) as f64 } else { 0.0 };
        20.0 + load.acceptance() * 0.15 * updates + load.measuring()
    },
    narrate,
    build: |input, from| Chain::with_whole_field(Metropolis, FieldMethod::Cached, input, from),
};

pub struct Metropolis;

impl Rule for Metropolis {
    #[inline(always)]
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict {
        let proposal = at.propose(at.field);
        let energy_change = -(proposal - at.spin).dot(at.field);
        // A reflection about the field leaves the energy as it is.
        let accepted = at.kind == Move::Overrelaxation || at.metropolis_test(-at.beta * energy_change);
        Verdict { proposal, accepted }
    }
}

fn narrate(scene: &MoveContext) -> Story {
    let accepted =
        format!("Accepted. Now the fields of all {} other spins must be updated.", scene.other_spins());
    let source = "It is kept in memory, so reading it is free; keeping it true is not.";
    scene.whole_field_story(source, story::UNIFORM_PROPOSAL, &accepted)
}

//! Heat bath: draw S′ from its law ∝ exp(β·S′·H), and always accept.

use fearless_simd::Simd;

use crate::{
    far::FarPicker,
    field::FieldMethod,
    random::von_mises,
    sampler::{
        chain::{Attempt, Chain, Rule, Verdict},
        description::{Description, Reach},
        story::{ACCEPTED, FIELD_FROM_ROWS},
        tally::Move,
        trace::Probe,
    },
};

pub const DESCRIPTION: Description = Description {
    title: "Heat bath",
    tooltip: "Each spin is drawn afresh from its exact law, in fields from FFTs. Not in the paper.",
    key: '6',
    is_in_paper: false,
    reach: Reach::WholeLattice,
    uses_alpha: false,
    nanoseconds_per_move: |load| load.spectral_field() + 40.0 * load.random_share() + load.measuring(),
    narrate: |scene| scene.whole_field_story(FIELD_FROM_ROWS, PROPOSAL, ACCEPTED),
    build: |input, from| Chain::with_whole_field(HeatBath, FieldMethod::Spectral, input, from),
};

const PROPOSAL: &str = "S′ is drawn from its exact law, ∝ exp(β S′·H).";

struct HeatBath;

impl Rule for HeatBath {
    #[inline(always)]
    fn attempt<S: Simd>(&mut self, at: &mut Attempt<S, impl FarPicker, impl Probe>) -> Verdict {
        let proposal = match at.kind {
            Move::Random => von_mises(at.field * at.beta, at.random),
            Move::Overrelaxation => at.propose(at.field),
        };
        Verdict { proposal, accepted: true }
    }
}

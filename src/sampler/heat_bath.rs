//! Heat bath: draw S′ from its law ∝ exp(β·S′·H), and always accept.

use fearless_simd::Simd;

use super::attempt::{Attempt, Move, Probe, Rule, Verdict};
use crate::{far::FarPicker, random::von_mises};

pub struct HeatBath;

impl Rule for HeatBath {
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        kind: Move,
        at: &mut Attempt<'_, S, impl FarPicker, impl Probe>,
    ) -> Verdict {
        let proposal = match kind {
            Move::Random => von_mises(at.field * at.beta, at.random),
            Move::Overrelaxation => at.propose(kind, at.field),
        };
        Verdict { proposal, accepted: true }
    }
}

//! Metropolis: accept with exp(−β[ΔE]⁺), where ΔE = −(S′ − S)·H.

use fearless_simd::Simd;

use super::attempt::{Attempt, Move, Probe, Rule, Verdict};
use crate::far::FarPicker;

pub struct Metropolis;

impl Rule for Metropolis {
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        kind: Move,
        at: &mut Attempt<'_, S, impl FarPicker, impl Probe>,
    ) -> Verdict {
        let proposal = at.propose(kind, at.field);
        let energy_change = -(proposal - at.spin).dot(at.field);
        // A reflection about the field leaves the energy as it is.
        let accepted = kind == Move::Overrelaxation || at.metropolis_test(-at.beta * energy_change);
        Verdict { proposal, accepted }
    }
}

//! The loop over the sites of a block, which every algorithm shares.

use std::ops::Range;

use bytemuck::{cast, cast_ref, cast_slice};
use fearless_simd::{Simd, f32x16, prelude::*};

use super::attempt::{Attempt, Rule, Verdict};
use crate::{
    far::FarPicker,
    field::{BLOCK, Block},
    model::{Site, Spins, Vec2},
    random::Random,
    sampler::{
        tally::Move,
        trace::{Probe, Trace},
    },
    support::simd::{Lanes, load_at, mul_add_pairs, repeated, twice, with_eight_lanes},
};

/// What a move reads and writes, beside the field and the far factors.
pub struct System {
    /// On the torus.
    pub spins: Spins,
    pub random: Random,
    pub beta: f32,
    /// The uniform field h.
    pub uniform_field: Vec2,
    /// (D_xx, D_yy) to the sites from 8 places back in the row to 7 ahead; zero up to the spin itself.
    pub in_row: [Vec2; 2 * BLOCK],
    /// Working space: the fields of the block in hand.
    pub fields: Lanes,
}

/// The sites of one block to update.
pub struct BlockJob<'a> {
    pub first: Site,
    pub lanes: Range<usize>,
    pub kind: Move,
    /// Their fields before any of these moves.
    pub fields: &'a Block,
    /// S′ − S; zero until a move is accepted.
    pub changes: &'a mut Block,
    /// The number of empty sites among them, counted by the update.
    pub empty_sites: usize,
}

/// A rule with its picker, behind one dynamic call a block.
pub trait BlockUpdater: Send {
    /// Returns the number of moves accepted.
    fn update(&mut self, system: &mut System, job: &mut BlockJob) -> u64;

    /// The same moves by the same code, with a record of them.
    fn trace(&mut self, system: &mut System, job: &mut BlockJob, trace: &mut Trace) -> u64;

    fn picker(&self) -> &dyn FarPicker;

    fn picker_mut(&mut self) -> &mut dyn FarPicker;
}

pub struct RuleWithPicker<R, P> {
    pub rule: R,
    pub picker: P,
}

impl<R: Rule, P: FarPicker> RuleWithPicker<R, P> {
    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        kind: Move,
        system: &mut System,
        job: &mut BlockJob,
        probe: &mut impl Probe,
    ) -> u64 {
        // An accepted move adds D·(S′ − S) to the later sites of the block. The next site gets that term by
        // itself and the rest from `fields` as it was before, so it need not wait for the vector update.
        system
            .fields
            .store(f32x16::load_array(simd, cast(*job.fields)) + repeated(simd, system.uniform_field));
        let field_at = |fields: &Lanes, lane: usize| cast_ref::<_, Block>(fields)[lane % BLOCK];
        let mut field = job.fields[job.lanes.start] + system.uniform_field;
        let (first, mut accepted_count) = (job.first, 0);
        let first_index = system.spins.geometry().index(first);
        for lane in job.lanes.start..job.lanes.end.min(BLOCK) {
            let site = Site { x: first.x + lane, y: first.y };
            let bits = u64::from_ne_bytes(cast_slice(system.spins.as_slice())[first_index + lane]);
            // An empty site has x = y = ±0. The mask drops the sign bits, so one comparison tests both.
            if bits & 0x7fff_ffff_7fff_ffff == 0 {
                std::hint::cold_path();
                field = field_at(&system.fields, lane + 1);
                job.empty_sites += 1;
                continue;
            }
            let spin: Vec2 = cast(bits);
            let mut attempt = Attempt {
                kind,
                spin,
                field,
                beta: system.beta,
                random: &mut system.random,
                simd,
                site,
                spins: &system.spins,
                picker: &mut self.picker,
                probe,
            };
            let Verdict { proposal, accepted } = self.rule.attempt(&mut attempt);
            probe.decided(spin, field, proposal, accepted);

            field = field_at(&system.fields, lane + 1);
            // A branch, unlike a select, lets the CPU speculate on the next site while far factors are evaluated.
            if accepted {
                let change = proposal - spin;
                system.spins[site] = proposal;
                job.changes[lane] = change;
                let nearest = system.in_row[BLOCK + 1];
                field = mul_add_pairs(simd, proposal, nearest, field - spin.scaled_by(nearest));
                let couplings = load_at(simd, cast_slice(&system.in_row), 2 * (BLOCK - lane));
                system.fields.store(
                    couplings.mul_add(f32x16::block_splat(twice(simd, change)), system.fields.load(simd)),
                );
                accepted_count += 1;
            }
        }
        accepted_count
    }
}

impl<R: Rule, P: FarPicker> BlockUpdater for RuleWithPicker<R, P> {
    fn update(&mut self, system: &mut System, job: &mut BlockJob) -> u64 {
        // One copy of the loop for each kind of move.
        match job.kind {
            Move::Random => {
                with_eight_lanes!(simd => self.run(simd, Move::Random, system, job, &mut ()))
            }
            Move::Overrelaxation => {
                with_eight_lanes!(simd => self.run(simd, Move::Overrelaxation, system, job, &mut ()))
            }
        }
    }

    fn trace(&mut self, system: &mut System, job: &mut BlockJob, trace: &mut Trace) -> u64 {
        let accepted = with_eight_lanes!(simd => self.run(simd, job.kind, system, job, trace));
        trace.locate_far_sites(self.picker.factors());
        accepted
    }

    fn picker(&self) -> &dyn FarPicker {
        &self.picker
    }

    fn picker_mut(&mut self) -> &mut dyn FarPicker {
        &mut self.picker
    }
}

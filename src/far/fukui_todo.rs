//! Fukui–Todo sampling: one Poisson process of rate Σλ_j, its events placed by an alias table.
//!
//! The process runs on from site to site. Its waiting times have no memory, so each move still sees
//! an independent Poisson number of events, without a Poisson draw of its own.

use std::hint::cold_path;

use fearless_simd::{Simd, f32x4, f32x8, prelude::*, u64x2, u64x8};

use super::{
    Candidates, Factors, FarPicker, GROUP, Need, PickerState, Rates, UnitFields, Work, alias::AliasTable,
    group::Columns,
};
use crate::{
    model::{Site, Spins},
    random::{Batched, BatchedState, Generator, WideGenerator, exponentials},
    support::{simd::with_eight_lanes, vector::Vector},
};

/// Events drawn at a time.
const BATCH: usize = 256;
/// A batch plus one group, so that a vector load from the last event stays in bounds.
const PADDED: usize = BATCH + GROUP;

/// Nothing here depends on the spins, so events are drawn ahead in batches, and the cache misses
/// of a large table overlap.
struct Events {
    factors: Columns<PADDED>,
    /// An event is real if its uniform number is under (true rate)/λ_j.
    uniforms: [f32; PADDED],
    /// Since the last event of the batch before; infinite in the padding.
    times: [f32; PADDED],
    /// Working space: the random words that pick the factors.
    words: [u64; BATCH],
}

impl Events {
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, factors: &Factors, table: &AliasTable, generator: &mut Generator) {
        // In short loops, the CPU works on many events at once.
        let mut random = WideGenerator::<f32x8<S>>::new(simd, generator);
        for start in (0..BATCH).step_by(GROUP) {
            let lanes = start..start + GROUP;
            let words: u64x8<S> = random.bits().combine(random.bits()).bitcast();
            words.store_slice(&mut self.words[lanes.clone()]);
            random.uniform().store_slice(&mut self.uniforms[lanes.clone()]);
            random.uniform().store_slice(&mut self.times[lanes]);
        }
        // Each of these loops does arithmetic while it waits for a table.
        for lanes in (0..BATCH).step_by(GROUP).map(|start| start..start + GROUP) {
            exponentials(f32x8::from_slice(simd, &self.times[lanes.clone()]))
                .store_slice(&mut self.times[lanes.clone()]);
            table.draw(&self.words[lanes.clone()], &mut self.factors.ids[lanes]);
        }
        let (list, mut time) = (factors.list(), f32x4::splat(simd, 0.0));
        for start in (0..BATCH).step_by(4) {
            self.factors.fill_four(simd, start, list);
            let times = &mut self.times[start..start + 4];
            let sums = running_sums(f32x4::from_slice(simd, times)) + time;
            sums.store_slice(times);
            time = f32x4::splat(simd, sums[3]);
        }
    }
}

/// a, a + b, a + b + c and a + b + c + d, added so that rounding cannot put them out of order.
#[inline(always)]
fn running_sums<S: Simd>(waits: f32x4<S>) -> f32x4<S> {
    let pairs = waits + (waits.bitcast::<u64x2<S>>() << 32).bitcast::<f32x4<S>>();
    pairs + f32x4::splat(waits.simd, pairs[1]).shift_elements_right::<2>(0.0)
}

pub struct FukuiTodo {
    factors: Factors,
    table: AliasTable,
    /// Σ d_j.
    total_strength: f32,
    events: Batched<Events, BATCH>,
    /// The time that the process has reached, counted as in [`Events::times`].
    clock: f64,
    /// The fields of the next move's first group, fetched during this one, which hides the wait for its spins.
    prefetched: [[f32; GROUP]; 2],
    /// The site that they are for.
    prefetched_for: Option<Site>,
    /// Whether no far factor of the next site holds the spin that this move may change.
    can_prefetch: bool,
}

impl FukuiTodo {
    pub fn new(factors: Factors, generator: Generator) -> Self {
        let strengths: Vec<_> = factors.list().iter().map(|factor| f64::from(factor.strength)).collect();
        let events = Events {
            factors: Columns::default(),
            uniforms: [0.0; PADDED],
            times: [f32::INFINITY; PADDED],
            words: [0; BATCH],
        };
        Self {
            total_strength: strengths.iter().sum::<f64>() as f32,
            table: AliasTable::new(strengths),
            can_prefetch: factors.neighbours_are_in_box && !factors.has_tiles(),
            prefetched: Default::default(),
            prefetched_for: None,
            factors,
            events: Batched::new(generator, events),
            clock: 0.0,
        }
    }

    /// The next events of a move that takes `duration`, as far as a group or the batch goes. The clock stays
    /// at the start of the move until its last group.
    #[inline(always)]
    fn next_group<S: Simd, R: Rates>(
        &mut self,
        simd: S,
        at @ (spins, site): (&Spins, Site),
        rates: &R,
        duration: f32,
        is_first: bool,
    ) -> Candidates<S> {
        let (events, next) = self.events.peek(|generator, events| {
            with_eight_lanes!(simd => events.draw(simd, &self.factors, &self.table, generator));
        });
        // Prefetching pays only for SCO, whose proposal depends on the far factors.
        let prefetches = R::NEED == Need::Factors && is_first;
        let times = f32x8::from_slice(simd, &events.times[next..next + GROUP]);
        let due = (times - self.clock as f32).simd_lt(duration);
        let count = due.to_bitmask().count_ones() as usize;
        let g = if prefetches && self.prefetched_for.take() == Some(site) {
            let [x, y] = self.prefetched;
            UnitFields { x: f32x8::load_array(simd, x), y: f32x8::load_array(simd, y) }
        } else {
            let few = R::NEED == Need::FirstEvent && count <= GROUP / 2;
            events.factors.unit_fields(simd, (next, count), few, &mut self.factors, at)
        };
        let mut group = events.factors.candidates((next, count), g);
        let uniforms = f32x8::from_slice(simd, &events.uniforms[next..next + GROUP]);
        group.set_real(due & (uniforms * rates.bound()).simd_lt(rates.actual(g)));

        if R::NEED == Need::FirstEvent && group.real.any_true() {
            (group.count, group.is_last) = (group.real.to_bitmask().trailing_zeros() as usize + 1, true);
            group.set_real(group.real & f32x8::first_lanes(simd, group.count));
            // The later events were not examined and the process has no memory, so the next move starts here.
            let end = next + group.count;
            self.clock = if end < BATCH { events.times[end - 1].into() } else { 0.0 };
        } else if count == GROUP || next + count == BATCH {
            cold_path();
            group.is_last = false;
            if next + count == BATCH {
                self.clock -= f64::from(events.times[BATCH - 1]);
            }
        } else {
            group.is_last = true;
            let end = self.clock + f64::from(duration);
            // Rounding may leave it just before the start of a new batch.
            self.clock = if end > 0.0 { end } else { 0.0 };
            let site = Site { x: site.x + 1, ..site };
            if prefetches && self.can_prefetch && site.x < spins.geometry().size() {
                let g = events.factors.unit_fields(
                    simd,
                    (next + count, 0),
                    false,
                    &mut self.factors,
                    (spins, site),
                );
                (self.prefetched_for, self.prefetched) = (Some(site), [g.x.to_array(), g.y.to_array()]);
            }
        }
        self.events.consume(group.count);
        group
    }
}

impl FarPicker for FukuiTodo {
    #[inline(always)]
    fn pick<S: Simd, R: Rates>(
        &mut self,
        simd: S,
        spins: &Spins,
        site: Site,
        rates: &R,
        mut visit: impl FnMut(&Candidates<S>),
    ) -> bool {
        if self.factors.list().is_empty() {
            return false;
        }
        let duration = rates.bound() * self.total_strength;
        let mut group = self.next_group(simd, (spins, site), rates, duration, true);
        // With a box, one group is the rule. Kept out of the loop, it has all the registers.
        if !group.is_last {
            cold_path();
            while !group.is_last {
                // The next group is fetched first, so that the wait for its spins overlaps the visit.
                let next = self.next_group(simd, (spins, site), rates, duration, false);
                visit(&std::mem::replace(&mut group, next));
            }
        }
        visit(&group);
        R::NEED == Need::FirstEvent && group.real.any_true()
    }

    fn forget_spins(&mut self) {
        self.prefetched_for = None;
    }

    fn factors(&self) -> &Factors {
        &self.factors
    }

    fn work(&self) -> Work {
        let events = self.events.drawn();
        // Each event takes a factor, a uniform number and a waiting time.
        Work { pair_evaluations: events + self.factors.other_pairs, random_numbers: 3 * events }
    }

    fn state(&self) -> PickerState {
        PickerState { random: self.events.state(), clock: self.clock, batch: BATCH }
    }

    fn restore(&mut self, state: PickerState) -> Result<(), String> {
        if !(0.0..=1e4).contains(&state.clock) {
            return Err(format!("the far clock is {}, which no run can reach", state.clock));
        }
        self.events.restore(state.random.clone())?;
        self.clock = state.clock;
        if state.batch != BATCH {
            // Its events cannot be drawn again. The process has no memory, so it may start afresh.
            self.events.restore(BatchedState::unbatched(state.random.into_generator()?))?;
            self.clock = 0.0;
        }
        self.prefetched_for = None;
        Ok(())
    }
}

//! Fukui–Todo sampling: one Poisson process of rate Σλ_j, its events placed by an alias table.
//!
//! The process runs on from site to site. Its waiting times have no memory, so each move still sees
//! an independent Poisson number of events, without a Poisson draw of its own.

use fearless_simd::{Simd, f32x8, prelude::*};
use rand::Rng;

use super::{
    Candidates, Factors, FarPicker, GROUP, Need, PickerState, Rates, UnitFields, Work, alias::AliasTable,
    group::Columns,
};
use crate::{
    model::{Site, Spins},
    random::{BATCH, Batched, Generator, exponential, random_words, uniform},
    support::simd::{autovectorize, first_lanes},
};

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
}

impl Events {
    fn draw(&mut self, factors: &Factors, table: &AliasTable, generator: &mut Generator) {
        // A local copy of the generator stays in registers, where one behind a reference would not.
        let mut local = generator.clone();
        let (coins, waits) = (random_words(&mut local), random_words(&mut local));
        autovectorize!(for i in 0..BATCH {
            self.uniforms[i] = uniform(coins[i]);
            self.times[i] = exponential(waits[i]);
        });
        let (mut picks, mut time) = ([0; BATCH], 0.0);
        for (pick, wait) in picks.iter_mut().zip(&mut self.times) {
            *pick = table.draw(local.next_u64());
            time += *wait;
            *wait = time;
        }
        let list = factors.list();
        picks.iter().enumerate().for_each(|(i, &pick)| self.factors.set(i, &list[pick]));
        *generator = local;
    }
}

/// The first group of the next move, fetched during this one, which hides the wait for its spins.
struct Prefetched {
    site: Site,
    fields: [[f32; GROUP]; 2],
}

pub struct FukuiTodo {
    factors: Factors,
    table: AliasTable,
    /// Σ d_j.
    total_strength: f64,
    events: Batched<Events>,
    /// The time that the process has reached, counted as in [`Events::times`].
    clock: f64,
    prefetched: Option<Prefetched>,
    /// Whether no far factor of the next site holds the spin that this move may change.
    can_prefetch: bool,
}

impl FukuiTodo {
    pub fn new(factors: Factors, generator: Generator) -> Self {
        let strengths: Vec<_> = factors.list().iter().map(|factor| f64::from(factor.strength)).collect();
        let events =
            Events { factors: Columns::default(), uniforms: [0.0; PADDED], times: [f32::INFINITY; PADDED] };
        Self {
            total_strength: strengths.iter().sum(),
            table: AliasTable::new(strengths),
            can_prefetch: factors.neighbours_are_in_box && !factors.has_tiles(),
            prefetched: None,
            factors,
            events: Batched::new(generator, events),
            clock: 0.0,
        }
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
        let bound = rates.bound();
        let mut until = self.clock + f64::from(bound) * self.total_strength;
        loop {
            let (events, next) =
                self.events.peek(|generator, events| events.draw(&self.factors, &self.table, generator));
            let due = f32x8::from_slice(simd, &events.times[next..next + GROUP]).simd_lt(until as f32);
            let count = due.to_bitmask().count_ones() as usize;
            let g = match self.prefetched.take() {
                Some(Prefetched { site: expected, fields: [x, y] }) if expected == site => {
                    UnitFields { x: f32x8::load_array(simd, x), y: f32x8::load_array(simd, y) }
                }
                _ => events.factors.unit_fields(simd, (next, count), &mut self.factors, (spins, site)),
            };
            let mut group = events.factors.candidates((next, count), g);
            let uniforms = f32x8::from_slice(simd, &events.uniforms[next..next + GROUP]);
            let mut real = due & (uniforms * bound).simd_lt(rates.actual(group.g));

            let stopped = R::NEED == Need::FirstEvent && real.any_true();
            if stopped {
                // The later events were not examined and the process has no memory, so the next move starts here.
                group.count = real.to_bitmask().trailing_zeros() as usize + 1;
                real &= first_lanes(simd, group.count);
                until = events.times[next + group.count - 1].into();
            }
            group.events = real.select(f32x8::splat(simd, 1.0), group.events);
            let batch_is_spent = next + group.count == BATCH;
            group.is_last = stopped || (group.is_last && !batch_is_spent);
            // Prefetching pays only for SCO, whose proposal depends on the far factors.
            if R::NEED == Need::Factors && group.is_last && self.can_prefetch {
                let site = Site {
                    x: if site.x + 1 < spins.geometry().size() { site.x + 1 } else { site.x },
                    ..site
                };
                let g = events.factors.unit_fields(simd, (next + count, 0), &mut self.factors, (spins, site));
                self.prefetched = Some(Prefetched { site, fields: [g.x.to_array(), g.y.to_array()] });
            }
            visit(&group);

            if batch_is_spent {
                until = (until - f64::from(events.times[BATCH - 1])).max(0.0);
            }
            self.events.consume(group.count);
            if group.is_last {
                self.clock = until;
                return stopped;
            }
        }
    }

    fn forget_spins(&mut self) {
        self.prefetched = None;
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
        PickerState { random: self.events.state(), clock: self.clock }
    }

    fn restore(&mut self, state: PickerState) -> Result<(), String> {
        if !(0.0..=1e4).contains(&state.clock) {
            return Err(format!("the far clock is {}, which no run can reach", state.clock));
        }
        self.events.restore(state.random)?;
        self.clock = state.clock;
        self.prefetched = None;
        Ok(())
    }
}

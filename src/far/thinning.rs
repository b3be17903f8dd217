//! Dynamic thinning: walk the factors by falling λ, in geometric jumps.
//!
//! From factor j, every later one has a rate under λ_j. Give each a time slot of length λ_j and draw
//! an exponential time: the whole slots that it passes are the geometric jump, with
//! ĥ = 1 − exp(−λ_j). What is left of the time is under the true rate with probability
//! (1 − exp(−true rate))/ĥ, which is the confirmation. So one random number does both.

use fearless_simd::{Simd, f32x8, prelude::*};
use rand_distr::{Distribution, Exp1, Poisson};

use super::{Candidates, Factors, FarPicker, GROUP, Need, PickerState, Rates, Work, group::Columns};
use crate::{
    model::{Site, Spins},
    random::{BatchedState, Generator},
};

/// Above this mean, one Poisson draw is cheaper than counting waiting times.
const MOST_EVENTS_COUNTED_SINGLY: f64 = 12.0;

pub struct Thinning {
    factors: Factors,
    generator: Generator,
    work: Work,
    /// The factors that the latest jumps landed on, and the time left over from each jump.
    landed: Columns<GROUP>,
    leftovers: [f32; GROUP],
}

impl Thinning {
    pub fn new(mut factors: Factors, generator: Generator) -> Self {
        factors.sort_by_falling_strength();
        Self {
            factors,
            generator,
            work: Work::default(),
            landed: Columns::default(),
            leftovers: [0.0; GROUP],
        }
    }

    /// In double precision, because the furthest factors have slots as short as 10⁻¹⁰.
    #[inline(always)]
    fn exponential(&mut self) -> f64 {
        self.work.random_numbers += 1;
        Exp1.sample(&mut self.generator)
    }

    /// Makes up to `most` jumps from position `next`, and returns how many landed on a factor.
    fn jump(&mut self, next: &mut usize, bound: f64, most: usize) -> usize {
        let total = self.factors.list().len();
        self.leftovers = [f32::INFINITY; GROUP];
        for lane in 0..most {
            let Some(strongest) = self.factors.list().get(*next) else { return lane };
            let slot = bound * f64::from(strongest.strength);
            let time = self.exponential();
            let passed =
                if time < slot * (total - *next) as f64 { (time / slot) as u32 } else { total as u32 };
            *next += passed as usize;
            let Some(factor) = self.factors.list().get(*next) else { return lane };
            *next += 1;
            self.landed.set(lane, factor);
            self.leftovers[lane] = (time - f64::from(passed) * slot).max(0.0) as f32;
        }
        most
    }

    /// The events that follow a first one, in the `time` left after it.
    #[inline]
    fn further_events(&mut self, mut time: f64) -> u32 {
        if time > MOST_EVENTS_COUNTED_SINGLY
            && let Ok(poisson) = Poisson::new(time)
        {
            self.work.random_numbers += 1;
            return poisson.sample(&mut self.generator) as u32;
        }
        let mut events = 0;
        loop {
            time -= self.exponential();
            if time <= 0.0 {
                return events;
            }
            events += 1;
        }
    }
}

impl FarPicker for Thinning {
    #[inline(always)]
    fn pick<S: Simd, R: Rates>(
        &mut self,
        simd: S,
        spins: &Spins,
        site: Site,
        rates: &R,
        mut visit: impl FnMut(&Candidates<S>),
    ) -> bool {
        // Jumps past a first event would be wasted.
        let most = if R::NEED == Need::FirstEvent { 1 } else { GROUP };
        let mut next = 0;
        loop {
            let count = self.jump(&mut next, rates.bound().into(), most);
            if count == 0 {
                return false;
            }
            self.work.pair_evaluations += count as u64;
            let g = self.landed.unit_fields(simd, (0, count), most == 1, &mut self.factors, (spins, site));
            let mut group = self.landed.candidates((0, count), g);
            let time_left = group.strengths * rates.actual(group.g) - f32x8::load_array(simd, self.leftovers);
            let real = time_left.simd_gt(0.0);
            group.set_real(real);
            if R::NEED == Need::Counts {
                let (mut events, time_left) = (group.events.to_array(), time_left.to_array());
                for lane in (0..count).filter(|&lane| time_left[lane] > 0.0) {
                    events[lane] += self.further_events(time_left[lane].into()) as f32;
                }
                group.events = f32x8::load_array(simd, events);
                group.has_single_events = group.events.simd_le(1.0).all_true();
            }
            let stopped = R::NEED == Need::FirstEvent && real.any_true();
            group.is_last = stopped || count < most;
            visit(&group);
            if group.is_last {
                return stopped;
            }
        }
    }

    fn factors(&self) -> &Factors {
        &self.factors
    }

    fn work(&self) -> Work {
        Work { pair_evaluations: self.work.pair_evaluations + self.factors.other_pairs, ..self.work }
    }

    fn state(&self) -> PickerState {
        PickerState { random: BatchedState::unbatched(self.generator.clone()), clock: 0.0, batch: 0 }
    }

    fn restore(&mut self, state: PickerState) -> Result<(), String> {
        self.generator = state.random.into_generator()?;
        Ok(())
    }
}

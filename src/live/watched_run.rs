//! A run with no planned end that is looked at as it grows, as Fill in and the explorer need.

use serde::{Deserialize, Serialize};

use crate::{
    curves::{Samples, Visit},
    engine::{Run, Settings, Simulation, Watch},
    model::Spins,
    sampler::Algorithm,
    study::{Job, StudyError},
};

pub const MOST_WARM_UP_SWEEPS: u64 = 30_000;
/// Looks are counted in cycles and not in seconds, so that a seed gives the same results on a busy machine.
const FIRST_LOOK_CYCLES: u64 = 200;
/// A series is looked at once it may know its τ, but between these factors of growth. A look costs as much as
/// a few sweeps of a small lattice for every cycle.
const GROWTH: [f64; 2] = [1.25, 2.5];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstSpins {
    pub spins: Spins,

    /// If so, a series that starts from them has no transient to leave out.
    are_in_equilibrium: bool,
}

#[derive(Serialize, Deserialize)]
pub struct WatchedRun {
    pub job: Job,
    pub watch: Watch,
    samples: Samples,
    first_spins: Option<Spins>,

    /// Built at the first step.
    #[serde(skip)]
    run: Option<Run>,
    next_look: u64,
}

impl WatchedRun {
    pub fn new(job: Job, first: Option<FirstSpins>) -> Self {
        let is_in_equilibrium = first.as_ref().is_some_and(|first| first.are_in_equilibrium);
        let watch = if is_in_equilibrium { Watch::from_equilibrium() } else { Watch::default() };
        Self {
            job,
            watch,
            samples: Samples::default(),
            first_spins: first.map(|first| first.spins),
            run: None,
            next_look: FIRST_LOOK_CYCLES,
        }
    }

    /// Makes first spins for a slow algorithm with the fastest sampler.
    pub fn warm_up(settings: &Settings, most_sweeps: u64) -> Self {
        let fastest = Settings { algorithm: Algorithm::Sublattice, or_ratio: 10, ..settings.clone() };
        Self::new(Job::new(&fastest, 0, 0, most_sweeps), None)
    }

    /// One step of a warm-up. Returns its spins once it has settled, or has run out of sweeps.
    pub fn step_of_warm_up(&mut self) -> Result<Option<FirstSpins>, StudyError> {
        self.step()?;
        self.look_if_grown();
        let has_ended = self.watch.has_settled() || self.run.as_ref().is_some_and(Run::is_finished);
        Ok(has_ended.then(|| self.last_spins()).flatten())
    }

    /// For another run to go on from.
    pub fn last_spins(&self) -> Option<FirstSpins> {
        Some(FirstSpins {
            spins: self.simulation()?.spins().clone(),
            are_in_equilibrium: self.watch.has_settled(),
        })
    }

    /// As of the last look.
    pub fn visit(&self) -> Option<Visit> {
        Visit::of(self.simulation()?, &self.watch, &self.samples)
    }

    /// For a run that is known to be long, since a look at a small lattice can cost more than its sweeps.
    pub fn first_looked_at_after(self, sweeps: u64) -> Self {
        Self { next_look: self.next_look.max(sweeps / self.job.settings.sweeps_per_cycle()), ..self }
    }

    /// Returns whether that ended a cycle.
    pub fn step(&mut self) -> Result<bool, StudyError> {
        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(self.job.start(self.first_spins.take())?),
        };
        Ok(run.step().inspect(|measurement| self.samples.push(measurement)).is_some())
    }

    /// `None` before the first step.
    pub fn simulation(&self) -> Option<&Simulation> {
        self.run.as_ref().map(|run| &run.simulation)
    }

    pub fn cpu_seconds(&self) -> f64 {
        self.simulation().map_or(0.0, Simulation::cpu_seconds)
    }

    pub fn look(&mut self) {
        if let Some(simulation) = self.simulation() {
            self.watch = self.watch.after(simulation.moments(), simulation.settings());
        }
    }

    /// Returns whether it has looked.
    pub fn look_if_grown(&mut self) -> bool {
        let has_grown =
            self.simulation().is_some_and(|simulation| simulation.moments().cycles() >= self.next_look);
        if has_grown {
            self.look();
            let (cycles, per_cycle) = (self.next_look as f64, self.job.settings.sweeps_per_cycle() as f64);
            let lacking = self.watch.sweeps_until_tau().map_or(0.0, |forecast| forecast.least / per_cycle);
            self.next_look = (cycles + lacking).clamp(GROWTH[0] * cycles, GROWTH[1] * cycles) as u64;
        }
        has_grown
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Start;

    #[test]
    fn a_warm_up_ends_at_the_energy_of_equilibrium_and_only_then_is_no_transient_left_out() {
        let settings = Settings { size: 32, seed: 1, start: Start::Ordered, ..Settings::default() };
        let mut warm_up = WatchedRun::warm_up(&settings, MOST_WARM_UP_SWEEPS);
        let first = std::iter::repeat_with(|| warm_up.step_of_warm_up().unwrap()).flatten().next();
        let energy = warm_up.simulation().unwrap().measure().energy;
        // e and C are those of tests/reference/equilibrium.csv, and one state scatters by T·√(C/N).
        assert!((energy + 2.1712).abs() < 5.0 * 0.849 * (1.66_f64 / 1024.0).sqrt(), "{energy}");
        let counted_sweeps = |first| {
            let mut run = WatchedRun::new(Job::new(&settings, 0, 0, 110), first);
            std::iter::repeat_with(|| run.step().unwrap()).filter(|&ended| ended).nth(9);
            run.look();
            run.watch.results.sweeps
        };
        assert_eq!((counted_sweeps(first), counted_sweeps(None)), (110, 88));
    }
}

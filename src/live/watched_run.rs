//! A run with no planned end that is looked at as it grows, as Fill in and the explorer need.

use serde::{Deserialize, Serialize};

use crate::{
    engine::{Run, Settings, Simulation, Watch},
    model::Spins,
    sampler::Algorithm,
    study::{Job, StudyError},
};

const MOST_WARM_UP_SWEEPS: u64 = 30_000;
/// Looks are counted in cycles and not in seconds, so that a seed gives the same results on a busy machine.
const FIRST_LOOK_CYCLES: u64 = 200;
/// A series is looked at each time that it has grown by this factor.
const GROWTH: f64 = 1.25;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FirstSpins {
    spins: Spins,
    /// If so, a series that starts from them has no transient to leave out.
    are_in_equilibrium: bool,
}

pub struct WatchedRun {
    pub job: Job,
    pub watch: Watch,
    first_spins: Option<Spins>,
    /// Built at the first step.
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
            first_spins: first.map(|first| first.spins),
            run: None,
            next_look: FIRST_LOOK_CYCLES,
        }
    }

    /// Makes first spins for a slow algorithm with the fastest sampler: from `spins` if they fit the settings,
    /// and otherwise from the settings' own start.
    pub fn warm_up(settings: &Settings, spins: Option<Spins>) -> Self {
        let fastest = Settings { algorithm: Algorithm::Sublattice, or_ratio: 10, ..settings.clone() };
        let fits =
            |spins: &Spins| spins.geometry() == settings.geometry() && spins.count() == settings.spin_count();
        Self {
            first_spins: spins.filter(fits),
            ..Self::new(Job::new(&fastest, 0, 0, MOST_WARM_UP_SWEEPS), None)
        }
    }

    /// One step of a warm-up. Returns its spins once it has settled, or has run out of sweeps.
    pub fn step_of_warm_up(&mut self) -> Result<Option<FirstSpins>, StudyError> {
        self.step()?;
        self.look_if_grown();
        let are_in_equilibrium = self.watch.has_settled();
        let ended = self.run.as_ref().filter(|run| are_in_equilibrium || run.is_finished());
        Ok(ended.map(|run| FirstSpins { spins: run.simulation.spins().clone(), are_in_equilibrium }))
    }

    /// Returns whether that ended a cycle.
    pub fn step(&mut self) -> Result<bool, StudyError> {
        let run = match &mut self.run {
            Some(run) => run,
            None => self.run.insert(self.job.start(self.first_spins.take())?),
        };
        Ok(run.step().is_some())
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
            self.next_look = (GROWTH * self.next_look as f64) as u64;
            self.look();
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
        let mut warm_up = WatchedRun::warm_up(&settings, None);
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

//! First spins for a slow algorithm, from the fastest sampler. Its series then has no transient to leave out.

use crate::{
    engine::{Run, Settings, Watch},
    model::Spins,
    sampler::Algorithm,
    study::{Job, StudyError},
};

const MOST_SWEEPS: u64 = 30_000;
/// Counted in cycles and not in seconds, so that a seed gives the same spins on a busy machine.
const CYCLES_BETWEEN_LOOKS: u64 = 100;

pub struct Equilibrated {
    pub spins: Spins,
    /// False if it was stopped, or was still not past its transient after [`MOST_SWEEPS`].
    has_settled: bool,
}

impl Equilibrated {
    /// From `spins` if they fit the settings, and otherwise from the settings' own start. `may_go_on` is asked
    /// before each slice of work.
    pub fn new(
        settings: &Settings,
        spins: Option<&Spins>,
        mut may_go_on: impl FnMut() -> bool,
    ) -> Result<Self, StudyError> {
        let sampler = Settings { algorithm: Algorithm::Sublattice, or_ratio: 10, ..settings.clone() };
        let fits = |spins: &&Spins| {
            spins.geometry() == settings.geometry() && spins.count() == settings.spin_count()
        };
        let mut run = Job::new(&sampler, 0, 0, MOST_SWEEPS).start(spins.filter(fits).cloned())?;
        let mut watch = Watch::default();
        while !watch.has_settled() && !run.is_finished() && may_go_on() {
            if run.step().is_some() && run.simulation.moments().cycles().is_multiple_of(CYCLES_BETWEEN_LOOKS)
            {
                watch = watch.after(run.simulation.moments(), run.simulation.settings());
            }
        }
        Ok(Self { spins: run.simulation.spins().clone(), has_settled: watch.has_settled() })
    }

    /// A run from these spins, and the watch to keep over it.
    pub fn start(&self, job: &Job) -> Result<(Run, Watch), StudyError> {
        let watch = if self.has_settled { Watch::from_equilibrium() } else { Watch::default() };
        Ok((job.start(Some(self.spins.clone()))?, watch))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Start;

    #[test]
    fn the_spins_have_the_energy_of_equilibrium_and_only_then_is_no_transient_left_out() {
        let settings = Settings { size: 32, seed: 1, start: Start::Ordered, ..Settings::default() };
        let energy_and_sweeps = |may_go_on: bool| {
            let first = Equilibrated::new(&settings, None, || may_go_on).unwrap();
            let (Run { mut simulation, .. }, watch) = first.start(&Job::new(&settings, 0, 0, 110)).unwrap();
            let energy = simulation.measure().energy;
            simulation.run(110);
            (energy, watch.after(simulation.moments(), &settings).averages.sweeps)
        };
        let (energy, sweeps) = energy_and_sweeps(true);
        // e and C are those of tests/reference/equilibrium.csv, and one state scatters by T·√(C/N).
        assert!((energy + 2.1712).abs() < 5.0 * 0.849 * (1.66_f64 / 1024.0).sqrt(), "{energy}");
        assert_eq!((sweeps, energy_and_sweeps(false).1), (110, 88));
    }
}

//! One simulation: cycles of sweeps, their measurements and their statistics.

mod cycles;
mod start;

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

pub(crate) use self::cycles::EndOf;
use self::start::{edited_count, fitted, spins_from};
use super::{Intervals, Measurement, Moments, Results, Setting, Settings, SettingsError, Summary};
use crate::{
    model::{Couplings, EnergyMeter, Site, Spins, Vec2},
    sampler::{Clusters, Move, Sampler, SamplerStart, SamplerState, Trace},
    support::named::Named,
};

/// How far the present cycle has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct CycleProgress {
    sweeps: u32,
    seconds: f64,
    /// Whether settings changed during it, so that it belongs in no average.
    mixed: bool,
}

/// A [`Simulation`] as saved in a checkpoint, less its settings and spins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SimulationState {
    cpu_seconds: f64,
    cycle: CycleProgress,
    chain: SamplerState,
    statistics: Moments,
}

/// A Markov chain on the lattice, with the statistics of its measured cycles.
///
/// A *sweep* attempts one move on each site. A *cycle* is `or_ratio` overrelaxation sweeps and then
/// one random sweep. The same settings give the same chain, on the same machine and build.
///
/// ```
/// use dipolab::{Algorithm, Settings, Simulation};
///
/// let mut settings = Settings::default();
/// settings.algorithm = Algorithm::Sublattice;
/// settings.size = 16;
/// settings.temperature = 1.4;
/// settings.seed = 1;
///
/// let mut simulation = Simulation::new(settings)?;
/// simulation.warm_up(1_000);
/// simulation.run(20_000);
///
/// let energy = simulation.summary().energy;
/// assert!((energy.mean.unwrap() + 1.6449).abs() < 4.0 * energy.error.unwrap());
/// # Ok::<(), dipolab::SettingsError>(())
/// ```
pub struct Simulation {
    settings: Settings,
    couplings: Couplings,
    sampler: Box<dyn Sampler>,
    /// Working space, so that measuring needs neither `&mut self` nor an allocation.
    meter: Mutex<EnergyMeter>,
    moments: Moments,
    intervals: Intervals,
    cycle: CycleProgress,
    cpu_seconds: f64,
    setup_seconds: f64,
    moves_per_slice: u64,
    threads: usize,
}

impl Simulation {
    /// The settings in force.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// assert_eq!(simulation.settings().temperature, dipolab::CRITICAL_TEMPERATURE);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The direction of each spin in radians, row by row. It is NaN at an empty site.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8"), ("lattice", "kagome")])?;
    /// assert_eq!(run.simulation().angles().iter().filter(|angle| angle.is_nan()).count(), 16);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn angles(&self) -> Vec<f64> {
        self.spins()
            .as_slice()
            .iter()
            .map(|&spin| if spin == Vec2::ZERO { f64::NAN } else { spin.angle() })
            .collect()
    }

    /// Where each site lies, empty or not, row by row. Nearest neighbours are 1 apart.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8"), ("lattice", "square")])?;
    /// assert_eq!(run.simulation().positions()[2 * 8 + 3], [3.0, 2.0]);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn positions(&self) -> Vec<[f64; 2]> {
        let geometry = self.settings.geometry();
        geometry.sites().map(|site| geometry.position(site)).collect()
    }

    /// Runs at least `sweeps` sweeps, in whole cycles, without measuring.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// simulation.warm_up(100);
    /// assert_eq!((simulation.summary().warmup, simulation.summary().sweeps), (110, 0));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn warm_up(&mut self, sweeps: u64) {
        for _ in 0..sweeps.div_ceil(self.settings.sweeps_per_cycle()) {
            while self.advance(EndOf::Cycle) != EndOf::Cycle {}
            self.discard_cycle();
        }
    }

    /// Runs and measures at least `sweeps` sweeps, in whole cycles.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// simulation.run(100);
    /// assert_eq!(simulation.summary().sweeps, 110);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn run(&mut self, sweeps: u64) {
        for _ in 0..sweeps.div_ceil(self.settings.sweeps_per_cycle()) {
            self.cycle();
        }
    }

    /// Runs one cycle, and adds its measurement to the statistics.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// assert_eq!([simulation.cycle().sweep, simulation.cycle().sweep], [11, 22]);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn cycle(&mut self) -> Measurement {
        while self.advance(EndOf::Cycle) != EndOf::Cycle {}
        self.record_cycle().0
    }

    /// The averages over the measured cycles.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// assert_eq!(simulation.summary().energy.mean, None);
    /// let row = simulation.cycle();
    /// assert_eq!(simulation.summary().energy.mean, Some(row.energy));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn summary(&self) -> Summary {
        self.summary_of(&self.results())
    }

    pub(crate) fn summary_of(&self, results: &Results) -> Summary {
        Summary::new(results, self.measure(), self.setup_seconds)
    }

    pub(crate) fn results(&self) -> Results {
        let results = self.moments.results(&self.settings);
        let first_sweep = self.sweeps_of_whole_cycles().saturating_sub(results.sweeps);
        Results { first_sweep, ..results }
    }

    /// Goes on from the present spins with other settings, and starts new averages. The seed and
    /// the start describe the beginning of the chain, so they are not taken over.
    ///
    /// # Errors
    /// If the settings are not allowed or have another size, lattice, shape or vacancies. Nothing changes then.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// simulation.run(100);
    /// let mut colder = simulation.settings().clone();
    /// colder.temperature = 0.5;
    /// simulation.reconfigure(colder)?;
    /// assert_eq!(simulation.summary().sweeps, 0);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn reconfigure(&mut self, settings: Settings) -> Result<(), SettingsError> {
        settings.validate()?;
        if let Some(setting) = self.settings.other_sample(&settings) {
            let allowed = format!("{}, the {setting} of the running lattice", setting.text(&self.settings));
            return Err(SettingsError::NotAllowed {
                setting: setting.name(),
                allowed,
                given: setting.text(&settings),
            });
        }
        let settings = Settings {
            seed: self.settings.seed,
            start: self.settings.start.clone(),
            ..settings.without_ignored_or()
        };
        let changed = Setting::differences(&settings.in_effect(), &self.settings.in_effect());
        if !changed.is_empty() {
            let couplings = settings.couplings();
            if changed.iter().any(|setting| setting.spec().rebuilds_sampler) {
                let from = self.sampler.hand_over();
                let from = SamplerStart { spins: from.spins.within(settings.geometry()), ..from };
                self.sampler = settings.sampler(&couplings, from);
                self.sampler.set_threads(self.threads);
            } else {
                self.sampler.set_conditions(&couplings, settings.temperature);
            }
            self.couplings = couplings;
            self.intervals = Intervals::of(&settings);
            self.start_new_averages();
            self.cycle.sweeps = self.cycle.sweeps.min(settings.or_ratio);
            self.moves_per_slice = 1;
        }
        self.settings = settings;
        Ok(())
    }

    /// Goes on from other directions, L² angles in radians row by row, and starts new averages. Empty sites stay empty.
    ///
    /// # Errors
    /// If the angles are not L² finite numbers. Nothing changes then.
    ///
    /// ```
    /// # let mut settings = dipolab::Settings::default();
    /// # (settings.size, settings.seed) = (8, 1);
    /// let mut simulation = dipolab::Simulation::new(settings)?;
    /// simulation.set_angles(&[0.0; 64])?;
    /// assert!(simulation.set_angles(&[f64::NAN; 64]).is_err());
    /// assert_eq!(simulation.angles(), [0.0; 64]);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn set_angles(&mut self, angles: &[f64]) -> Result<(), SettingsError> {
        self.set_spins(spins_from(angles, self.spins())?)
    }

    pub(crate) fn set_spins(&mut self, spins: Spins) -> Result<(), SettingsError> {
        let spins = fitted(spins, &self.settings)?;
        self.moments.spin_count = edited_count(&spins, &self.settings);
        self.sampler.set_spins(spins);
        self.start_new_averages();
        Ok(())
    }

    pub(crate) fn start_new_averages(&mut self) {
        self.moments = Moments::new(self.moments.spin_count);
        self.cycle.mixed = self.sweeps_into_cycle() > 0.0;
    }

    /// Whether a file or the brush has left other sites empty than the settings do.
    pub(crate) fn has_edited_sites(&self) -> bool {
        self.moments.spin_count.is_some()
    }

    /// Makes one real move at `site`, and returns the record of it.
    pub(crate) fn inspect(&mut self, site: Site, kind: Move) -> Trace {
        self.sampler.inspect(site, kind)
    }

    pub(crate) fn spins(&self) -> &Spins {
        self.sampler.spins()
    }

    /// Those of the last sweep, if the algorithm makes any.
    #[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "only the window draws them"))]
    pub(crate) fn clusters(&self) -> Option<&Clusters> {
        self.sampler.clusters()
    }

    pub(crate) fn row(&self, y: usize) -> Vec<Vec2> {
        self.sampler.row(y)
    }

    pub(crate) fn moments(&self) -> &Moments {
        &self.moments
    }

    /// Whole sweeps since the start.
    pub(crate) fn sweeps(&self) -> u64 {
        self.sampler.sweeps()
    }

    /// Sweeps since the start, with the part of the one under way.
    pub(crate) fn position(&self) -> f64 {
        self.sampler.sweeps() as f64 + self.sampler.sweep_fraction()
    }

    pub(crate) fn sweeps_of_whole_cycles(&self) -> u64 {
        self.sampler.sweeps().saturating_sub(self.cycle.sweeps.into())
    }

    pub(crate) fn sweeps_into_cycle(&self) -> f64 {
        f64::from(self.cycle.sweeps) + self.sampler.sweep_fraction()
    }

    /// Notes that the measured cycles had no warm-up, so that summaries look for their transient.
    pub(crate) fn expect_transient(&mut self) {
        self.moments.may_hold_transient = true;
    }

    /// The CPU time of all sweeps since the start.
    pub(crate) fn cpu_seconds(&self) -> f64 {
        self.cpu_seconds
    }

    pub(crate) fn state(&self) -> SimulationState {
        let (chain, statistics) = (self.sampler.state(), self.moments.clone());
        SimulationState { cpu_seconds: self.cpu_seconds, cycle: self.cycle, chain, statistics }
    }

    /// Takes up a state that was saved with this simulation's settings and spins.
    pub(crate) fn restore(&mut self, state: SimulationState) -> Result<(), String> {
        let times_are_valid =
            [state.cpu_seconds, state.cycle.seconds].iter().all(|t| (0.0..1e12).contains(t));
        let fits = times_are_valid && state.cycle.sweeps <= self.settings.or_ratio;
        let moments = state.statistics.checked(self.settings.size).filter(|_| fits);
        let mut moments = moments.ok_or("the saved statistics are damaged, or belong to other settings")?;
        moments.spin_count = self.moments.spin_count;
        self.sampler.restore(state.chain)?;
        self.cpu_seconds = state.cpu_seconds;
        self.cycle = state.cycle;
        self.moments = moments;
        Ok(())
    }
}

//! The first state of a simulation, from its settings or from given spins.

use std::sync::Mutex;

use super::{CycleProgress, Simulation};
use crate::{
    engine::{Intervals, Moments, Settings, SettingsError, Start},
    model::{EnergyMeter, Spins, Vec2},
    platform::clock::Stopwatch,
    random::Random,
    sampler::SamplerStart,
};

impl Simulation {
    /// Builds the couplings and the first state.
    ///
    /// # Errors
    /// If the settings are not allowed, or start from a file.
    ///
    /// ```
    /// let mut settings = dipolab::Settings::default();
    /// settings.size = 3;
    /// assert!(dipolab::Simulation::new(settings).is_err());
    /// ```
    pub fn new(settings: Settings) -> Result<Self, SettingsError> {
        settings.validate()?;
        let spins = Self::first_spins(&settings)?;
        Ok(Self::build(settings.seed, settings, spins, None))
    }

    /// Starts from given directions: L² angles in radians, row by row. Those of empty sites are ignored.
    ///
    /// # Errors
    /// If the settings are not allowed, or the angles are not L² finite numbers.
    ///
    /// ```
    /// let mut settings = dipolab::Settings::default();
    /// settings.size = 8;
    /// let simulation = dipolab::Simulation::with_angles(settings, &[0.0; 64])?;
    /// assert!(simulation.summary().final_state.magnetization > 0.999);
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn with_angles(settings: Settings, angles: &[f64]) -> Result<Self, SettingsError> {
        settings.validate()?;
        let spins = fitted(spins_from(angles, &sample_of(&settings))?, &settings)?;
        Ok(Self::build(settings.seed, settings, spins, None))
    }

    /// The random or ordered state that valid settings start from.
    pub(crate) fn first_spins(settings: &Settings) -> Result<Spins, SettingsError> {
        match &settings.start {
            Start::Ordered => Ok(sample_of(settings)),
            Start::Random => {
                let mut random = Random::for_first_spins(settings.seed);
                Ok(Spins::at_places(settings.geometry(), |_| random.direction()).without(settings.vacant()))
            }
            given => Err(SettingsError::UnusableStart(format!("the spins of {given} were not given"))),
        }
    }

    pub(crate) fn with_spins(settings: Settings, spins: Spins) -> Result<Self, SettingsError> {
        let stream = settings.seed;
        Self::with_stream(settings, spins, stream)
    }

    /// Draws its numbers from `stream`, whatever the seed in the settings.
    pub(crate) fn with_stream(settings: Settings, spins: Spins, stream: u64) -> Result<Self, SettingsError> {
        settings.validate()?;
        let spins = fitted(spins, &settings)?;
        let edited_count = edited_count(&spins, &settings);
        Ok(Self::build(stream, settings, spins, edited_count))
    }

    /// From valid settings, and spins in their geometry.
    fn build(stream: u64, settings: Settings, spins: Spins, edited_count: Option<usize>) -> Self {
        let (stopwatch, settings) = (Stopwatch::start(), settings.without_ignored_or());
        let couplings = settings.couplings();
        let start = SamplerStart::fresh(spins, Random::new(stream));
        Self {
            sampler: settings.sampler(&couplings, start),
            couplings,
            meter: Mutex::new(EnergyMeter::new(settings.geometry())),
            intervals: Intervals::of(&settings),
            settings,
            moments: Moments::new(edited_count),
            cycle: CycleProgress::default(),
            cpu_seconds: 0.0,
            setup_seconds: stopwatch.best_seconds(),
            moves_per_slice: 1,
            threads: 1,
        }
    }
}

/// The ordered state, which has a spin wherever the settings put one.
fn sample_of(settings: &Settings) -> Spins {
    Spins::ordered(settings.geometry()).without(settings.vacant())
}

/// N, if other sites are empty than the settings say.
pub(super) fn edited_count(spins: &Spins, settings: &Settings) -> Option<usize> {
    (!spins.has_sites_of(&sample_of(settings))).then(|| spins.count())
}

/// At the sites that have a spin in `sample`.
pub(super) fn spins_from(angles: &[f64], sample: &Spins) -> Result<Spins, SettingsError> {
    let is_empty =
        |index: usize| angles.len() == sample.as_slice().len() && sample.as_slice()[index] == Vec2::ZERO;
    let is_unusable = |&index: &usize| !is_empty(index) && !angles[index].is_finite();
    if let Some(index) = (0..angles.len()).find(is_unusable) {
        let (size, angle) = (sample.geometry().size(), angles[index]);
        let cause = format!(
            "the angle at x = {}, y = {} is {angle}, but a spin is there",
            index % size,
            index / size
        );
        return Err(SettingsError::UnusableStart(cause));
    }
    let spin = |(index, &angle)| if is_empty(index) { Vec2::ZERO } else { Vec2::from_angle(angle) };
    Spins::from_vec(angles.iter().enumerate().map(spin).collect()).map_err(SettingsError::UnusableStart)
}

/// In the geometry of the settings.
pub(super) fn fitted(spins: Spins, settings: &Settings) -> Result<Spins, SettingsError> {
    let (given, size) = (spins.geometry().size(), settings.size);
    if given != size {
        return Err(SettingsError::UnusableStart(format!(
            "its spins are {given}×{given}, but the size is {size}"
        )));
    }
    let spins = spins.within(settings.geometry());
    if spins.count() < Spins::FEWEST {
        return Err(SettingsError::UnusableStart(
            "it has fewer than two spins on this lattice and shape".into(),
        ));
    }
    Ok(spins)
}

//! A warm-up and then a set number of measured cycles, in slices that leave room for other work.

use std::{collections::BTreeMap, path::PathBuf};

use serde::{Deserialize, Serialize};

use super::{Channel, EndOf, Measurement, Quantity, Setting, Settings, Simulation, SimulationState, Start};

pub const DEFAULT_WARMUP: u64 = 2_000;
pub const DEFAULT_SWEEPS: u64 = 20_000;
/// More sweeps than any machine could do, but few enough that no count overflows.
pub const MOST_SWEEPS: u64 = 1_000_000_000_000_000;
/// A run keeps this many rows of its series itself, so that a short one needs no file beside its checkpoint.
pub const MOST_KEPT_ROWS: usize = 1 << 16;

/// A [`Simulation`] with a plan of sweeps, which can be watched, stopped, saved and carried on: what `dipolab run` runs.
///
/// ```
/// use std::ops::ControlFlow;
/// use dipolab::{Run, Settings, Simulation};
///
/// let mut settings = Settings::default();
/// settings.size = 8;
///
/// let mut run = Run::from(Simulation::new(settings)?);
/// run.plan(110, 1_100)?;
/// let series = run.record(&[], |_progress| ControlFlow::Continue(()))?;
/// assert_eq!((series.sweep.len(), run.summary().sweeps), (100, 1_100));
/// # Ok::<(), dipolab::Error>(())
/// ```
pub struct Run {
    pub(crate) simulation: Simulation,
    pub(crate) warmup_cycles_left: u64,
    pub(crate) cycles_left: u64,
    /// The beginning of the series. An older checkpoint may bring more rows than a run would keep.
    pub(crate) first_rows: Vec<Measurement>,
    /// Where the whole series was last written.
    pub(crate) series_file: Option<PathBuf>,
    /// The further columns of that series, and their values after the last measured cycle.
    pub(crate) series_also: Vec<Quantity>,
    pub(crate) further_values: Vec<f64>,
    /// Of a continued run: how its first stage began.
    pub(crate) first_start: Option<Start>,
    /// On how its file was read, and that its start file was probably misread.
    pub(crate) notes: Vec<String>,
    pub(crate) start_warning: Option<String>,
}

/// What lets a run go on bit for bit, beside its settings and spins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Checkpoint {
    /// The settings that its averages belong to, since those beside it invite editing.
    made_with: BTreeMap<Setting, String>,
    /// Of a continued run: how its first stage began.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_start: Option<Start>,
    warmup_cycles_left: u64,
    cycles_left: u64,
    simulation: SimulationState,
    /// Only if `series` does not hold every row and column.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series_file: Option<PathBuf>,
    /// Sweep, e, m_x and m_y of the first rows.
    #[serde(with = "crate::support::packed")]
    series: Vec<[f64; 4]>,
}

impl Checkpoint {
    /// Of a simulation that has no planned end.
    pub fn of(simulation: &Simulation) -> Self {
        let settings = simulation.settings();
        let decisive = Setting::all(|setting| setting.applies_to(settings) && setting != Setting::Start);
        let made_with = decisive.map(|setting| (setting, setting.text(settings))).collect();
        Self {
            made_with,
            first_start: None,
            warmup_cycles_left: 0,
            cycles_left: 0,
            simulation: simulation.state(),
            series_file: None,
            series: Vec::new(),
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.warmup_cycles_left > 0 || self.cycles_left > 0
    }

    /// A setting that differs from what it was made with, if there is one.
    pub fn changed_setting(&self, settings: &Settings) -> Option<Setting> {
        let has_changed = |setting: &Setting| match self.made_with.get(setting) {
            Some(text) => setting.text(settings) != *text,
            None => setting.is_optional() && setting.applies_to(settings),
        };
        // Those of the sample first, since they cost the spins too.
        Setting::all(Setting::is_of_sample).chain(Setting::all(|_| true)).find(has_changed)
    }
}

impl Run {
    /// `warmup` and `sweeps` are rounded up to whole cycles.
    pub(crate) fn new(simulation: Simulation, warmup: u64, sweeps: u64) -> Self {
        let per_cycle = simulation.settings().sweeps_per_cycle();
        Self {
            simulation,
            warmup_cycles_left: warmup.div_ceil(per_cycle),
            cycles_left: sweeps.div_ceil(per_cycle),
            first_rows: Vec::new(),
            series_file: None,
            series_also: Vec::new(),
            further_values: Vec::new(),
            first_start: None,
            notes: Vec::new(),
            start_warning: None,
        }
    }

    /// `simulation` must have the settings and spins that were saved with the checkpoint.
    pub(crate) fn resume(mut simulation: Simulation, checkpoint: Checkpoint) -> Result<Self, String> {
        let Checkpoint { warmup_cycles_left, cycles_left, simulation: state, series, .. } = checkpoint;
        if warmup_cycles_left.max(cycles_left) > MOST_SWEEPS
            || !series.as_flattened().iter().all(|x| x.is_finite())
        {
            return Err("the saved run is damaged".into());
        }
        simulation.restore(state)?;
        let series = series.into_iter().map(|[sweep, e, mx, my]| Measurement::new(sweep as u64, e, [mx, my]));
        Ok(Self {
            warmup_cycles_left,
            cycles_left,
            first_rows: series.collect(),
            series_file: checkpoint.series_file,
            first_start: checkpoint.first_start,
            ..Self::new(simulation, 0, 0)
        })
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let lacks_rows = (self.first_rows.len() as u64) < self.simulation.moments().cycles()
            || !self.series_also.is_empty();
        Checkpoint {
            first_start: self.first_start.clone(),
            warmup_cycles_left: self.warmup_cycles_left,
            cycles_left: self.cycles_left,
            // RON can hold only a name in UTF-8.
            series_file: self.series_file.clone().filter(|path| lacks_rows && path.to_str().is_some()),
            series: self
                .first_rows
                .iter()
                .map(|row| [row.sweep as f64, row.energy, row.mx, row.my])
                .collect(),
            ..Checkpoint::of(&self.simulation)
        }
    }

    /// Whether no planned sweep is left.
    ///
    /// ```
    /// let mut run = dipolab::Run::start(&[("size", "8")])?;
    /// assert!(run.is_finished());
    /// run.plan(0, 1)?;
    /// assert!(!run.is_finished());
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn is_finished(&self) -> bool {
        self.warmup_cycles_left == 0 && self.cycles_left == 0
    }

    /// Works for a few milliseconds at most. Returns the row, if that ended a measured cycle.
    pub(crate) fn step(&mut self) -> Option<Measurement> {
        if self.is_finished() || self.simulation.advance(EndOf::Cycle) != EndOf::Cycle {
            return None;
        }
        if self.warmup_cycles_left > 0 {
            self.simulation.discard_cycle();
            self.warmup_cycles_left -= 1;
            return None;
        }
        if self.simulation.is_cycle_mixed() {
            self.simulation.discard_cycle();
            return None;
        }
        let (row, sample) = self.simulation.record_cycle();
        let channels = || self.series_also.iter().filter_map(|quantity| quantity.channel());
        let needs_structure =
            channels().any(|channel| matches!(channel, Channel::VortexDensity | Channel::Helicity));
        let sample = if needs_structure { self.simulation.refreshed(sample) } else { sample };
        self.further_values = channels().map(|channel| sample.0[channel as usize]).collect();
        let previous_sweep = row.sweep.saturating_sub(self.simulation.settings().sweeps_per_cycle());
        let leaves_no_gap = self.first_rows.last().is_none_or(|last| last.sweep == previous_sweep);
        if self.first_rows.len() < MOST_KEPT_ROWS && leaves_no_gap {
            self.first_rows.push(row);
        }
        self.cycles_left -= 1;
        Some(row)
    }

    /// The whole warm-up, done or not.
    pub(crate) fn warmup_cycles(&self) -> u64 {
        let done = self.simulation.sweeps() / self.simulation.settings().sweeps_per_cycle();
        done.saturating_sub(self.simulation.moments().cycles()) + self.warmup_cycles_left
    }

    /// Plans for this many measured cycles in all. False, with nothing changed, if it is past them.
    #[must_use]
    pub(crate) fn end_after(&mut self, cycles: u64) -> bool {
        let measured = self.simulation.moments().cycles();
        let is_in_a_cycle = self.warmup_cycles_left == 0 && self.simulation.sweeps_into_cycle() > 0.0;
        let is_possible = cycles >= measured + u64::from(is_in_a_cycle);
        if is_possible {
            self.cycles_left = cycles - measured;
        }
        is_possible
    }

    /// The sweeps still to do, less the part of a cycle that is done.
    pub(crate) fn sweeps_left(&self) -> f64 {
        let per_cycle = self.simulation.settings().sweeps_per_cycle() as f64;
        ((self.warmup_cycles_left + self.cycles_left) as f64 * per_cycle
            - self.simulation.sweeps_into_cycle())
        .max(0.0)
    }
}

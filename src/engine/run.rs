//! A warm-up and then a set number of measured cycles, in slices that leave room for other work.

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use serde::{Deserialize, Serialize};

use super::{EndOf, Measurement, Setting, Settings, Simulation, SimulationState, Start};
use crate::support::named::Named;

pub const DEFAULT_WARMUP: u64 = 2_000;
pub const DEFAULT_SWEEPS: u64 = 20_000;
/// More sweeps than any machine could do, but few enough that no count overflows.
pub const MOST_SWEEPS: u64 = 1_000_000_000_000_000;
/// A checkpoint holds the rows of a series up to this many: 180 MB.
pub const MOST_SAVED_ROWS: usize = 1 << 22;

pub struct Run {
    pub simulation: Simulation,
    pub warmup_cycles_left: u64,
    pub cycles_left: u64,
    /// The measured cycles, if they are wanted.
    pub series: Option<Vec<Measurement>>,
    /// The series keeps the first measured cycle and every this-many-th after it.
    pub stride: u64,
    /// Of a continued run: how its first stage began.
    pub first_start: Option<Start>,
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
    /// Sweep, e, m_x and m_y.
    #[serde(with = "crate::support::packed")]
    series: Vec<[f64; 4]>,
}

impl Checkpoint {
    /// Of a simulation that has no planned end.
    pub fn of(simulation: &Simulation) -> Self {
        let settings = simulation.settings();
        let decisive = Setting::VALUES
            .iter()
            .filter(|&&setting| setting.is_said_of(settings) && setting != Setting::Start);
        let made_with = decisive.map(|&setting| (setting, setting.text(settings))).collect();
        Self {
            made_with,
            first_start: None,
            warmup_cycles_left: 0,
            cycles_left: 0,
            simulation: simulation.state(),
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
            None => Setting::SAMPLE.contains(setting) && setting.is_said_of(settings),
        };
        // Those of the sample first, since they cost the spins too.
        Setting::SAMPLE.iter().chain(Setting::VALUES).copied().find(has_changed)
    }
}

impl Run {
    /// `warmup` and `sweeps` are rounded up to whole cycles.
    pub fn new(simulation: Simulation, warmup: u64, sweeps: u64) -> Self {
        let per_cycle = simulation.settings().sweeps_per_cycle();
        Self {
            simulation,
            warmup_cycles_left: warmup.div_ceil(per_cycle),
            cycles_left: sweeps.div_ceil(per_cycle),
            series: None,
            stride: 1,
            first_start: None,
        }
    }

    /// `simulation` must have the settings and spins that were saved with the checkpoint.
    pub fn resume(mut simulation: Simulation, checkpoint: Checkpoint) -> Result<Self, String> {
        let Checkpoint { warmup_cycles_left, cycles_left, simulation: state, series, first_start, .. } =
            checkpoint;
        if warmup_cycles_left.max(cycles_left) > MOST_SWEEPS
            || !series.as_flattened().iter().all(|x| x.is_finite())
        {
            return Err("the saved run is damaged".into());
        }
        simulation.restore(state)?;
        let series = series.into_iter().map(|[sweep, e, mx, my]| Measurement::new(sweep as u64, e, [mx, my]));
        Ok(Self {
            simulation,
            warmup_cycles_left,
            cycles_left,
            series: Some(series.collect()),
            stride: 1,
            first_start,
        })
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let rows = self.series.iter().filter(|rows| rows.len() <= MOST_SAVED_ROWS).flatten();
        Checkpoint {
            first_start: self.first_start.clone(),
            warmup_cycles_left: self.warmup_cycles_left,
            cycles_left: self.cycles_left,
            series: rows.map(|row| [row.sweep as f64, row.energy, row.mx, row.my]).collect(),
            ..Checkpoint::of(&self.simulation)
        }
    }

    pub fn is_finished(&self) -> bool {
        self.warmup_cycles_left == 0 && self.cycles_left == 0
    }

    /// Works for a few milliseconds at most. Returns whether a cycle was measured.
    pub fn step(&mut self) -> bool {
        if self.is_finished() || self.simulation.advance(EndOf::Cycle) != EndOf::Cycle {
            return false;
        }
        if self.warmup_cycles_left > 0 {
            self.simulation.discard_cycle();
            self.warmup_cycles_left -= 1;
            return false;
        }
        let is_kept = self.simulation.moments().cycles().is_multiple_of(self.stride);
        let (measurement, _) = self.simulation.record_cycle();
        if is_kept && let Some(series) = &mut self.series {
            series.push(measurement);
        }
        self.cycles_left -= 1;
        true
    }

    /// Works until it is finished or `stop` is set, and returns whether it is finished.
    pub fn work_until(&mut self, stop: &AtomicBool, mut after_slice: impl FnMut(&Self)) -> bool {
        while !self.is_finished() && !stop.load(Relaxed) {
            self.step();
            after_slice(self);
        }
        self.is_finished()
    }

    /// The whole warm-up, done or not.
    pub fn warmup_cycles(&self) -> u64 {
        let done = self.simulation.sweeps() / self.simulation.settings().sweeps_per_cycle();
        done.saturating_sub(self.simulation.moments().cycles()) + self.warmup_cycles_left
    }

    /// Plans for this many measured cycles in all. False, with nothing changed, if it is past them.
    #[must_use]
    pub fn end_after(&mut self, cycles: u64) -> bool {
        let measured = self.simulation.moments().cycles();
        let is_in_a_cycle = self.warmup_cycles_left == 0 && self.simulation.sweeps_into_cycle() > 0.0;
        let is_possible = cycles >= measured + u64::from(is_in_a_cycle);
        if is_possible {
            self.cycles_left = cycles - measured;
        }
        is_possible
    }

    /// Leaves the rows that this stride would have kept. It must be a multiple of the one so far.
    pub fn thin(&mut self, stride: u64) {
        let sweeps_apart = stride * self.simulation.settings().sweeps_per_cycle();
        if let Some(series) = &mut self.series
            && let Some(&first) = series.first()
        {
            series.retain(|row| row.sweep.abs_diff(first.sweep).is_multiple_of(sweeps_apart));
        }
        self.stride = stride;
    }

    /// The sweeps still to do, less the part of a cycle that is done.
    pub fn sweeps_left(&self) -> f64 {
        let per_cycle = self.simulation.settings().sweeps_per_cycle() as f64;
        ((self.warmup_cycles_left + self.cycles_left) as f64 * per_cycle
            - self.simulation.sweeps_into_cycle())
        .max(0.0)
    }
}

//! One point of a scan, and how it starts. It needs no folder.

use serde::{Deserialize, Serialize};

use super::StudyError;
use crate::{
    engine::{Run, Setting, Settings, Start, Summary},
    files::{Setup, SetupError},
    model::Spins,
    support::hash::hash,
};

/// A longer series is thinned evenly, which bounds a point's memory and disk. Summaries use every cycle.
const MOST_ROWS: u64 = 4_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    /// The stem of its files.
    pub name: String,
    /// With the point's own seed, so that `dipolab run` can repeat it. Where a start file sets L,
    /// the size here is the default.
    pub settings: Settings,
    pub names_size: bool,
    pub warmup: u64,
    pub sweeps: u64,
    pub stage: Option<Stage>,
    /// Tells which point it is, whatever the lengths of the runs.
    pub(super) point: u64,
    pub(super) most_rows: u64,
}

/// Where a point stands in a chain, in which each starts from the last spins of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stage {
    /// What changes along the chain.
    pub setting: Setting,
    /// The same for all points of one chain, in any folder.
    pub chain: u64,
    /// From 0.
    pub place: usize,
}

impl Job {
    /// A run of valid settings. Its seed is a hash of their flags, their seed among them, and of
    /// `replica`. That is part of the format: saved points are checked against it.
    pub fn new(settings: &Settings, replica: u32, warmup: u64, sweeps: u64) -> Self {
        let flags: Vec<_> = settings.flags().flatten().collect();
        let seed = hash(format!("{} {replica}", flags.join(" ")).as_bytes());
        let Settings { algorithm, size, temperature, .. } = settings;
        let size = if matches!(settings.start, Start::File(_)) { String::new() } else { format!("-L{size}") };
        Self {
            name: format!("{algorithm}{size}-T{temperature}"),
            settings: Settings { seed, ..settings.in_effect() },
            names_size: true,
            warmup,
            sweeps,
            stage: None,
            point: seed,
            most_rows: MOST_ROWS,
        }
    }

    /// From `spins`, or else from the start in its settings.
    pub fn start(&self, spins: Option<Spins>) -> Result<Run, StudyError> {
        let Some(spins) = spins else { return Ok(self.setup()?.start(self.warmup, self.sweeps)?) };
        let mut settings = self.settings.clone();
        if !self.names_size {
            settings.size = spins.geometry().size();
        }
        if !matches!(settings.start, Start::Continued(_)) {
            settings.start = Start::Continued("given spins".into());
        }
        Ok(Setup { spins: Some(spins), ..settings.into() }.start(self.warmup, self.sweeps)?)
    }

    /// Reads the start file, if there is one.
    pub(super) fn setup(&self) -> Result<Setup, SetupError> {
        Setup::afresh(self.settings.clone(), self.names_size)
    }

    /// Whether a saved run with these settings is this point.
    pub(super) fn has_settings(&self, saved: &Settings) -> bool {
        let is_sized_by_spins =
            !self.names_size && matches!(self.settings.start, Start::File(_) | Start::Continued(_));
        let size = if is_sized_by_spins { saved.size } else { self.settings.size };
        Setting::differences(saved, &Settings { size, ..self.settings.clone() }).is_empty()
            && saved.validate().is_ok()
    }

    /// Whether a finished run of this point is as long as it is now to be.
    pub fn is_met_by(&self, summary: &Summary) -> bool {
        summary.sweeps >= self.sweeps
    }

    pub(super) fn shares_chain_with(&self, other: &Self) -> bool {
        self.stage.zip(other.stage).is_some_and(|(own, other)| own.chain == other.chain)
    }

    pub(super) fn warmup_cycles(&self) -> u64 {
        self.warmup.div_ceil(self.settings.sweeps_per_cycle())
    }

    pub fn cycles(&self) -> u64 {
        self.sweeps.div_ceil(self.settings.sweeps_per_cycle())
    }

    /// The series keeps every this-many-th cycle. It is a power of two, so that the rows of a
    /// longer run are among those that a shorter one kept.
    pub fn stride(&self) -> u64 {
        self.cycles().div_ceil(self.most_rows).next_power_of_two()
    }

    pub fn rows(&self) -> u64 {
        self.cycles().div_ceil(self.stride())
    }

    /// Whether so many cycles leave so many rows. Older folders have the least stride that fits.
    pub(super) fn could_keep(&self, rows: u64, cycles: u64) -> bool {
        let least_stride = cycles.div_ceil(self.most_rows).max(1);
        [least_stride, least_stride.next_power_of_two()].iter().any(|&stride| rows == cycles.div_ceil(stride))
    }
}

//! What a folder of results is to hold, and the list of runs that this means.

use std::collections::{BTreeMap, HashSet};

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use serde::{Deserialize, Serialize};

use super::{Grid, StudyError, grid::MOST_POINTS};
use crate::{
    engine::{Setting, Settings, SettingsError},
    files::SetupError,
};

/// A longer series is thinned evenly, which bounds a point's memory and disk. Summaries use every cycle.
const MOST_ROWS_IN_A_SCAN: u64 = 4_000_000;
const MOST_ROWS_IN_A_STUDY: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub format: u32,
    /// The name of the ready-made study, if it is one.
    pub study: Option<String>,
    /// For grids that name no seed.
    pub seed: u64,
    pub grids: Vec<Grid>,
    /// A hash of the spins in each start file, so that a changed one is noticed.
    #[serde(default)]
    pub start_files: BTreeMap<String, u64>,
}

/// One point.
#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    /// The stem of its files.
    pub name: String,
    /// With the point's own seed, so that `dipolab run` can repeat it. Where a start file sets L,
    /// the size here is the default.
    pub settings: Settings,
    pub names_size: bool,
    pub warmup: u64,
    pub sweeps: u64,
    most_rows: u64,
}

impl Plan {
    pub const FORMAT: u32 = 1;

    pub fn new(grids: Vec<Grid>, study: Option<String>, seed: u64) -> Self {
        Self { format: Self::FORMAT, study, seed, grids, start_files: BTreeMap::new() }
    }

    /// The runs, and a note on each kind of point that is skipped. Points that differ only in a
    /// setting that their algorithm ignores are one point.
    pub fn jobs(&self) -> Result<(Vec<Job>, Vec<String>), StudyError> {
        let defaults = Settings { seed: self.seed, ..Settings::default() };
        let (mut jobs, mut skipped, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for grid in &self.grids {
            for draft in grid.drafts()? {
                let settings = match draft.applied_to(&defaults) {
                    Ok(settings) => settings.in_effect(),
                    Err(cause @ SettingsError::OverrelaxationNeedsBox { .. }) => {
                        let value = |setting| draft.get(setting).unwrap_or_default();
                        let (radius, ratio) = (value(Setting::BoxRadius), value(Setting::OrRatio));
                        let note = format!("skipped --box-radius {radius} --or-ratio {ratio}: {cause}");
                        skipped.extend(seen.insert(note.clone()).then_some(note));
                        continue;
                    }
                    Err(error) => return Err(SetupError::from(error).into()),
                };
                let [warmup, sweeps] = grid.lengths(settings.size);
                for replica in 0..grid.replicas {
                    let identity =
                        format!("{} {replica}", settings.flags().flatten().collect::<Vec<_>>().join(" "));
                    if jobs.len() < MOST_POINTS && seen.insert(identity.clone()) {
                        let Settings { algorithm, size, temperature, .. } = settings;
                        let size = if matches!(settings.start, crate::Start::File(_)) {
                            String::new()
                        } else {
                            format!("-L{size}")
                        };
                        jobs.push(Job {
                            name: format!("{:05}-{algorithm}{size}-T{temperature}", jobs.len()),
                            settings: Settings { seed: hash(identity.as_bytes()), ..settings.clone() },
                            names_size: draft.get(Setting::Size).is_some(),
                            warmup,
                            sweeps,
                            most_rows: if self.study.is_some() {
                                MOST_ROWS_IN_A_STUDY
                            } else {
                                MOST_ROWS_IN_A_SCAN
                            },
                        });
                    }
                }
            }
        }
        Ok((jobs, skipped))
    }
}

/// By SplitMix64, cut to the 53 bits that any JSON reader keeps. A point's seed is the hash of its
/// flags, the scan's seed among them. That is part of the format: saved points are checked against it.
pub(super) fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash, &byte| SplitMix64::seed_from_u64(hash ^ u64::from(byte)).next_u64()) >> 11
}

impl Job {
    /// The series keeps every this-many-th cycle.
    pub fn stride(&self) -> u64 {
        self.cycles().div_ceil(self.most_rows).max(1)
    }

    pub fn rows(&self) -> u64 {
        self.cycles().div_ceil(self.stride())
    }

    pub fn cycles(&self) -> u64 {
        self.sweeps.div_ceil(self.settings.sweeps_per_cycle())
    }
}

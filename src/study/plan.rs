//! What a folder of results is to hold, and the list of runs that this means.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Grid, Job, StudyError, chain, grid::MOST_POINTS};
use crate::{
    engine::{Draft, Setting, Settings, SettingsError, Start},
    support::hash::hash,
};

/// A study has many points, so it keeps fewer rows of each than a scan does.
const MOST_ROWS_IN_A_STUDY: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub format: u32,
    /// The name of the ready-made study, if it is one.
    pub study: Option<String>,
    /// The seed of grids that name none.
    pub seed: u64,
    pub grids: Vec<Grid>,
    /// The grids before each extension, oldest first. They fix the numbers in the points' names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier: Vec<Vec<Grid>>,
    /// A hash of the spins in each start file, so that a changed one is noticed.
    #[serde(default)]
    pub start_files: BTreeMap<String, u64>,
}

impl Plan {
    /// The format of a plan that has a chain or was extended. Any other is written as format 1.
    pub const NEWEST_FORMAT: u32 = 2;

    pub fn new(grids: Vec<Grid>, study: Option<String>, seed: u64) -> Self {
        let format = if grids.iter().any(|grid| grid.chain.is_some()) { Self::NEWEST_FORMAT } else { 1 };
        Self { format, study, seed, grids, earlier: Vec::new(), start_files: BTreeMap::new() }
    }

    /// The runs, each chain whole and in its order, and a note on each kind of point that is skipped.
    pub fn jobs(&self) -> Result<(Vec<Job>, Vec<String>), StudyError> {
        let mut numbers = HashMap::new();
        let mut number_of = |job: &Job| {
            let next = numbers.len();
            *numbers.entry(job.settings.seed).or_insert(next)
        };
        for grids in &self.earlier {
            for job in self.jobs_of(grids)?.0 {
                number_of(&job);
            }
        }
        let (mut jobs, skipped) = self.jobs_of(&self.grids)?;
        for job in &mut jobs {
            job.name = format!("{:05}-{}", number_of(job), job.name);
        }
        Ok((jobs, skipped))
    }

    /// The runs of some grids, before their names are numbered. Points that differ only in a setting that their
    /// algorithm ignores are one point, and the first grid that has a point gives its lengths.
    pub(super) fn jobs_of(&self, grids: &[Grid]) -> Result<(Vec<Job>, Vec<String>), StudyError> {
        let (mut jobs, mut skipped, mut seeds) = (Vec::new(), Vec::new(), HashSet::new());
        for grid in grids {
            for drafts in grid.chains()? {
                for replica in 0..grid.replicas {
                    let chain = self.chain_of(grid, &drafts, replica, &mut skipped)?;
                    let is_new = chain.first().is_some_and(|first| seeds.insert(first.settings.seed));
                    if is_new && jobs.len() < MOST_POINTS {
                        jobs.extend(chain);
                    }
                }
            }
        }
        let mut noted = HashSet::new();
        skipped.retain(|note| noted.insert(note.clone()));
        Ok((jobs, skipped))
    }

    fn chain_of(
        &self,
        grid: &Grid,
        drafts: &[Draft],
        replica: u32,
        skipped: &mut Vec<String>,
    ) -> Result<Vec<Job>, SettingsError> {
        let defaults = Settings { seed: self.seed, ..Settings::default() };
        let mut jobs = Vec::new();
        for draft in drafts {
            let settings = match draft.applied_to(&defaults) {
                Err(cause @ SettingsError::OverrelaxationNeedsBox { .. }) => {
                    let value = |setting| draft.get(setting).unwrap_or_default();
                    let (radius, ratio) = (value(Setting::BoxRadius), value(Setting::OrRatio));
                    skipped.push(format!("skipped --box-radius {radius} --or-ratio {ratio}: {cause}"));
                    continue;
                }
                settings => settings?,
            };
            let (warmup, sweeps) =
                (grid.grown(grid.warmup, settings.size), grid.grown(grid.sweeps, settings.size));
            let mut job = Job::new(&settings, replica, warmup, sweeps);
            job.names_size = draft.get(Setting::Size).is_some();
            if self.study.is_some() {
                job.most_rows = MOST_ROWS_IN_A_STUDY;
            }
            jobs.push(job);
        }
        if let (Some(setting), Some(first)) = (grid.chain, drafts.first()) {
            chain::link(&mut jobs, setting, chain::identity(setting, first, self.seed, replica)?);
        }
        Ok(jobs)
    }

    /// Reads each start file, so that a bad one is found before anything is run or written. Returns how each was read.
    pub fn note_start_files(&mut self, jobs: &[Job]) -> Result<Vec<crate::files::Setup>, StudyError> {
        let (mut seen, mut setups) = (HashSet::new(), Vec::new());
        for job in jobs.iter().filter(|job| matches!(job.settings.start, Start::File(_))) {
            let file = job.settings.start.to_string();
            if seen.insert((file.clone(), job.settings.size)) {
                let mut setup = job.setup()?;
                if let Some(spins) = setup.spins.take() {
                    self.start_files.insert(file, hash(bytemuck::cast_slice(spins.as_slice())));
                }
                setups.push(setup);
            }
        }
        Ok(setups)
    }
}

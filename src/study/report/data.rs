//! The finished points of some folders, read once and kept small.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use super::{
    Record,
    record::{Branch, RunRole},
    relaxation::FEWEST_REPLICAS,
};
use crate::{
    curves,
    engine::{Setting, Settings, Start, number::grouped},
    files::{Fault, FileError},
    platform::disk,
    study::{Folder, Job, Plan, Preset, StudyError},
};

/// A run that some folders' plans call for.
struct PlannedRun {
    /// The folders, by index, with the point's name in each.
    places: Vec<(usize, Job)>,
    role: RunRole,
    /// With the index of its folder.
    found: Option<(usize, Record)>,
    damage: Vec<String>,
}

#[derive(Default)]
pub struct Data {
    folders: Vec<Folder>,
    wanted: Vec<PlannedRun>,
}

impl PlannedRun {
    fn job(&self) -> &Job {
        &self.places[0].1
    }

    fn is_complete(&self) -> bool {
        self.found.as_ref().is_some_and(|(_, record)| self.job().is_met_by(&record.summary))
    }
}

/// Runs with the same text here draw the same random numbers from the same start.
fn identity(plan: &Plan, job: &Job) -> String {
    format!("{} {:?}", job.settings.provenance(), plan.start_files.get(&job.settings.start.to_string()))
}

/// Of two cuts of one Markov chain, the better is free of drift, and then longer, and then later.
fn merit(record: &Record) -> (bool, u64, u64) {
    (!record.drifts, record.summary.sweeps, record.summary.warmup)
}

impl Data {
    /// Each path is a scan's folder, or holds such folders.
    pub fn read(paths: &[PathBuf]) -> Result<Self, StudyError> {
        let mut folders = Vec::new();
        for path in paths {
            for scan in scans_in(path)? {
                folders.push(Folder::open(&scan)?);
            }
        }
        Self::of(folders)
    }

    pub fn of(folders: Vec<Folder>) -> Result<Self, StudyError> {
        let (mut wanted, mut index_of_run) = (Vec::<PlannedRun>::new(), HashMap::new());
        for (index, folder) in folders.iter().enumerate() {
            let jobs = folder.plan.jobs()?.0;
            let branches = branches(&jobs);
            let preset = folder.plan.study.as_deref().and_then(Preset::find);
            for (job, branch) in jobs.into_iter().zip(branches) {
                // The very same run in several folders, as with shards, counts once.
                let run = (identity(&folder.plan, &job), job.warmup_cycles(), job.cycles());
                let at = *index_of_run.entry(run).or_insert(wanted.len());
                if at == wanted.len() {
                    let is_only_timed = preset.is_some_and(|preset| job.sweeps <= preset.timing_sweeps);
                    let role =
                        RunRole { stem: job.name.clone(), branch, is_only_timed, ..RunRole::default() };
                    wanted.push(PlannedRun { places: Vec::new(), role, found: None, damage: Vec::new() });
                }
                wanted[at].places.push((index, job));
            }
        }
        mark_relaxations(&mut wanted);
        name_by_what_varies(&mut wanted);
        let mut data = Self { folders, wanted };
        data.refresh();
        Ok(data)
    }

    /// Reads the points that have been finished since the last call.
    pub fn refresh(&mut self) {
        for wanted in self.wanted.iter_mut().filter(|wanted| !wanted.is_complete()) {
            wanted.damage.clear();
            for (folder, job) in &wanted.places {
                match self.folders[*folder].read_point(job) {
                    Ok(Some((point, series))) => {
                        let sweeps = point.summary.sweeps;
                        if wanted.found.as_ref().is_none_or(|(_, old)| old.summary.sweeps < sweeps) {
                            wanted.found = Some((*folder, Record::new(wanted.role.clone(), point, &series)));
                        }
                    }
                    Ok(None) => {}
                    Err(damage) => wanted.damage.push(damage.to_string()),
                }
                if wanted.is_complete() {
                    break;
                }
            }
        }
    }

    /// The runs to report, and a sentence on each that a better one replaces. Runs that differ only in warm-up or
    /// length share their random numbers, so only one can count.
    pub(super) fn selection(&self) -> (Vec<&Record>, Vec<String>) {
        let found = self.wanted.iter().filter_map(|wanted| Some((wanted.job(), wanted.found.as_ref()?)));
        let rivals = curves::grouped(found, |(job, (folder, record))| {
            (identity(&self.folders[*folder].plan, job), record.role.is_relaxation)
        });
        let describe = |(folder, record): &(usize, Record)| {
            let (sweeps, warmup) = (grouped(record.summary.sweeps), grouped(record.summary.warmup));
            let drift = if record.drifts { ", drifting" } else { "" };
            format!("{} ({sweeps} sweeps after {warmup}{drift})", self.folders[*folder].path.display())
        };
        let (mut records, mut replaced) = (Vec::new(), Vec::new());
        for mut runs in rivals {
            runs.sort_by_key(|(_, (_, record))| merit(record));
            let Some((&(_, best), others)) = runs.split_last() else { continue };
            for (_, other) in others.iter().filter(|(_, other)| merit(&other.1) != merit(&best.1)) {
                replaced.push(format!(
                    "{} of {} by that of {}",
                    other.1.role.name,
                    describe(other),
                    describe(best)
                ));
            }
            records.push(&best.1);
        }
        (records, replaced)
    }

    pub(super) fn missing(&self) -> Vec<&RunRole> {
        let absent = self.wanted.iter().filter(|wanted| wanted.found.is_none() && wanted.damage.is_empty());
        absent.map(|wanted| &wanted.role).collect()
    }

    /// Those that are still as long as they were before their folder was extended.
    pub(super) fn unfinished(&self) -> Vec<&RunRole> {
        let short = self.wanted.iter().filter(|wanted| wanted.found.is_some() && !wanted.is_complete());
        short.map(|wanted| &wanted.role).collect()
    }

    pub(super) fn damaged(&self) -> Vec<String> {
        self.wanted.iter().flat_map(|wanted| wanted.damage.clone()).collect()
    }

    /// The study that every folder belongs to, if there is one.
    pub(super) fn study(&self) -> Option<&str> {
        let study = self.folders.first()?.plan.study.as_deref();
        study.filter(|_| self.folders.iter().all(|folder| folder.plan.study.as_deref() == study))
    }

    /// A line for each grid.
    pub(super) fn provenance(&self) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for Folder { plan, .. } in &self.folders {
            for grid in &plan.grids {
                let mut values = grid.values.clone();
                values.entry(Setting::Seed).or_insert_with(|| vec![plan.seed.to_string()]);
                let mut flags: String = values
                    .iter()
                    .map(|(setting, list)| {
                        format!(" --{setting} {}", crate::support::shell::quoted(&list.join(",")))
                    })
                    .collect();
                flags.extend(grid.chain.map(|setting| format!(" --chain {setting}")));
                let mut line = format!(
                    "dipolab {} scan{flags} --warmup {} --sweeps {}",
                    crate::VERSION,
                    grid.warmup,
                    grid.sweeps
                );
                line.extend((grid.growth != 0.0).then(|| format!(", both times (L/16)^{}", grid.growth)));
                line.extend((grid.replicas > 1).then(|| format!(", {} replicas", grid.replicas)));
                if !lines.contains(&line) {
                    lines.push(line);
                }
            }
        }
        lines
    }
}

/// The branch of each job. A plan lists each chain whole and in its order.
fn branches(jobs: &[Job]) -> Vec<Option<Branch>> {
    let of_chain = |chain: &[Job]| {
        let setting = chain[0].stage.map(|stage| stage.setting);
        let values = chain.iter().map(|job| setting?.number(&job.settings)).collect::<Option<Vec<_>>>();
        match setting.zip(values) {
            Some((setting, values)) => Branch::along(setting, &values).into_iter().map(Some).collect(),
            None => vec![None; chain.len()],
        }
    };
    jobs.chunk_by(|_, next| next.stage.is_some_and(|stage| stage.place > 0)).flat_map(of_chain).collect()
}

/// A stem already has the algorithm, L and T.
fn name_by_what_varies(wanted: &mut [PlannedRun]) {
    let mut shown = Setting::varying(wanted.iter().map(|wanted| &wanted.job().settings));
    shown.retain(|setting| {
        !matches!(setting, Setting::Algorithm | Setting::Size | Setting::Temperature | Setting::Seed)
    });
    for wanted in wanted {
        let job = wanted.job();
        // Every later point of a chain has a start of its own, which says nothing.
        let is_shown = |setting: &&Setting| {
            setting.is_used_by(job.settings.algorithm) && (**setting != Setting::Start || job.stage.is_none())
        };
        let values =
            shown.iter().filter(is_shown).map(|s| format!("{} = {}", s.symbol(), s.text(&job.settings)));
        let details = values.chain(wanted.role.branch.map(Branch::label)).collect::<Vec<_>>().join(" · ");
        let stem = &wanted.role.stem;
        wanted.role.name = if details.is_empty() { stem.clone() } else { format!("{stem} ({details})") };
    }
}

/// Several seeds of one point, all from the ordered state with no warm-up, are a relaxation experiment.
fn mark_relaxations(wanted: &mut [PlannedRun]) {
    let key = |wanted: &PlannedRun| {
        let job = wanted.job();
        let relaxes = job.warmup == 0 && job.settings.start == Start::Ordered && job.stage.is_none();
        relaxes.then(|| (Settings { seed: 0, ..job.settings.clone() }.provenance(), job.sweeps))
    };
    let mut counts = HashMap::new();
    for key in wanted.iter().filter_map(key) {
        *counts.entry(key).or_insert(0) += 1;
    }
    for wanted in wanted {
        wanted.role.is_relaxation = key(wanted).is_some_and(|key| counts[&key] >= FEWEST_REPLICAS);
    }
}

fn scans_in(path: &Path) -> Result<Vec<PathBuf>, FileError> {
    if Folder::is_at(path) {
        return Ok(vec![path.to_owned()]);
    }
    let mut scans = disk::entries(path).map_err(|cause| Fault::from(cause).in_file(path))?;
    scans.retain(|path| Folder::is_at(path));
    scans.sort();
    if scans.is_empty() {
        return Err(Fault::new(
            "no scan.json is here; give a folder that `dipolab scan` or `dipolab study` wrote",
        )
        .in_file(path));
    }
    Ok(scans)
}

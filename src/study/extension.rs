//! Whether a folder of results can accept another plan. It may only grow: by more points, and by longer runs.

use std::collections::HashMap;

use super::{Grid, Job, Plan, Preset, StudyError};
use crate::{
    engine::{Setting, Settings},
    support::named::Named,
};

pub enum Verdict {
    /// The same points, however the flags were written.
    Same,
    Extended(Plan),
    /// Holds the reason, worded to follow "the folder holds".
    Refused(String),
}

impl Plan {
    /// What `asked` makes of a folder that has this plan. Unless `seed_is_given`, the folder's own
    /// seed stands, so that the same command can always carry on.
    pub(super) fn judge(&self, asked: &Self, seed_is_given: bool) -> Result<Verdict, StudyError> {
        if self.study != asked.study || self.is_other_form_than(asked) {
            return Ok(Verdict::Refused("the results of another scan, study or form of the study".into()));
        }
        // A scan's given seeds are values of its grid, and are judged with the others.
        if self.study.is_some() && seed_is_given && self.seed != asked.seed {
            return Ok(Verdict::Refused(format!(
                "results made with --seed {}, not {}",
                self.seed, asked.seed
            )));
        }
        let has_changed = |(file, hash)| asked.start_files.get(file).is_some_and(|asked| asked != hash);
        if self.start_files.iter().any(has_changed) {
            return Ok(Verdict::Refused("results made from a start file that has changed since".into()));
        }

        let mut candidates = vec![asked.grids.clone()];
        if self.study.is_some() {
            // A study's grids change between versions, and its folder keeps the points that it has.
            candidates.extend([joined(&asked.grids, &self.grids), joined(&self.grids, &asked.grids)]);
        }
        let own_jobs = self.jobs_of(&self.grids)?.0;
        for grids in candidates {
            let jobs = self.jobs_of(&grids)?.0;
            if jobs == own_jobs {
                return Ok(Verdict::Same);
            }
            if extends(&jobs, &own_jobs) {
                return Ok(Verdict::Extended(Self {
                    format: Self::NEWEST_FORMAT,
                    grids,
                    earlier: [self.earlier.as_slice(), std::slice::from_ref(&self.grids)].concat(),
                    start_files: asked.start_files.clone(),
                    ..self.clone()
                }));
            }
        }
        let conflict =
            self.grids.iter().zip(&asked.grids).find_map(|(own, asked)| conflict(own, asked, self.seed));
        Ok(Verdict::Refused(conflict.unwrap_or_else(|| "the results of another scan".into())))
    }

    /// Whether this is the quick form of a study and `asked` the full one, or the other way round.
    fn is_other_form_than(&self, asked: &Self) -> bool {
        let Some(preset) = self.study.as_deref().and_then(Preset::find) else { return false };
        let shared_grids = |plan: &Self| plan.grids.iter().filter(|grid| self.grids.contains(grid)).count();
        let mut forms = [false, true].into_iter().flat_map(|full| preset.plan(full, self.seed));
        forms.any(|form| shared_grids(&form) > shared_grids(asked))
    }
}

fn joined(first: &[Grid], second: &[Grid]) -> Vec<Grid> {
    first.iter().chain(second.iter().filter(|grid| !first.contains(grid))).cloned().collect()
}

/// Whether `jobs` has each of the `own` points, with the same warm-up, no shorter, and in each
/// chain in the same order.
fn extends(jobs: &[Job], own: &[Job]) -> bool {
    let by_point: HashMap<_, _> = jobs.iter().map(|job| (job.point, job)).collect();
    let is_kept = |old: &Job| {
        by_point
            .get(&old.point)
            .is_some_and(|new| new.warmup_cycles() == old.warmup_cycles() && new.cycles() >= old.cycles())
    };
    let new_place = |old: &Job| Some(by_point.get(&old.point)?.stage?.place);
    own.iter().all(is_kept)
        && own.chunk_by(Job::shares_chain_with).all(|chain| chain.iter().map(new_place).is_sorted())
}

/// Names the flag that keeps `asked` from extending `own`, with both values.
fn conflict(own: &Grid, asked: &Grid, seed: u64) -> Option<String> {
    let made_with = |flag: &str, own: String, asked: String| {
        Some(format!("results made with --{flag} {own}, not {asked}"))
    };
    if own.chain != asked.chain {
        let [own, asked] = [own, asked].map(|grid| grid.chain.map_or("none", Setting::name).to_owned());
        return made_with("chain", own, asked);
    }
    if own.warmup != asked.warmup {
        return made_with("warmup", own.warmup.to_string(), asked.warmup.to_string());
    }
    if own.sweeps > asked.sweeps {
        return made_with("sweeps", own.sweeps.to_string(), asked.sweeps.to_string());
    }
    let defaults = Settings { seed, ..Settings::default() };
    let values = |grid: &Grid, setting: Setting| {
        grid.values.get(&setting).cloned().unwrap_or_else(|| vec![setting.text(&defaults)])
    };
    let loses_a_value = |&setting: &Setting| {
        let kept = values(asked, setting);
        values(own, setting).iter().any(|value| !kept.contains(value))
    };
    let setting = Setting::VALUES.iter().copied().find(loses_a_value).or(own.chain)?;
    let [own, asked] = [own, asked].map(|grid| match grid.values.contains_key(&setting) {
        false if setting != Setting::Seed => "its default".to_owned(),
        _ => values(grid, setting).join(","),
    });
    made_with(setting.name(), own, asked)
}

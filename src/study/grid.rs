//! A grid of settings with the length of its runs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{StudyError, Values};
use crate::engine::{Draft, Setting, SettingsError, number::grouped, run::MOST_SWEEPS};

/// At a second a point this is more than a day, and at two files a point a burden on any disk.
pub const MOST_POINTS: usize = 100_000;
/// The size at which `warmup` and `sweeps` are meant, where they grow with L.
const REFERENCE_SIZE: f64 = 16.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grid {
    pub values: BTreeMap<Setting, Vec<String>>,
    pub warmup: u64,
    pub sweeps: u64,
    /// Both lengths grow as (L/16) to this power.
    pub growth: f64,
    /// Independent runs of each point.
    pub replicas: u32,
}

impl Grid {
    pub fn new(values: &[(Setting, Values)], warmup: u64, sweeps: u64) -> Result<Self, StudyError> {
        let counts = values.iter().map(|(setting, values)| (*setting, values.count()));
        check_size(counts.collect(), 1)?;
        let values = values.iter().map(|(setting, values)| (*setting, values.list())).collect();
        Ok(Self { values, warmup, sweeps, growth: 0.0, replicas: 1 })
    }

    /// Every combination, with the last setting changing fastest.
    pub(super) fn drafts(&self) -> Result<Vec<Draft>, StudyError> {
        check_size(
            self.values.iter().map(|(&setting, list)| (setting, list.len() as f64)).collect(),
            self.replicas,
        )?;
        let extend =
            |drafts: Vec<Draft>, (&setting, list): (&Setting, &Vec<String>)| -> Result<_, SettingsError> {
                let with = |draft: &Draft, text: &str| {
                    let mut draft = draft.clone();
                    draft.set(setting, text).map(|()| draft)
                };
                drafts.iter().flat_map(|draft| list.iter().map(move |text| with(draft, text))).collect()
            };
        Ok(self
            .values
            .iter()
            .try_fold(vec![Draft::default()], extend)
            .map_err(crate::files::SetupError::from)?)
    }

    /// The warm-up and the measured sweeps at this size.
    pub(super) fn lengths(&self, size: usize) -> [u64; 2] {
        let factor = (size as f64 / REFERENCE_SIZE).powf(self.growth);
        [self.warmup, self.sweeps].map(|sweeps| ((sweeps as f64 * factor).round() as u64).min(MOST_SWEEPS))
    }

    /// The first thing that tells two grids apart, as (flag, own value, other value).
    pub(super) fn difference(&self, other: &Self) -> Option<[String; 3]> {
        let listed = |grid: &Self, setting| {
            grid.values.get(setting).map_or("its default".into(), |list| list.join(","))
        };
        let settings = self.values.keys().chain(other.values.keys());
        let lengths = [("warmup", self.warmup, other.warmup), ("sweeps", self.sweeps, other.sweeps)];
        settings
            .map(|setting| [setting.to_string(), listed(self, setting), listed(other, setting)])
            .chain(lengths.map(|(flag, own, theirs)| [flag.into(), own.to_string(), theirs.to_string()]))
            .find(|[_, own, theirs]| own != theirs)
    }
}

fn check_size(counts: Vec<(Setting, f64)>, replicas: u32) -> Result<(), StudyError> {
    let total = counts.iter().map(|(_, count)| count).product::<f64>() * f64::from(replicas);
    if total <= MOST_POINTS as f64 {
        return Ok(());
    }
    let shown = |count: f64| if count < 1e18 { grouped(count as u64) } else { format!("{count:.1e}") };
    let factors: Vec<_> = counts
        .iter()
        .filter(|(_, count)| *count > 1.0)
        .map(|&(setting, count)| format!("{} values of --{setting}", shown(count)))
        .collect();
    Err(StudyError::Refused(format!(
        "the grid has {} points ({}); the limit is {}",
        shown(total),
        factors.join(" × "),
        grouped(MOST_POINTS as u64)
    )))
}

//! A grid of settings with the length of its runs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{StudyError, Values};
use crate::engine::{Draft, Setting, SettingsError, number::grouped, run::MOST_SWEEPS};

/// At a second a point this is more than a day, and at three files a point a burden on any disk.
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
    /// Its values are visited in their order, each from the last spins of the one before.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chain: Option<Setting>,
}

impl Grid {
    pub fn new(values: &[(Setting, Values)], warmup: u64, sweeps: u64) -> Result<Self, StudyError> {
        let counts = values.iter().map(|(setting, values)| (*setting, values.count()));
        check_size(counts.collect(), 1)?;
        let values = values.iter().map(|(setting, values)| (*setting, values.list())).collect();
        Ok(Self { values, warmup, sweeps, growth: 0.0, replicas: 1, chain: None })
    }

    /// Every combination, with the last setting changing fastest. The points of a chain come
    /// together, and without a chain each point is alone.
    pub(super) fn chains(&self) -> Result<Vec<Vec<Draft>>, StudyError> {
        let counts = self.values.iter().map(|(&setting, list)| (setting, list.len() as f64));
        check_size(counts.collect(), self.replicas)?;
        let mut drafts = vec![Draft::default()];
        for (&setting, list) in self.values.iter().filter(|&(&setting, _)| Some(setting) != self.chain) {
            drafts = with_each(&drafts, setting, list)?;
        }
        let Some(chained) = self.chain else {
            return Ok(drafts.into_iter().map(|draft| vec![draft]).collect());
        };
        let refuse = |cause: &str| Err(StudyError::Refused(format!("--chain {chained} {cause}")));
        match (chained, self.values.get(&chained)) {
            (Setting::Size, _) => {
                refuse("is impossible, because spins cannot pass to a lattice of another size")
            }
            _ if chained.is_of_sample() => refuse("is impossible, because spins cannot pass to other sites"),
            (Setting::Start, _) => {
                refuse("is impossible, because only the first point of a chain has a start")
            }
            (_, None) => refuse(&format!("needs the values to visit, as a list or a range in --{chained}")),
            (_, Some(list)) => {
                drafts.into_iter().map(|draft| Ok(with_each(&[draft], chained, list)?)).collect()
            }
        }
    }

    /// sweeps · (L/16)^growth, for the warm-up or the measured sweeps.
    pub(super) fn grown(&self, sweeps: u64, size: usize) -> u64 {
        let factor = (size as f64 / REFERENCE_SIZE).powf(self.growth);
        ((sweeps as f64 * factor).round() as u64).min(MOST_SWEEPS)
    }
}

/// Each draft with each of the values.
fn with_each(drafts: &[Draft], setting: Setting, values: &[String]) -> Result<Vec<Draft>, SettingsError> {
    let with = |draft: &Draft, text: &str| {
        let mut draft = draft.clone();
        draft.set(setting, text).map(|()| draft)
    };
    drafts.iter().flat_map(|draft| values.iter().map(move |text| with(draft, text))).collect()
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

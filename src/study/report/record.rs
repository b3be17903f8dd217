//! One finished run, reduced to what a report needs.

use crate::{
    engine::{Measurement, Results, Setting, Settings, Summary, warnings},
    stats::{EnergyHistogram, Transient},
    study::folder::PointFile,
};

/// Relaxation is followed this far at most.
const LONGEST_RELAXATION: usize = 100_000;
/// Reweighting leaves out a drift this many times as long as it was seen, or half the series.
const DRIFT_MARGIN: usize = 3;

/// A stretch of a chain along which its setting moves one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    pub setting: Setting,
    /// The turns that the chain has made before it.
    pub turns: usize,
    pub is_rising: bool,
}

/// What the plan says of a run, beside its settings.
#[derive(Clone, Debug, Default)]
pub struct RunRole {
    /// The stem of its files.
    pub stem: String,
    /// The stem, with whatever else tells it from the other points.
    pub name: String,
    pub branch: Option<Branch>,
    /// Whether it is one of the replicas that relax from the ordered state.
    pub is_relaxation: bool,
    /// Whether a study runs it only for its t_MCS.
    pub is_only_timed: bool,
}

pub struct Record {
    pub role: RunRole,
    pub summary: Summary,
    pub results: Results,
    /// Whether the warm-up was too short.
    pub drifts: bool,
    /// Of m, m² and m⁴, after any drift.
    pub histogram: Option<EnergyHistogram<3>>,
    /// The sweeps that the histogram spans.
    pub steady_sweeps: f64,
    /// The sweep and m of each cycle. Empty unless it is a relaxation.
    pub relaxation: Vec<(u64, f64)>,
}

impl Branch {
    /// The branch of each value of a chain. A turning point ends the branch that led to it.
    pub fn along(setting: Setting, values: &[f64]) -> Vec<Self> {
        let first_step = values.iter().find(|&&value| value != values[0]);
        let mut branch =
            Self { setting, turns: 0, is_rising: first_step.is_some_and(|&value| value > values[0]) };
        let mut branches = Vec::new();
        for (index, &value) in values.iter().enumerate() {
            let previous = values[index.saturating_sub(1)];
            if value != previous && (value > previous) != branch.is_rising {
                branch = Self { setting, turns: branch.turns + 1, is_rising: value > previous };
            }
            branches.push(branch);
        }
        branches
    }

    /// `h_x falling`, and `h_x falling, pass 2` when the loop comes round again.
    pub fn label(self) -> String {
        let direction = if self.is_rising { "rising" } else { "falling" };
        let pass = if self.turns > 1 { format!(", pass {}", self.turns / 2 + 1) } else { String::new() };
        format!("{} {direction}{pass}", self.setting.symbol())
    }
}

impl AsRef<Results> for Record {
    fn as_ref(&self) -> &Results {
        &self.results
    }
}

impl Record {
    pub fn new(role: RunRole, point: PointFile, series: &[Measurement]) -> Self {
        let results = point.results();
        let summary = point.summary.with_others_of(&results);
        let mut record = Self {
            role,
            summary,
            results,
            drifts: false,
            histogram: None,
            steady_sweeps: 0.0,
            relaxation: Vec::new(),
        };
        if record.role.is_relaxation {
            let rows = series.iter().take(LONGEST_RELAXATION);
            record.relaxation = rows.map(|row| (row.sweep, row.magnetization)).collect();
            return record;
        }
        let sites = record.summary.spins as f64;
        let energies: Vec<_> = series.iter().map(|row| row.energy * sites).collect();
        let lengths: Vec<_> = series.iter().map(|row| row.magnetization).collect();
        let drift = [&energies, &lengths]
            .into_iter()
            .filter_map(|values| Transient::of(values))
            .map(|t| t.length)
            .max();
        let first = (DRIFT_MARGIN * drift.unwrap_or(0)).min(series.len() / 2);
        let moments = lengths[first..].iter().map(|m| [1, 2, 4].map(|power| m.powi(power)));
        record.histogram =
            EnergyHistogram::new(1.0 / record.settings().temperature, &energies[first..], moments);
        record.steady_sweeps = record.sweeps() * (1.0 - first as f64 / series.len().max(1) as f64);
        record.drifts = drift.is_some();
        record
    }

    pub fn settings(&self) -> &Settings {
        &self.summary.settings
    }

    /// Whether its spins are stuck winding round the lattice.
    pub fn is_twisted(&self) -> bool {
        warnings::of_twist(&self.results).is_some()
    }

    pub fn sweeps(&self) -> f64 {
        self.summary.sweeps as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_turns_into_branches_and_repeats_stay_in_theirs() {
        let branches = Branch::along(Setting::FieldX, &[1.0, 1.0, 0.0, -1.0, -1.0, 0.0, 1.0, 0.0]);
        assert_eq!(branches.iter().map(|branch| branch.turns).collect::<Vec<_>>(), [0, 0, 0, 0, 0, 1, 1, 2]);
        assert_eq!(
            [0, 5, 7].map(|i| branches[i].label()),
            ["h_x falling", "h_x rising", "h_x falling, pass 2"]
        );
    }
}

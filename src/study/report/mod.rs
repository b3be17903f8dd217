//! Tables, fits and figures from the points of one or more folders.

mod advice;
mod binder;
mod collapse;
mod curves;
mod data;
mod derivatives;
mod disorder;
mod exponents;
mod figures;
mod findings;
mod growth;
mod kind;
mod output;
mod page;
mod phase_diagram;
mod pooled;
mod ranking;
mod record;
mod relaxation;
mod size_scan;
mod stiffness;
#[cfg(test)]
pub mod tests;
mod transition;
mod warnings;

pub use collapse::{COLLAPSED, Collapse, Scaling};
pub use data::Data;
pub use ranking::Ranking;

use self::{
    curves::LabelledCurve, pooled::Pool, record::Record, size_scan::SizeScan, transition::Transition,
    warnings::PointWarning,
};
use super::Preset;
use crate::{
    curves::grouped,
    engine::{Quantity, Setting, Settings, Summary},
    figure::Figure,
    stats::Estimate,
    support::named::Named,
};

/// Of more findings of one sort than this, a reader is shown only a few.
const MOST_FINDINGS_OF_A_SORT: usize = 12;
const FINDINGS_IN_A_SAMPLE: usize = 5;

/// A result in words, beside the paper's.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Finding {
    pub name: String,
    pub ours: String,
    pub published: Option<String>,
}

impl Finding {
    fn new(name: impl Into<String>, ours: impl ToString) -> Self {
        Self { name: name.into(), ours: ours.to_string(), published: None }
    }

    /// Its name, less the settings that follow the colon.
    fn sort(&self) -> &str {
        self.name.split(':').next().unwrap_or_default()
    }

    pub fn cells(&self) -> [String; 3] {
        [self.name.clone(), self.ours.clone(), self.published.clone().unwrap_or_default()]
    }
}

/// The powers of L for one set of settings.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Exponents {
    pub label: String,
    #[serde(skip)]
    pub settings: Settings,
    /// The sizes in the fit of τ.
    pub sizes: Vec<f64>,
    /// The sizes in the fit of t_MCS.
    pub timed_sizes: Vec<f64>,
    pub seconds_per_sweep: Estimate,
    pub tau: Estimate,
    pub seconds_per_independent_sample: Estimate,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub title: String,
    provenance: Vec<String>,
    pub runs: Vec<Summary>,
    /// The stem of each run's files.
    stems: Vec<String>,
    /// The same, with whatever else varies.
    names: Vec<String>,
    /// One for each Hamiltonian that was run at several sizes and temperatures.
    transitions: Vec<Transition>,
    /// That of the Hamiltonian with the most sizes, and then runs.
    main_transition: Transition,
    short_time_temperature: Option<Estimate>,
    pub collapse: Option<Collapse>,
    /// The largest lattices first.
    rankings: Vec<Ranking>,
    exponents: Vec<Exponents>,
    vacancy_averages: Vec<serde_json::Value>,
    pub findings: Vec<Finding>,
    pub figures: Vec<Figure>,
    /// The stems of the points with under 100τ of data, and of those that were not run.
    unreliable: Vec<String>,
    missing: Vec<String>,
    damaged: Vec<String>,
    troubles: Vec<PointWarning>,
    /// Warnings about the results, not about points.
    cautions: Vec<String>,
}

/// Every setting that is a number: those of chains first, and then T.
fn all_axes(records: &[&Record]) -> Vec<Setting> {
    let is_axis = |setting: &Setting| {
        setting.range().is_some() && !matches!(setting, Setting::Seed | Setting::VacancySeed)
    };
    let is_chained =
        |axis| records.iter().any(|run| run.role.branch.is_some_and(|branch| branch.setting == axis));
    let mut axes: Vec<_> = Setting::VALUES.iter().copied().filter(is_axis).collect();
    axes.sort_by_cached_key(|&axis| (!is_chained(axis), axis != Setting::Temperature));
    axes
}

/// So many of the items, from the first to the last in even steps.
fn evenly_spread<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    let count = count.min(items.len());
    (0..count).map(move |index| &items[index * (items.len() - 1) / (count - 1).max(1)])
}

impl Report {
    pub fn new(data: &Data) -> Self {
        let preset = data.study().and_then(Preset::find);
        let (records, replaced) = data.selection();
        let mut report = Self {
            title: preset.map_or("Scan".into(), |preset| preset.title.clone()),
            provenance: data.provenance(),
            runs: records.iter().map(|record| record.summary.clone()).collect(),
            stems: records.iter().map(|record| record.role.stem.clone()).collect(),
            names: records.iter().map(|record| record.role.name.clone()).collect(),
            missing: data.missing().iter().map(|role| role.stem.clone()).collect(),
            damaged: data.damaged(),
            ..Self::default()
        };
        report.add_troubles_of_folders(data, replaced);
        report.add_results(&records, preset);
        for figure in &mut report.figures {
            figure.provenance.extend_from_slice(&report.provenance);
        }
        if let Some(preset) = preset {
            report.add_published(preset);
        }
        report
    }

    fn add_results(&mut self, records: &[&Record], preset: Option<&Preset>) {
        let (relaxing, steady): (Vec<&Record>, _) =
            records.iter().partition(|record| record.role.is_relaxation);
        let measured: Vec<_> = steady.iter().copied().filter(|record| !record.role.is_only_timed).collect();
        let unreliable = measured.iter().filter(|record| !record.summary.tau_reliable);
        self.unreliable = unreliable.map(|record| record.role.stem.clone()).collect();
        self.add_troubles_of_runs(&measured);
        self.add_caution_of_cores(&steady);

        if preset.is_none_or(|preset| preset.finds_critical_point) {
            self.add_transitions(&measured);
        }
        if preset.is_none() {
            self.rankings = Ranking::all(&measured);
        }
        self.add_relaxation(&relaxing);
        for axis in preset.map_or_else(|| all_axes(&steady), |preset| preset.axes.clone()) {
            let curves = LabelledCurve::along(axis, &steady);
            for quantity in figures::quantities_against(axis, &steady) {
                self.figures.extend(figures::of_curves(axis, quantity, &curves));
            }
            self.add_findings(axis, &curves);
        }
        self.figures.extend(figures::of_exponents(&self.exponents));
        if preset.is_none() && self.figures.is_empty() {
            self.figures = figures::of_choices(&steady);
        }
        self.add_gains_of_tuning(&measured);
        self.add_vacancy_averages(&measured);
    }

    fn add_transitions(&mut self, records: &[&Record]) {
        let models = SizeScan::all(records);
        let merit = |(_, sizes): &(usize, &SizeScan)| {
            (sizes.why_no_transition().is_none(), sizes.members.len(), sizes.runs().count())
        };
        let Some((main, _)) = models.iter().enumerate().rev().max_by_key(merit) else { return };
        for (index, sizes) in models.iter().enumerate() {
            let is_scanned = sizes.is_temperature_scan() && sizes.members.len() > 1;
            if !is_scanned && index != main {
                continue;
            }
            let mut transition = Transition::of(sizes, &models);
            if is_scanned || transition.temperature.is_some() {
                self.add_troubles_of_family(sizes);
                self.transitions.extend(is_scanned.then(|| transition.clone()));
            } else if !sizes.is_temperature_scan() || sizes.compares_methods() {
                // Nobody has asked for a T_c.
                transition.warnings.clear();
            }
            if index == main {
                self.main_transition = transition;
            }
        }
        self.collapse = self.main_transition.collapse.take();
        self.add_results_of_transitions();
    }

    fn add_finding(&mut self, name: impl Into<String>, ours: impl ToString) {
        self.findings.push(Finding::new(name, ours));
    }

    /// The findings, with only a sample of each sort that has many.
    pub fn brief_findings(&self) -> Vec<Finding> {
        let sorts = grouped(&self.findings, |finding| finding.sort());
        let is_long = |sort: &[&Finding]| sort.len() > MOST_FINDINGS_OF_A_SORT && sort[0].published.is_none();
        let mut brief = self.findings.clone();
        for sort in sorts.iter().filter(|sort| is_long(sort)) {
            let name = sort[0].sort();
            let place = brief.iter().position(|finding| finding.sort() == name).unwrap_or(0);
            let sample = evenly_spread(sort, FINDINGS_IN_A_SAMPLE).map(|&finding| finding.clone());
            let rest = format!("{name}: {} more", sort.len() - FINDINGS_IN_A_SAMPLE);
            brief.retain(|finding| finding.sort() != name);
            brief.splice(place..place, sample.chain([Finding::new(rest, "in findings.csv")]));
        }
        brief
    }

    fn add_published(&mut self, preset: &Preset) {
        for (start, value) in &preset.published {
            if !self.findings.iter().any(|finding| finding.name.starts_with(start)) {
                let name = start.trim_end_matches([',', ' ', '·']).to_owned();
                self.add_finding(name, "not enough data");
            }
            for finding in self.findings.iter_mut().filter(|finding| finding.name.starts_with(start)) {
                finding.published.get_or_insert_with(|| value.clone());
            }
        }
        self.figures.sort_by_key(|figure| !figure.title.starts_with(&preset.showpiece));
    }
}

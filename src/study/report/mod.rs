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
mod output;
mod pooled;
mod size_scan;

mod record;
mod relaxation;
#[cfg(test)]
pub mod tests;
mod transition;
mod warnings;

pub use collapse::{COLLAPSED, Collapse, Scaling};
pub use data::Data;

use self::{
    curves::LabelledCurve,
    exponents::CriticalExponents,
    pooled::Pool,
    record::Record,
    size_scan::{SizeScan, why_no_transition},
    warnings::PointWarning,
};
use super::Preset;
use crate::{
    engine::{LowerState, Quantity, Role, Setting, Summary},
    figure::Figure,
    stats::Estimate,
    support::named::Named,
};

/// A result in words, beside the paper's.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Finding {
    pub name: String,
    pub ours: String,
    pub published: Option<String>,
}

impl Finding {
    pub fn cells(&self) -> [String; 3] {
        [self.name.clone(), self.ours.clone(), self.published.clone().unwrap_or_default()]
    }
}

/// The powers of L for one set of settings.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Exponents {
    pub label: String,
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
    /// By rising size.
    binder_crossings: Vec<binder::Crossing>,
    /// False where the crossings give no T_c, since they do not behave as those of a power law.
    fits_power_law: bool,
    infinite_lattice_temperature: Option<Estimate>,
    why_no_critical_temperature: Option<String>,
    derivative_temperature: Option<Estimate>,
    /// From the peaks of the logarithmic derivatives.
    inverse_nu: Option<Estimate>,
    short_time_temperature: Option<Estimate>,
    critical_exponents: CriticalExponents,
    pub collapse: Option<Collapse>,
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
            self.add_critical_point(&measured);
        } else {
            self.why_no_critical_temperature =
                Some("this study does not look for it; `dipolab study critical-point` does".into());
        }
        self.add_relaxation(&relaxing);
        for axis in preset.map_or_else(|| all_axes(&steady), |preset| preset.axes.clone()) {
            let curves = LabelledCurve::along(axis, &steady);
            for quantity in figures::quantities_against(axis, &steady) {
                self.figures.extend(figures::of_curves(axis, quantity, &curves));
            }
            self.add_findings(axis, &curves);
        }
        if preset.is_none() && self.figures.is_empty() {
            self.figures = figures::of_choices(&steady);
        }
        self.add_gains_of_tuning(&measured);
        self.add_vacancy_averages(&measured);
    }

    fn add_critical_point(&mut self, records: &[&Record]) {
        let Some(family) = SizeScan::best(records) else {
            self.why_no_critical_temperature = Some("no run in equilibrium is finished".into());
            return;
        };
        if let Some(reason) = why_no_transition(family.members[0].runs[0]) {
            self.why_no_critical_temperature = Some(reason.into());
            return;
        }
        let mut varying = Setting::varying(records.iter().map(|run| run.settings()));
        varying.retain(|setting| !matches!(setting, Setting::Size | Setting::VacancySeed));
        let chosen: Vec<_> = varying
            .into_iter()
            .filter(|setting| matches!(setting.spec().role, Role::Sample | Role::Coupling))
            .map(|setting| format!("{} = {}", setting.symbol(), setting.text(family.settings)))
            .collect();
        if !chosen.is_empty() && family.members.len() > 1 {
            self.cautions.push(format!(
                "T_c is sought only for {}, which has the most sizes and runs",
                chosen.join(", ")
            ));
        }
        if let Some(lower) = LowerState::find(family.settings).filter(|lower| lower.is_hidden_from_m()) {
            self.why_no_critical_temperature = Some(advice::for_hidden_order(&family, lower));
            return;
        }
        if let [only] = &family.members[..] {
            let size = only.size;
            self.why_no_critical_temperature = Some(format!(
                "a Binder crossing needs runs at two sizes or more, such as --size {size},{}",
                2 * size
            ));
        } else {
            self.add_troubles_of_family(&family);
        }
        self.add_binder_crossings(&family);
        self.add_binder_figures(&family);
        if self.has_other_transition() {
            return;
        }
        self.add_critical_exponents(&family);
        self.add_collapse(&family);
        self.add_logarithmic_derivatives(&family);
    }

    fn add_finding(&mut self, name: impl Into<String>, ours: impl Into<String>) {
        self.findings.push(Finding { name: name.into(), ours: ours.into(), published: None });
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

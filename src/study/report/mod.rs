//! Tables, fits and figures from the points of one or more folders.

mod binder;
mod curves;
mod data;
mod derivatives;
mod family;
mod findings;
mod output;
mod quantity;
mod relaxation;
#[cfg(test)]
mod tests;

pub use data::Data;

use self::{curves::Curve, data::Record, quantity::Quantity};
use super::Preset;
use crate::{
    engine::{Setting, Summary},
    figure::Figure,
    stats::Estimate,
};

/// A result in words, beside the paper's.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Finding {
    pub name: String,
    pub ours: String,
    pub published: Option<String>,
}

/// The powers of L for one set of settings.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Exponents {
    pub label: String,
    /// The sizes in the fit.
    pub sizes: Vec<f64>,
    pub seconds_per_sweep: Estimate,
    pub tau: Estimate,
    pub seconds_per_independent_sample: Estimate,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub title: String,
    provenance: Vec<String>,
    pub runs: Vec<Summary>,
    /// The name of each run's files.
    pub names: Vec<String>,
    /// By rising size.
    pub binder_crossings: Vec<binder::Crossing>,
    pub derivative_temperature: Option<Estimate>,
    pub inverse_nu: Option<Estimate>,
    pub short_time_temperature: Option<Estimate>,
    pub exponents: Vec<Exponents>,
    pub findings: Vec<Finding>,
    pub figures: Vec<Figure>,
    /// Points with under 100τ of data.
    pub unreliable: Vec<String>,
    pub missing: Vec<String>,
    pub damaged: Vec<String>,
}

const AXES: [Setting; 4] = [Setting::Temperature, Setting::Size, Setting::BoxRadius, Setting::OrRatio];

impl Report {
    pub fn new(data: &Data) -> Self {
        let preset = data.study().and_then(Preset::find);
        let records = data.records();
        let (relaxing, equilibrium): (Vec<&Record>, _) =
            records.iter().partition(|record| record.relaxation.is_some());
        let unreliable = equilibrium.iter().filter(|record| !record.summary().tau_reliable);
        let mut report = Self {
            title: preset.map_or("Scan".into(), |preset| preset.title.clone()),
            provenance: data.provenance(),
            runs: records.iter().map(|record| record.summary().clone()).collect(),
            names: records.iter().map(|record| record.name.clone()).collect(),
            unreliable: unreliable.map(|record| record.name.clone()).collect(),
            missing: data.missing(),
            damaged: data.damaged(),
            ..Self::default()
        };

        if preset.is_none_or(|preset| preset.finds_critical_point) {
            report.add_critical_point(&equilibrium);
        }
        report.add_relaxation(&relaxing);
        for &axis in preset.map_or(&AXES[..], |preset| &preset.axes) {
            let curves = Curve::along(axis, &equilibrium);
            report.add_curves(axis, &curves);
            report.add_findings(axis, &curves);
        }
        report.add_gains_of_tuning(&equilibrium);

        for figure in &mut report.figures {
            figure.provenance.clone_from(&report.provenance);
        }
        if let Some(preset) = preset {
            report.add_published(preset);
        }
        report
    }

    fn add_critical_point(&mut self, records: &[&Record]) {
        if let Some(family) = family::Family::largest(records) {
            self.add_binder_crossings(&family);
            self.add_logarithmic_derivatives(&family);
        }
    }

    fn add_finding(&mut self, name: impl Into<String>, ours: impl Into<String>) {
        self.findings.push(Finding { name: name.into(), ours: ours.into(), published: None });
    }

    fn add_published(&mut self, preset: &Preset) {
        for (start, value) in &preset.published {
            if !self.findings.iter().any(|finding| finding.name.starts_with(start)) {
                let name = start.trim_end_matches([',', ' ', '·']).to_owned();
                self.findings.push(Finding {
                    name,
                    ours: "not enough data".into(),
                    published: Some(value.clone()),
                });
            }
            for finding in self.findings.iter_mut().filter(|finding| finding.name.starts_with(start)) {
                finding.published.get_or_insert_with(|| value.clone());
            }
        }
        self.figures.sort_by_key(|figure| !figure.title.starts_with(&preset.showpiece));
    }

    fn add_curves(&mut self, axis: Setting, curves: &[Curve]) {
        for quantity in Quantity::against(axis) {
            self.figures.extend(curves::figures(axis, quantity, curves));
        }
    }
}

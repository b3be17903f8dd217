//! The transitions of several Hamiltonians together.

use super::{Finding, Report, Transition, evenly_spread, size_scan::model_settings};
use crate::{
    curves::grouped,
    engine::{Setting, Settings},
    figure::{Axis, Figure, NEUTRAL, Point, Series, Style},
};

/// Of more transitions than this, only so many have their figures and their warnings shown.
const MOST_SHOWN: usize = 6;

impl Report {
    /// One transition is told in full. Each of several gets a line, and its name on its figures and warnings.
    pub(super) fn add_results_of_transitions(&mut self) {
        if self.transitions.len() < 2 {
            let only = self.transitions.first().unwrap_or(&self.main_transition);
            self.findings.extend_from_slice(&only.findings);
            self.figures.extend_from_slice(&only.figures);
            self.cautions.extend_from_slice(&only.warnings);
            return;
        }
        let headline = |transition: &Transition| {
            Finding::new(format!("Transition: {}", transition.label), transition.verdict())
        };
        self.findings.extend(self.transitions.iter().map(headline));
        let axes = model_settings().filter(|setting| setting.range().is_some());
        self.figures.extend(axes.filter_map(|axis| phase_diagram(axis, &self.transitions)));
        for transition in evenly_spread(&self.transitions, MOST_SHOWN) {
            let named = |figure: &Figure| Figure {
                title: format!("{}, {}", figure.title, transition.label),
                ..figure.clone()
            };
            self.figures.extend(transition.figures.iter().map(named));
        }
        let named = |transition: &Transition| {
            transition
                .warnings
                .iter()
                .map(|warning| format!("for {}, {warning}", transition.label))
                .collect::<Vec<_>>()
        };
        let warnings: Vec<_> = self.transitions.iter().flat_map(named).collect();
        self.cautions.extend(warnings.iter().take(MOST_SHOWN).cloned());
        if warnings.len() > MOST_SHOWN {
            let rest = warnings.len() - MOST_SHOWN;
            self.cautions.push(format!("{rest} more such warnings are in the `transitions` of --json"));
        }
    }

    /// Whether the scans over L speak against a power-law transition of this model.
    pub(super) fn doubts_power_law(&self, settings: &Settings) -> bool {
        let mut all = self.transitions.iter().chain([&self.main_transition]);
        all.any(|transition| {
            model_settings().all(|setting| !setting.differs(settings, &transition.settings))
                && transition.doubts_power_law()
        })
    }
}

/// The transition temperature against one setting, with a series for each kind. `None` unless some line has two points.
fn phase_diagram(axis: Setting, transitions: &[Transition]) -> Option<Figure> {
    let found: Vec<_> = transitions.iter().filter(|transition| transition.temperature.is_some()).collect();
    // The default of `order` follows g, and the transition does not depend on it.
    let others = || model_settings().filter(move |&setting| setting != axis && setting != Setting::Order);
    let shared = |transition: &&Transition| {
        others().map(|setting| setting.text(&transition.settings)).collect::<Vec<_>>()
    };
    let mut lines = grouped(found, shared);
    lines.retain(|line| line.iter().any(|transition| axis.differs(&transition.settings, &line[0].settings)));
    let varying = Setting::varying(lines.iter().map(|line| &line[0].settings));

    let title = format!("Phase diagram against {}", axis.symbol());
    let mut figure = Figure::new(title, Axis::linear(axis.symbol()), Axis::linear("T of the transition"));
    let point = |transition: &&Transition| {
        Point::estimated(axis.value_in(&transition.settings), transition.temperature?, false)
    };
    for line in &mut lines {
        line.sort_by(|a, b| axis.value_in(&a.settings).total_cmp(&axis.value_in(&b.settings)));
        let name = line[0]
            .settings
            .describe(|setting| varying.contains(&setting) && others().any(|own| own == setting));
        for alike in grouped(line.iter().copied(), |transition| (transition.kind, transition.is_extrapolated))
        {
            let remark = if alike[0].is_extrapolated { "" } else { ", one crossing" };
            let words = [name.clone(), format!("{}{remark}", alike[0].kind.title())];
            let words: Vec<_> = words.into_iter().filter(|word| !word.is_empty()).collect();
            let colour = figure.series.len();
            figure.series.push(Series::new(
                words.join(" · "),
                colour,
                Style::Markers,
                alike.iter().filter_map(point),
            ));
        }
    }
    for line in &lines {
        let guide = Series::new("a guide to the eye", NEUTRAL, Style::Dashed, line.iter().filter_map(point));
        figure.series.insert(0, guide.unlisted());
    }
    (!lines.is_empty()).then_some(figure)
}

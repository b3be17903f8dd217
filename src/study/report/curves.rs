//! Runs that differ in one setting, and the figures that they make.

use std::collections::HashMap;

use super::{Quantity, Record};
use crate::{
    engine::{Setting, Settings, Start},
    figure::{Axis, Figure, Point, Series, Style},
    stats::{Estimate, PowerLaw},
    support::named::Named,
};

/// More curves than there are colours go into further figures, up to this many.
const MOST_CURVES_IN_A_FIGURE: usize = 10;
const MOST_FIGURES: usize = 6;

pub struct Curve<'a> {
    /// Those of its first point.
    pub settings: Settings,
    /// What tells it from the other curves along this axis.
    pub label: String,
    /// By rising value of the setting, each with the runs at that value.
    pub points: Vec<(f64, Vec<&'a Record>)>,
}

/// The mean over seeds, and whether τ is reliable. Unreliable runs count only if there is no other.
pub fn pooled(quantity: Quantity, runs: &[&Record]) -> (Estimate, bool) {
    let reliable = runs.iter().any(|run| run.summary().tau_reliable);
    let used = runs.iter().filter(|run| run.summary().tau_reliable == reliable);
    let total: f64 = used.clone().map(|run| run.summary().sweeps as f64).sum();
    let shares = || used.clone().map(|run| quantity.of(run).scaled(run.summary().sweeps as f64 / total));
    let variance: Option<f64> = shares().map(|share| share.error.map(|error| error * error)).sum();
    (Estimate::new(shares().map(|share| share.mean).sum::<Option<f64>>(), variance.map(f64::sqrt)), reliable)
}

impl<'a> Curve<'a> {
    /// Every curve with at least two points, in the order of the plans.
    pub fn along(axis: Setting, records: &[&'a Record]) -> Vec<Self> {
        let (mut curves, mut index_of_key) = (Vec::<Self>::new(), HashMap::new());
        for &record in records.iter().filter(|record| axis.applies_to(record.summary().settings.algorithm)) {
            let settings = Settings { seed: 0, start: Start::Random, ..record.summary().settings.clone() };
            let Some(x) = axis.number(&settings) else { continue };
            let key: Vec<_> = Setting::VALUES
                .iter()
                .filter(|&&setting| setting != axis)
                .map(|s| s.text(&settings))
                .collect();
            let index = *index_of_key.entry(key).or_insert(curves.len());
            if index == curves.len() {
                curves.push(Self { settings, label: String::new(), points: Vec::new() });
            }
            let points = &mut curves[index].points;
            match points.binary_search_by(|point| point.0.total_cmp(&x)) {
                Ok(at) => points[at].1.push(record),
                Err(at) => points.insert(at, (x, vec![record])),
            }
        }
        curves.retain(|curve| curve.points.len() > 1);
        let varies = |setting: &Setting| {
            curves.iter().any(|c| setting.text(&c.settings) != setting.text(&curves[0].settings))
        };
        let varying: Vec<_> = Setting::VALUES.iter().copied().filter(varies).collect();
        for curve in &mut curves {
            curve.label = curve
                .settings
                .describe(|setting| setting != axis && (setting.is_in_label() || varying.contains(&setting)));
        }
        curves
    }

    /// The points whose τ is reliable.
    pub fn reliable(&self, quantity: Quantity) -> impl Iterator<Item = (f64, Estimate)> {
        self.points.iter().filter_map(move |(x, runs)| match pooled(quantity, runs) {
            (estimate, true) => Some((*x, estimate)),
            _ => None,
        })
    }

    pub fn power_law(&self, quantity: Quantity) -> Option<PowerLaw> {
        PowerLaw::fit(self.reliable(quantity))
    }

    fn drawn(&self, quantity: Quantity) -> Vec<Point> {
        let point = |(x, runs): &(f64, Vec<&Record>)| {
            let (estimate, reliable) = pooled(quantity, runs);
            Point::estimated(*x, estimate, quantity.needs_reliable_tau() && !reliable)
        };
        self.points.iter().filter_map(point).collect()
    }
}

pub fn figures(axis: Setting, quantity: Quantity, curves: &[Curve]) -> Vec<Figure> {
    let mut drawn: Vec<_> = curves.iter().map(|curve| (curve, curve.drawn(quantity))).collect();
    // A τ from under 100τ of data is only a lower bound, and a curve of nothing else would mislead.
    let is_about_tau = matches!(quantity, Quantity::Tau | Quantity::EffectiveTime);
    drawn.retain(|(_, points)| points.iter().any(|point| !(is_about_tau && point.doubtful)));
    let xs = || drawn.iter().flat_map(|(_, points)| points).map(|point| point.x);
    let is_wide = xs().fold(0.0, f64::max) > 20.0 * xs().fold(f64::INFINITY, f64::min);
    let x = Axis {
        log: axis == Setting::Size || (axis == Setting::Temperature && is_wide),
        ..Axis::linear(axis.symbol())
    };

    let parts = drawn.len().div_ceil(MOST_CURVES_IN_A_FIGURE).max(1);
    let figure = |(part, curves): (usize, &[(&Curve, Vec<Point>)])| {
        let (name, y) = quantity.describe();
        let which = if parts > 1 { format!(" ({} of {parts})", part + 1) } else { String::new() };
        let mut figure = Figure::new(format!("{name} against {}{which}", x.label), x.clone(), y);
        for (colour, (curve, points)) in curves.iter().enumerate() {
            let law = curve.power_law(quantity).filter(|_| axis == Setting::Size);
            let name =
                law.map_or(curve.label.clone(), |law| format!("{}: exponent {}", curve.label, law.exponent));
            figure.series.push(Series::new(
                name,
                colour,
                if law.is_some() { Style::Markers } else { Style::Joined },
                points.clone(),
            ));
            if let Some(law) = law {
                let line = curve.reliable(quantity).map(|(x, _)| Point::new(x, law.at(x)));
                figure
                    .series
                    .push(Series::new(format!("{}, fit", curve.label), colour, Style::Line, line).unlisted());
            }
        }
        figure
    };
    drawn.chunks(drawn.len().div_ceil(parts).max(1)).take(MOST_FIGURES).enumerate().map(figure).collect()
}

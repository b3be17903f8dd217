//! T_c from crossings of reweighted curves.
//!
//! Two ratios do not depend on L at T_c: the Binder cumulant, and K₄/K₁, where
//! Kₙ = ∂ln⟨mⁿ⟩/∂β grows as L^(1/ν) for every n.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Record, Report};
use crate::{
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    stats::{EnergyHistogram, Estimate, PowerLaw, Replicas, Reweighted, falling_crossing},
};

const GRID_POINTS: usize = 400;
/// The curves go on this far, as a share of T, beyond the temperatures that were run.
const MARGIN: f64 = 0.015;

type Ratio = fn(&Reweighted<3>) -> f64;

const BINDER: Ratio = |q| 1.0 - q.means[2] / (3.0 * q.means[1].powi(2));
const FIRST_DERIVATIVE: Ratio = |q| -q.covariances[0] / q.means[0];
const DERIVATIVE_RATIO: Ratio = |q| (q.covariances[2] / q.means[2]) / (q.covariances[0] / q.means[0]);

#[derive(Clone, Debug, Serialize)]
pub struct Crossing {
    pub sizes: [usize; 2],
    pub temperature: Estimate,
}

/// In each list the largest sizes come last, and give the best estimate.
#[derive(Clone, Debug, Default)]
pub struct Critical {
    pub binder: Vec<Crossing>,
    pub log_derivatives: Vec<Crossing>,
    pub inverse_nu: Option<Estimate>,
}

/// The runs of one model, by size. Any algorithm will do, as all sample the same distribution.
struct Family<'a> {
    by_size: BTreeMap<usize, Vec<&'a Record>>,
    temperatures: Vec<f64>,
}

impl<'a> Family<'a> {
    /// That of the J and h with the most runs.
    fn largest(records: &[&'a Record]) -> Option<Self> {
        let mut families = BTreeMap::<_, Vec<&Record>>::new();
        for record in records.iter().filter(|record| record.histogram.is_some()) {
            let settings = &record.summary().settings;
            families
                .entry([settings.exchange, settings.field_x, settings.field_y].map(f64::to_bits))
                .or_default()
                .push(record);
        }
        let runs = families.into_values().rev().max_by_key(Vec::len)?;
        let run_at = || runs.iter().map(|run| run.summary().settings.temperature);
        let (low, high) =
            (run_at().reduce(f64::min)? * (1.0 - MARGIN), run_at().reduce(f64::max)? * (1.0 + MARGIN));
        let temperatures =
            (0..=GRID_POINTS).map(|i| low * (high / low).powf(i as f64 / GRID_POINTS as f64)).collect();
        let mut by_size = BTreeMap::<_, Vec<_>>::new();
        runs.into_iter().for_each(|run| by_size.entry(run.summary().settings.size).or_default().push(run));
        Some(Self { by_size, temperatures })
    }

    fn at(&self, size: usize, temperature: f64, ratio: Ratio) -> Option<Replicas> {
        let histograms: Vec<_> =
            self.by_size[&size].iter().filter_map(|run| run.histogram.as_ref()).collect();
        EnergyHistogram::combined(&histograms, 1.0 / temperature, ratio)
    }

    fn curves(&self, ratio: Ratio) -> BTreeMap<usize, Vec<Option<Replicas>>> {
        let curve =
            |size| self.temperatures.iter().map(|&temperature| self.at(size, temperature, ratio)).collect();
        self.by_size.keys().map(|&size| (size, curve(size))).collect()
    }

    /// Each size against the largest that is at most half of it. Closer sizes cross at too flat an
    /// angle, and are used only if there are no others.
    fn crossings(&self, curves: &BTreeMap<usize, Vec<Option<Replicas>>>) -> Vec<Crossing> {
        let sizes: Vec<_> = curves.keys().copied().collect();
        let mut pairs: Vec<_> = sizes
            .iter()
            .filter_map(|&large| Some([*sizes.iter().rfind(|&&small| 2 * small <= large)?, large]))
            .collect();
        if let (true, &[small, .., large]) = (pairs.is_empty(), &sizes[..]) {
            pairs.push([small, large]);
        }
        let crossing = |sizes @ [small, large]: [usize; 2]| {
            let both = self.temperatures.iter().zip(curves[&small].iter().zip(&curves[&large]));
            let difference: Vec<_> = both
                .filter_map(|(&t, (small, large))| Some((t, (*large)?.plus(-1.0, small.as_ref()?))))
                .collect();
            Some(Crossing { sizes, temperature: falling_crossing(&difference)? })
        };
        pairs.into_iter().filter_map(crossing).collect()
    }

    fn figure(
        &self,
        title: &str,
        label: &str,
        curves: &BTreeMap<usize, Vec<Option<Replicas>>>,
        best: Option<&Crossing>,
    ) -> Figure {
        let mut figure = Figure::new(title, Axis::linear("T"), Axis::linear(label));
        for (colour, (size, curve)) in curves.iter().enumerate() {
            let points: Vec<_> = self
                .temperatures
                .iter()
                .zip(curve)
                .map(|(&t, y)| Point::estimated(t, (*y)?.estimate(), false))
                .collect();
            // No line is drawn across temperatures that no run reaches.
            for (piece, points) in points.split(Option::is_none).filter(|piece| !piece.is_empty()).enumerate()
            {
                let series =
                    Series::new(format!("L = {size}"), colour, Style::Band, points.iter().flatten().copied());
                figure.series.push(Series { in_legend: piece == 0, ..series });
            }
        }
        if let Some((x, label)) =
            best.and_then(|best| Some((best.temperature.mean?, format!("T_c = {}", best.temperature))))
        {
            figure.marks.push(Mark { x, label, colour: NEUTRAL });
        }
        figure
    }

    fn add_measured_binder(&self, figure: &mut Figure) {
        for (colour, (size, runs)) in self.by_size.iter().enumerate() {
            let points = runs.iter().filter_map(|run| {
                Point::estimated(run.summary().settings.temperature, run.summary().binder, false)
            });
            figure.series.push(
                Series::new(format!("L = {size}, measured"), colour, Style::Markers, points).unlisted(),
            );
        }
    }
}

impl Report {
    pub(super) fn add_critical_point(&mut self, records: &[&Record]) {
        let Some(family) = Family::largest(records) else { return };
        let [binder_curves, ratio_curves] = [BINDER, DERIVATIVE_RATIO].map(|ratio| family.curves(ratio));
        let (binder, log_derivatives) = (family.crossings(&binder_curves), family.crossings(&ratio_curves));
        let is_temperature_scan = family.by_size.values().any(|runs| {
            runs.iter()
                .any(|run| run.summary().settings.temperature != runs[0].summary().settings.temperature)
        });
        let critical_temperature = binder.last().and_then(|crossing| crossing.temperature.mean);
        let inverse_nu = critical_temperature.and_then(|temperature| {
            let derivative = |&size: &usize| {
                Some((size as f64, family.at(size, temperature, FIRST_DERIVATIVE)?.estimate()))
            };
            Some(PowerLaw::fit(family.by_size.keys().filter_map(derivative))?.exponent)
        });
        self.critical =
            Critical { binder: binder.clone(), log_derivatives: log_derivatives.clone(), inverse_nu };
        if !is_temperature_scan && (binder.is_empty() || self.is_study) {
            return;
        }

        let mut overview = family.figure("Binder crossing", "U₄", &binder_curves, binder.last());
        family.add_measured_binder(&mut overview);
        let close_up = |figure: &Figure, title: &str| {
            let x = Axis::linear("T").spanning(critical_temperature? * 0.98, critical_temperature? * 1.02);
            Some(Figure { title: title.into(), x, ..figure.clone() })
        };
        let ratios = family.figure("", "K₄/K₁", &ratio_curves, log_derivatives.last());
        let close_ups = [
            close_up(&overview, "Binder crossing, close up"),
            close_up(&ratios, "Logarithmic derivatives of m"),
        ];
        self.figures.extend([Some(overview)].into_iter().chain(close_ups).flatten());

        for (method, crossings) in [("Binder crossing", binder), ("logarithmic derivatives", log_derivatives)]
        {
            for Crossing { sizes: [small, large], temperature } in crossings.into_iter().rev() {
                self.add_finding(
                    format!("T_c by {method}, L = {small} and {large}"),
                    temperature.to_string(),
                );
            }
        }
        if let Some(inverse_nu) = inverse_nu {
            self.add_finding("1/ν from ∂ln⟨m⟩/∂β at T_c", inverse_nu.to_string());
        }
    }
}

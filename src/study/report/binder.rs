//! T_c from the Binder cumulant, which at T_c does not depend on L.

use serde::Serialize;

use super::{
    Report,
    family::{Curves, Family, Function},
};
use crate::{
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    stats::{Estimate, falling_crossing},
};

const BINDER: Function = |q| 1.0 - q.means[2] / (3.0 * q.means[1].powi(2));

#[derive(Clone, Debug, Serialize)]
pub struct Crossing {
    pub sizes: [usize; 2],
    pub temperature: Estimate,
}

/// Each size against the largest that is at most half of it. Closer sizes cross at too flat an
/// angle, and are used only if there are no others.
fn crossings(temperatures: &[f64], curves: &Curves) -> Vec<Crossing> {
    let sizes: Vec<_> = curves.keys().copied().collect();
    let mut pairs: Vec<_> = sizes
        .iter()
        .filter_map(|&large| Some([*sizes.iter().rfind(|&&small| 2 * small <= large)?, large]))
        .collect();
    if let (true, &[small, .., large]) = (pairs.is_empty(), &sizes[..]) {
        pairs.push([small, large]);
    }
    let crossing = |sizes @ [small, large]: [usize; 2]| {
        let both = temperatures.iter().zip(curves[&small].iter().zip(&curves[&large]));
        let difference: Vec<_> = both
            .filter_map(|(&t, (small, large))| Some((t, (*large)?.plus(-1.0, small.as_ref()?))))
            .collect();
        Some(Crossing { sizes, temperature: falling_crossing(&difference)? })
    };
    pairs.into_iter().filter_map(crossing).collect()
}

impl Report {
    /// That of the largest sizes, which are least affected by corrections to scaling.
    pub(super) fn critical_temperature(&self) -> Option<Estimate> {
        self.binder_crossings.last().map(|crossing| crossing.temperature)
    }

    pub(super) fn add_binder_crossings(&mut self, family: &Family) {
        let curves = family.curves(BINDER);
        self.binder_crossings = crossings(&family.temperatures, &curves);
        if !family.is_temperature_scan() && self.binder_crossings.is_empty() {
            return;
        }
        let mut figure = family.figure("Binder crossing", Axis::linear("U₄"), &curves);
        for (colour, (size, runs)) in family.by_size.iter().enumerate() {
            let points = runs.iter().filter_map(|run| {
                Point::estimated(run.summary().settings.temperature, run.summary().binder, false)
            });
            figure.series.push(
                Series::new(format!("L = {size}, measured"), colour, Style::Markers, points).unlisted(),
            );
        }
        let close_up = self.critical_temperature().and_then(|estimate| {
            let x = estimate.mean?;
            figure.marks.push(Mark { x, label: format!("T_c = {estimate}"), colour: NEUTRAL });
            Some(Figure {
                title: "Binder crossing, close up".into(),
                x: Axis::linear("T").spanning(0.985 * x, 1.015 * x),
                ..figure.clone()
            })
        });
        self.figures.extend([figure].into_iter().chain(close_up));
        for Crossing { sizes: [small, large], temperature } in self.binder_crossings.clone().into_iter().rev()
        {
            self.add_finding(
                format!("T_c by Binder crossing, L = {small} and {large}"),
                temperature.to_string(),
            );
        }
    }
}

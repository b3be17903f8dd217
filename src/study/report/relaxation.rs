//! Short-time dynamics: from an ordered start, m(t) is a pure power law only at T_c. Below T_c it
//! bends up in a log-log plot and above T_c down, so T_c is where the curvature changes sign.

use super::{Curve, Record, Report};
use crate::{
    engine::Setting,
    figure::{Axis, Figure, Point, Series, Style},
    stats::{Datum, Estimate, jackknife_error, least_squares, mean, root_of_line},
};

pub const FEWEST_REPLICAS: usize = 4;
/// The first sweeps show the microscopic scales, and follow no power law.
const FIRST_FITTED_SWEEP: f64 = 20.0;

/// m_x of each replica at one time.
struct Moment {
    sweep: f64,
    values: Vec<f64>,
}

/// At times that grow by a fifth each.
fn moments(runs: &[&Record]) -> Vec<Moment> {
    let series: Vec<_> = runs.iter().filter_map(|run| run.relaxation.as_ref()).collect();
    let length = series
        .iter()
        .map(|series| series.len())
        .min()
        .filter(|_| series.len() >= FEWEST_REPLICAS)
        .unwrap_or(0);
    let indices = std::iter::successors(Some(0), |index| Some(index + 1 + index / 5))
        .take_while(|&index| index < length);
    indices
        .map(|i| Moment {
            sweep: series[0][i][0],
            values: series.iter().map(|series| series[i][1]).collect(),
        })
        .collect()
}

/// The mean of all values but one.
fn mean_without(values: &[f64], left_out: usize) -> f64 {
    (values.iter().sum::<f64>() - values[left_out]) / (values.len() - 1) as f64
}

/// The coefficient of (ln t)² in ln m. Times within a replica are correlated, so the error is a
/// jackknife over replicas.
fn curvature(moments: &[Moment]) -> Option<Estimate> {
    let fit = |mean: &dyn Fn(&[f64]) -> f64| {
        let datum = |moment: &Moment| {
            // The noise of ln m grows about as √t.
            Datum {
                terms: [0, 1, 2].map(|n| moment.sweep.ln().powi(n)),
                y: mean(&moment.values).ln(),
                error: moment.sweep.sqrt(),
            }
        };
        least_squares(
            &moments
                .iter()
                .filter(|moment| moment.sweep >= FIRST_FITTED_SWEEP)
                .map(datum)
                .collect::<Vec<_>>(),
        )?[2]
            .mean
    };
    let replicas: Option<Vec<_>> =
        (0..moments.first()?.values.len()).map(|r| fit(&|values| mean_without(values, r))).collect();
    Some(Estimate::new(fit(&mean), jackknife_error(&replicas?)))
}

impl Report {
    pub(super) fn add_relaxation(&mut self, records: &[&Record]) {
        let curves = Curve::along(Setting::Temperature, records);
        let Some(curve) = curves.iter().max_by_key(|curve| curve.settings.size) else { return };
        let mut figure = Figure::new(
            "Relaxation from the ordered state",
            Axis::logarithmic("sweeps"),
            Axis::logarithmic("⟨m_x⟩"),
        );
        let mut curvatures = Vec::new();
        for (colour, (temperature, runs)) in curve.points.iter().enumerate() {
            let moments = moments(runs);
            let point = |Moment { sweep, values }: &Moment| {
                let replicas: Vec<_> = (0..values.len()).map(|r| mean_without(values, r)).collect();
                Point::estimated(*sweep, Estimate::new(mean(values), jackknife_error(&replicas)), false)
            };
            figure.series.push(Series::new(
                format!("T = {temperature}"),
                colour,
                Style::Band,
                moments.iter().filter_map(point),
            ));
            curvatures.extend(
                curvature(&moments)
                    .and_then(Estimate::pair)
                    .map(|(value, error)| [*temperature, value, error]),
            );
        }
        self.figures.extend(Some(figure).filter(|figure| !figure.is_empty()));

        // The curvature is linear in T only near its root, so the fit keeps to the points about it.
        let Some(first_negative) =
            curvatures.windows(2).position(|pair| pair[0][1] > 0.0 && pair[1][1] <= 0.0).map(|i| i + 1)
        else {
            return;
        };
        self.short_time_temperature = root_of_line(
            &curvatures[first_negative.saturating_sub(2)..curvatures.len().min(first_negative + 2)],
        );
        if let Some(temperature) = self.short_time_temperature {
            self.add_finding(
                format!("T_c by short-time dynamics, L = {}", curve.settings.size),
                temperature.to_string(),
            );
        }
    }
}

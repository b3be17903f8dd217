//! The runs of one model at several sizes, reweighted to a fine grid of temperatures.

use std::collections::BTreeMap;

use super::Record;
use crate::{
    figure::{Axis, Figure, Point, Series, Style},
    stats::{EnergyHistogram, Replicas, Reweighted},
};

const GRID_POINTS: usize = 500;
/// The curves go on this far, as a share of T, beyond the temperatures that were run.
const MARGIN: f64 = 0.015;

/// A function of the averages of m, m² and m⁴.
pub type Function = fn(&Reweighted<3>) -> f64;

/// For each size, the value at each temperature that its runs reach.
pub type Curves = BTreeMap<usize, Vec<Option<Replicas>>>;

/// Any algorithm will do, as all sample the same distribution.
pub struct Family<'a> {
    pub by_size: BTreeMap<usize, Vec<&'a Record>>,
    pub temperatures: Vec<f64>,
}

impl<'a> Family<'a> {
    /// That of the J and h with the most reliable runs.
    pub fn largest(records: &[&'a Record]) -> Option<Self> {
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

    pub fn is_temperature_scan(&self) -> bool {
        let temperature = |run: &Record| run.summary().settings.temperature;
        self.by_size.values().any(|runs| runs.iter().any(|run| temperature(run) != temperature(runs[0])))
    }

    pub fn curves(&self, function: Function) -> Curves {
        let curve = |runs: &[&Record]| {
            let histograms: Vec<_> = runs.iter().filter_map(|run| run.histogram.as_ref()).collect();
            self.temperatures
                .iter()
                .map(|temperature| EnergyHistogram::combined(&histograms, 1.0 / temperature, function))
                .collect()
        };
        self.by_size.iter().map(|(&size, runs)| (size, curve(runs))).collect()
    }

    pub fn figure(&self, title: &str, y: Axis, curves: &Curves) -> Figure {
        let mut figure = Figure::new(title, Axis::linear("T"), y);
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
        figure
    }
}

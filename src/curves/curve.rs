//! Pooled results along one setting, for the window and for reports.

use serde::{Deserialize, Serialize};

use super::Pool;
use crate::{
    engine::{Quantity, Results, Setting, Settings},
    stats::Estimate,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve<R> {
    /// What its points share. Their value along the curve, and their seed, mean nothing.
    pub settings: Settings,
    /// By rising value of the setting.
    pub points: Vec<(f64, Pool<R>)>,
}

impl<R: AsRef<Results> + Clone> Curve<R> {
    pub fn new(settings: Settings, axis: Setting, mut runs: Vec<R>) -> Self {
        let x = |run: &R| axis.value_in(&run.as_ref().settings);
        runs.sort_by(|a, b| x(a).total_cmp(&x(b)));
        let points = runs.chunk_by(|a, b| x(a) == x(b)).map(|runs| (x(&runs[0]), Pool::new(runs.to_vec())));
        Self { settings, points: points.collect() }
    }

    pub fn point_at(&self, x: f64) -> Option<&Pool<R>> {
        self.points.iter().find(|point| point.0 == x).map(|(_, pool)| pool)
    }

    pub fn runs(&self) -> impl Iterator<Item = &R> {
        self.points.iter().flat_map(|(_, pool)| &pool.runs)
    }

    /// Of the points that a fit may use.
    pub fn values(&self, quantity: Quantity) -> impl Iterator<Item = (f64, Estimate)> {
        self.points.iter().filter(|(_, pool)| pool.agrees).map(move |(x, pool)| (*x, pool.of(quantity)))
    }

    /// On the line between its points; `None` beyond them.
    pub fn value_at(&self, x: f64, quantity: Quantity) -> Option<f64> {
        let (right, after) = self.points.iter().find(|point| point.0 >= x)?;
        let (left, before) = self.points.iter().rfind(|point| point.0 <= x)?;
        let share = if left < right { (x - left) / (right - left) } else { 0.0 };
        Some((1.0 - share) * before.of(quantity).mean? + share * after.of(quantity).mean?)
    }
}

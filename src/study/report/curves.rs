//! Runs that differ in one setting.

use std::collections::{BTreeMap, HashMap};

use super::{
    Pool, Quantity, Record,
    growth::{Growth, MeasuredTau, tau_logarithms},
    record::Branch,
};
use crate::{
    engine::{Setting, Settings, Start},
    stats::{Estimate, PowerLaw, mean},
    support::named::Named,
};

pub struct Curve<'a> {
    /// Those of its first point.
    pub settings: Settings,
    /// What tells it from the other curves along this axis.
    pub label: String,
    /// By rising value of the setting.
    pub points: Vec<(f64, Pool<'a>)>,
    key: Key,
    /// Against L: how the exponents of t_MCS scatter among the curves of one method and two sizes.
    timing_scatter: Option<f64>,
}

/// What the points of a curve share.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    other_settings: Vec<String>,
    branch: Option<Branch>,
}

impl<'a> Curve<'a> {
    /// Every curve with at least two points, in the order of the plans.
    pub fn along(axis: Setting, records: &[&'a Record]) -> Vec<Self> {
        let (mut curves, mut index_of_key) = (Vec::<Self>::new(), HashMap::new());
        for &record in records.iter().filter(|record| axis.is_used_by(record.settings().algorithm)) {
            let settings =
                Settings { seed: 0, vacancy_seed: 0, start: Start::Random, ..record.settings().clone() };
            let Some(x) = axis.number(&settings) else { continue };
            let others = Setting::VALUES.iter().filter(|&&setting| setting != axis);
            let other_settings = others.map(|setting| setting.text(&settings)).collect();
            let key = Key { other_settings, branch: record.role.branch };
            let index = *index_of_key.entry(key.clone()).or_insert(curves.len());
            if index == curves.len() {
                curves.push(Self {
                    settings,
                    label: String::new(),
                    points: Vec::new(),
                    key,
                    timing_scatter: None,
                });
            }
            curves[index].add(x, record);
        }
        // Each later branch of a loop begins where the one before it turned.
        for index in 0..curves.len() {
            let before = curves[index].key.branch_before(axis).and_then(|key| index_of_key.get(&key));
            if let Some((x, pool)) = before.and_then(|&before| curves[before].last_visited()).cloned() {
                pool.0.into_iter().for_each(|record| curves[index].add(x, record));
            }
        }
        curves.retain(|curve| curve.points.len() > 1);
        let varying = Setting::varying(curves.iter().map(|curve| &curve.settings));
        let timing_scatter = (axis == Setting::Size).then(|| timing_scatter(&curves)).flatten();
        for curve in &mut curves {
            curve.timing_scatter = timing_scatter;
            let is_named = |setting: Setting| {
                setting != axis
                    && setting != Setting::VacancySeed
                    && (setting.is_in_label() || varying.contains(&setting))
            };
            curve.label = curve.settings.describe(is_named);
            if let Some(branch) = curve.key.branch {
                curve.label = format!("{} · {}", curve.label, branch.label());
            }
        }
        curves
    }

    fn add(&mut self, x: f64, record: &'a Record) {
        match self.points.binary_search_by(|point| point.0.total_cmp(&x)) {
            Ok(at) => self.points[at].1.0.push(record),
            Err(at) => self.points.insert(at, (x, Pool(vec![record]))),
        }
    }

    fn last_visited(&self) -> Option<&(f64, Pool<'a>)> {
        if self.key.branch?.is_rising { self.points.last() } else { self.points.first() }
    }

    /// The law of t_MCS, τ or t_eff, for a curve against L.
    pub fn growth(&self, quantity: Quantity) -> Option<Growth> {
        let measured = |(size, pool): &(f64, Pool)| {
            let tau = pool.of(Quantity::Tau).mean.filter(|_| !pool.is_only_timed() && pool.agrees())?;
            Some(MeasuredTau {
                size: *size,
                tau,
                sweeps: pool.sweeps(),
                sweeps_per_run: pool.sweeps_per_run(),
                further_error: 0.0,
            })
        };
        match quantity {
            Quantity::SweepTime => {
                let mut growth = Growth::of_timings(self.values(quantity).collect())?;
                // A line through two points has no χ² to show how much the machine's speed wandered.
                if growth.sizes.len() == 2 {
                    let error = &mut growth.law.exponent.error;
                    *error = error.zip(self.timing_scatter).map(|(own, scatter)| own.max(scatter));
                }
                Some(growth)
            }
            Quantity::Tau => Growth::of(&tau_logarithms(self.points.iter().filter_map(measured))),
            Quantity::EffectiveTime => {
                let tau = self.growth(Quantity::Tau)?;
                let exponent = tau.law.exponent.plus(self.growth(Quantity::SweepTime)?.law.exponent);
                // The two laws may be from different sizes, so the line is laid through the last point.
                let (size, time) =
                    self.values(quantity).filter(|(size, _)| tau.sizes.contains(size)).last()?;
                let amplitude = time.mean? / size.powf(exponent.mean?);
                Some(Growth { law: PowerLaw { amplitude, exponent }, sizes: tau.sizes })
            }
            _ => None,
        }
    }

    /// Of the points that a fit may use.
    pub fn values(&self, quantity: Quantity) -> impl Iterator<Item = (f64, Estimate)> {
        self.points.iter().filter(|(_, pool)| pool.agrees()).map(move |(x, pool)| (*x, pool.of(quantity)))
    }
}

/// The standard deviation of the exponents of t_MCS, each about the mean of those with its method and sizes.
/// Only laws from two sizes count. `None` if no two are alike.
fn timing_scatter(curves: &[Curve]) -> Option<f64> {
    let mut alike = BTreeMap::<_, Vec<f64>>::new();
    for curve in curves {
        let growth = Growth::of_timings(curve.values(Quantity::SweepTime).collect());
        if let Some(growth) = growth.filter(|growth| growth.sizes.len() == 2) {
            alike
                .entry((curve.settings.label(), growth.size_range()))
                .or_default()
                .extend(growth.law.exponent.mean);
        }
    }
    let squares = |group: &Vec<f64>| group.iter().map(|own| (own - mean(group)).powi(2)).sum::<f64>();
    let freedom: usize = alike.values().map(|group| group.len().saturating_sub(1)).sum();
    (freedom > 0).then(|| (alike.values().map(squares).sum::<f64>() / freedom as f64).sqrt())
}

impl Key {
    fn branch_before(&self, axis: Setting) -> Option<Self> {
        let branch = self.branch.filter(|branch| branch.setting == axis)?;
        let before = Branch { turns: branch.turns.checked_sub(1)?, is_rising: !branch.is_rising, ..branch };
        Some(Self { branch: Some(before), ..self.clone() })
    }
}

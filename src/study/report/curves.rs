//! Runs that differ in one setting.

use super::{
    Pool, Record,
    growth::{Growth, MeasuredTau, tau_logarithms},
    pooled::point_of,
    record::Branch,
};
use crate::{
    curves::{self, grouped},
    engine::{Quantity, Setting, Settings},
    stats::{PowerLaw, mean},
};

pub type Curve<'a> = curves::Curve<&'a Record>;

/// A curve with what tells it from the others along its axis.
pub struct LabelledCurve<'a> {
    pub curve: Curve<'a>,
    pub label: String,
    /// Against L: how the exponents of t_MCS scatter among the curves of one method and two sizes.
    timing_scatter: Option<f64>,
}

impl<'a> LabelledCurve<'a> {
    /// Every curve with at least two points, in the order of the plans.
    pub fn along(axis: Setting, records: &[&'a Record]) -> Vec<Self> {
        let shared = |run: &Record| {
            let mut settings = point_of(run);
            axis.copy(&Settings::default(), &mut settings);
            // Which settings apply can hang on the one along the curve, so all of them count.
            Setting::all(|_| true).map(|setting| setting.text(&settings)).collect::<Vec<_>>()
        };
        let using = records.iter().copied().filter(|run| axis.is_used_by(run.settings().algorithm));
        let mut curves = Vec::new();
        for all_branches in grouped(using, |run| shared(run)) {
            for mut runs in grouped(all_branches.iter().copied(), |run| run.role.branch) {
                let (settings, branch) = (point_of(runs[0]), runs[0].role.branch);
                runs.extend(turning_point(axis, branch, &all_branches));
                curves.push((Curve::new(settings, axis, runs), branch));
            }
        }
        curves.retain(|(curve, _)| curve.points.len() > 1);
        let varying = Setting::varying(curves.iter().map(|(curve, _)| &curve.settings));
        let is_named = |setting: Setting| {
            setting != axis
                && setting != Setting::VacancySeed
                && (setting.is_in_label() || varying.contains(&setting))
        };
        let timing_scatter =
            timing_scatter(curves.iter().map(|(curve, _)| curve).filter(|_| axis == Setting::Size));
        let labelled = |(curve, branch): (Curve<'a>, Option<Branch>)| {
            let words = std::iter::once(curve.settings.describe(is_named)).chain(branch.map(Branch::label));
            Self { curve, label: words.collect::<Vec<_>>().join(" · "), timing_scatter }
        };
        curves.into_iter().map(labelled).collect()
    }

    /// The law of t_MCS, τ or t_eff, for a curve against L.
    pub fn growth(&self, quantity: Quantity) -> Option<Growth> {
        let measured = |(size, pool): &(f64, Pool)| {
            let tau = pool.of(Quantity::Tau).mean.filter(|_| !pool.is_only_timed() && pool.agrees)?;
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
                let mut growth = Growth::of_timings(self.curve.values(quantity).collect())?;
                // A line through two points has no χ² to show how much the machine's speed wandered.
                if growth.sizes.len() == 2 {
                    let error = &mut growth.law.exponent.error;
                    *error = error.zip(self.timing_scatter).map(|(own, scatter)| own.max(scatter));
                }
                Some(growth)
            }
            Quantity::Tau => Growth::of(&tau_logarithms(self.curve.points.iter().filter_map(measured))),
            Quantity::EffectiveTime => {
                let tau = self.growth(Quantity::Tau)?;
                let exponent = tau.law.exponent.plus(self.growth(Quantity::SweepTime)?.law.exponent);
                // The two laws may be from different sizes, so the line is laid through the last point.
                let (size, time) =
                    self.curve.values(quantity).filter(|(size, _)| tau.sizes.contains(size)).last()?;
                let amplitude = time.mean? / size.powf(exponent.mean?);
                Some(Growth { law: PowerLaw { amplitude, exponent }, sizes: tau.sizes })
            }
            _ => None,
        }
    }
}

/// A later branch of a loop begins with the runs at which the one before it turned.
fn turning_point<'a>(axis: Setting, branch: Option<Branch>, all_branches: &[&'a Record]) -> Vec<&'a Record> {
    let Some(branch) = branch.filter(|branch| branch.setting == axis && branch.turns > 0) else {
        return Vec::new();
    };
    let before = Branch { turns: branch.turns - 1, is_rising: !branch.is_rising, ..branch };
    let runs = all_branches.iter().copied().filter(|run| run.role.branch == Some(before));
    let mut points = Curve::new(Settings::default(), axis, runs.collect()).points.into_iter();
    let last = if before.is_rising { points.next_back() } else { points.next() };
    last.map(|(_, pool)| pool.runs).unwrap_or_default()
}

/// The standard deviation of the exponents of t_MCS, each about the mean of those with its method and sizes.
/// Only laws from two sizes count. `None` if no two are alike.
fn timing_scatter<'a>(curves: impl Iterator<Item = &'a Curve<'a>>) -> Option<f64> {
    let exponent = |curve: &Curve| {
        let growth = Growth::of_timings(curve.values(Quantity::SweepTime).collect())
            .filter(|growth| growth.sizes.len() == 2)?;
        Some(((curve.settings.label(), growth.size_range()), growth.law.exponent.mean?))
    };
    let (mut squares, mut freedom) = (0.0, 0);
    for alike in grouped(curves.filter_map(exponent), |(kind, _)| kind.clone()) {
        let exponents: Vec<_> = alike.iter().map(|(_, exponent)| *exponent).collect();
        squares += exponents.iter().map(|own| (own - mean(&exponents)).powi(2)).sum::<f64>();
        freedom += exponents.len() - 1;
    }
    (freedom > 0).then(|| (squares / freedom as f64).sqrt())
}

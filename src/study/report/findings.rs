//! What the curves say, in the terms of the paper's findings.

use super::{Exponents, LabelledCurve, Pool, Quantity, Record, Report};
use crate::{
    engine::{BestRadius, Setting, Settings},
    sampler::{Algorithm, FarSampler},
    support::named::Named,
};

impl Report {
    pub(super) fn add_findings(&mut self, axis: Setting, curves: &[LabelledCurve]) {
        for curve in curves {
            match axis {
                Setting::Size => self.add_exponents(curve),
                Setting::BoxRadius => self.add_best_radius(curve),
                Setting::OrRatio => self.add_gain_from_or(curve),
                _ => {}
            }
            if axis != Setting::Size {
                self.add_faster_sampler(axis, curve, curves);
            }
        }
    }

    fn add_exponents(&mut self, curve: &LabelledCurve) {
        let fits = [Quantity::SweepTime, Quantity::Tau, Quantity::EffectiveTime]
            .map(|quantity| curve.growth(quantity));
        let [Some(sweep), Some(tau), Some(effective)] = fits else { return };
        let caution = "an exponent of t_MCS from two sizes has no error unless other series show how timings \
                       scatter; add a third size or a second temperature";
        if sweep.law.exponent.error.is_none() && !self.cautions.iter().any(|earlier| earlier == caution) {
            self.cautions.push(caution.into());
        }
        let ranges = if sweep.sizes == tau.sizes {
            tau.size_range()
        } else {
            format!("t_MCS from {}, τ from {}", sweep.size_range(), tau.size_range())
        };
        self.add_finding(
            format!("Exponents of t_MCS, τ, t_eff: {}, {ranges}", curve.label),
            format!("{}, {}, {}", sweep.law.exponent, tau.law.exponent, effective.law.exponent),
        );
        self.exponents.push(Exponents {
            label: curve.label.clone(),
            settings: curve.curve.settings.clone(),
            sizes: tau.sizes,
            timed_sizes: sweep.sizes,
            seconds_per_sweep: sweep.law.exponent,
            tau: tau.law.exponent,
            seconds_per_independent_sample: effective.law.exponent,
        });
    }

    fn add_best_radius(&mut self, curve: &LabelledCurve) {
        let costs = curve.curve.values(Quantity::AcceptedMoveTime);
        let costs: Vec<_> = costs.filter_map(|(radius, cost)| Some((radius, cost.mean?))).collect();
        let Some(best) = BestRadius::of(&costs, &curve.curve.settings) else { return };
        let kind = if curve.curve.settings.or_ratio == 0 { "without" } else { "with" };
        self.add_finding(format!("Best r_box {kind} OR: {}", curve.label), best.to_string());
    }

    fn add_gain_from_or(&mut self, curve: &LabelledCurve) {
        let measured = curve.curve.points.iter().filter(|(_, pool)| pool.measures_tau());
        let mut times = measured.map(|(ratio, pool)| (*ratio, pool.of(Quantity::EffectiveTime)));
        let Some((_, without)) = times.next().filter(|&(ratio, _)| ratio == 0.0) else { return };
        let gains: Vec<_> =
            times.map(|(ratio, time)| format!("{}× at R = {ratio}", without.over(time))).collect();
        if !gains.is_empty() {
            self.add_finding(format!("Gain in t_eff from OR alone: {}", curve.label), gains.join(", "));
        }
    }

    fn add_faster_sampler(&mut self, axis: Setting, fukui_todo: &LabelledCurve, curves: &[LabelledCurve]) {
        let twin = Settings { far_sampler: FarSampler::Thinning, ..fukui_todo.curve.settings.clone() };
        let thinning =
            curves.iter().find(|curve| curve.curve.settings == twin && twin != fukui_todo.curve.settings);
        let Some(thinning) = thinning else { return };
        for (quantity, verb) in
            [(Quantity::MoveTime, "is faster"), (Quantity::RandomNumbers, "draws fewer numbers")]
        {
            let wins = |(x, pool): &&(f64, Pool)| {
                let rival = fukui_todo.curve.points.iter().find(|point| point.0 == *x);
                let ratio = rival.and_then(|(_, rival)| pool.of(quantity).over(rival.of(quantity)).pair());
                ratio.is_some_and(|(ratio, error)| ratio + 2.0 * error < 1.0)
            };
            let won: Vec<_> = thinning.curve.points.iter().filter(wins).map(|(x, _)| x.to_string()).collect();
            let ours = match won.len() {
                0 => "nowhere".into(),
                all if all == thinning.curve.points.len() => "everywhere".into(),
                _ => format!("at {} = {}", axis.symbol(), won.join(", ")),
            };
            self.add_finding(
                format!("Against {}, thinning {verb}: {}", axis.symbol(), fukui_todo.label),
                ours,
            );
        }
    }

    /// Box and OR against neither, at the largest size that has both.
    pub(super) fn add_gains_of_tuning(&mut self, records: &[&Record]) {
        let mut pools = Pool::all(records);
        pools.retain(Pool::measures_tau);
        for &algorithm in Algorithm::VALUES.iter().filter(|algorithm| algorithm.has_box()) {
            let own = || pools.iter().filter(|pool| pool.settings().algorithm == algorithm);
            let plain = own().filter(|pool| pool.settings().box_size() == 0 && pool.settings().or_ratio == 0);
            let pairs = plain.flat_map(|plain| {
                own().filter(|tuned| is_tuned_twin(plain, tuned)).map(move |tuned| (plain, tuned))
            });
            if let Some((plain, tuned)) = pairs.max_by_key(|(plain, _)| plain.settings().size) {
                let gain = plain.of(Quantity::EffectiveTime).over(tuned.of(Quantity::EffectiveTime));
                let label =
                    tuned.settings().describe(|setting| setting.is_in_label() || setting == Setting::Size);
                self.add_finding(format!("Gain in t_eff from box and OR: {label}"), format!("{gain}×"));
            }
        }
    }
}

fn is_tuned_twin(plain: &Pool, tuned: &Pool) -> bool {
    let differences = Setting::differences(plain.settings(), tuned.settings());
    differences
        .into_iter()
        .filter(|&setting| setting < Setting::Seed && setting != Setting::VacancySeed)
        .eq([Setting::BoxRadius, Setting::OrRatio])
}

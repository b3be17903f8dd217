//! The critical exponents, from how m, ⟨m²⟩, their slopes and τ grow with L.
//!
//! Each size is taken at the temperature where its U₄ has the value of the last crossing. Those
//! temperatures tend to T_c, and the powers of L are the same as at T_c itself. So the error of
//! T_c does not enter, and the noise that m shares with U₄ cancels.

use std::collections::BTreeSet;

use serde::Serialize;

use super::{
    Record, Transition,
    growth::{MeasuredTau, size_range, tau_logarithms},
    size_scan::{AtTemperature, BINDER, Function, ReweightedSize, SizeScan},
};
use crate::stats::{AtSize, Estimate, FEWEST_SIZES, Replicas, consensus, exponent_fits};

/// ∂U₄/∂β and ∂ln⟨m⟩/∂β, which both grow as L^(1/ν).
const SLOPES: [Function; 2] = [
    |q| (1.0 - BINDER(q)) * (q.covariances[2] / q.means[2] - 2.0 * q.covariances[1] / q.means[1]),
    |q| -q.covariances[0] / q.means[0],
];
/// A run gives τ at T_c if its histogram lies within this many widths of the one there.
const NEAR_WIDTHS: f64 = 0.75;
/// How much ln τ may change in a width.
const TAU_SLOPE: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct CriticalExponents {
    pub inverse_nu: Option<Estimate>,
    pub beta_over_nu: Option<Estimate>,
    pub gamma_over_nu: Option<Estimate>,
    pub z: Option<Estimate>,
}

/// The two samples of one size between which U₄ passes a given value.
struct AtBinder<'a> {
    member: &'a ReweightedSize<'a>,
    colder: &'a AtTemperature,
    hotter: &'a AtTemperature,
    /// How far from the colder to the hotter.
    share: Replicas,
}

impl<'a> AtBinder<'a> {
    fn new(member: &'a ReweightedSize<'a>, binder: f64) -> Option<Self> {
        member.pieces.iter().flat_map(|piece| piece.array_windows()).find_map(|[colder, hotter]| {
            let (high, low) = (colder.moments.map(BINDER), hotter.moments.map(BINDER));
            let share = Replicas::new(|b| (high.get(b) - binder) / (high.get(b) - low.get(b)));
            (high.value >= binder && binder > low.value).then_some(Self { member, colder, hotter, share })
        })
    }

    fn logarithm(&self, function: Function) -> Option<AtSize> {
        let (colder, hotter) = (self.colder.moments.map(function), self.hotter.moments.map(function));
        let value = Replicas::of(|b| {
            Some((colder.get(b) + self.share.get(b) * (hotter.get(b) - colder.get(b))).ln())
        })?;
        Some(AtSize { size: self.member.size as f64, value: value.estimate() })
    }

    /// τ of m, which sets z; that of the energy can be longer on a small lattice, but grows slowly.
    fn tau(&self, method: &str) -> Option<MeasuredTau> {
        let beta = 1.0 / self.colder.temperature;
        let near = |run: &&'a Record| {
            let histogram = run.histogram.as_ref().filter(|h| h.distance_to(beta) <= NEAR_WIDTHS)?;
            let offset = (histogram.beta - beta) * histogram.spread;
            Some((*run, run.summary.magnetization.tau?, offset))
                .filter(|_| run.settings().label() == method && !self.member.is_disputed(run))
        };
        let runs: Vec<_> = self.member.runs.iter().filter_map(near).collect();
        let sweeps: f64 = runs.iter().map(|(run, ..)| run.sweeps()).sum();
        let tau = runs.iter().map(|(run, tau, _)| run.sweeps() * tau).sum::<f64>() / sweeps;
        let offset = runs.iter().map(|(run, _, offset)| run.sweeps() * offset).sum::<f64>() / sweeps;
        (!runs.is_empty()).then(|| MeasuredTau {
            size: self.member.size as f64,
            tau,
            sweeps,
            sweeps_per_run: sweeps / runs.len() as f64,
            further_error: TAU_SLOPE * offset,
        })
    }
}

/// ln τ of the method that was run at the most sizes, and its name.
fn critical_taus(points: &[AtBinder]) -> Option<(Vec<AtSize>, String)> {
    let methods: BTreeSet<_> =
        points.iter().flat_map(|point| &point.member.runs).map(|run| run.settings().label()).collect();
    let taus = |method: &str| tau_logarithms(points.iter().filter_map(|point| point.tau(method)));
    methods.into_iter().map(|method| (taus(&method), method)).max_by_key(|(logarithms, _)| logarithms.len())
}

impl Transition {
    pub(super) fn add_critical_exponents(&mut self, family: &SizeScan) {
        let Some(binder) = self.binder_crossings.last().and_then(|crossing| crossing.binder.mean) else {
            return;
        };
        let points: Vec<_> =
            family.members.iter().filter_map(|member| AtBinder::new(member, binder)).collect();
        let logarithms =
            |function| points.iter().filter_map(|point| point.logarithm(function)).collect::<Vec<_>>();
        let exponent = |logarithms: &[AtSize]| consensus(exponent_fits(logarithms));
        let (lengths, squares) = (logarithms(|q| q.means[0]), logarithms(|q| q.means[1]));
        let (taus, method) = critical_taus(&points).unwrap_or_default();
        let exponents = CriticalExponents {
            inverse_nu: consensus(SLOPES.into_iter().flat_map(|slope| exponent_fits(&logarithms(slope)))),
            beta_over_nu: exponent(&lengths).map(|exponent| exponent.scaled(-1.0)),
            gamma_over_nu: exponent(&squares).map(|exponent| exponent.plus(Estimate::new(2.0, 0.0))),
            z: exponent(&taus),
        };
        self.critical_exponents = exponents;
        if points.len() < FEWEST_SIZES {
            return self.add_finding("Critical exponents", "unknown: they need three sizes near T_c");
        }
        let sizes = size_range(lengths.iter().map(|point| point.size));
        let findings = [
            (format!("β/ν from m, {sizes}"), exponents.beta_over_nu),
            (format!("γ/ν from N⟨m²⟩, {sizes}"), exponents.gamma_over_nu),
            (format!("1/ν from the slopes of U₄ and ln m, {sizes}"), exponents.inverse_nu),
        ];
        for (name, exponent) in findings {
            self.add_finding(name, exponent.unwrap_or_default().to_string());
        }
        match exponents.z {
            Some(z) => self.add_finding(
                format!("z from τ_m: {method}, {}", size_range(taus.iter().map(|point| point.size))),
                z.to_string(),
            ),
            None => self.add_finding(
                "z from τ_m",
                "unknown: it needs long runs of one method near T_c at three sizes",
            ),
        }
    }
}

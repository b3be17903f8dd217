//! Whether the data are those of a power-law transition or of a Berezinskii–Kosterlitz–Thouless one.
//!
//! The two differ below the transition. With long-range order the lattice grows stiffer with L, as L^p with p up to 1.
//! In a BKT phase every T is critical, and p = 0: the curves of all sizes merge. Spin waves make η ∝ L^(−p),
//! ξ/L ∝ L^(p/2) and 2/3 − U₄ ∝ L^(−2p), so each of these measures p.

use std::{fmt, ops::Range};

use serde::Serialize;

use super::{
    binder::Crossing,
    size_scan::{BINDER, SizeScan},
    stiffness::{Ladder, Rungs},
};
use crate::{
    engine::Quantity,
    stats::{AtSizes, CLEAR_SIGMAS, Datum, Estimate, Replicas, eta, least_squares},
};

/// From L = 8 to 48, p is 0.3 or more for dipoles on the triangular and square lattices, and under 0.1 on the honeycomb
/// and for the XY model. Between these two bounds the data do not tell.
const LEAST_FOR_ORDER: f64 = 0.2;
const MOST_FOR_BKT: f64 = 0.13;
/// A BKT phase is sought where η and U₄ have these values. Hotter, p is small at any transition. Colder, an anisotropy
/// can bring order, as a sixfold one does under η = 1/9.
const BKT_PHASE_ETAS: Range<f64> = 0.11..0.22;
const BKT_PHASE_BINDER: f64 = 0.658;
/// To deny a power law, p must lack this many of its errors.
const DENYING_SIGMAS: f64 = 3.0;
/// U₄ is about 0.66 at a BKT transition, and 0.61 at Ising's. Above this, a power law has to show itself.
const BKT_LIKE_BINDER: f64 = 0.65;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    PowerLaw,
    Bkt,
    #[default]
    Unknown,
}

impl Kind {
    pub fn title(self) -> &'static str {
        match self {
            Self::PowerLaw => "power law",
            Self::Bkt => "BKT",
            Self::Unknown => "unknown",
        }
    }

    /// Of its temperature.
    pub fn symbol(self) -> &'static str {
        if self == Self::Bkt { "T_BKT" } else { "T_c" }
    }
}

/// p by each measure, as the mean over the temperatures that could lie in a BKT phase.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Stiffening {
    pub binder: Estimate,
    /// It needs three sizes.
    pub eta: Option<Estimate>,
    /// Older folders have no ξ.
    pub correlation_length: Option<Estimate>,
}

impl Stiffening {
    /// Of the largest sizes that have such temperatures.
    pub fn of(ladder: &Ladder) -> Option<Self> {
        let mut triples = ladder.rungs::<3>().rev();
        ladder.rungs::<2>().rev().find_map(|pair| Self::of_rungs(pair, triples.next()))
    }

    /// The `triple` is the `pair` and the next smaller size.
    fn of_rungs(pair: Rungs<2>, triple: Option<Rungs<3>>) -> Option<Self> {
        let (etas, binders) = (pair.etas(), pair.values(Quantity::Binder));
        let is_in_phase = |temperature: f64| {
            etas.iter().any(|(t, eta)| {
                *t == temperature && eta.mean.is_some_and(|eta| BKT_PHASE_ETAS.contains(&eta))
            }) && binders
                .iter()
                .any(|(t, [_, large])| *t == temperature && large.mean > Some(BKT_PHASE_BINDER))
        };
        let step = 0.5 * (pair.spins()[1] / pair.spins()[0]).ln();
        let of_binder =
            |[small, large]: [f64; 2]| 0.5 * ((2.0 / 3.0 - small) / (2.0 / 3.0 - large)).ln() / step;
        let of_length = |[small, large]: [f64; 2]| 2.0 * ((large / small).ln() / step - 1.0);
        let of_triple = |triple: Rungs<3>| {
            let n = triple.spins();
            let of_eta = |m: [f64; 3]| {
                let [small, large] = [0, 1].map(|i| eta([n[i], n[i + 1]], [m[i], m[i + 1]]));
                (small / large).ln() / (0.25 * (n[2] / n[0]).ln())
            };
            weighted_mean(&triple.values(Quantity::Magnetization), is_in_phase, of_eta)
        };
        Some(Self {
            binder: weighted_mean(&binders, is_in_phase, of_binder)?,
            eta: triple.and_then(of_triple),
            correlation_length: weighted_mean(
                &pair.values(Quantity::CorrelationLength),
                is_in_phase,
                of_length,
            ),
        })
    }

    fn measures(&self) -> impl Iterator<Item = (&'static str, Estimate)> {
        let all = [("η", self.eta), ("ξ/L", self.correlation_length), ("U₄", Some(self.binder))];
        all.into_iter().filter_map(|(name, power)| Some((name, power?)))
    }

    /// Whether some measure clearly shows that the stiffness hardly changes with L.
    pub fn denies_order(&self) -> bool {
        self.measures().any(|(_, power)| is_small(power, MOST_FOR_BKT, DENYING_SIGMAS))
    }

    /// Whether η of three sizes shows that, U₄ rules order out, and no measure speaks against it.
    pub fn shows_bkt_phase(&self) -> bool {
        self.eta.is_some_and(|power| is_small(power, MOST_FOR_BKT, CLEAR_SIGMAS))
            && is_small(self.binder, LEAST_FOR_ORDER, CLEAR_SIGMAS)
            && self.measures().all(|(_, power)| sigmas_above(power, MOST_FOR_BKT) < CLEAR_SIGMAS)
    }
}

impl fmt::Display for Stiffening {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let measures: Vec<_> = self.measures().map(|(name, power)| format!("{power} by {name}")).collect();
        write!(f, "p = {}", measures.join(", "))
    }
}

/// On either side of 0, since on tiny lattices an ordered phase can have a p far under it.
fn is_small(power: Estimate, bound: f64, sigmas: f64) -> bool {
    power.pair().is_some_and(|(power, error)| power.abs() + sigmas * error < bound)
}

/// NaN if it has no error.
fn sigmas_above(value: Estimate, bound: f64) -> f64 {
    value.pair().map_or(f64::NAN, |(mean, error)| (mean - bound) / error)
}

/// Of a formula, over the temperatures that are wanted.
fn weighted_mean<const K: usize>(
    rows: &[AtSizes<K>],
    is_wanted: impl Fn(f64) -> bool,
    formula: impl Fn([f64; K]) -> f64,
) -> Option<Estimate> {
    let values =
        rows.iter().filter(|row| is_wanted(row.0)).filter_map(|row| Estimate::of(row.1, &formula).pair());
    let [mean] =
        least_squares(&values.map(|(y, error)| Datum { terms: [1.0], y, error }).collect::<Vec<_>>())?;
    Some(mean)
}

/// Why a Binder crossing cannot be taken for a power-law transition. It asks the reweighted curves, so the two sizes
/// need not share their temperatures.
pub fn why_no_power_law(sizes: &SizeScan, crossing: &Crossing) -> Option<String> {
    let (temperature, binder) = crossing.temperature.mean.zip(crossing.binder.mean)?;
    let [small, large] = crossing.sizes.map(|size| sizes.members.iter().find(|member| member.size == size));
    let (small, large) = small.zip(large)?;
    let gap = |moments: &_| 2.0 / 3.0 - BINDER(moments);
    let step = (large.size as f64 / small.size as f64).ln();
    let colder = large.pieces.iter().flatten().filter(|sample| sample.temperature < temperature);
    // The depth under the crossing is the fall of ln(2/3 − U₄) of the smaller size. Up to 1, p grows in proportion to it.
    let candidates = colder.filter_map(|sample| {
        let of_small = small.at(sample.temperature)?.map(gap);
        let power = Replicas::of(|b| Some(0.5 * (of_small.get(b) / gap(sample.moments.get(b))).ln() / step))?;
        Some((((2.0 / 3.0 - binder) / of_small.value).ln(), sample.temperature, power.estimate()))
    });
    let deepest = candidates.min_by(|a, b| (a.0 - 1.0).abs().total_cmp(&(b.0 - 1.0).abs()));
    let pair = format!("L = {} and {}", small.size, large.size);
    match deepest {
        Some((depth, cold, power)) if sigmas_above(power, LEAST_FOR_ORDER * depth.min(1.0)) < -DENYING_SIGMAS => Some(format!(
            "the data do not fit a power-law transition. Below their crossing the Binder cumulants of {pair} merge, as at a \
             BKT transition: at T = {cold:.3}, the stiffness grows only as L^{power}"
        )),
        Some((_, _, power)) if sigmas_above(power, LEAST_FOR_ORDER) > CLEAR_SIGMAS => None,
        _ => (binder > BKT_LIKE_BINDER).then(|| {
            format!(
                "the data cannot tell a power-law transition from a BKT one. {pair} cross at U₄ = {binder:.3}, near the BKT \
                 value, and their curves do not clearly part below that"
            )
        }),
    }
}

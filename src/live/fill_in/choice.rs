//! Where more measuring does a curve the most good.

use crate::{
    curves::VisitCurve,
    engine::{Quantity, Setting},
};

/// The Binder cumulants of a two-component order parameter cross near this value.
const BINDER_AT_CROSSING: f64 = 0.63;
/// Their crossing is read within this share of its T, where the curves differ by so many times less than they span.
const CROSSING_REACH: f64 = 0.03;
const CROSSING_MAGNIFICATION: f64 = 60.0;
/// Reweighting can join two points whose energy histograms lie up to this many of their widths apart.
const WIDEST_GAP: f64 = 2.2;

/// How large the error of each point looks: as a share of the curve's height, or on a logarithmic axis of the value.
pub fn visible_errors(curve: &VisitCurve, against: Setting, quantity: Quantity) -> Vec<(f64, f64)> {
    let points: Vec<_> = curve.values(quantity).filter_map(|(x, value)| Some((x, value.pair()?))).collect();
    let [least, most] =
        [f64::min, f64::max].map(|pick| points.iter().map(|(_, (y, _))| *y).fold(f64::NAN, pick));
    let height = if quantity.is_dynamic() { most } else { most - least };
    let crossing = points.windows(2).rev().find_map(|pair| {
        let [(left, (above, _)), (right, (below, _))] = [pair[0], pair[1]];
        let share = (above - BINDER_AT_CROSSING) / (above - below);
        (quantity == Quantity::Binder && against == Setting::Temperature && (0.0..=1.0).contains(&share))
            .then_some(left + share * (right - left))
    });
    let visible = |&(x, (y, error)): &(f64, (f64, f64))| {
        let nearness = crossing.map_or(0.0, |at| (-((x / at - 1.0) / CROSSING_REACH).powi(2)).exp());
        let scale = if against.has_logarithmic(quantity) { y } else { height };
        (x, error / scale * (1.0 + CROSSING_MAGNIFICATION * nearness))
    };
    points.iter().map(visible).filter(|(_, error)| error.is_finite()).collect()
}

/// The middles of the intervals of T that are too wide to reweight across, the nearest to the peak of χ first.
/// The histograms lie |Δβ|·σ_E = √(N·C)·ΔT/T widths apart.
pub fn middles_of_gaps(curve: &VisitCurve) -> Vec<f64> {
    let mut gaps = Vec::new();
    for pair in curve.points.windows(2) {
        let larger =
            |quantity| pair.iter().filter_map(|(_, pool)| pool.of(quantity).mean).fold(0.0, f64::max);
        let (middle, step) = (0.5 * (pair[0].0 + pair[1].0), pair[1].0 - pair[0].0);
        if (curve.settings.spin_count() as f64 * larger(Quantity::SpecificHeat)).sqrt() * step / middle
            > WIDEST_GAP
        {
            gaps.push((larger(Quantity::Susceptibility), Setting::Temperature.rounded(middle)));
        }
    }
    gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    gaps.into_iter().map(|(_, middle)| middle).collect()
}

//! T_c and ν from the logarithmic derivatives Kₙ = ∂ln⟨mⁿ⟩/∂β, for n = 1 and 2.
//!
//! Each has a peak whose height grows as L^(1/ν), and which lies at T_c + aₙ·L^(−1/ν).

use super::{
    Report,
    family::{Family, Function},
};
use crate::{
    figure::{Axis, Mark, NEUTRAL},
    stats::{Datum, Replicas, least_squares},
};

const DERIVATIVES: [Function; 2] = [|q| -q.covariances[0] / q.means[0], |q| -q.covariances[1] / q.means[1]];
/// A parabola is fitted to the part of a peak above this share of its height. The peak is lopsided,
/// but alike at every L, so what that shifts goes into aₙ and not into T_c.
const PEAK_TOP: f64 = 0.88;

struct Peak {
    size: f64,
    /// 0 for K₁ and 1 for K₂.
    order: usize,
    temperature: Replicas,
    log_height: Replicas,
}

/// `None` unless the curve falls below the top on both sides.
fn peak(size: usize, order: usize, temperatures: &[f64], curve: &[Option<Replicas>]) -> Option<Peak> {
    let surely = |index: usize| {
        curve[index].and_then(|value| value.estimate().pair()).map(|(value, error)| value - error)
    };
    let highest = (0..curve.len())
        .max_by(|&a, &b| surely(a).partial_cmp(&surely(b)).unwrap_or(std::cmp::Ordering::Equal))?;
    let floor = PEAK_TOP * curve[highest]?.value;
    let is_outside = |&index: &usize| curve[index].is_none_or(|value| value.value < floor);
    let (from, to) = ((0..highest).rfind(is_outside)?, (highest..curve.len()).find(is_outside)?);
    let top: Vec<_> = (from..=to)
        .map(|index| Some((temperatures[index] - temperatures[highest], curve[index]?)))
        .collect::<Option<_>>()?;
    let vertex = |replica| {
        let data: Vec<_> = top
            .iter()
            .map(|&(t, value)| Datum { terms: [1.0, t, t * t], y: value.get(replica), error: 1.0 })
            .collect();
        let [a, b, c] = least_squares(&data)?.map(|coefficient| coefficient.mean.unwrap_or(f64::NAN));
        (c < 0.0).then(|| [temperatures[highest] - 0.5 * b / c, (a - 0.25 * b * b / c).ln()])
    };
    let [temperature, log_height] = [0, 1].map(|part| Replicas::of(|replica| Some(vertex(replica)?[part])));
    Some(Peak { size: size as f64, order, temperature: temperature?, log_height: log_height? })
}

/// 1/ν and T_c, from all the data or from one jackknife replica.
fn fit(peaks: &[Peak], replica: Option<usize>) -> Option<[f64; 2]> {
    let solve = |datum: &dyn Fn(&Peak) -> ([f64; 3], Replicas)| {
        let weighted = |(terms, y): ([f64; 3], Replicas)| {
            Some(Datum { terms, y: y.get(replica), error: y.estimate().error? })
        };
        least_squares(&peaks.iter().map(datum).map(weighted).collect::<Option<Vec<_>>>()?)?[0].mean
    };
    let is = |peak: &Peak, order| f64::from(peak.order == order);
    let inverse_nu = solve(&|peak| ([peak.size.ln(), is(peak, 0), is(peak, 1)], peak.log_height))?;
    let shift = |peak: &Peak| peak.size.powf(-inverse_nu);
    Some([
        inverse_nu,
        solve(&|peak| ([1.0, is(peak, 0) * shift(peak), is(peak, 1) * shift(peak)], peak.temperature))?,
    ])
}

impl Report {
    pub(super) fn add_logarithmic_derivatives(&mut self, family: &Family) {
        let curves = DERIVATIVES.map(|derivative| family.curves(derivative));
        let both_peaks = |&size: &usize| {
            [0, 1]
                .map(|order| peak(size, order, &family.temperatures, &curves[order][&size]))
                .into_iter()
                .collect::<Option<Vec<_>>>()
        };
        let peaks: Vec<_> = family.by_size.keys().filter_map(both_peaks).flatten().collect();
        let [inverse_nu, temperature] =
            [0, 1].map(|part| Replicas::of(|replica| Some(fit(&peaks, replica)?[part])));
        (self.inverse_nu, self.derivative_temperature) =
            (inverse_nu.map(|fit| fit.estimate()), temperature.map(|fit| fit.estimate()));

        let mut figure = family.figure("Logarithmic derivative of m", Axis::linear("∂ln⟨m⟩/∂β"), &curves[0]);
        if let (Some(inverse_nu), Some(temperature), [first, .., last]) =
            (inverse_nu, temperature, &peaks[..])
        {
            let sizes = format!("L = {} to {}", first.size, last.size);
            self.add_finding(
                format!("T_c by logarithmic derivatives, {sizes}"),
                temperature.estimate().to_string(),
            );
            self.add_finding(
                format!("1/ν by logarithmic derivatives, {sizes}"),
                inverse_nu.estimate().to_string(),
            );
            figure.marks.push(Mark {
                x: temperature.value,
                label: format!("T_c = {}", temperature.estimate()),
                colour: NEUTRAL,
            });
        }
        self.figures.extend(family.is_temperature_scan().then_some(figure));
    }
}

//! T_c and ν from the logarithmic derivatives Kₙ = ∂ln⟨mⁿ⟩/∂β, for n = 1 and 2.
//!
//! Each has a peak whose height grows as L^(1/ν), and which lies at T_c + aₙ·L^(−1/ν), or as well
//! at β_c − bₙ·L^(−1/ν). The two differ only by corrections to scaling, so both are fitted.

use super::{
    Transition,
    growth::size_range,
    size_scan::{AtTemperature, Function, ReweightedSize, SizeScan},
};
use crate::{
    figure::{Axis, Mark, NEUTRAL},
    stats::{AtSize, Datum, Estimate, Replicas, consensus, exponent_fits, least_squares, limit_fits},
};

const DERIVATIVES: [Function; 2] = [|q| -q.covariances[0] / q.means[0], |q| -q.covariances[1] / q.means[1]];
/// A parabola is fitted to the part of a peak above this share of its height. The peak is lopsided,
/// but alike at every L, so what that shifts goes into bₙ and not into T_c.
const PEAK_TOP: f64 = 0.88;

struct Peak {
    size: f64,
    beta: Estimate,
    log_height: Estimate,
}

impl Peak {
    /// `None` unless the curve falls below the top on both sides, without a break.
    fn of(member: &ReweightedSize, derivative: Function) -> Option<Self> {
        // The noise at the ends of a piece must not pass for the peak.
        let surely = |sample: &AtTemperature| {
            sample.moments.map(derivative).estimate().pair().map_or(0.0, |(y, error)| y - error)
        };
        let samples =
            member.pieces.iter().flat_map(|piece| (0..piece.len()).map(move |index| (piece, index)));
        let (piece, highest) = samples.max_by(|a, b| surely(&a.0[a.1]).total_cmp(&surely(&b.0[b.1])))?;
        let height = |index: usize| derivative(&piece[index].moments.value);
        let is_outside = |&index: &usize| height(index) < PEAK_TOP * height(highest);
        let top = &piece[(0..highest).rfind(is_outside)?..=(highest..piece.len()).find(is_outside)?];

        let centre = 1.0 / piece[highest].temperature;
        let parabolas = Replicas::new(|left_out| {
            let datum = |sample: &AtTemperature| {
                let x = 1.0 / sample.temperature - centre;
                Datum { terms: [1.0, x, x * x], y: derivative(sample.moments.get(left_out)), error: 1.0 }
            };
            let [a, b, c] = least_squares(&top.iter().map(datum).collect::<Vec<_>>())?;
            Some([a.mean?, b.mean?, c.mean.filter(|&c| c < 0.0)?])
        });
        let beta = Replicas::of(|left_out| parabolas.get(left_out).map(|[_, b, c]| centre - 0.5 * b / c))?;
        let log_height =
            Replicas::of(|left_out| parabolas.get(left_out).map(|[a, b, c]| (a - 0.25 * b * b / c).ln()))?;
        Some(Self { size: member.size as f64, beta: beta.estimate(), log_height: log_height.estimate() })
    }
}

fn by_size(peaks: &[Peak], value: impl Fn(&Peak) -> Estimate) -> Vec<AtSize> {
    peaks.iter().map(|peak| AtSize { size: peak.size, value: value(peak) }).collect()
}

/// In T and in β, with 1/ν at its value and an error to either side.
fn temperature_fits(peaks: &[Peak], inverse_nu: Estimate) -> Vec<Estimate> {
    let (betas, temperatures) = (by_size(peaks, |peak| peak.beta), by_size(peaks, |peak| peak.beta.recip()));
    // Three values this far apart have the variance of one error.
    let powers = inverse_nu
        .pair()
        .map(|(power, error)| [-1.0, 0.0, 1.0].map(|side| power + side * 1.5_f64.sqrt() * error));
    let mut fits = Vec::new();
    for power in powers.into_iter().flatten() {
        fits.extend(limit_fits(&temperatures, power));
        fits.extend(limit_fits(&betas, power).into_iter().map(Estimate::recip));
    }
    fits
}

impl Transition {
    pub(super) fn add_logarithmic_derivatives(&mut self, family: &SizeScan) {
        let peaks = DERIVATIVES.map(|derivative| {
            family.members.iter().filter_map(|member| Peak::of(member, derivative)).collect::<Vec<_>>()
        });
        let heights = peaks.each_ref().map(|peaks| by_size(peaks, |peak| peak.log_height));
        self.inverse_nu = consensus(heights.iter().flat_map(|heights| exponent_fits(heights)));
        self.derivative_temperature = self.inverse_nu.and_then(|inverse_nu| {
            consensus(peaks.iter().flat_map(|peaks| temperature_fits(peaks, inverse_nu)))
        });

        let mut figure =
            family.figure("Logarithmic derivative of m", Axis::linear("∂ln⟨m⟩/∂β"), DERIVATIVES[0]);
        if let (Some(inverse_nu), Some(temperature)) = (self.inverse_nu, self.derivative_temperature) {
            let sizes = size_range(
                peaks.iter().max_by_key(|peaks| peaks.len()).into_iter().flatten().map(|peak| peak.size),
            );
            self.add_finding(format!("T_c by logarithmic derivatives, {sizes}"), temperature.to_string());
            self.add_finding(format!("1/ν by logarithmic derivatives, {sizes}"), inverse_nu.to_string());
            let mark = |x| Mark { x, label: format!("T_c = {temperature}"), colour: NEUTRAL };
            figure.marks.extend(temperature.mean.map(mark));
        }
        if family.is_temperature_scan() && !figure.is_empty() {
            self.figures.push(figure);
        }
    }
}

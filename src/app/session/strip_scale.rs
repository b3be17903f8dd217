//! The one time scale of all space–time strips.

use crate::{
    files::TimeAxis,
    live::{Frame, StripScale},
};

/// Until a lane has any estimate of its τ, it is taken to be this many sweeps.
const GUESSED_TAU: f64 = 50.0;
/// A strip spans this many times the geometric mean of the shortest and the longest τ, unless the grain of the
/// fastest lane would then be too fine to see. It always holds the bar of the longest τ.
const MEAN_TAUS: f64 = 14.0;
const MOST_SHORTEST_TAUS: f64 = 70.0;
const LEAST_SWEEPS: f64 = 100.0;
/// The scale stays until the best one differs by this factor, so that it seldom jumps.
const TOLERANCE: f64 = 2.4;

/// The next 1, 2 or 5 times a power of ten.
fn round_up(span: f64) -> f64 {
    let decade = 10.0_f64.powf(span.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|&round| round >= span)
        .unwrap_or(10.0 * decade)
}

/// The span that best tells the lanes apart. It is no longer than the race, or it would be mostly empty.
/// With the least that it may be.
fn best_span(axis: TimeAxis, frames: &[&Frame]) -> Option<(f64, f64)> {
    let (mut shortest, mut longest, mut quickest_sweep, mut elapsed) = (f64::MAX, 0.0_f64, f64::MAX, 0.0_f64);
    for frame in frames {
        let per_sweep = frame.per_sweep(axis)?;
        // However rough, since it sets only a scale.
        let tau = frame.watch.results.longest_tau().mean.unwrap_or(GUESSED_TAU) * per_sweep;
        shortest = shortest.min(tau);
        longest = longest.max(tau);
        quickest_sweep = quickest_sweep.min(per_sweep);
        elapsed = elapsed.max(frame.time.along(axis));
    }
    let span =
        (MEAN_TAUS * (shortest * longest).sqrt()).min(MOST_SHORTEST_TAUS * shortest).max(2.0 * longest);
    let span = span.min(elapsed).max(LEAST_SWEEPS * quickest_sweep);
    (!frames.is_empty() && span > 0.0).then_some((span, longest.min(0.5 * span)))
}

pub fn next(present: Option<StripScale>, axis: TimeAxis, frames: &[&Frame]) -> StripScale {
    let present = present.filter(|scale| scale.axis == axis).map(|scale| scale.span);
    // After a change, the estimates of τ begin again from too small a value.
    let may_shrink = frames.iter().all(|frame| frame.watch.has_settled());
    let span = match (present, best_span(axis, frames)) {
        (Some(span), Some((best, least)))
            if span < least || best > span * TOLERANCE || (may_shrink && best < span / TOLERANCE) =>
        {
            round_up(0.7 * best)
        }
        (Some(span), _) => span,
        (None, Some((best, _))) => round_up(0.7 * best),
        (None, None) if axis == TimeAxis::Sweeps => LEAST_SWEEPS,
        (None, None) => 0.01,
    };
    StripScale { axis, span }
}

//! Whether a Binder crossing belongs to a power-law transition, which alone the extrapolations suit.
//!
//! Let Δ = 2/3 − U₄, and let it fall with the size as L^(−y). With long-range order, y rises from 0 at
//! the crossing to 1 or 2 below it. Below a Berezinskii–Kosterlitz–Thouless transition every T is critical,
//! so y stays near 0: the curves merge, and their apparent crossings drift like 1/ln²L.

use super::size_scan::{BINDER, ReweightedSize};
use crate::stats::{CLEAR_SIGMAS, Estimate, Replicas};

/// The depth under the crossing is ln(Δ there/Δ) of the smaller size, and counts up to 1. Near the crossing
/// y = depth·(2^(1/ν) − 1)/ln 2, which is 1.4 for ν = 1. At depth 1, y is 0.6 to 1.2 on the triangular and
/// square lattices from L = 8 to 32, and 0.1 to 0.2 on the honeycomb.
const LEAST_POWER_PER_DEPTH: f64 = 0.4;
/// To deny a power law, y must lack this many of its errors.
const DENYING_SIGMAS: f64 = 3.0;
/// U₄ is about 0.66 at a BKT transition, and 0.61 at Ising's. Above this, a power law has to show itself.
const BKT_LIKE_BINDER: f64 = 0.65;

/// Why the crossing of two sizes, at this temperature and U₄, cannot be taken for a power-law transition.
pub fn why_no_power_law(
    small: &ReweightedSize,
    large: &ReweightedSize,
    temperature: f64,
    binder: f64,
) -> Option<String> {
    let gap = |moments: &_| 2.0 / 3.0 - BINDER(moments);
    let size_ratio = large.size as f64 / small.size as f64;
    let colder = large.pieces.iter().flatten().filter(|sample| sample.temperature < temperature);
    let candidates = colder.filter_map(|sample| {
        let of_small = small.at(sample.temperature)?.map(gap);
        let power =
            Replicas::of(|b| Some((of_small.get(b) / gap(sample.moments.get(b))).ln() / size_ratio.ln()))?;
        Some((((2.0 / 3.0 - binder) / of_small.value).ln(), sample.temperature, power.estimate()))
    });
    let (depth, coldest, power): (f64, f64, Estimate) =
        candidates.min_by(|a, b| (a.0 - 1.0).abs().total_cmp(&(b.0 - 1.0).abs()))?;
    let sigmas = (power.mean? - LEAST_POWER_PER_DEPTH * depth.min(1.0)) / power.error?;
    let sizes = format!("L = {} and {}", small.size, large.size);
    if sigmas < -DENYING_SIGMAS {
        Some(format!(
            "the data do not fit a power-law transition. Below their crossing the Binder cumulants of {sizes} \
             merge, as at a BKT transition: at T = {coldest:.3}, 2/3 − U₄ falls only as L^−{power}. Such crossings \
             drift slowly with L, so they are not extrapolated, and give no exponents"
        ))
    } else if binder > BKT_LIKE_BINDER && sigmas < CLEAR_SIGMAS {
        Some(format!(
            "the data cannot tell a power-law transition from a BKT one. {sizes} cross at U₄ = {binder:.3}, near \
             the BKT value, and their curves do not clearly part below that. Longer runs down to T = {:.3} can tell",
            0.8 * temperature
        ))
    } else {
        None
    }
}

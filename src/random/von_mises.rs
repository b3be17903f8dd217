//! The von Mises law ∝ exp(κ·cos θ), by Best and Fisher's rejection from a wrapped Cauchy law.
//!
//! The formulas are in half angles. No step then subtracts nearly equal numbers, and single
//! precision holds from κ = 0 to beyond 10⁶.

use super::{Random, shapes::ln};
use crate::model::Vec2;

/// A unit vector S with the law ∝ exp(S·`bias`), so κ = |`bias`|. At least 65% of the trials succeed.
#[inline(always)]
pub fn von_mises(bias: Vec2, random: &mut Random) -> Vec2 {
    let kappa_squared = bias.dot(bias);
    if kappa_squared < 1e-24 {
        return random.direction();
    }
    let (two_kappa, root) = (2.0 * kappa_squared.sqrt(), (4.0 * kappa_squared + 1.0).sqrt());
    let peak = bias * (2.0 / two_kappa);
    let stretch = two_kappa + root;
    let z_at_peak = (root + 1.0) / (stretch + 1.0);
    loop {
        // The envelope: tan(θ/2) = tan φ/√stretch, for a uniform φ.
        let Vec2 { x: cosine, y: sine } = random.direction();
        let scale = 1.0 / (stretch * (cosine * cosine) + sine * sine);
        // Target over envelope is z·exp(1 − z) ≤ 1, with z = z₀ + 2κ·sin²(θ/2).
        let z = z_at_peak + two_kappa * (sine * sine) * scale;
        if z - 1.0 - ln(z) <= random.exponential() {
            let half_turn = Vec2::new(stretch.sqrt() * cosine, sine);
            return half_turn.rotated_by(half_turn).rotated_by(peak * scale);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::goodness::VonMisesHistogram;

    #[test]
    fn draws_follow_the_law_from_zero_to_huge_concentration() {
        let mut random = Random::new(1);
        for kappa in [0.0, 1e-30, 1e-6, 0.01, 0.5, 1.0, 5.0, 50.0, 1e3, 1e4, 1e5, 1e6] {
            let mut histogram = VonMisesHistogram::new(2.0, f64::from(kappa));
            for _ in 0..400_000 {
                let draw = von_mises(Vec2::from_angle(2.0) * kappa, &mut random);
                assert!((draw.length() - 1.0).abs() < 1e-6);
                histogram.add(draw.angle());
            }
            let excess = histogram.excess_sigmas();
            assert!(excess < 4.0, "κ = {kappa}: χ² is {excess:.1}σ too large");
        }
    }
}

//! What a series can support, by its length in units of its own measured τ.
//!
//! Near a critical point m has rare, long dips. A series that has met few of them measures too small
//! a variance and too small a τ together, so it looks best just when it is most wrong. The numbers
//! here are calibrated so that errors hold even so; docs/physics.md has the coverage.

use super::mean;

/// Errors are withheld under this many τ. A series that only drifts measures about ten.
pub const FEWEST_TAUS: f64 = 20.0;
/// τ is trusted from this many τ of data on.
pub const RELIABLE_TAUS: f64 = 100.0;
/// Errors are trusted from this many τ of data on.
pub const FIRM_TAUS: f64 = 400.0;
/// A series of 200 true τ that was spared its dips can measure this many, but seldom more.
const LUCKY_TAUS: f64 = 600.0;

/// How much a result depends on the dips of m.
#[derive(Clone, Copy, Debug)]
pub enum Exposure {
    /// e, m and C.
    Slight,
    /// χ and U₄.
    Full,
}

#[derive(Clone, Copy, Debug)]
pub struct Length {
    pub taus: f64,
    /// From [`dips`].
    pub dips: f64,
}

/// How prone a series is to dips: minus its skewness, from 0 to 4. It is about 1.5 for m at T_c.
pub fn dips(series: &[f64]) -> f64 {
    let centre = mean(series);
    let moment = |power| series.iter().map(|x| (x - centre).powi(power)).sum::<f64>() / series.len() as f64;
    let dips = -moment(3) / moment(2).powf(1.5);
    if dips.is_finite() { dips.clamp(0.0, 4.0) } else { 0.0 }
}

impl Exposure {
    fn weight(self) -> f64 {
        match self {
            Self::Slight => 0.3,
            Self::Full => 1.0,
        }
    }
}

impl Length {
    /// The factor on the errors of a series that is used whatever its τ came out as, or `None` if
    /// it can give no errors.
    pub fn widening(self, exposure: Exposure) -> Option<f64> {
        let excess = 1.0 + 5.0 * exposure.weight() * self.dips.powi(2);
        (self.taus >= FEWEST_TAUS).then(|| (1.0 + excess * (RELIABLE_TAUS / self.taus).min(1.0)).sqrt())
    }

    /// The same for a series that is judged by its own τ. One that only just counts as firm may be
    /// a much shorter one that was spared its dips, so there the factor is largest.
    pub fn widening_if_judged(self, exposure: Exposure) -> Option<f64> {
        let is_firm = self.taus >= FIRM_TAUS;
        let closeness = if is_firm { 1.0 / (1.0 + (self.taus / LUCKY_TAUS).powi(8)) } else { 0.0 };
        let for_luck = 1.0 + closeness * (0.6 + 3.0 * exposure.weight() * self.dips.min(1.0));
        Some(for_luck * self.widening(exposure)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_that_were_spared_their_dips_are_covered_and_long_ones_are_left_alone() {
        // Runs of about 230 true τ at L = 16 and T_c: the length that each measured, its dips, and how
        // far its χ lay from the truth, in errors before any widening.
        for (taus, dips, miss) in [(471.0, 1.0, 9.7), (530.0, 1.04, 10.7), (603.0, 0.89, 9.7)] {
            let widening = Length { taus, dips }.widening_if_judged(Exposure::Full).unwrap();
            assert!(miss / widening < 3.0, "{taus}τ: {widening}");
        }
        let long = Length { taus: 2000.0, dips: 1.5 };
        let for_luck =
            long.widening_if_judged(Exposure::Full).unwrap() / long.widening(Exposure::Full).unwrap();
        assert!(for_luck < 1.001, "{for_luck}");
    }
}

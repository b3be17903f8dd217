//! From 32 random bits to a variate, without branches or library calls, so that loops vectorise.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use fearless_simd::{Simd, f32x8, prelude::*};

use crate::{model::Vec2, support::simd::ln_ratio};

/// Uniform in (0, 1], in steps as fine as 2⁻³¹.
#[inline(always)]
pub fn uniform(bits: u32) -> f32 {
    ((bits >> 1) as i32 as f32 + 0.5) * (1.0 / 2_147_483_648.0)
}

/// −ln u of eight [`uniform`] numbers: exponential with mean 1. The tail ends at 22, where 2·10⁻¹⁰ of the weight is left.
#[inline(always)]
pub fn exponentials<S: Simd>(uniforms: f32x8<S>) -> f32x8<S> {
    ln_ratio(f32x8::splat(uniforms.simd, 1.0), uniforms)
}

/// The logarithm of a positive normal number, to single precision.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    // x = 2ⁿ·m with m from √½ to √2, and ln m = 2·artanh t with t = (m − 1)/(m + 1).
    let exponent = (x.to_bits() as i32 - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((x.to_bits() as i32 - (exponent << 23)) as u32);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let t2 = t * t;
    let series = 2.0 + t2 * (2.0 / 3.0 + t2 * (2.0 / 5.0 + t2 * (2.0 / 7.0 + t2 * (2.0 / 9.0))));
    exponent as f32 * LN_2 + t * series
}

/// Uniform on the unit circle: an angle within ±45°, carried to one of four sides by two bits.
#[inline(always)]
pub fn direction(bits: u32) -> Vec2 {
    let angle = ((bits as i32 >> 2) as f32 + 0.5) * (FRAC_PI_2 / 1_073_741_824.0);
    let a2 = angle * angle;
    let sine_tail = 1.0 / 120.0 + a2 * (-1.0 / 5040.0 + a2 * (1.0 / 362_880.0));
    let sine = angle + angle * a2 * (-1.0 / 6.0 + a2 * sine_tail);
    let cosine_tail = -1.0 / 720.0 + a2 * (1.0 / 40_320.0 + a2 * (-1.0 / 3_628_800.0));
    let cosine = 1.0 + a2 * (-0.5 + a2 * (1.0 / 24.0 + a2 * cosine_tail));
    let cosine = f32::from_bits(cosine.to_bits() ^ (bits << 31));
    if bits & 2 == 0 { Vec2::new(cosine, sine) } else { Vec2::new(sine, cosine) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::simd::with_eight_lanes;

    fn spread_bits() -> impl Iterator<Item = u32> {
        (0..u32::MAX).step_by(40_009).chain([1, 2, 3, u32::MAX])
    }

    #[test]
    fn exponentials_are_exact_to_rounding() {
        for bits in spread_bits() {
            let exact = -f64::from(uniform(bits)).ln();
            let exponential = with_eight_lanes!(simd => exponentials(f32x8::splat(simd, uniform(bits)))[0]);
            assert!((f64::from(exponential) - exact).abs() <= 3e-7 * exact, "{bits}");
        }
    }

    #[test]
    fn logarithms_are_exact_to_rounding() {
        for x in spread_bits().map(uniform) {
            let exact = f64::from(x).ln();
            assert!((f64::from(ln(x)) - exact).abs() <= 3e-7 * exact.abs(), "{x}");
        }
    }

    #[test]
    fn directions_are_unit_vectors_spread_evenly() {
        let mut counts = [0.0_f64; 12];
        for bits in spread_bits() {
            let direction = direction(bits);
            assert!((direction.length() - 1.0).abs() < 2e-7, "{bits}");
            counts[((direction.angle() / std::f64::consts::TAU + 0.5) * 12.0) as usize % 12] += 1.0;
        }
        // The bits are evenly spaced, so only the edges of a sector can miscount.
        let mean = counts.iter().sum::<f64>() / 12.0;
        assert!(counts.iter().all(|count| (count - mean).abs() < 5.0), "{counts:?}");
    }
}

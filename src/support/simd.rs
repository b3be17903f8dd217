//! Run-time choice of the vector instruction set, and the few helpers that every kernel shares.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, f32x4, f32x8, f32x16, f64x2, prelude::*};

use super::vector::Vector;

/// Floats in one logical vector. Narrower CPUs split it into two or four registers.
pub const LANES: usize = 16;

/// One vector's worth of floats, aligned so that it never straddles a cache line.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: f32x16<S>) {
        vector.store_array(&mut self.0);
    }
}

/// The vector that starts at `floats[start]`.
#[inline(always)]
pub fn load_at<S: Simd>(simd: S, floats: &[f32], start: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &floats[start..start + LANES])
}

/// (x, y, x, y).
#[inline(always)]
pub fn twice<S: Simd>(simd: S, pair: impl Pod) -> f32x4<S> {
    // WebAssembly would make one word of the two by way of memory, and wait for it there.
    if cfg!(target_family = "wasm") {
        let [x, y]: [f32; 2] = bytemuck::cast(pair);
        return f32x4::splat(simd, x).zip_low(f32x4::splat(simd, y));
    }
    f64x2::splat(simd, bytemuck::cast(pair)).bitcast()
}

/// An (x, y) pair eight times over, by one 64-bit broadcast.
#[inline(always)]
pub fn repeated<S: Simd>(simd: S, pair: impl Pod) -> f32x16<S> {
    fearless_simd::f64x8::splat(simd, bytemuck::cast(pair)).bitcast()
}

/// Compiles a plain loop once for each instruction set, and runs the best one that the CPU has.
macro_rules! autovectorize {
    ($body:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _ => $body)
    };
}
pub(crate) use autovectorize;

/// Like `fearless_simd::dispatch!`, for large code on eight lanes. On x86-64 that gains nothing
/// past AVX2, so it is compiled twice instead of four times.
macro_rules! with_eight_lanes {
    ($simd:ident => $body:expr) => {
        with_eight_lanes!(fearless_simd::Level::new(), $simd => $body)
    };
    ($level:expr, $simd:ident => $body:expr) => {{
        let level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx2(), level.as_sse2()) {
            (Some($simd), _) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            (None, Some($simd)) => $body,
            (None, None) => unreachable!("every x86-64 CPU has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub(crate) use with_eight_lanes;

/// a·b + c for each component, fused where the CPU can.
#[inline(always)]
pub fn mul_add_pairs<S: Simd, P: Pod>(simd: S, a: P, b: P, c: P) -> P {
    bytemuck::cast(twice(simd, a).mul_add(twice(simd, b), twice(simd, c)).bitcast::<f64x2<S>>()[0])
}

/// ln(a/b) for positive normal numbers, to single precision.
#[inline(always)]
pub fn ln_ratio<V: Vector>(a: V, b: V) -> V {
    // a = 2ⁿ·m with m/b from 2/3 to 3/2, and ln(m/b) = 2·artanh t with t = (m − b)/(m + b).
    let bits: V::Ints = a.bitcast();
    let exponent = (bits - b.bitcast::<V::Ints>() + (1 << 22)) >> 23;
    let m: V = (bits - (exponent << 23)).bitcast();
    let t = (m - b) / (m + b);
    let series = polynomial(t * t, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0]);
    t.mul_add(series, exponent.to_float::<V>() * std::f32::consts::LN_2)
}

/// 1 − exp(−x) for x ≥ 0, to single precision even where x is tiny.
#[inline(always)]
pub fn one_minus_exp<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    if x.simd_lt(0.1).all_true() {
        return x * polynomial(x, [1.0, -0.5, 1.0 / 6.0, -1.0 / 24.0, 1.0 / 120.0]);
    }
    let (power, r, series) = exp_in_parts(-x.min(40.0));
    series.mul_add(-power * r, -power + 1.0)
}

/// Within ± this, exp x is a normal number in single precision.
pub const LARGEST_EXPONENT: f32 = 87.0;

/// exp x, for x up to [`LARGEST_EXPONENT`]. It never falls under the normal numbers.
#[inline(always)]
pub fn exp<V: Vector>(x: V) -> V {
    // In a browser, `max` costs far more than this.
    let least = V::splat(x.token(), -LARGEST_EXPONENT);
    let (power, r, series) = exp_in_parts(x.simd_lt(least).select(least, x));
    series.mul_add(power * r, power)
}

/// 2ⁿ, r and (exp r − 1)/r, where x = n·ln 2 + r with |r| ≤ ½·ln 2.
#[inline(always)]
fn exp_in_parts<V: Vector>(x: V) -> (V, V, V) {
    // Adding 1.5·2²³ rounds to a whole number, and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = x.mul_add(std::f32::consts::LOG2_E, ROUNDER);
    let r = (rounded - ROUNDER).mul_add(-std::f32::consts::LN_2, x);
    let power = ((rounded.bitcast::<V::Ints>() + 127) << 23).bitcast();
    (power, r, polynomial(r, [1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0]))
}

/// Σ c_n·xⁿ for an odd number of coefficients, as two interleaved chains to halve the latency.
#[inline(always)]
pub fn polynomial<V: Vector, const N: usize>(x: V, c: [f32; N]) -> V {
    let mut sum = V::splat(x.token(), c[N - 1]);
    for pair in (0..N / 2).rev() {
        sum = sum.mul_add(x * x, x.mul_add(c[2 * pair + 1], c[2 * pair]));
    }
    sum
}

/// The instruction sets that this CPU can run, so that tests reach more than the best one.
#[cfg(test)]
pub fn available_levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = best.as_avx2().map(Level::Avx2);
    #[cfg(not(target_arch = "x86_64"))]
    let between = None;
    [Some(Level::baseline()), between, Some(best)].into_iter().flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_functions_are_exact_to_rounding_on_every_instruction_set() {
        for level in available_levels() {
            for x in (-3000..=600).map(|step| 10.0_f32.powf(step as f32 / 100.0)) {
                let (log, chance) = fearless_simd::dispatch!(level, simd => {
                    (ln_ratio(f32x8::splat(simd, x), f32x8::splat(simd, 1.5))[0], one_minus_exp(f32x8::splat(simd, x))[0])
                });
                let (exact_log, exact_chance) = ((f64::from(x) / 1.5).ln(), -f64::from(-x).exp_m1());
                assert!((f64::from(log) - exact_log).abs() <= 3e-7 * exact_log.abs(), "ln {x}");
                assert!((f64::from(chance) - exact_chance).abs() <= 3e-7 * exact_chance, "1 − exp(−{x})");
            }
            for x in (-8700..=8700).map(|step| step as f32 / 100.0) {
                let found = fearless_simd::dispatch!(level, simd => exp(f32x8::splat(simd, x))[0]);
                // Without a fused multiply-add, n·ln 2 is rounded as coarsely as x itself.
                let rounding = 3e-7 + f64::from(x.abs() * f32::EPSILON);
                assert!((f64::from(found) / f64::from(x).exp() - 1.0).abs() <= rounding, "exp {x}");
            }
            let least = fearless_simd::dispatch!(level, simd => exp(f32x8::splat(simd, f32::MIN))[0]);
            assert!(least.is_normal() && least < 2e-38);
        }
    }
}

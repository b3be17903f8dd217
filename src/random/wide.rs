//! Random numbers a vector at a time, for many spins or many far events at once.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::prelude::*;
use rand::Rng;

use super::Generator;
use crate::{
    fourier::Complex,
    support::{
        simd::{ln_ratio, polynomial},
        vector::Vector,
    },
};

/// Xoshiro256++ generators side by side, each giving two lanes.
pub struct WideGenerator<V: Vector> {
    state: [V::Longs; 4],
    /// The numbers handed out.
    pub drawn: u64,
}

#[inline(always)]
fn rotated<V: Vector>(words: V::Longs, by: u32) -> V::Longs {
    (words << by) | (words >> (64 - by))
}

impl<V: Vector> WideGenerator<V> {
    /// They start at random places in a period of 2²⁵⁶, where they will never meet.
    #[inline(always)]
    pub fn new(simd: V::Set, parent: &mut Generator) -> Self {
        let mut state = [V::Longs::splat(simd, 0); 4];
        // A copy can stay in registers.
        let mut generator = parent.clone();
        for words in &mut state {
            words.as_mut_slice().fill_with(|| generator.next_u64());
        }
        *parent = generator;
        Self { state, drawn: 0 }
    }

    /// One step of Blackman and Vigna's recurrence.
    #[inline(always)]
    pub fn bits(&mut self) -> V::Ints {
        let [a, b, c, d] = self.state;
        self.state = [a ^ (b ^ d), b ^ (a ^ c), (a ^ c) ^ (b << 17), rotated::<V>(b ^ d, 45)];
        self.drawn += V::LEN as u64;
        (rotated::<V>(a + d, 23) + a).bitcast()
    }

    /// Uniform in (0, 1], in steps as fine as 2⁻³¹.
    #[inline(always)]
    pub fn uniform(&mut self) -> V {
        const STEP: f32 = 1.0 / 2_147_483_648.0;
        (self.bits() & i32::MAX).to_float::<V>().mul_add(STEP, 0.5 * STEP)
    }

    /// Fills both parts of each entry with independent normal numbers, by Box and Muller's method.
    /// The tail ends at 6.6σ, where 2·10⁻¹⁰ of the weight is left.
    #[inline(always)]
    pub fn fill_normal(&mut self, variance: f32, entries: &mut [Complex<V>]) {
        for entry in entries.iter_mut() {
            entry.re = ln_ratio(self.uniform(), V::splat(entry.simd(), 1.0)) * (-2.0 * variance);
        }
        for entry in entries {
            *entry = direction::<V>(self.bits()).scaled(entry.re.sqrt());
        }
    }
}

/// Uniform on the unit circle: an angle within ±45°, carried to one of four sides by two bits.
#[inline(always)]
pub fn direction<V: Vector>(bits: V::Ints) -> Complex<V> {
    let angle = small_angle::<V>(bits);
    let cosine = polynomial(angle * angle, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);
    let signed_cosine = (cosine.bitcast::<V::Ints>() ^ (bits << 31)).bitcast();
    swapped_by(bits, Complex { re: signed_cosine, im: small_sine(angle) })
}

/// The squares of the two components of [`direction`], for less work.
#[inline(always)]
pub fn squares_of_direction<V: Vector>(bits: V::Ints) -> Complex<V> {
    let sine = small_sine(small_angle::<V>(bits));
    swapped_by(bits, Complex { re: sine.mul_add(-sine, 1.0), im: sine * sine })
}

/// Uniform within ±45°, from all but the two lowest bits.
#[inline(always)]
fn small_angle<V: Vector>(bits: V::Ints) -> V {
    const STEP: f32 = FRAC_PI_2 / 1_073_741_824.0;
    (bits >> 2).to_float::<V>().mul_add(STEP, 0.5 * STEP)
}

#[inline(always)]
fn small_sine<V: Vector>(angle: V) -> V {
    angle * polynomial(angle * angle, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0])
}

/// Swaps the two components where the second lowest bit is set.
#[inline(always)]
fn swapped_by<V: Vector>(bits: V::Ints, vector: Complex<V>) -> Complex<V> {
    vector.swapped_if::<true>().or_else((bits << 30).simd_lt(0), vector)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{random::Random, support::vector::at_every_width};

    #[test]
    fn each_pair_of_lanes_is_the_scalar_generator() {
        fn check<V: Vector>(simd: V::Set) {
            let mut wide = Random::new(1).wide::<V>(simd);
            let scalar = |lane| Generator::from_seed(bytemuck::cast(wide.state.map(|words| words[lane])));
            let mut scalars: Vec<_> = (0..V::LEN / 2).map(scalar).collect();
            for _ in 0..100 {
                let expected: Vec<_> = scalars.iter_mut().map(Rng::next_u64).collect();
                assert_eq!(wide.bits().bitcast::<V::Longs>().as_slice(), expected);
            }
        }
        at_every_width!(check);
    }

    #[test]
    fn normal_numbers_have_the_moments_of_their_law_and_are_independent() {
        fn check<V: Vector>(simd: V::Set) {
            const COUNT: usize = 4_000_000;
            let mut entries = vec![Complex::<V>::zero(simd); COUNT / V::LEN];
            Random::new(2).wide(simd).fill_normal(4.0, &mut entries);
            let check = |term: fn(f64, f64) -> f64, mean: f64, variance: f64| {
                let pairs = entries.iter().flat_map(|entry| (0..V::LEN).map(|lane| entry.get(lane)));
                let sum: f64 = pairs.map(|z| term(f64::from(z.re) / 2.0, f64::from(z.im) / 2.0)).sum();
                let found = sum / COUNT as f64;
                assert!((found - mean).abs() < 4.0 * (variance / COUNT as f64).sqrt(), "{found} for {mean}");
            };
            check(|x, y| x + y, 0.0, 2.0);
            check(|x, _| x * x, 1.0, 2.0);
            check(|_, y| y.powi(4), 3.0, 96.0);
            check(|x, y| x * y, 0.0, 1.0);
            check(|x, y| (x * y).powi(2), 1.0, 8.0);
        }
        at_every_width!(check);
    }
}

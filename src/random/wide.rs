//! Random numbers eight at a time, for a sampler that moves many spins at once.

use std::f32::consts::FRAC_PI_2;

use fearless_simd::{Simd, f32x8, i32x8, prelude::*, u32x8, u64x4};

use crate::{
    fourier::{Complex8, Octet, WIDTH},
    support::simd::{ln_ratio, polynomial},
};

/// The four words of state of each of four generators: word by word, then lane by lane.
pub type WideSeed = [[u64; 4]; 4];

/// Four Xoshiro256++ generators side by side, each giving two lanes.
pub struct WideGenerator<S: Simd> {
    state: [u64x4<S>; 4],
    /// The numbers handed out.
    pub drawn: u64,
}

#[inline(always)]
fn rotated<S: Simd>(words: u64x4<S>, by: u32) -> u64x4<S> {
    (words << by) | (words >> (64 - by))
}

impl<S: Simd> WideGenerator<S> {
    #[inline(always)]
    pub fn new(simd: S, seed: WideSeed) -> Self {
        Self { state: seed.map(|words| u64x4::load_array(simd, words)), drawn: 0 }
    }

    /// One step of Blackman and Vigna's recurrence.
    #[inline(always)]
    pub fn bits(&mut self) -> u32x8<S> {
        let [a, b, c, d] = self.state;
        self.state = [a ^ (b ^ d), b ^ (a ^ c), (a ^ c) ^ (b << 17), rotated(b ^ d, 45)];
        self.drawn += WIDTH as u64;
        (rotated(a + d, 23) + a).bitcast()
    }

    /// Uniform in (0, 1], in steps as fine as 2⁻³¹.
    #[inline(always)]
    pub fn uniform(&mut self) -> f32x8<S> {
        const STEP: f32 = 1.0 / 2_147_483_648.0;
        (self.bits() >> 1).bitcast::<i32x8<S>>().to_float::<f32x8<S>>().mul_add(STEP, 0.5 * STEP)
    }

    /// Fills both parts of each entry with independent normal numbers, by Box and Muller's method.
    /// The tail ends at 6.6σ, where 2·10⁻¹⁰ of the weight is left.
    #[inline(always)]
    pub fn fill_normal(&mut self, simd: S, variance: f32, entries: &mut [Octet]) {
        for entry in entries.iter_mut() {
            (ln_ratio(self.uniform(), f32x8::splat(simd, 1.0)) * (-2.0 * variance))
                .store_array(&mut entry.re);
        }
        for entry in entries {
            let radius = entry.load(simd).re.sqrt();
            entry.store(direction(self.bits()).scaled(radius));
        }
    }
}

/// Uniform on the unit circle: an angle within ±45°, carried to one of four sides by two bits.
#[inline(always)]
pub fn direction<S: Simd>(bits: u32x8<S>) -> Complex8<S> {
    let angle = small_angle(bits);
    let cosine = polynomial(angle * angle, [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0]);
    let signed_cosine = (cosine.bitcast::<u32x8<S>>() ^ (bits << 31)).bitcast();
    swapped_by(bits, Complex8 { re: signed_cosine, im: small_sine(angle) })
}

/// The squares of the two components of [`direction`], for less work.
#[inline(always)]
pub fn squares_of_direction<S: Simd>(bits: u32x8<S>) -> Complex8<S> {
    let sine = small_sine(small_angle(bits));
    swapped_by(bits, Complex8 { re: sine.mul_add(-sine, 1.0), im: sine * sine })
}

/// Uniform within ±45°, from all but the two lowest bits.
#[inline(always)]
fn small_angle<S: Simd>(bits: u32x8<S>) -> f32x8<S> {
    const STEP: f32 = FRAC_PI_2 / 1_073_741_824.0;
    (bits.bitcast::<i32x8<S>>() >> 2).to_float::<f32x8<S>>().mul_add(STEP, 0.5 * STEP)
}

#[inline(always)]
fn small_sine<S: Simd>(angle: f32x8<S>) -> f32x8<S> {
    angle * polynomial(angle * angle, [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0])
}

/// Swaps the two components where the second lowest bit is set.
#[inline(always)]
fn swapped_by<S: Simd>(bits: u32x8<S>, vector: Complex8<S>) -> Complex8<S> {
    let is_set = (bits << 30).bitcast::<i32x8<S>>().simd_lt(0);
    Complex8 { re: is_set.select(vector.im, vector.re), im: is_set.select(vector.re, vector.im) }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::{
        random::{Generator, Random},
        support::simd::{available_levels, with_eight_lanes},
    };

    #[test]
    fn each_pair_of_lanes_is_the_scalar_generator() {
        let seed = Random::new(1).wide_seed();
        for level in available_levels() {
            let mut scalars =
                [0, 1, 2, 3].map(|lane| Generator::from_seed(bytemuck::cast(seed.map(|word| word[lane]))));
            with_eight_lanes!(level, simd => {
                let mut wide = WideGenerator::new(simd, seed);
                for _ in 0..100 {
                    let found: [u64; 4] = bytemuck::cast(wide.bits().to_array());
                    assert_eq!(found, scalars.each_mut().map(Rng::next_u64));
                }
            });
        }
    }

    #[test]
    fn normal_numbers_have_the_moments_of_their_law_and_are_independent() {
        let mut entries = vec![Octet::default(); 500_000];
        with_eight_lanes!(simd => WideGenerator::new(simd, Random::new(2).wide_seed()).fill_normal(simd, 4.0, &mut entries));
        let count = (entries.len() * WIDTH) as f64;
        let check = |term: fn(f64, f64) -> f64, mean: f64, variance: f64| {
            let pairs = entries.iter().flat_map(|entry| entry.re.into_iter().zip(entry.im));
            let found = pairs.map(|(x, y)| term(f64::from(x) / 2.0, f64::from(y) / 2.0)).sum::<f64>() / count;
            assert!((found - mean).abs() < 4.0 * (variance / count).sqrt(), "{found} for {mean}");
        };
        check(|x, y| x + y, 0.0, 2.0);
        check(|x, _| x * x, 1.0, 2.0);
        check(|_, y| y.powi(4), 3.0, 96.0);
        check(|x, y| x * y, 0.0, 1.0);
        check(|x, y| (x * y).powi(2), 1.0, 8.0);
    }
}

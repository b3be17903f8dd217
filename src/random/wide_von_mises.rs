//! The von Mises draw of [`super::von_mises`], for many spins at once.
//!
//! Every spin gets a trial. Those that are refused are packed into fewer vectors for the next round,
//! so no lane waits for another and no branch depends on one. The work is cut into short loops,
//! so that the square roots and divisions of successive vectors overlap.

use fearless_simd::{Simd, prelude::*};
use num_complex::Complex32;

use super::wide::{WideGenerator, direction, squares_of_direction};
use crate::{
    fourier::Complex,
    support::{simd::exp, vector::Vector},
};

/// Under this κ², the law is uniform and its peak may be put anywhere.
const VANISHING_BIAS_SQUARED: f32 = 1e-24;

/// Working space for drawing up to a number of vectors of spins.
///
/// A trial comes from the wrapped Cauchy law tan(θ/2) = tan φ/√stretch, for a uniform φ, with
/// stretch = 2κ + √(4κ² + 1).
#[derive(Clone)]
pub struct WideVonMises<V> {
    /// For each spin, its stretch and the bits of φ in its latest trial.
    stretches: Vec<V>,
    trials: Vec<i32>,
    /// The spins that still need a trial, packed, with their stretches.
    waiting: Vec<i32>,
    waiting_stretches: Vec<f32>,
    /// For each trial of this round, z − 1.
    excesses: Vec<V>,
}

/// Target over envelope is z·exp(1 − z) ≤ 1, where z = 1 + (stretch − 1)·(sin²φ − cos²φ)/2(stretch·cos²φ + sin²φ).
#[inline(always)]
fn excess<V: Vector>(stretch: V, bits: V::Ints) -> V {
    let Complex { re: cosine_squared, im: sine_squared } = squares_of_direction::<V>(bits);
    (stretch - 1.0) * (sine_squared - 0.5) / stretch.mul_add(cosine_squared, sine_squared)
}

impl<V: Vector> WideVonMises<V> {
    pub fn new(simd: V::Set, vectors: usize) -> Self {
        // The spare vector takes the trials of unused lanes.
        let (zeros, lanes) = (vec![V::splat(simd, 0.0); vectors], (vectors + 1) * V::LEN);
        Self {
            stretches: zeros.clone(),
            trials: vec![0; lanes],
            waiting: vec![0; lanes],
            waiting_stretches: vec![1.0; lanes],
            excesses: zeros,
        }
    }

    /// Prepares the law ∝ exp(S·`bias`) for the vector of spins with this `index`, and turns them to its peak.
    /// A zero vector is no spin, and stays zero.
    #[inline(always)]
    pub fn aim(&mut self, index: usize, bias: Complex<V>, spin: &mut Complex<V>) {
        let (simd, has_spin) = (bias.simd(), spin.dot(*spin).simd_gt(0.5));
        let kappa_squared = bias.dot(bias);
        let has_peak = has_spin & kappa_squared.simd_ge(VANISHING_BIAS_SQUARED);
        // With κ = 0 the first trial always succeeds.
        let kappa_squared = has_peak.select(kappa_squared, V::splat(simd, 0.0));
        let kappa = kappa_squared.sqrt();
        self.stretches[index] = kappa.mul_add(2.0, kappa_squared.mul_add(4.0, 1.0).sqrt());
        let anywhere = Complex::splat(simd, Complex32::ONE).or_else(has_spin, Complex::zero(simd));
        *spin = bias.scaled(kappa.recip()).or_else(has_peak, anywhere);
    }

    /// Draws the spins, which have all been aimed. Returns the random numbers used.
    #[inline(never)]
    pub fn draw(&mut self, random: WideGenerator<V>, spins: &mut [Complex<V>]) -> u64 {
        let simd = spins[0].simd();
        simd.vectorize(
            #[inline(always)]
            || {
                let mut random = random;
                self.make_first_trials(simd, &mut random, spins.len());
                let mut count = self.keep_refused(simd, &mut random, spins.len() * V::LEN);
                while count > 0 {
                    self.try_again(simd, &mut random, count);
                    count = self.keep_refused(simd, &mut random, count);
                }
                let trials = self.stretches.iter().zip(self.trials.chunks_exact(V::LEN));
                for (spin, (stretch, bits)) in spins.iter_mut().zip(trials) {
                    let uniform = direction::<V>(V::Ints::from_slice(simd, bits));
                    let half_turn = Complex { re: uniform.re * stretch.sqrt(), im: uniform.im };
                    *spin = (half_turn * half_turn * *spin).scaled(half_turn.dot(half_turn).recip());
                }
                random.drawn
            },
        )
    }

    #[inline(always)]
    fn make_first_trials(&mut self, simd: V::Set, random: &mut WideGenerator<V>, vectors: usize) {
        let trials = self.trials.chunks_exact_mut(V::LEN).zip(&mut self.excesses);
        let waiting =
            self.waiting.chunks_exact_mut(V::LEN).zip(self.waiting_stretches.chunks_exact_mut(V::LEN));
        let mut numbers = V::Ints::from_fn(simd, |lane| lane as i32);
        for ((stretch, (trial, excesses)), (spins, stretches)) in
            self.stretches[..vectors].iter().zip(trials).zip(waiting)
        {
            let bits = random.bits();
            bits.store_slice(trial);
            *excesses = excess(*stretch, bits);
            stretch.store_slice(stretches);
            numbers.store_slice(spins);
            numbers += V::LEN as i32;
        }
    }

    #[inline(always)]
    fn try_again(&mut self, simd: V::Set, random: &mut WideGenerator<V>, count: usize) {
        let trials = &mut self.trials[..];
        self.waiting[count..count + V::LEN].fill(trials.len() as i32 - 1);
        let waiting = self.waiting.chunks_exact(V::LEN).zip(self.waiting_stretches.chunks_exact(V::LEN));
        for ((spins, stretch), excesses) in waiting.zip(&mut self.excesses[..count.div_ceil(V::LEN)]) {
            let bits = random.bits();
            *excesses = excess(V::from_slice(simd, stretch), bits);
            for (&spin, &bits) in spins.iter().zip(bits.as_slice()) {
                trials[spin as usize] = bits;
            }
        }
    }

    /// Judges the trials of the first `count` waiting spins, and returns how many wait on. The list
    /// is packed in place, never ahead of where it is read.
    #[inline(always)]
    fn keep_refused(&mut self, simd: V::Set, random: &mut WideGenerator<V>, count: usize) -> usize {
        let excesses = &mut self.excesses[..count.div_ceil(V::LEN)];
        // A trial is refused if U − z·exp(1 − z) > 0.
        for excess in excesses.iter_mut() {
            *excess = (-*excess - 1.0).mul_add(exp(-*excess), random.uniform());
        }
        let waiting = &mut self.waiting[..];
        let stretches = &mut self.waiting_stretches[..waiting.len()];
        let mut kept = 0;
        for (index, shortfall) in excesses.iter().enumerate() {
            let lanes = index * V::LEN..(index + 1) * V::LEN;
            let is_refused = V::first_lanes(simd, count - lanes.start) & shortfall.simd_gt(0.0);
            // CPUs with four lanes have no instruction that packs them.
            if <V::Set as Simd>::f32s::LEN == 4 {
                let mut refused = is_refused.to_bitmask();
                for place in lanes {
                    (waiting[kept], stretches[kept]) = (waiting[place], stretches[place]);
                    kept += refused as usize & 1;
                    refused >>= 1;
                }
                continue;
            }
            let (spins, stretch) =
                (V::Ints::from_slice(simd, &waiting[lanes.clone()]), V::from_slice(simd, &stretches[lanes]));
            spins.compress(is_refused).store_slice(&mut waiting[kept..kept + V::LEN]);
            stretch.compress(is_refused).store_slice(&mut stretches[kept..kept + V::LEN]);
            kept += is_refused.to_bitmask().count_ones() as usize;
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{random::Random, stats::goodness::VonMisesHistogram, support::vector::at_every_width};

    /// Each place of a pattern of eight has one of these, and the last holds no spin.
    const KAPPAS: [f32; 7] = [0.0, 1e-6, 0.5, 5.0, 50.0, 1e3, 1e6];

    fn check<V: Vector>(simd: V::Set) {
        let vectors = 304 / V::LEN;
        let (mut biases, mut start) =
            (vec![Complex::<V>::zero(simd); vectors], vec![Complex::zero(simd); vectors]);
        let places = || (0..vectors * V::LEN).map(|place| (place / V::LEN, place % V::LEN, place % 8));
        for (vector, lane, kind) in places() {
            biases[vector].set(lane, Complex32::from_polar(*KAPPAS.get(kind).unwrap_or(&5.0), kind as f32));
            start[vector].set(lane, Complex32::from(f32::from(kind < KAPPAS.len())));
        }
        let (mut random, mut drawer) = (Random::new(1), WideVonMises::new(simd, vectors));
        let mut histograms: Vec<_> =
            (0..KAPPAS.len()).map(|kind| VonMisesHistogram::new(kind as f64, KAPPAS[kind].into())).collect();
        for _ in 0..8_000 {
            let mut spins = start.clone();
            (0..vectors).for_each(|index| drawer.aim(index, biases[index], &mut spins[index]));
            drawer.draw(random.wide(simd), &mut spins);
            for (vector, lane, kind) in places() {
                let drawn = spins[vector].get(lane);
                let Some(histogram) = histograms.get_mut(kind) else {
                    assert_eq!(drawn, Complex32::ZERO);
                    continue;
                };
                assert!((drawn.norm_sqr() - 1.0).abs() < 2e-6);
                histogram.add(drawn.arg().into());
            }
        }
        for (histogram, kappa) in histograms.iter().zip(KAPPAS) {
            let excess = histogram.excess_sigmas();
            assert!(excess < 4.0, "κ = {kappa}, {} lanes: χ² is {excess:.1}σ too large", V::LEN);
        }
    }

    #[test]
    fn lanes_follow_their_own_laws_from_zero_to_huge_concentration() {
        at_every_width!(check);
    }
}

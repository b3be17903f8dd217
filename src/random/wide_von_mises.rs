//! The von Mises draw of [`super::von_mises`], for many spins at once.
//!
//! Every spin gets a trial. Those that are refused are packed into fewer vectors for the next round,
//! so no lane waits for another and no branch depends on one. The work is cut into short loops,
//! so that the square roots and divisions of successive vectors overlap.

use fearless_simd::{Simd, f32x8, prelude::*, u32x8};

use super::wide::{WideGenerator, direction, squares_of_direction};
use crate::{
    fourier::{Complex8, Octet, WIDTH},
    support::simd::{first_lanes, ln_ratio},
};

/// Under this κ², the law is uniform and its peak may be put anywhere.
const VANISHING_BIAS_SQUARED: f32 = 1e-24;

/// Working space for drawing up to a number of vectors of spins.
///
/// A trial comes from the wrapped Cauchy law tan(θ/2) = tan φ/√stretch, for a uniform φ, with
/// stretch = 2κ + √(4κ² + 1).
pub struct WideVonMises {
    /// For each spin, its stretch and the bits of φ in its latest trial.
    stretches: Vec<[f32; WIDTH]>,
    trials: Vec<[u32; WIDTH]>,
    /// The spins that still need a trial, packed, with their stretches.
    waiting: Vec<u32>,
    waiting_stretches: Vec<f32>,
    /// For each trial of this round, z − 1.
    excesses: Vec<[f32; WIDTH]>,
}

/// Target over envelope is z·exp(1 − z) ≤ 1, where z = 1 + (stretch − 1)·(sin²φ − cos²φ)/2(stretch·cos²φ + sin²φ).
#[inline(always)]
fn excess<S: Simd>(stretch: f32x8<S>, bits: u32x8<S>) -> f32x8<S> {
    let Complex8 { re: cosine_squared, im: sine_squared } = squares_of_direction(bits);
    (stretch - 1.0) * (sine_squared - 0.5) / stretch.mul_add(cosine_squared, sine_squared)
}

impl WideVonMises {
    pub fn new(vectors: usize) -> Self {
        Self {
            stretches: vec![[0.0; WIDTH]; vectors],
            // The spare vector takes the trials of unused lanes.
            trials: vec![[0; WIDTH]; vectors + 1],
            waiting: vec![0; (vectors + 1) * WIDTH],
            waiting_stretches: vec![1.0; (vectors + 1) * WIDTH],
            excesses: vec![[0.0; WIDTH]; vectors],
        }
    }

    /// Gives each spin the law ∝ exp(S·bias), and leaves a copy in place of its bias. A zero vector
    /// is no spin, and stays zero.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        random: &mut WideGenerator<S>,
        biases: &mut [Octet],
        spins: &mut [Octet],
    ) {
        self.find_peaks(simd, biases, spins);
        self.make_first_trials(simd, random, spins.len());
        let mut count = self.keep_refused(simd, random, spins.len() * WIDTH);
        while count > 0 {
            self.try_again(simd, random, count);
            count = self.keep_refused(simd, random, count);
        }
        for ((peak, spin), (stretch, bits)) in
            biases.iter_mut().zip(spins).zip(self.stretches.iter().zip(&self.trials))
        {
            let uniform = direction(u32x8::load_array_ref(simd, bits));
            let half_turn =
                Complex8 { re: uniform.re * f32x8::load_array_ref(simd, stretch).sqrt(), im: uniform.im };
            let drawn = (half_turn * half_turn * peak.load(simd))
                .scaled(f32x8::splat(simd, 1.0) / half_turn.dot(half_turn));
            spin.store(drawn);
            peak.store(drawn);
        }
    }

    /// Turns each bias into its direction, or into zero where there is no spin.
    #[inline(always)]
    fn find_peaks<S: Simd>(&mut self, simd: S, biases: &mut [Octet], spins: &[Octet]) {
        for ((bias, spin), stretch) in biases.iter_mut().zip(spins).zip(&mut self.stretches) {
            let (given, spin) = (bias.load(simd), spin.load(simd));
            // With κ = 0 the first trial always succeeds.
            let kappa_squared = spin.dot(spin).simd_gt(0.5).select(given.dot(given), f32x8::splat(simd, 0.0));
            let kappa = kappa_squared.sqrt();
            kappa.mul_add(2.0, kappa_squared.mul_add(4.0, 1.0).sqrt()).store_array(stretch);
            let has_peak = kappa_squared.simd_ge(VANISHING_BIAS_SQUARED);
            let peak = given.scaled(f32x8::splat(simd, 1.0) / kappa);
            bias.store(Complex8 {
                re: has_peak.select(peak.re, spin.re),
                im: has_peak.select(peak.im, spin.im),
            });
        }
    }

    #[inline(always)]
    fn make_first_trials<S: Simd>(&mut self, simd: S, random: &mut WideGenerator<S>, vectors: usize) {
        let stretches = &self.stretches[..vectors];
        for ((stretch, trial), excesses) in stretches.iter().zip(&mut self.trials).zip(&mut self.excesses) {
            let bits = random.bits();
            bits.store_array(trial);
            excess(f32x8::load_array_ref(simd, stretch), bits).store_array(excesses);
        }
        self.waiting_stretches[..vectors * WIDTH].copy_from_slice(stretches.as_flattened());
        for (place, spin) in self.waiting.iter_mut().zip(0..) {
            *place = spin;
        }
    }

    #[inline(always)]
    fn try_again<S: Simd>(&mut self, simd: S, random: &mut WideGenerator<S>, count: usize) {
        let trials = self.trials.as_flattened_mut();
        u32x8::splat(simd, trials.len() as u32 - 1).store_slice(&mut self.waiting[count..count + WIDTH]);
        let waiting =
            self.waiting.as_chunks::<WIDTH>().0.iter().zip(self.waiting_stretches.as_chunks::<WIDTH>().0);
        for ((spins, stretch), excesses) in waiting.zip(&mut self.excesses[..count.div_ceil(WIDTH)]) {
            let bits = random.bits();
            excess(f32x8::load_array_ref(simd, stretch), bits).store_array(excesses);
            for (&spin, bits) in spins.iter().zip(bits.to_array()) {
                trials[spin as usize] = bits;
            }
        }
    }

    /// Judges the trials of the first `count` waiting spins, and returns how many wait on. The list
    /// is packed in place, never ahead of where it is read.
    #[inline(always)]
    fn keep_refused<S: Simd>(&mut self, simd: S, random: &mut WideGenerator<S>, count: usize) -> usize {
        let excesses = &mut self.excesses[..count.div_ceil(WIDTH)];
        // A trial is refused if z·exp(1 − z) < U, that is, if z − 1 − ln(z/U) > 0.
        for excesses in excesses.iter_mut() {
            let excess = f32x8::load_array_ref(simd, excesses);
            (excess - ln_ratio(excess + 1.0, random.uniform())).store_array(excesses);
        }
        let (waiting, stretches) = (&mut self.waiting[..], &mut self.waiting_stretches[..]);
        let mut kept = 0;
        for (index, shortfall) in excesses.iter().enumerate() {
            let start = index * WIDTH;
            let is_refused =
                first_lanes(simd, count - start) & f32x8::load_array_ref(simd, shortfall).simd_gt(0.0);
            // Narrower CPUs have no instruction that packs lanes.
            if S::f32s::LEN < WIDTH {
                let mut refused = is_refused.to_bitmask();
                for place in start..start + WIDTH {
                    (waiting[kept], stretches[kept]) = (waiting[place], stretches[place]);
                    kept += refused as usize & 1;
                    refused >>= 1;
                }
                continue;
            }
            let spins = u32x8::from_slice(simd, &waiting[start..start + WIDTH]);
            spins.compress(is_refused).store_slice(&mut waiting[kept..kept + WIDTH]);
            let stretch = f32x8::from_slice(simd, &stretches[start..start + WIDTH]);
            stretch.compress(is_refused).store_slice(&mut stretches[kept..kept + WIDTH]);
            kept += is_refused.to_bitmask().count_ones() as usize;
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex32;

    use super::*;
    use crate::{
        random::Random,
        stats::goodness::VonMisesHistogram,
        support::simd::{available_levels, with_eight_lanes},
    };

    #[test]
    fn lanes_follow_their_own_laws_from_zero_to_huge_concentration() {
        // The last lane holds no spin.
        const KAPPAS: [f32; WIDTH] = [0.0, 1e-6, 0.5, 5.0, 50.0, 1e3, 1e6, 5.0];
        const VECTORS: usize = 37;
        let (mut bias, mut spin) = (Octet::default(), Octet::default());
        for (lane, kappa) in KAPPAS.into_iter().enumerate() {
            bias.set(lane, Complex32::from_polar(kappa, lane as f32));
        }
        spin.re[..WIDTH - 1].fill(1.0);
        for level in available_levels() {
            let (mut random, mut drawer) = (Random::new(1), WideVonMises::new(VECTORS));
            let mut histograms: Vec<_> =
                (0..WIDTH - 1).map(|lane| VonMisesHistogram::new(lane as f64, KAPPAS[lane].into())).collect();
            for _ in 0..8_000 {
                let (mut biases, mut spins, seed) = ([bias; VECTORS], [spin; VECTORS], random.wide_seed());
                with_eight_lanes!(level, simd => drawer.draw(simd, &mut WideGenerator::new(simd, seed), &mut biases, &mut spins));
                assert_eq!(biases, spins);
                for drawn in spins {
                    assert_eq!(drawn.get(WIDTH - 1), Complex32::ZERO);
                    for (lane, histogram) in histograms.iter_mut().enumerate() {
                        assert!((drawn.get(lane).norm_sqr() - 1.0).abs() < 2e-6);
                        histogram.add(drawn.get(lane).arg().into());
                    }
                }
            }
            for (histogram, kappa) in histograms.iter().zip(KAPPAS) {
                assert!(
                    histogram.excess_sigmas() < 4.0,
                    "κ = {kappa}: χ² is {:.1}σ too large",
                    histogram.excess_sigmas()
                );
            }
        }
    }
}

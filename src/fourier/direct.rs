//! The transform of a plane of a few sites, as plain sums. The passes of an FFT would mostly wait
//! for each other here, with their lanes nearly empty.

use std::f64::consts::TAU;

use fearless_simd::{Simd, f32x8, prelude::*};
use num_complex::Complex32;

use super::{Complex8, Octet, WIDTH, Wave};

/// Up to this side, the sums are quicker.
pub const LARGEST_SIDE: usize = 4;

/// Both tables hold W = exp(−ik·r).
pub struct Direct {
    side: usize,
    /// For each group of waves and each site, with a wave in each lane.
    by_group: Vec<Octet>,
    /// For each wave and each row, with a column in each lane.
    by_wave: Vec<[Octet; LARGEST_SIDE]>,
}

impl Direct {
    pub fn new(side: usize, waves: &[Wave]) -> Self {
        let mut by_group = vec![Octet::default(); waves.len().div_ceil(WIDTH) * side * side];
        let mut by_wave = vec![[Octet::default(); LARGEST_SIDE]; waves.len()];
        for (index, wave) in waves.iter().enumerate() {
            for site in 0..side * side {
                let (x, y) = (site % side, site / side);
                let angle = -TAU * (wave.x * x + wave.y * y) as f64 / side as f64;
                let factor = Complex32::new(angle.cos() as f32, angle.sin() as f32);
                by_group[index / WIDTH * side * side + site].set(index % WIDTH, factor);
                by_wave[index][y].set(x, factor);
            }
        }
        Self { side, by_group, by_wave }
    }

    /// `plus` = Σ s·W and `minus` = Σ s*·W.
    #[inline(always)]
    pub fn forward<S: Simd>(&self, simd: S, rows: &[Octet], plus: &mut [Octet], minus: &mut [Octet]) {
        let mut factors = self.by_group.iter();
        for (plus, minus) in plus.iter_mut().zip(minus) {
            let [mut of_x, mut of_y] = [Complex8::splat(simd, Complex32::ZERO); 2];
            for row in &rows[..self.side] {
                for (column, factor) in (0..self.side).zip(&mut factors) {
                    of_x = factor.load(simd).scaled_add(f32x8::splat(simd, row.re[column]), of_x);
                    of_y = factor.load(simd).scaled_add(f32x8::splat(simd, row.im[column]), of_y);
                }
            }
            plus.store(of_x + of_y.times_i());
            minus.store(of_x - of_y.times_i());
        }
    }

    /// s = Σ `plus`·W* + `minus`*·W.
    #[inline(always)]
    pub fn inverse<S: Simd>(&self, simd: S, plus: &[Octet], minus: &[Octet], rows: &mut [Octet]) {
        let mut sums = [Complex8::splat(simd, Complex32::ZERO); LARGEST_SIDE];
        for (index, factors) in self.by_wave.iter().enumerate() {
            let (plus, minus) =
                (plus[index / WIDTH].get(index % WIDTH), minus[index / WIDTH].get(index % WIDTH).conj());
            let with_cosine = Complex8::splat(simd, plus + minus);
            let with_sine = Complex8::splat(simd, minus - plus).times_i();
            for (sum, factor) in sums.iter_mut().zip(factors) {
                let factor = factor.load(simd);
                *sum = *sum + with_cosine.scaled_add(factor.re, with_sine.scaled(factor.im));
            }
        }
        for (row, sum) in rows[..self.side].iter_mut().zip(sums) {
            row.store(sum);
        }
    }
}

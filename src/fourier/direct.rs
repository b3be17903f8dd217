//! The transform of a plane of a few sites, as plain sums. The passes of an FFT would mostly wait
//! for each other here, with their lanes nearly empty.

use super::{
    Complex, Spectrum,
    column::{root_of_unity, single},
    waves::Wave,
};
use crate::support::vector::Vector;

/// Up to this side, the sums are quicker. The plane is then one strip, and its spectrum one band.
pub const LARGEST_SIDE: usize = 4;

/// Both tables hold W = exp(−ik·r).
pub struct Direct<V> {
    side: usize,
    /// For each row of waves, each row of sites and each column, with a wave in each lane.
    by_row: Vec<[Complex<V>; LARGEST_SIDE]>,
    /// For each wave and each row of sites, with a column in each lane.
    by_wave: Vec<[Complex<V>; LARGEST_SIDE]>,
}

impl<V: Vector> Direct<V> {
    /// The `waves` fill the lanes of the spectrum in their order.
    pub fn new(simd: V::Set, side: usize, waves: &[Wave]) -> Self {
        let mut by_row = vec![[Complex::zero(simd); LARGEST_SIDE]; waves.len().div_ceil(V::LEN) * side];
        let mut by_wave = vec![[Complex::zero(simd); LARGEST_SIDE]; waves.len()];
        for (index, wave) in waves.iter().enumerate() {
            for site in 0..side * side {
                let (x, y) = (site % side, site / side);
                let factor = single(root_of_unity(wave.x * x + wave.y * y, side));
                by_row[index / V::LEN * side + y][x].set(index % V::LEN, factor);
                by_wave[index][y].set(x, factor);
            }
        }
        Self { side, by_row, by_wave }
    }

    /// P = Σ s·W and M = i·Σ s*·W.
    #[inline(always)]
    pub fn forward(&self, strip: &[Complex<V>], spectrum: &mut Spectrum<V>) {
        match self.side {
            2 => self.forward_of::<2>(strip, spectrum),
            3 => self.forward_of::<3>(strip, spectrum),
            _ => self.forward_of::<4>(strip, spectrum),
        }
    }

    #[inline(always)]
    fn forward_of<const SIDE: usize>(&self, strip: &[Complex<V>], spectrum: &mut Spectrum<V>) {
        let (simd, rows) = (strip[0].simd(), wave_count(SIDE).div_ceil(V::LEN));
        for (row, factors) in self.by_row.as_chunks::<SIDE>().0[..rows].iter().enumerate() {
            // Each column has sums of its own, so that they need not wait for each other.
            let mut sums = [[Complex::zero(simd); 2]; SIDE];
            for (spins, factors) in strip[..SIDE].iter().zip(factors) {
                for (column, ([of_x, of_y], factor)) in sums.iter_mut().zip(factors).enumerate() {
                    *of_x = factor.scaled_add(V::splat(simd, spins.re[column]), *of_x);
                    *of_y = factor.scaled_add(V::splat(simd, spins.im[column]), *of_y);
                }
            }
            let [mut of_x, mut of_y] = sums[0];
            for sum in &sums[1..] {
                (of_x, of_y) = (of_x + sum[0], of_y + sum[1]);
            }
            (spectrum.x[row], spectrum.y[row]) = (of_x + of_y.times_i(), of_y + of_x.times_i());
        }
    }

    /// s = Σ P·W* + i·M*·W.
    #[inline(always)]
    pub fn inverse(&self, spectrum: &Spectrum<V>, strip: &mut [Complex<V>]) {
        match self.side {
            2 => self.inverse_of::<2>(spectrum, strip),
            3 => self.inverse_of::<3>(spectrum, strip),
            _ => self.inverse_of::<4>(spectrum, strip),
        }
    }

    #[inline(always)]
    fn inverse_of<const SIDE: usize>(&self, spectrum: &Spectrum<V>, strip: &mut [Complex<V>]) {
        let (simd, rows) = (strip[0].simd(), wave_count(SIDE).div_ceil(V::LEN));
        let (plus, minus) = (&spectrum.x[..rows], &spectrum.y[..rows]);
        let mut sums = [Complex::zero(simd); SIDE];
        for (index, factors) in self.by_wave[..wave_count(SIDE)].iter().enumerate() {
            let (row, lane) = (index / V::LEN, index % V::LEN);
            let plus = Complex::<V>::splat(simd, plus[row].get(lane));
            let minus = Complex::<V>::splat(simd, minus[row].get(lane)).swapped_if::<true>();
            let (with_cosine, with_sine) = (plus + minus, (minus - plus).times_i());
            for (sum, factor) in sums.iter_mut().zip(factors) {
                *sum = with_cosine.scaled_add(factor.re, with_sine.scaled_add(factor.im, *sum));
            }
        }
        strip[..SIDE].copy_from_slice(&sums);
    }
}

/// One of each pair ±k, and those that are their own opposites.
const fn wave_count(side: usize) -> usize {
    (side * side + if side.is_multiple_of(2) { 4 } else { 1 }) / 2
}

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
        let (simd, mut factors) = (strip[0].simd(), self.by_row.iter());
        for row in 0..self.by_wave.len().div_ceil(V::LEN) {
            let [mut of_x, mut of_y] = [Complex::zero(simd); 2];
            for (spins, factors) in strip[..self.side].iter().zip(&mut factors) {
                // Each row of sites has sums of its own, so that the rows need not wait for each other.
                let [mut row_x, mut row_y] = [Complex::zero(simd); 2];
                for (column, factor) in factors.iter().enumerate() {
                    row_x = factor.scaled_add(V::splat(simd, spins.re[column]), row_x);
                    row_y = factor.scaled_add(V::splat(simd, spins.im[column]), row_y);
                }
                (of_x, of_y) = (of_x + row_x, of_y + row_y);
            }
            (spectrum.x[row], spectrum.y[row]) = (of_x + of_y.times_i(), of_y + of_x.times_i());
        }
    }

    /// s = Σ P·W* + i·M*·W.
    #[inline(always)]
    pub fn inverse(&self, spectrum: &Spectrum<V>, strip: &mut [Complex<V>]) {
        let simd = strip[0].simd();
        // What multiplies Re W and Im W. A plane of 4×4 has ten waves, which fill three rows of four lanes.
        let mut weights = [[Complex::zero(simd); 2]; 3];
        for (weights, (&plus, minus)) in weights.iter_mut().zip(spectrum.x.iter().zip(&spectrum.y)) {
            let minus = minus.swapped_if::<true>();
            *weights = [plus + minus, (minus - plus).times_i()];
        }
        let mut sums = [Complex::zero(simd); LARGEST_SIDE];
        for (index, factors) in self.by_wave.iter().enumerate() {
            let ([with_cosine, with_sine], lane) = (&weights[index / V::LEN], index % V::LEN);
            let with_cosine = Complex::<V>::splat(simd, with_cosine.get(lane));
            let with_sine = Complex::<V>::splat(simd, with_sine.get(lane));
            for (sum, factor) in sums.iter_mut().zip(factors) {
                *sum = with_cosine.scaled_add(factor.re, with_sine.scaled_add(factor.im, *sum));
            }
        }
        for (row, sum) in strip.iter_mut().zip(sums) {
            *row = sum;
        }
    }
}

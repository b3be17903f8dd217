//! The transform of a plane of a few sites, as plain sums. The passes of an FFT would mostly wait
//! for each other here, with their lanes nearly empty.

use super::{
    Complex, Modes, Spectrum,
    butterfly::butterfly,
    column::{root_of_unity, single},
    waves::Wave,
};
use crate::support::vector::{Vector, unrolled};

/// Up to this side, the sums are quicker. The plane is then one strip, and its spectrum one band.
pub const LARGEST_SIDE: usize = 4;

pub struct Direct<V> {
    side: usize,
    /// W = exp(−ik·r) for each row of waves, each row of sites and each column, with a wave in each lane.
    by_row: Vec<[Complex<V>; LARGEST_SIDE]>,
    /// exp(−ik_x·x) for each k_x, with a column in each lane.
    along_x: [Complex<V>; LARGEST_SIDE],
}

impl<V: Vector> Direct<V> {
    /// The `waves` fill the lanes of the spectrum in their order, which is by k_y and then by k_x.
    pub fn new(simd: V::Set, side: usize, waves: &[Wave]) -> Self {
        let mut along_x = [Complex::zero(simd); LARGEST_SIDE];
        let mut by_row = vec![along_x; waves.len().div_ceil(V::LEN) * side];
        for (x, y) in (0..side * side).map(|site| (site % side, site / side)) {
            along_x[y].set(x, single(root_of_unity(x * y, side)));
            for (index, wave) in waves.iter().enumerate() {
                let factor = single(root_of_unity(wave.x * x + wave.y * y, side));
                by_row[index / V::LEN * side + y][x].set(index % V::LEN, factor);
            }
        }
        Self { side, by_row, along_x }
    }

    /// X = 2·phase·Σ S_x·W, and Y likewise.
    #[inline(always)]
    pub fn forward(&self, strip: &[Complex<V>], phases: &[Complex<V>], spectrum: &mut Spectrum<V>) {
        match self.side {
            2 => self.forward_of::<2>(strip, phases, spectrum),
            3 => self.forward_of::<3>(strip, phases, spectrum),
            _ => self.forward_of::<4>(strip, phases, spectrum),
        }
    }

    #[inline(always)]
    fn forward_of<const SIDE: usize>(
        &self,
        strip: &[Complex<V>],
        phases: &[Complex<V>],
        spectrum: &mut Spectrum<V>,
    ) {
        let (simd, rows) = (strip[0].simd(), wave_count(SIDE).div_ceil(V::LEN));
        let (mut modes, phases) = (spectrum.first_rows(rows), &phases[..rows]);
        for (row, factors) in self.by_row.as_chunks::<SIDE>().0[..rows].iter().enumerate() {
            // Odd and even columns have sums of their own, so that they need not wait for each other.
            let mut sums = [[Complex::zero(simd); 2]; 2];
            for (spins, factors) in strip[..SIDE].iter().zip(factors) {
                for (column, factor) in factors[..SIDE].iter().enumerate() {
                    let [of_x, of_y] = &mut sums[column % 2];
                    *of_x = factor.scaled_add(V::splat(simd, spins.re[column]), *of_x);
                    *of_y = factor.scaled_add(V::splat(simd, spins.im[column]), *of_y);
                }
            }
            let phase = phases[row] + phases[row];
            modes.set(
                row,
                Modes { x: (sums[0][0] + sums[1][0]) * phase, y: (sums[0][1] + sums[1][1]) * phase },
            );
        }
    }

    /// s = Σ P·W* + i·M*·W: by sums along x, and a butterfly along y.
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
        let (mut by_y, mut index) = ([Complex::zero(simd); SIDE], 0);
        unrolled!(for y in 0..SIDE / 2 + 1 => {
            let [mut of_plus, mut of_minus] = [Complex::zero(simd); 2];
            // An edge has only half of its waves.
            let is_edge = (2 * y).is_multiple_of(SIDE);
            for factor in &self.along_x[..if is_edge { SIDE / 2 + 1 } else { SIDE }] {
                let (row, lane) = (index / V::LEN, index % V::LEN);
                of_plus = of_plus + Complex::splat(simd, plus[row].get(lane)) * factor.conj();
                of_minus = of_minus + Complex::splat(simd, minus[row].get(lane)).swapped_if::<true>() * *factor;
                index += 1;
            }
            by_y[(SIDE - y) % SIDE] = of_plus;
            by_y[y] = if is_edge { of_plus + of_minus } else { of_minus };
        });
        let strip = &mut strip[..SIDE];
        butterfly::<V, SIDE>(
            #[inline(always)]
            |y| by_y[y],
            #[inline(always)]
            |y, row| strip[y] = row,
        );
    }
}

/// One of each pair ±k, and those that are their own opposites.
const fn wave_count(side: usize) -> usize {
    (side * side + if side.is_multiple_of(2) { 4 } else { 1 }) / 2
}

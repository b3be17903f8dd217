//! Rader's method for a prime length p. The powers of some g run through 1 to p − 1, modulo p. With j = g^(−m) and
//! k = g^q, X_k − x_0 = Σ_m x_j·w^(g^(q − m)), which is a cyclic convolution of length p − 1.
//!
//! If its length is R·B, with no common factor, then m can stand at (m mod R, m mod B) in a table, whose convolution
//! is cyclic both ways. The transform down that table needs no twiddles, and does the reordering as it goes.

use std::cell::Cell;

use fearless_simd::Simd;
use num_complex::{Complex32, Complex64};

use super::{
    Complex,
    butterfly::{align_stack, butterfly},
    column::{ColumnFft, root_of_unity, single, twist},
};
use crate::support::vector::Vector;

pub struct Rader {
    /// R.
    radix: usize,
    /// Of length B.
    fft: ColumnFft,
    /// The transform of the table of w^(g^q), over its size.
    kernel: Vec<Complex32>,
    /// For each column of the table, the rows of its x_j, and for the inverse transform those of x_{−j}.
    sources: [Vec<usize>; 2],
    /// Likewise, the rows of the X_k. In both, padding has row 0, which is free while the convolution is done.
    targets: Vec<usize>,
}

impl Rader {
    /// For every `stride`-th row. The convolution has a `length` of p − 1, or at least 2p − 3.
    pub fn new(prime: usize, stride: usize, length: usize) -> Self {
        let powers_of = |base: usize| -> Vec<_> {
            std::iter::successors(Some(1), |power| Some(power * base % prime).filter(|&next| next != 1))
                .collect()
        };
        let powers = (2..prime).map(powers_of).find(|powers| powers.len() == prime - 1).unwrap_or_default();
        let divides_once =
            |radix: &usize| length.is_multiple_of(*radix) && !length.is_multiple_of(radix * radix);
        let radix = [7, 5, 3].into_iter().find(divides_once).unwrap_or(1);
        let (columns, fft) = (length / radix, ColumnFft::new(length / radix));

        let (mut exact, mut targets) = (vec![Complex64::ZERO; length], vec![0; length]);
        let mut sources = [targets.clone(), targets.clone()];
        for (m, &power) in powers.iter().enumerate() {
            let (place, j) = (m % columns * radix + m % radix, powers[(prime - 1 - m) % (prime - 1)]);
            (sources[0][place], sources[1][place]) = (j * stride, (prime - j) * stride);
            targets[place] = power * stride;
            exact[m] = root_of_unity(power, prime) / length as f64;
            if m > 0 {
                exact[length - powers.len() + m] = exact[m];
            }
        }
        rustfft::FftPlanner::new().plan_fft_forward(length).process(&mut exact);
        let mut kernel = vec![Complex32::ZERO; length];
        for (down, across) in (0..length).map(|index| (index / columns, index % columns)) {
            kernel[down * columns + fft.row_of(across)] =
                single(exact[(down * columns + across * radix) % length]);
        }
        Self { radix, fft, kernel, sources, targets }
    }

    pub fn length(&self) -> usize {
        self.kernel.len()
    }

    #[inline(never)]
    pub fn run<V: Vector>(&self, rows: &mut [Complex<V>], is_inverse: bool, scratch: &mut [Complex<V>]) {
        let (sources, table) = (&self.sources[usize::from(is_inverse)][..], &mut scratch[..self.length()]);
        match self.radix {
            7 => self.convolve::<V, 7>(rows, sources, table),
            5 => self.convolve::<V, 5>(rows, sources, table),
            3 => self.convolve::<V, 3>(rows, sources, table),
            _ => self.convolve::<V, 1>(rows, sources, table),
        }
    }

    #[inline(always)]
    fn convolve<V: Vector, const R: usize>(
        &self,
        rows: &mut [Complex<V>],
        sources: &[usize],
        table: &mut [Complex<V>],
    ) {
        let simd = rows[0].simd();
        simd.vectorize(
            #[inline(always)]
            move || {
                align_stack::<V>();
                let (first, columns) =
                    (std::mem::replace(&mut rows[0], Complex::zero(simd)), table.len() / R);
                let lines = lines_of::<_, R>(table, columns);
                for (column, &sources) in sources.as_chunks::<R>().0[..columns].iter().enumerate() {
                    assert!(sources.iter().all(|&row| row < rows.len()));
                    butterfly::<V, R>(
                        #[inline(always)]
                        |down| rows[sources[down]],
                        #[inline(always)]
                        |down, value| lines[down][column].set(value),
                    );
                }
                self.fft.run_any_passes::<V, false>(table, &mut []);
                // At frequency 0 is the sum of the terms, and what is added there is added to every result.
                let total = first + table[0];
                twist::<V, false>(table, 1, &self.kernel);
                table[0] = table[0] + first;
                self.fft.run_any_passes::<V, true>(table, &mut []);
                let lines = lines_of::<_, R>(table, columns);
                for (column, &targets) in self.targets.as_chunks::<R>().0[..columns].iter().enumerate() {
                    assert!(targets.iter().all(|&row| row < rows.len()));
                    butterfly::<V, R>(
                        #[inline(always)]
                        |down| lines[down][column].get().swapped_if::<true>(),
                        #[inline(always)]
                        |down, value| rows[targets[down]] = value.swapped_if::<true>(),
                    );
                }
                rows[0] = total;
            },
        );
    }
}

/// With their lengths known ahead, no bounds check cuts a butterfly in pieces.
#[inline(always)]
fn lines_of<T, const R: usize>(table: &mut [T], columns: usize) -> [&[Cell<T>]; R] {
    let table = Cell::from_mut(table).as_slice_of_cells();
    let mut lines = [&table[..columns]; R];
    for down in 1..R {
        lines[down] = &table[down * columns..][..columns];
    }
    lines
}

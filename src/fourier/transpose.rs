//! Turning a square of rows into its columns.

use fearless_simd::{f32x4, prelude::*};

use super::Complex;
use crate::support::vector::{MOST_LANES, Vector, unrolled};

/// A row for each lane. The entries past the vector's width are not used.
pub type Rows = [usize; MOST_LANES];

/// The first rows, in order.
pub const IN_ORDER: Rows = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Puts lane j of row `sources[i]` of `from` into lane i of row `targets[j]` of `to`. With `SWAP`, the real
/// and imaginary parts change places on the way.
#[inline(always)]
pub fn transpose<V: Vector, const SWAP: bool>(
    (from, sources): (&[Complex<V>], Rows),
    (to, targets): (&mut [Complex<V>], Rows),
) {
    // Checked ahead of the stores, so that the compiler can do it once for all squares.
    assert!((0..V::LEN).all(|lane| sources[lane] < from.len() && targets[lane] < to.len()));
    unrolled!(for block in 0..V::LEN / 4 => {
        let re = four_columns(
            4 * block,
            #[inline(always)]
            |row| &from[sources[row]].re,
        );
        let im = four_columns(
            4 * block,
            #[inline(always)]
            |row| &from[sources[row]].im,
        );
        for column in 0..4 {
            to[targets[4 * block + column]] = Complex { re: re[column], im: im[column] }.swapped_if::<SWAP>();
        }
    });
}

/// The columns from `first` on. Rows are loaded four lanes at a time, so that no shuffle leaves its block of
/// four, which is slow on AVX.
#[inline(always)]
fn four_columns<'a, V: Vector>(first: usize, row: impl Fn(usize) -> &'a V) -> [V; 4] {
    let simd = row(0).token();
    let mut rows = [V::splat(simd, 0.0); 4];
    for (index, stacked) in rows.iter_mut().enumerate() {
        *stacked = V::from_blocks(
            #[inline(always)]
            |block| f32x4::from_slice(simd, &row(4 * block + index).as_slice()[first..first + 4]),
        );
    }
    let (even, odd) = (rows[0].zip_blocks(rows[2]), rows[1].zip_blocks(rows[3]));
    let (low, high) = (even.0.zip_blocks(odd.0), even.1.zip_blocks(odd.1));
    [low.0, low.1, high.0, high.1]
}

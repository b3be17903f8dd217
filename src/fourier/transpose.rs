//! Turning eight rows of eight floats into their columns.

use std::slice::{ChunksExact, ChunksExactMut};

use fearless_simd::{Simd, f32x4, f32x8, prelude::*};

use super::{Octet, WIDTH};

/// Takes the rows at `places` from each strip, and writes their columns as the next eight of `band`.
#[inline(always)]
pub fn gather<S: Simd, const CONJUGATE: bool>(
    simd: S,
    strips: ChunksExact<Octet>,
    places: [usize; WIDTH],
    band: &mut [Octet],
) {
    for (strip, block) in strips.zip(band.as_chunks_mut::<WIDTH>().0) {
        let rows: [&Octet; WIDTH] = std::array::from_fn(|lane| &strip[places[lane]]);
        let re = transposed(simd, std::array::from_fn(|lane| &rows[lane].re));
        for (column, re) in block.iter_mut().zip(&re) {
            re.store_array(&mut column.re);
        }
        let im = transposed(simd, std::array::from_fn(|lane| &rows[lane].im));
        for (column, &im) in block.iter_mut().zip(&im) {
            (if CONJUGATE { -im } else { im }).store_array(&mut column.im);
        }
    }
}

/// The reverse of [`gather`].
#[inline(always)]
pub fn scatter<S: Simd, const CONJUGATE: bool>(
    simd: S,
    band: &[Octet],
    strips: ChunksExactMut<Octet>,
    places: [usize; WIDTH],
) {
    for (strip, block) in strips.zip(band.as_chunks::<WIDTH>().0) {
        // Checked ahead of the stores, so that the compiler can do it once for all strips.
        assert!(places.iter().all(|&place| place < strip.len()));
        let re = transposed(simd, std::array::from_fn(|column| &block[column].re));
        for (&place, re) in places.iter().zip(&re) {
            re.store_array(&mut strip[place].re);
        }
        let im = transposed(simd, std::array::from_fn(|column| &block[column].im));
        for (&place, &im) in places.iter().zip(&im) {
            (if CONJUGATE { -im } else { im }).store_array(&mut strip[place].im);
        }
    }
}

/// Loads half a row at a time, so that no shuffle crosses the 128-bit halves of a vector, which is slow on AVX.
#[inline(always)]
fn transposed<S: Simd>(simd: S, rows: [&[f32; WIDTH]; WIDTH]) -> [f32x8<S>; WIDTH] {
    let mut columns = [f32x8::splat(simd, 0.0); WIDTH];
    for half in [0, 4] {
        let mut quarters = [f32x8::splat(simd, 0.0); 4];
        for row in 0..4 {
            let upper = f32x4::from_slice(simd, &rows[row][half..half + 4]);
            quarters[row] = upper.combine(f32x4::from_slice(simd, &rows[row + 4][half..half + 4]));
        }
        let [a, b, c, d] = quarters;
        let (ac_low, ac_high) = zip_halves(a, c);
        let (bd_low, bd_high) = zip_halves(b, d);
        (columns[half], columns[half + 1]) = zip_halves(ac_low, bd_low);
        (columns[half + 2], columns[half + 3]) = zip_halves(ac_high, bd_high);
    }
    columns
}

/// Interleaves the first halves of `a` and `b`, and beside them their second halves.
#[inline(always)]
fn zip_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let [low, high] = unpack(avx2, a.to_array(), b.to_array());
        return (f32x8::load_array(a.simd, low), f32x8::load_array(a.simd, high));
    }
    let ((a_first, a_second), (b_first, b_second)) = (a.split(), b.split());
    (
        a_first.zip_low(b_first).combine(a_second.zip_low(b_second)),
        a_first.zip_high(b_first).combine(a_second.zip_high(b_second)),
    )
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    /// [`zip_halves`] in the two instructions that AVX has for it.
    #[inline(always)]
    fn unpack(_avx2: Avx2, a: [f32; WIDTH], b: [f32; WIDTH]) -> [[f32; WIDTH]; 2] {
        use std::arch::x86_64::{_mm256_unpackhi_ps, _mm256_unpacklo_ps};
        let (a, b) = (bytemuck::cast(a), bytemuck::cast(b));
        bytemuck::cast([_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)])
    }
);

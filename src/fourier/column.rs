//! The transform of a vector of columns at once, in place, for any length.

use std::{cell::Cell, f64::consts::TAU};

use fearless_simd::Simd;
use num_complex::{Complex32, Complex64};

use super::{
    Complex,
    butterfly::{align_stack, butterfly},
    prime::PrimeDft,
};
use crate::support::vector::Vector;

/// exp(−2πi·`part`/`whole`).
pub fn root_of_unity(part: usize, whole: usize) -> Complex64 {
    Complex64::cis(-TAU * (part % whole) as f64 / whole as f64)
}

pub fn single(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

/// Cooley and Tukey's method, decimated in frequency. Its inverse undoes the passes in turn, so the
/// digit-reversed order of the frequencies is never sorted out. Neither direction divides by the length.
pub struct ColumnFft(Vec<Pass>);

/// Splits each block of `radix`·`stride` rows into `radix` shorter transforms.
struct Pass {
    radix: usize,
    stride: usize,
    /// For each of the `stride` butterflies of a block, a factor for each output.
    twiddles: Vec<Complex32>,
    /// For a radix that has no butterfly.
    prime: Option<PrimeDft>,
}

/// The largest prime factor of `length`.
pub fn largest_prime(length: usize) -> usize {
    (2..=length.isqrt())
        .find(|&factor| length.is_multiple_of(factor))
        .map_or(length, |f| largest_prime(length / f))
}

/// The largest prime that has a butterfly in every pass. 11 has one only for the last.
pub const LARGEST_BUTTERFLY_PRIME: usize = 7;

/// Many values and their twiddles do not fit the registers, so a large radix comes last, where it has none.
fn first_radix(length: usize) -> usize {
    match (length, largest_prime(length)) {
        (2 | 4 | 6 | 8 | 12, _) => length,
        (64, _) => 8,
        (_, 2) => 4,
        (_, prime) => prime,
    }
}

impl ColumnFft {
    pub fn new(length: usize) -> Self {
        let (mut passes, mut block) = (Vec::new(), length);
        while block > 1 {
            let radix = first_radix(block);
            let twiddles =
                (0..block).map(|i| single(root_of_unity((i / radix) * (i % radix), block))).collect();
            block /= radix;
            let prime = (largest_prime(radix) > LARGEST_BUTTERFLY_PRIME).then(|| PrimeDft::new(radix, block));
            passes.push(Pass { radix, stride: block, twiddles, prime });
        }
        Self(passes)
    }

    /// The row in which the transform leaves a frequency, and its inverse expects it.
    pub fn row_of(&self, mut frequency: usize) -> usize {
        let mut row = 0;
        for pass in &self.0 {
            row += frequency % pass.radix * pass.stride;
            frequency /= pass.radix;
        }
        row
    }

    /// The rows of `scratch` that [`Self::run`] needs.
    pub fn scratch_rows(&self) -> usize {
        self.0.iter().filter_map(|pass| Some(pass.prime.as_ref()?.scratch_rows())).max().unwrap_or(0)
    }

    #[inline(always)]
    pub fn run<V: Vector, const INVERSE: bool>(&self, rows: &mut [Complex<V>], scratch: &mut [Complex<V>]) {
        // For L = 32, 64 and 128, looking for each pass would take a tenth of the time.
        match rows.len() {
            16 => self.run_two_passes::<V, 4, 4, INVERSE>(rows),
            32 => self.run_two_passes::<V, 4, 8, INVERSE>(rows),
            64 => self.run_two_passes::<V, 8, 8, INVERSE>(rows),
            _ => self.run_any_passes::<V, INVERSE>(rows, scratch),
        }
    }

    #[inline(never)]
    fn run_two_passes<V: Vector, const FIRST: usize, const LAST: usize, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
    ) {
        let twiddles = &self.0[0].twiddles[..];
        rows[0].simd().vectorize(
            #[inline(always)]
            move || {
                let rows = &mut rows[..FIRST * LAST];
                if INVERSE {
                    butterflies::<V, LAST, true>(rows, 1, twiddles);
                }
                butterflies::<V, FIRST, INVERSE>(rows, LAST, twiddles);
                if !INVERSE {
                    butterflies::<V, LAST, false>(rows, 1, twiddles);
                }
            },
        );
    }

    /// `rows` may hold several columns, one after another.
    #[inline(never)]
    pub fn run_any_passes<V: Vector, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
        scratch: &mut [Complex<V>],
    ) {
        for index in 0..self.0.len() {
            let pass = &self.0[if INVERSE { self.0.len() - 1 - index } else { index }];
            // A stride that is known when compiling frees registers.
            match (pass.radix, pass.stride) {
                (4, 8) => pass.run::<V, 4, 8, INVERSE>(rows),
                (4, 32) => pass.run::<V, 4, 32, INVERSE>(rows),
                (8, 8) => pass.run::<V, 8, 8, INVERSE>(rows),
                (2, 1) => pass.run::<V, 2, 1, INVERSE>(rows),
                (6, 1) => pass.run::<V, 6, 1, INVERSE>(rows),
                (8, 1) => pass.run::<V, 8, 1, INVERSE>(rows),
                (11, 1) => pass.run::<V, 11, 1, INVERSE>(rows),
                (12, 1) => pass.run::<V, 12, 1, INVERSE>(rows),
                (3, _) => pass.run::<V, 3, ANY, INVERSE>(rows),
                (4, _) => pass.run::<V, 4, ANY, INVERSE>(rows),
                (5, _) => pass.run::<V, 5, ANY, INVERSE>(rows),
                (7, _) => pass.run::<V, 7, ANY, INVERSE>(rows),
                _ => pass.run_prime::<V, INVERSE>(rows, scratch),
            }
        }
    }
}

/// In place of a stride that is not known when compiling.
const ANY: usize = 0;

impl Pass {
    #[inline(always)]
    fn run<V: Vector, const R: usize, const STRIDE: usize, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
    ) {
        rows[0].simd().vectorize(
            #[inline(always)]
            move || {
                butterflies::<V, R, INVERSE>(
                    rows,
                    if STRIDE == ANY { self.stride } else { STRIDE },
                    &self.twiddles,
                )
            },
        );
    }

    #[inline(never)]
    fn run_prime<V: Vector, const INVERSE: bool>(&self, rows: &mut [Complex<V>], scratch: &mut [Complex<V>]) {
        let Some(prime) = &self.prime else { unreachable!("no length is split in another way") };
        let mut rest = rows;
        while let Some((block, later)) = rest.split_at_mut_checked(self.radix * self.stride) {
            for first in 0..self.stride {
                let (rows, twiddles) =
                    (&mut block[first..], &self.twiddles[first * self.radix..][..self.radix]);
                if INVERSE && first > 0 {
                    twist::<V, true>(rows, self.stride, twiddles);
                }
                prime.run::<V, INVERSE>(rows, scratch);
                if !INVERSE && first > 0 {
                    twist::<V, false>(rows, self.stride, twiddles);
                }
            }
            rest = later;
        }
    }
}

/// Multiplies every `stride`-th row by its factor, or by the conjugate of that.
#[inline(always)]
pub fn twist<V: Vector, const CONJUGATE: bool>(
    rows: &mut [Complex<V>],
    stride: usize,
    factors: &[Complex32],
) {
    let simd = rows[0].simd();
    simd.vectorize(
        #[inline(always)]
        move || {
            for (index, &factor) in factors.iter().enumerate() {
                let row = &mut rows[index * stride];
                *row =
                    (row.swapped_if::<CONJUGATE>() * Complex::splat(simd, factor)).swapped_if::<CONJUGATE>();
            }
        },
    );
}

/// A pass of radix `R`.
#[inline(always)]
fn butterflies<V: Vector, const R: usize, const INVERSE: bool>(
    rows: &mut [Complex<V>],
    stride: usize,
    twiddles: &[Complex32],
) {
    if R > 4 {
        align_stack::<V>();
    }
    let twiddles = &twiddles.as_chunks::<R>().0[..stride];
    let mut rest = Cell::from_mut(rows).as_slice_of_cells();
    while let Some((block, later)) = rest.split_at_checked(R * stride) {
        // The twiddles of the first butterfly are all 1.
        step::<V, R, INVERSE>(block, 0, stride, None);
        for (first, twiddles) in (1..stride).zip(&twiddles[1..]) {
            step::<V, R, INVERSE>(block, first, stride, Some(twiddles));
        }
        rest = later;
    }
}

/// One butterfly on the rows `first`, `first` + `stride`, …, with its twiddles after it, or before
/// it for the inverse.
#[inline(always)]
fn step<V: Vector, const R: usize, const INVERSE: bool>(
    block: &[Cell<Complex<V>>],
    first: usize,
    stride: usize,
    twiddles: Option<&[Complex32; R]>,
) {
    butterfly::<V, R>(
        #[inline(always)]
        |j| {
            let value = block[first + j * stride].get();
            if INVERSE { twisted(value.swapped_if::<true>(), twiddles, j) } else { value }
        },
        #[inline(always)]
        |k, value| {
            block[first + k * stride].set(if INVERSE {
                value.swapped_if::<true>()
            } else {
                twisted(value, twiddles, k)
            })
        },
    );
}

#[inline(always)]
fn twisted<V: Vector, const R: usize>(
    value: Complex<V>,
    twiddles: Option<&[Complex32; R]>,
    index: usize,
) -> Complex<V> {
    match twiddles {
        Some(twiddles) if index > 0 => value * Complex::splat(value.simd(), twiddles[index]),
        _ => value,
    }
}

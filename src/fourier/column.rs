//! The transform of eight columns at once, in place, for any length.

use std::f64::consts::TAU;

use fearless_simd::Simd;
use num_complex::{Complex32, Complex64};

use super::{Complex8, Octet, butterfly::butterfly};

/// exp(−2πi·`part`/`whole`), rounded once.
fn root_of_unity(part: usize, whole: usize) -> Complex32 {
    single(Complex64::cis(-TAU * (part % whole) as f64 / whole as f64))
}

fn single(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

/// Neither direction divides by the length.
pub enum ColumnFft {
    CooleyTukey(Passes),
    Bluestein(ChirpZ),
}

impl ColumnFft {
    pub fn new(length: usize) -> Self {
        Passes::new(length).map_or_else(|| Self::Bluestein(ChirpZ::new(length)), Self::CooleyTukey)
    }

    /// The row in which [`Self::forward`] leaves a frequency, and [`Self::inverse`] expects it.
    pub fn row_of(&self, frequency: usize) -> usize {
        match self {
            Self::CooleyTukey(passes) => passes.row_of(frequency),
            Self::Bluestein(_) => frequency,
        }
    }

    #[inline(always)]
    pub fn forward<S: Simd>(&mut self, simd: S, rows: &mut [Octet]) {
        match self {
            Self::CooleyTukey(passes) => passes.run::<S, false>(simd, rows),
            Self::Bluestein(chirp) => chirp.run::<S, false>(simd, rows),
        }
    }

    #[inline(always)]
    pub fn inverse<S: Simd>(&mut self, simd: S, rows: &mut [Octet]) {
        match self {
            Self::CooleyTukey(passes) => passes.run::<S, true>(simd, rows),
            Self::Bluestein(chirp) => chirp.run::<S, true>(simd, rows),
        }
    }
}

/// Cooley and Tukey's method, decimated in frequency. Its inverse undoes the passes in turn, so the
/// digit-reversed order of the frequencies is never sorted out.
pub struct Passes(Vec<Pass>);

/// Splits each block of `radix`·`stride` rows into `radix` shorter transforms.
struct Pass {
    radix: usize,
    stride: usize,
    /// For each of the `stride` butterflies of a block, a factor for each output.
    twiddles: Vec<Complex32>,
}

/// Eight values and their twiddles do not fit the registers, so an 8 comes last, where it has none.
fn first_radix(length: usize) -> Option<usize> {
    if !length.is_power_of_two() {
        return [11, 7, 5, 3].into_iter().find(|&radix| length.is_multiple_of(radix));
    }
    Some(match length {
        2 | 4 | 8 => length,
        64 => 8,
        _ => 4,
    })
}

impl Passes {
    /// `None` if the length has a prime factor with no butterfly.
    fn new(length: usize) -> Option<Self> {
        let (mut passes, mut block) = (Vec::new(), length);
        while block > 1 {
            let radix = first_radix(block)?;
            let twiddles = (0..block).map(|i| root_of_unity((i / radix) * (i % radix), block)).collect();
            block /= radix;
            passes.push(Pass { radix, stride: block, twiddles });
        }
        Some(Self(passes))
    }

    fn row_of(&self, mut frequency: usize) -> usize {
        let mut row = 0;
        for pass in &self.0 {
            row += frequency % pass.radix * pass.stride;
            frequency /= pass.radix;
        }
        row
    }

    #[inline(never)]
    fn run<S: Simd, const INVERSE: bool>(&self, simd: S, rows: &mut [Octet]) {
        simd.vectorize(
            #[inline(always)]
            || {
                for index in 0..self.0.len() {
                    let pass = &self.0[if INVERSE { self.0.len() - 1 - index } else { index }];
                    // A stride that is known when compiling frees registers. Those here serve L = 32 to 512.
                    match (pass.radix, pass.stride) {
                        (4, 4) => pass.run::<S, 4, INVERSE>(simd, 4, rows),
                        (4, 8) => pass.run::<S, 4, INVERSE>(simd, 8, rows),
                        (8, 8) => pass.run::<S, 8, INVERSE>(simd, 8, rows),
                        (4, 32) => pass.run::<S, 4, INVERSE>(simd, 32, rows),
                        (4, 64) => pass.run::<S, 4, INVERSE>(simd, 64, rows),
                        (8, 1) => pass.run::<S, 8, INVERSE>(simd, 1, rows),
                        (2, 1) => pass.run::<S, 2, INVERSE>(simd, 1, rows),
                        (4, stride) => pass.run::<S, 4, INVERSE>(simd, stride, rows),
                        (3, stride) => pass.run::<S, 3, INVERSE>(simd, stride, rows),
                        (5, stride) => pass.run::<S, 5, INVERSE>(simd, stride, rows),
                        (7, stride) => pass.run::<S, 7, INVERSE>(simd, stride, rows),
                        (11, stride) => pass.run::<S, 11, INVERSE>(simd, stride, rows),
                        _ => unreachable!("no length is split in another way"),
                    }
                }
            },
        );
    }
}

impl Pass {
    #[inline(always)]
    fn run<S: Simd, const R: usize, const INVERSE: bool>(&self, simd: S, stride: usize, rows: &mut [Octet]) {
        if stride == 1 {
            for block in rows.as_chunks_mut::<R>().0 {
                step::<S, R, INVERSE>(simd, block, 0, 1, None);
            }
            return;
        }
        let twiddles = &self.twiddles.as_chunks::<R>().0[..stride];
        let mut rest = rows;
        while let Some((block, later)) = rest.split_at_mut_checked(R * stride) {
            // The twiddles of the first butterfly are all 1.
            step::<S, R, INVERSE>(simd, block, 0, stride, None);
            for (first, twiddles) in twiddles.iter().enumerate().skip(1) {
                step::<S, R, INVERSE>(simd, block, first, stride, Some(twiddles));
            }
            rest = later;
        }
    }
}

/// One butterfly on the rows `first`, `first` + `stride`, …, with its twiddles after it, or before
/// it for the inverse.
#[inline(always)]
fn step<S: Simd, const R: usize, const INVERSE: bool>(
    simd: S,
    block: &mut [Octet],
    first: usize,
    stride: usize,
    twiddles: Option<&[Complex32; R]>,
) {
    let mut values = [Complex8::splat(simd, Complex32::ZERO); R];
    for i in 0..R {
        values[i] = swapped_if::<S, INVERSE>(block[first + i * stride].load(simd));
        if let Some(twiddles) = twiddles.filter(|_| INVERSE && i > 0) {
            values[i] = values[i] * Complex8::splat(simd, twiddles[i]);
        }
    }
    butterfly(&mut values);
    for i in 0..R {
        if let Some(twiddles) = twiddles.filter(|_| !INVERSE && i > 0) {
            values[i] = values[i] * Complex8::splat(simd, twiddles[i]);
        }
        block[first + i * stride].store(swapped_if::<S, INVERSE>(values[i]));
    }
}

#[inline(always)]
fn swapped_if<S: Simd, const INVERSE: bool>(value: Complex8<S>) -> Complex8<S> {
    if INVERSE { value.swapped() } else { value }
}

/// Bluestein's method. With c_j = exp(−iπ·j²/n), X_k = c_k·Σ_j (x_j·c_j)·c*_{k−j}, which is a
/// convolution, done by transforms of a longer, smooth length.
pub struct ChirpZ {
    chirp: Vec<Complex32>,
    passes: Passes,
    /// The transform of c*, over the longer length, in the order of `passes`.
    kernel: Vec<Complex32>,
    padded: Vec<Octet>,
}

impl ChirpZ {
    fn new(length: usize) -> Self {
        // c is even, so the two ends of the kernel may share an entry. Few odd factors are quickest.
        let shortest = 2 * length - 2;
        let with_odd_part = |odd: usize| odd * shortest.div_ceil(odd).next_power_of_two();
        let longer = with_odd_part(1).min(with_odd_part(3)).min(with_odd_part(5));
        let passes = Passes::new(longer).expect("a length made of radices");

        let chirp = |j: usize| Complex64::cis(-TAU * (j * j % (2 * length)) as f64 / (2 * length) as f64);
        let mut exact = vec![Complex64::ZERO; longer];
        for j in 0..length {
            exact[j] = chirp(j).conj() / longer as f64;
            exact[(longer - j) % longer] = exact[j];
        }
        rustfft::FftPlanner::new().plan_fft_forward(longer).process(&mut exact);
        let mut kernel = vec![Complex32::ZERO; longer];
        for (frequency, &value) in exact.iter().enumerate() {
            kernel[passes.row_of(frequency)] = single(value);
        }
        let chirp = (0..length).map(|j| single(chirp(j))).collect();
        Self { chirp, passes, kernel, padded: vec![Octet::default(); longer] }
    }

    #[inline(never)]
    fn run<S: Simd, const INVERSE: bool>(&mut self, simd: S, rows: &mut [Octet]) {
        simd.vectorize(
            #[inline(always)]
            || {
                for ((padded, row), &chirp) in self.padded.iter_mut().zip(&*rows).zip(&self.chirp) {
                    padded.store(swapped_if::<S, INVERSE>(row.load(simd)) * Complex8::splat(simd, chirp));
                }
                self.padded[rows.len()..].fill(Octet::default());
                self.passes.run::<S, false>(simd, &mut self.padded);
                for (padded, &kernel) in self.padded.iter_mut().zip(&self.kernel) {
                    padded.store(padded.load(simd) * Complex8::splat(simd, kernel));
                }
                self.passes.run::<S, true>(simd, &mut self.padded);
                for ((row, padded), &chirp) in rows.iter_mut().zip(&self.padded).zip(&self.chirp) {
                    row.store(swapped_if::<S, INVERSE>(padded.load(simd) * Complex8::splat(simd, chirp)));
                }
            },
        );
    }
}

//! The transform of a prime length p that has no butterfly: X_k = Σ_j x_j·w^(jk), with w = exp(−2πi/p).

use fearless_simd::Simd;
use num_complex::{Complex32, Complex64};

use super::{
    Complex,
    column::{ColumnFft, LARGEST_BUTTERFLY_PRIME, largest_prime, root_of_unity, single, twist},
};
use crate::support::vector::Vector;

/// The values of k that are summed together. Their twelve sums keep the multipliers busy, and fit 16 registers.
const TOGETHER: usize = 3;
/// The longest lengths at which plain sums beat Rader's method, and beat it where it must be padded.
const LONGEST_SUMS: usize = 53;
const LONGEST_SUMS_AGAINST_PADDING: usize = 107;

pub enum PrimeDft {
    Sums(Sums),
    Rader(Rader),
}

impl PrimeDft {
    pub fn new(prime: usize) -> Self {
        let needs_padding = largest_prime(prime - 1) > LARGEST_BUTTERFLY_PRIME;
        if prime <= if needs_padding { LONGEST_SUMS_AGAINST_PADDING } else { LONGEST_SUMS } {
            return Self::Sums(Sums::new(prime));
        }
        // A cyclic convolution is part of one that is twice as long. Few odd factors are quickest.
        let with_odd_part = |odd: usize| odd * (2 * prime - 3).div_ceil(odd).next_power_of_two();
        let padded = with_odd_part(1).min(with_odd_part(3)).min(with_odd_part(5));
        Self::Rader(Rader::new(prime, if needs_padding { padded } else { prime - 1 }))
    }

    pub fn scratch_rows(&self) -> usize {
        match self {
            Self::Sums(sums) => sums.prime,
            Self::Rader(rader) => rader.kernel.len(),
        }
    }

    /// Transforms every `stride`-th row.
    #[inline(never)]
    pub fn run<V: Vector, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
        stride: usize,
        scratch: &mut [Complex<V>],
    ) {
        rows[0].simd().vectorize(
            #[inline(always)]
            || match self {
                Self::Sums(sums) => sums.run::<V, INVERSE>(rows, stride, scratch),
                Self::Rader(rader) => rader.run::<V, INVERSE>(rows, stride, scratch),
            },
        );
    }
}

/// X_{±k} = x_0 + Σ_j Re w^(jk)·(x_j + x_{−j}) ± i·Σ_j Im w^(jk)·(x_j − x_{−j}), with j and k from 1 to (p − 1)/2.
pub struct Sums {
    prime: usize,
    /// w^(jk), for each group of k and then for each j.
    roots: Vec<[Complex32; TOGETHER]>,
}

impl Sums {
    fn new(prime: usize) -> Self {
        let roots_from = |first: usize| {
            (1..=prime / 2)
                .map(move |j| std::array::from_fn(|k| single(root_of_unity(j * (first + k), prime))))
        };
        Self { prime, roots: (1..=prime / 2).step_by(TOGETHER).flat_map(roots_from).collect() }
    }

    #[inline(always)]
    fn run<V: Vector, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
        stride: usize,
        scratch: &mut [Complex<V>],
    ) {
        let (half, first, simd) = (self.prime / 2, rows[0], rows[0].simd());
        let pairs = &mut scratch.as_chunks_mut::<2>().0[..half];
        let mut total = first;
        for (j, pair) in (1..).zip(pairs.iter_mut()) {
            let (here, opposite) = (rows[j * stride], rows[(self.prime - j) * stride]);
            *pair = [here + opposite, if INVERSE { opposite - here } else { here - opposite }];
            total = total + pair[0];
        }
        rows[0] = total;
        for (group, roots) in self.roots.chunks_exact(half).enumerate() {
            let (mut cosines, mut sines) = ([first; TOGETHER], [Complex::zero(simd); TOGETHER]);
            for ([sum, difference], roots) in pairs.iter().zip(roots) {
                for k in 0..TOGETHER {
                    cosines[k] = sum.scaled_add(V::splat(simd, roots[k].re), cosines[k]);
                }
                for k in 0..TOGETHER {
                    sines[k] = difference.scaled_add(V::splat(simd, roots[k].im), sines[k]);
                }
            }
            // A k past the half gives the same two values as p − k.
            for (k, (cosine, sine)) in (1 + group * TOGETHER..).zip(cosines.into_iter().zip(sines)) {
                rows[k * stride] = cosine + sine.times_i();
                rows[(self.prime - k) * stride] = cosine - sine.times_i();
            }
        }
    }
}

/// Rader's method. The powers of some g run through 1 to p − 1, modulo p. With j = g^(−m) and k = g^q,
/// X_k − x_0 = Σ_m x_j·w^(g^(q − m)), which is a cyclic convolution of length p − 1.
pub struct Rader {
    /// g^q for each q.
    powers: Vec<usize>,
    fft: ColumnFft,
    /// The transform of w^(g^q), over its length, in the order of `fft`.
    kernel: Vec<Complex32>,
}

impl Rader {
    /// The convolution is done by transforms of `length`, which is p − 1, or at least 2p − 3.
    fn new(prime: usize, length: usize) -> Self {
        let powers_of = |base: usize| -> Vec<_> {
            std::iter::successors(Some(1), |power| Some(power * base % prime).filter(|&next| next != 1))
                .collect()
        };
        let powers = (2..prime).map(powers_of).find(|powers| powers.len() == prime - 1).unwrap_or_default();
        let mut exact = vec![Complex64::ZERO; length];
        for (q, &power) in powers.iter().enumerate() {
            exact[q] = root_of_unity(power, prime) / length as f64;
            if q > 0 {
                exact[length - powers.len() + q] = exact[q];
            }
        }
        rustfft::FftPlanner::new().plan_fft_forward(length).process(&mut exact);
        let (fft, mut kernel) = (ColumnFft::new(length), vec![Complex32::ZERO; length]);
        for (frequency, &value) in exact.iter().enumerate() {
            kernel[fft.row_of(frequency)] = single(value);
        }
        Self { powers, fft, kernel }
    }

    #[inline(always)]
    fn run<V: Vector, const INVERSE: bool>(
        &self,
        rows: &mut [Complex<V>],
        stride: usize,
        scratch: &mut [Complex<V>],
    ) {
        let (first, terms) = (rows[0].swapped_if::<INVERSE>(), &mut scratch[..self.kernel.len()]);
        terms[0] = rows[stride].swapped_if::<INVERSE>();
        for (term, &j) in terms[1..].iter_mut().zip(self.powers[1..].iter().rev()) {
            *term = rows[j * stride].swapped_if::<INVERSE>();
        }
        terms[self.powers.len()..].fill(Complex::zero(first.simd()));
        self.fft.run::<V, false>(terms, &mut []);
        // At frequency 0 is the sum of the terms, and what is added there is added to every result.
        rows[0] = (first + terms[0]).swapped_if::<INVERSE>();
        twist::<V, false>(terms, 1, &self.kernel);
        terms[0] = terms[0] + first;
        self.fft.run::<V, true>(terms, &mut []);
        for (term, &k) in terms.iter().zip(&self.powers) {
            rows[k * stride] = term.swapped_if::<INVERSE>();
        }
    }
}

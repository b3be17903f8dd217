//! The transform of a prime length p that has no butterfly: X_k = Σ_j x_j·w^(jk), with w = exp(−2πi/p).

use fearless_simd::Simd;
use num_complex::Complex32;

use super::{
    Complex,
    column::{LARGEST_BUTTERFLY_PRIME, largest_prime, root_of_unity, single},
    rader::Rader,
};
use crate::support::vector::Vector;

/// The values of k that are summed together. Their twelve sums keep the multipliers busy, and fit 16 registers.
const TOGETHER: usize = 3;
/// The longest lengths at which plain sums beat Rader's method, and beat it where it must be padded.
const LONGEST_SUMS: usize = 23;
const LONGEST_SUMS_AGAINST_PADDING: usize = 107;

pub enum PrimeDft {
    Sums(Sums),
    Rader(Rader),
}

impl PrimeDft {
    /// For every `stride`-th row.
    pub fn new(prime: usize, stride: usize) -> Self {
        let needs_padding = largest_prime(prime - 1) > LARGEST_BUTTERFLY_PRIME;
        if prime <= if needs_padding { LONGEST_SUMS_AGAINST_PADDING } else { LONGEST_SUMS } {
            return Self::Sums(Sums::new(prime, stride));
        }
        // A cyclic convolution is part of one that is twice as long. Few odd factors are quickest.
        let with_odd_part = |odd: usize| odd * (2 * prime - 3).div_ceil(odd).next_power_of_two();
        let padded = with_odd_part(1).min(with_odd_part(3)).min(with_odd_part(5));
        Self::Rader(Rader::new(prime, stride, if needs_padding { padded } else { prime - 1 }))
    }

    pub fn scratch_rows(&self) -> usize {
        match self {
            Self::Sums(sums) => sums.prime,
            Self::Rader(rader) => rader.length(),
        }
    }

    #[inline(always)]
    pub fn run<V: Vector, const INVERSE: bool>(&self, rows: &mut [Complex<V>], scratch: &mut [Complex<V>]) {
        match self {
            Self::Sums(sums) => rows[0].simd().vectorize(
                #[inline(always)]
                || sums.run::<V, INVERSE>(rows, scratch),
            ),
            Self::Rader(rader) => rader.run(rows, INVERSE, scratch),
        }
    }
}

/// X_{±k} = x_0 + Σ_j Re w^(jk)·(x_j + x_{−j}) ± i·Σ_j Im w^(jk)·(x_j − x_{−j}), with j and k from 1 to (p − 1)/2.
pub struct Sums {
    prime: usize,
    stride: usize,
    /// w^(jk), for each group of k and then for each j.
    roots: Vec<[Complex32; TOGETHER]>,
}

impl Sums {
    fn new(prime: usize, stride: usize) -> Self {
        let roots_from = |first: usize| {
            (1..=prime / 2)
                .map(move |j| std::array::from_fn(|k| single(root_of_unity(j * (first + k), prime))))
        };
        Self { prime, stride, roots: (1..=prime / 2).step_by(TOGETHER).flat_map(roots_from).collect() }
    }

    #[inline(always)]
    fn run<V: Vector, const INVERSE: bool>(&self, rows: &mut [Complex<V>], scratch: &mut [Complex<V>]) {
        let (stride, half, first, simd) = (self.stride, self.prime / 2, rows[0], rows[0].simd());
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

//! The discrete Fourier transform of a few values in registers: X_k = Σ_j x_j·exp(−2πi·jk/R).
//!
//! Each takes x_j from `get` when it first needs it, and hands X_k to `put` as soon as it has it, which keeps
//! registers free. No `put` comes before the last `get`.

use std::{f32::consts::FRAC_1_SQRT_2, mem::MaybeUninit};

use super::Complex;
use crate::support::vector::{Vector, unrolled};

/// Cosine and sine of 2π·j/R, for j from 1 to (R − 1)/2.
const THIRDS: [[f32; 2]; 1] = [[-0.5, 0.866_025_4]];
const FIFTHS: [[f32; 2]; 2] = [[0.309_017, 0.951_056_54], [-0.809_017, 0.587_785_24]];
const SEVENTHS: [[f32; 2]; 3] =
    [[0.623_489_8, 0.781_831_5], [-0.222_520_93, 0.974_927_9], [-0.900_968_85, 0.433_883_73]];
const ELEVENTHS: [[f32; 2]; 5] = [
    [0.841_253_5, 0.540_640_8],
    [0.415_415, 0.909_632],
    [-0.142_314_8, 0.989_821_4],
    [-0.654_860_7, 0.755_749_6],
    [-0.959_493, 0.281_732_6],
];

/// A vector on the stack makes the compiler align it, so that no register that a large butterfly spills
/// straddles two cache lines.
#[inline(always)]
pub fn align_stack<V>() {
    std::hint::black_box(&mut MaybeUninit::<V>::uninit());
}

#[inline(always)]
pub fn butterfly<V: Vector, const R: usize>(
    get: impl Fn(usize) -> Complex<V>,
    put: impl FnMut(usize, Complex<V>),
) {
    match R {
        6 => of_product::<V, 3, 2>(get, put),
        12 => of_product::<V, 4, 3>(get, put),
        _ => of_prime_power::<V, R>(get, put),
    }
}

#[inline(always)]
fn of_prime_power<V: Vector, const R: usize>(
    get: impl Fn(usize) -> Complex<V>,
    mut put: impl FnMut(usize, Complex<V>),
) {
    match R {
        1 => put(0, get(0)),
        2 => {
            let (a, b) = (get(0), get(1));
            put(0, a + b);
            put(1, a - b);
        }
        4 => of_four(get, put),
        8 => of_eight(get, put),
        3 => of_odd::<V, R>(get, put, &THIRDS),
        5 => of_odd::<V, R>(get, put, &FIFTHS),
        7 => of_odd::<V, R>(get, put, &SEVENTHS),
        11 => of_odd::<V, R>(get, put, &ELEVENTHS),
        _ => unreachable!("{R} has no butterfly"),
    }
}

/// Good's method, for A and B with no common factor. With j = a·B + b·A, X_k is the transform of an A×B
/// table at (k mod A, k mod B), so it needs no twiddles.
#[inline(always)]
fn of_product<V: Vector, const A: usize, const B: usize>(
    get: impl Fn(usize) -> Complex<V>,
    mut put: impl FnMut(usize, Complex<V>),
) {
    let mut table = [[get(0); B]; A];
    unrolled!(for a in 0..A => of_prime_power::<V, B>(
        #[inline(always)] |b| get((a * B + b * A) % (A * B)),
        #[inline(always)] |b, value| table[a][b] = value,
    ));
    unrolled!(for b in 0..B => of_prime_power::<V, A>(
        #[inline(always)] |a| table[a][b],
        #[inline(always)] |a, value| unrolled!(for turn in 0..A => if (b + turn * B) % A == a { put(b + turn * B, value) }),
    ));
}

#[inline(always)]
fn of_four<V: Vector>(get: impl Fn(usize) -> Complex<V>, mut put: impl FnMut(usize, Complex<V>)) {
    let (a, c) = (get(0), get(2));
    let (even_sum, even_difference) = (a + c, a - c);
    let (b, d) = (get(1), get(3));
    let (odd_sum, odd_difference) = (b + d, b - d);
    put(0, even_sum + odd_sum);
    put(2, even_sum - odd_sum);
    put(1, even_difference - odd_difference.times_i());
    put(3, even_difference + odd_difference.times_i());
}

/// X_k and X_{k+4} are even_k ± exp(−iπk/4)·odd_k.
#[inline(always)]
fn of_eight<V: Vector>(get: impl Fn(usize) -> Complex<V>, mut put: impl FnMut(usize, Complex<V>)) {
    let [mut even, mut odd] = [[get(0); 4]; 2];
    of_four(
        #[inline(always)]
        |j| get(2 * j),
        #[inline(always)]
        |k, value| even[k] = value,
    );
    of_four(
        #[inline(always)]
        |j| get(2 * j + 1),
        #[inline(always)]
        |k, value| odd[k] = value,
    );
    put(0, even[0] + odd[0]);
    put(4, even[0] - odd[0]);
    put(2, even[2] - odd[2].times_i());
    put(6, even[2] + odd[2].times_i());
    let half_root = V::splat(even[0].simd(), FRAC_1_SQRT_2);
    let first = odd[1] - odd[1].times_i();
    put(1, first.scaled_add(half_root, even[1]));
    put(5, first.scaled_add(-half_root, even[1]));
    let third = odd[3] + odd[3].times_i();
    put(3, third.scaled_add(-half_root, even[3]));
    put(7, third.scaled_add(half_root, even[3]));
}

/// X_{±k} = x_0 + Σ_j cos(2π·jk/R)·(x_j + x_{−j}) ∓ i·Σ_j sin(2π·jk/R)·(x_j − x_{−j}).
#[inline(always)]
fn of_odd<V: Vector, const R: usize>(
    get: impl Fn(usize) -> Complex<V>,
    mut put: impl FnMut(usize, Complex<V>),
    roots: &[[f32; 2]],
) {
    let (first, simd) = (get(0), get(0).simd());
    let (mut total, mut cosines, mut differences) = (first, [first; R], [first; R]);
    let root = |turns: usize| roots[(turns % R).min(R - turns % R) - 1];
    unrolled!(for j in 1..R / 2 + 1 => {
        let (here, opposite) = (get(j), get(R - j));
        let sum = here + opposite;
        (total, differences[j]) = (total + sum, here - opposite);
        unrolled!(for k in 1..R / 2 + 1 => cosines[k] = sum.scaled_add(V::splat(simd, root(j * k)[0]), cosines[k]));
    });
    put(0, total);
    unrolled!(for k in 1..R / 2 + 1 => {
        let mut sines = differences[1].scaled(V::splat(simd, root(k)[1]));
        unrolled!(for j in 2..R / 2 + 1 => {
            let (sine, is_positive) = (V::splat(simd, root(j * k)[1]), j * k % R <= R / 2);
            sines = differences[j].scaled_add(if is_positive { sine } else { -sine }, sines);
        });
        put(k, cosines[k] - sines.times_i());
        put(R - k, cosines[k] + sines.times_i());
    });
}

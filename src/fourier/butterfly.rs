//! The discrete Fourier transform of a few values in registers: X_k = Σ_j x_j·exp(−2πi·jk/R).

use std::f32::consts::FRAC_1_SQRT_2;

use fearless_simd::{Simd, f32x8, prelude::*};

use super::Complex8;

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

#[inline(always)]
pub fn butterfly<S: Simd, const R: usize>(x: &mut [Complex8<S>; R]) {
    match R {
        2 => (x[0], x[1]) = (x[0] + x[1], x[0] - x[1]),
        4 => [x[0], x[1], x[2], x[3]] = of_four(x[0], x[1], x[2], x[3]),
        8 => of_eight(x),
        3 => of_odd(x, &THIRDS),
        5 => of_odd(x, &FIFTHS),
        7 => of_odd(x, &SEVENTHS),
        11 => of_odd(x, &ELEVENTHS),
        _ => unreachable!("{R} has no butterfly"),
    }
}

#[inline(always)]
fn of_four<S: Simd>(a: Complex8<S>, b: Complex8<S>, c: Complex8<S>, d: Complex8<S>) -> [Complex8<S>; 4] {
    let turned = (b - d).times_i();
    [(a + c) + (b + d), (a - c) - turned, (a + c) - (b + d), (a - c) + turned]
}

/// X_k and X_{k+4} are even_k ± exp(−iπk/4)·odd_k.
#[inline(always)]
fn of_eight<S: Simd>(x: &mut [Complex8<S>]) {
    let even = of_four(x[0], x[2], x[4], x[6]);
    let odd = of_four(x[1], x[3], x[5], x[7]);
    let half_root = f32x8::splat(x[0].re.simd, FRAC_1_SQRT_2);
    let first = odd[1] - odd[1].times_i();
    let third = odd[3] + odd[3].times_i();
    x[0] = even[0] + odd[0];
    x[4] = even[0] - odd[0];
    x[1] = first.scaled_add(half_root, even[1]);
    x[5] = first.scaled_add(-half_root, even[1]);
    x[2] = even[2] - odd[2].times_i();
    x[6] = even[2] + odd[2].times_i();
    x[3] = third.scaled_add(-half_root, even[3]);
    x[7] = third.scaled_add(half_root, even[3]);
}

/// X_{±k} = x_0 + Σ_j cos(2π·jk/R)·(x_j + x_{−j}) ∓ i·Σ_j sin(2π·jk/R)·(x_j − x_{−j}).
#[inline(always)]
fn of_odd<S: Simd, const R: usize>(x: &mut [Complex8<S>; R], roots: &[[f32; 2]]) {
    let (given, simd) = (*x, x[0].re.simd);
    for k in 1..=R / 2 {
        x[0] = x[0] + (given[k] + given[R - k]);
        let mut cosines = given[0];
        let mut sines = given[0];
        for j in 1..=R / 2 {
            let turns = j * k % R;
            let [cosine, sine] = roots[turns.min(R - turns) - 1];
            let sine = f32x8::splat(simd, if turns <= R / 2 { sine } else { -sine });
            let difference = given[j] - given[R - j];
            cosines = (given[j] + given[R - j]).scaled_add(f32x8::splat(simd, cosine), cosines);
            sines = if j == 1 { difference.scaled(sine) } else { difference.scaled_add(sine, sines) };
        }
        x[k] = cosines - sines.times_i();
        x[R - k] = cosines + sines.times_i();
    }
}

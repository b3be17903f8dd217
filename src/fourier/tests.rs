use std::f64::consts::TAU;

use fearless_simd::Level;
use num_complex::{Complex32, Complex64};

use super::*;
use crate::{
    model::{Geometry, Spins, plain},
    support::simd::{available_levels, with_eight_lanes},
};

/// Every radix and fixed stride, lengths that leave lanes unused, and primes.
const SIDES: [usize; 20] = [2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 16, 17, 22, 24, 31, 32, 35, 64, 128];

fn forward(level: Level, plane: &mut Plane, phases: &[Octet], spins: &Spins) -> Vec<Modes> {
    let mut modes = vec![Modes::default(); plane.group_count()];
    for strip in 0..spins.geometry().size().div_ceil(WIDTH) {
        for (y, row) in plane.strip(strip).iter_mut().enumerate() {
            *row = Octet::default();
            for (lane, spin) in spins.row(y)[strip * WIDTH..].iter().take(WIDTH).enumerate() {
                row.set(lane, Complex32::new(spin.x, spin.y));
            }
        }
        with_eight_lanes!(level, simd => plane.begin_forward(simd, strip, spins.geometry().size()));
    }
    with_eight_lanes!(level, simd => plane.end_forward(simd, phases, &mut modes));
    modes
}

#[test]
fn modes_are_the_plain_sums_and_keep_the_length() {
    for (level, side) in available_levels().into_iter().flat_map(|level| SIDES.map(|side| (level, side))) {
        let (mut plane, spins) = (Plane::new(side, side), plain::random_spins(Geometry::triangular(side), 3));
        let phases = plane.phases(0.5, 0.25);
        let modes = forward(level, &mut plane, &phases, &spins);
        let floats: &[f32] = bytemuck::cast_slice(&modes);
        let squares: f64 = floats.iter().map(|&part| f64::from(part).powi(2)).sum();
        assert!((squares / (side * side) as f64 - 1.0).abs() < 1e-6, "n = {side}");

        for Slot { wave, group, lane } in plane.slots().step_by(side.div_ceil(16).pow(3)) {
            let scale = if wave.is_own_opposite(side) { 1.0 } else { 2.0_f64.sqrt() } / side as f64;
            let mut sums = [Complex64::ZERO; 2];
            for site in spins.geometry().sites() {
                let turns = wave.x as f64 * (site.x as f64 + 0.5) + wave.y as f64 * (site.y as f64 + 0.25);
                let factor = Complex64::from_polar(scale, -TAU * turns / side as f64);
                sums[0] += factor * f64::from(spins[site].x);
                sums[1] += factor * f64::from(spins[site].y);
            }
            for (found, sum) in [modes[group].x.get(lane), modes[group].y.get(lane)].into_iter().zip(sums) {
                let found = Complex64::new(found.re.into(), found.im.into());
                assert!((found - sum).norm() < 3e-6, "n = {side}, {wave:?}");
            }
        }
    }
}

#[test]
fn the_inverse_gives_the_plane_back_with_zeros_past_its_last_column() {
    for (level, side) in available_levels()
        .into_iter()
        .flat_map(|level| SIDES.into_iter().chain([256]).map(move |side| (level, side)))
    {
        let (mut plane, spins) = (Plane::new(side, side), plain::random_spins(Geometry::triangular(side), 4));
        let phases = plane.phases(0.0, 0.5);
        let modes = forward(level, &mut plane, &phases, &spins);
        with_eight_lanes!(level, simd => plane.begin_inverse(simd, &phases, |group| modes[group].load(simd)));
        for strip in 0..spins.geometry().size().div_ceil(WIDTH) {
            let rows = with_eight_lanes!(level, simd => plane.end_inverse(simd, strip).to_vec());
            for (y, row) in rows.iter().enumerate() {
                for lane in 0..WIDTH {
                    let spin = spins.row(y).get(strip * WIDTH + lane).copied().unwrap_or_default();
                    assert!((row.get(lane) - Complex32::new(spin.x, spin.y)).norm() < 2e-6, "n = {side}");
                }
            }
        }
    }
}

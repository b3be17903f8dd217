use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::{
    column::{ColumnFft, root_of_unity},
    waves::Wave,
    *,
};
use crate::{
    model::{Geometry, Spins, plain},
    random::Random,
    support::vector::{Vector, at_every_width},
};

/// Tiny planes, lengths that leave lanes unused, and several bands at every width.
const SIDES: [usize; 18] = [2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 16, 17, 22, 31, 32, 35, 64, 128];

fn double(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}

#[test]
fn columns_of_every_length_transform_as_plain_sums_and_back() {
    fn check<V: Vector>(simd: V::Set) {
        // Rader's method plain, padded and on every other row, two large primes, and the lengths of the largest lattices.
        for length in (2..=130).chain([143, 167, 254, 256, 257, 262, 512, 1021, 1024, 2047]) {
            let (fft, mut random) = (ColumnFft::new(length), Random::new(length as u64));
            let mut given = vec![Complex::<V>::zero(simd); length];
            for (row, lane) in (0..length).flat_map(|row| (0..V::LEN).map(move |lane| (row, lane))) {
                let direction = random.direction();
                given[row].set(lane, Complex32::new(direction.x, direction.y));
            }
            let (mut rows, mut scratch) = (given.clone(), vec![Complex::zero(simd); fft.scratch_rows()]);
            fft.run::<V, false>(&mut rows, &mut scratch);
            for k in 0..length {
                let lane = k % V::LEN;
                let terms = (0..length).map(|j| double(given[j].get(lane)) * root_of_unity(j * k, length));
                let miss = (double(rows[fft.row_of(k)].get(lane)) - terms.sum::<Complex64>()).norm();
                assert!(miss < 2e-6 * (length as f64).sqrt(), "n = {length}, k = {k}");
            }
            fft.run::<V, true>(&mut rows, &mut scratch);
            for (row, given) in rows.iter().zip(&given) {
                let miss = |lane| (row.get(lane) / length as f32 - given.get(lane)).norm();
                assert!((0..V::LEN).all(|lane| miss(lane) < 2e-6), "n = {length}");
            }
        }
    }
    at_every_width!(check);
}

fn phases_at<V: Vector>(plane: &Plane<V>, shift: [f64; 2]) -> Vec<Vec<Complex<V>>> {
    plane.phases(&[shift]).into_iter().flatten().collect()
}

fn forward<V: Vector>(plane: &Plane<V>, phases: &[Vec<Complex<V>>], spins: &Spins) -> Vec<Spectrum<V>> {
    let (size, mut strips, mut scratch) = (spins.geometry().size(), plane.new_strips(), plane.new_scratch());
    for (index, strip) in strips.chunks_mut(plane.strip_length()).enumerate() {
        for (y, row) in strip[..size].iter_mut().enumerate() {
            for (lane, spin) in spins.row(y)[index * V::LEN..].iter().take(V::LEN).enumerate() {
                row.set(lane, Complex32::new(spin.x, spin.y));
            }
        }
        plane.forward_strip(strip, size, &mut scratch);
    }
    let mut bands = vec![plane.new_spectrum(); plane.band_count()];
    for (band, spectrum) in bands.iter_mut().enumerate() {
        plane.forward_band(band, &strips, &phases[band], spectrum, &mut scratch);
    }
    bands
}

#[test]
fn modes_are_the_plain_sums_and_keep_the_length() {
    fn check<V: Vector>(simd: V::Set) {
        for side in SIDES {
            let (plane, spins) =
                (Plane::<V>::new(simd, side, side), plain::random_spins(Geometry::triangular(side), 3));
            let bands = forward(&plane, &phases_at(&plane, [0.5, 0.25]), &spins);
            let modes = |Slot { band, row, lane, .. }| {
                [&bands[band].x, &bands[band].y].map(|rows| double(rows[row].get(lane)))
            };
            let squares: f64 = plane.slots().flat_map(modes).map(|mode| mode.norm_sqr()).sum();
            assert!((squares / (side * side) as f64 - 1.0).abs() < 1e-6, "n = {side}");

            let is_checked = |&(index, slot): &(usize, Slot)| {
                index.is_multiple_of(side.div_ceil(16).pow(3)) || (2 * slot.wave.y).is_multiple_of(side)
            };
            for (_, slot @ Slot { wave, .. }) in plane.slots().enumerate().filter(is_checked) {
                let scale = if wave.is_own_opposite(side) { 1.0 } else { 2.0_f64.sqrt() } / side as f64;
                let mut sums = [Complex64::ZERO; 2];
                for site in spins.geometry().sites() {
                    let turns =
                        wave.x as f64 * (site.x as f64 + 0.5) + wave.y as f64 * (site.y as f64 + 0.25);
                    let factor = Complex64::from_polar(scale, -TAU * turns / side as f64);
                    sums[0] += factor * f64::from(spins[site].x);
                    sums[1] += factor * f64::from(spins[site].y);
                }
                for (found, sum) in modes(slot).into_iter().zip(sums) {
                    assert!((found - sum).norm() < 3e-6, "n = {side}, {wave:?}");
                }
            }
        }
    }
    at_every_width!(check);
}

/// Checkpoints hold u at these waves.
#[test]
fn every_width_keeps_the_same_one_of_each_pair_of_waves() {
    fn check<V: Vector>(simd: V::Set) {
        for side in SIDES {
            let mut kept: Vec<_> = Plane::<V>::new(simd, side, side).slots().map(|slot| slot.wave).collect();
            kept.sort();
            let all = (0..=side / 2).flat_map(|y| (0..side).map(move |x| Wave { y, x }));
            let expected: Vec<_> = all.filter(|wave| 2 * wave.y % side != 0 || 2 * wave.x <= side).collect();
            assert_eq!(kept, expected);
        }
    }
    at_every_width!(check);
}

#[test]
fn the_inverse_gives_the_plane_back_also_if_it_is_padded() {
    fn check<V: Vector>(simd: V::Set) {
        for (side, size) in
            SIDES.into_iter().chain([256]).flat_map(|side| [(side, side), (side, side.div_ceil(2))])
        {
            let (plane, spins) =
                (Plane::<V>::new(simd, side, size), plain::random_spins(Geometry::triangular(size), 4));
            let (phases, mut scratch) = (phases_at(&plane, [0.0, 0.5]), plane.new_scratch());
            let mut bands = forward(&plane, &phases, &spins);
            for (band, spectrum) in bands.iter_mut().enumerate() {
                for ((x, y), &phase) in spectrum.x.iter_mut().zip(&mut spectrum.y).zip(&phases[band]) {
                    Modes { x: *x, y: *y } = Modes { x: *x, y: *y }.joined(phase);
                }
                plane.inverse_band(band, spectrum, &mut scratch);
            }
            for (index, strip) in plane.new_strips().chunks_mut(plane.strip_length()).enumerate() {
                plane.inverse_strip(index, bands.iter(), strip, &mut scratch);
                for (y, row) in strip[..size].iter().enumerate() {
                    for (lane, spin) in spins.row(y)[index * V::LEN..].iter().take(V::LEN).enumerate() {
                        assert!((row.get(lane) - Complex32::new(spin.x, spin.y)).norm() < 2e-6, "n = {side}");
                    }
                }
            }
        }
    }
    at_every_width!(check);
}

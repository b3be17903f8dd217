//! The local mean of a field of vectors, in O(N log r).
//!
//! The weights ¼, ½, ¼ at steps of 1, 2, 4, … along one direction make a tent, and tents along
//! all the bonds of the grid make nearly a Gaussian.

use crate::model::{Geometry, Offset, Site, Vec2};

/// The mean over the spins within about `radius`, which is the σ of the weights along any axis.
/// Empty sites count for nothing, and get the mean of their neighbours. Outside the shape it is zero.
pub fn local_mean(geometry: Geometry, values: &[Vec2], radius: f64) -> Vec<Vec2> {
    let mut sums = blurred(geometry, values.to_vec(), radius);
    if geometry.is_periodic() && !values.contains(&Vec2::ZERO) {
        return sums;
    }
    let presence = values.iter().map(|&value| Vec2::new(f32::from(value != Vec2::ZERO), 0.0));
    let weights = blurred(geometry, presence.collect(), radius);
    for y in 0..geometry.size() {
        let columns = geometry.columns(y);
        for x in 0..geometry.size() {
            let index = geometry.index(Site { x, y });
            // Where spins carry under 2% of the weight, the mean of so few would be long even in a disordered state.
            let is_known = columns.contains(&(x as i32)) && weights[index].x > 0.02;
            sums[index] = if is_known { sums[index] * (1.0 / weights[index].x) } else { Vec2::ZERO };
        }
    }
    sums
}

fn blurred(geometry: Geometry, mut values: Vec<Vec2>, radius: f64) -> Vec<Vec2> {
    let bonds = geometry.grid().bonds();
    let mut next = values.clone();
    // A variance v along each of n bonds makes n·v/2 along any axis.
    let mut variance_left = 2.0 * radius * radius / bonds.len() as f64;
    let mut step = 1;
    while variance_left > 1e-3 {
        let step_squared = f64::from(step * step);
        let weight = (variance_left / (2.0 * step_squared)).min(0.25);
        for bond in bonds {
            let offset = Offset::new(step * bond.dx, step * bond.dy);
            mix_with_neighbours(geometry, &values, offset, weight as f32, &mut next);
            std::mem::swap(&mut values, &mut next);
        }
        variance_left -= 2.0 * weight * step_squared;
        step *= 2;
    }
    values
}

/// (1 − 2w)·v(r) + w·v(r + offset) + w·v(r − offset).
fn mix_with_neighbours(geometry: Geometry, values: &[Vec2], offset: Offset, weight: f32, mixed: &mut [Vec2]) {
    let size = geometry.size();
    let add = |sums: &mut [Vec2], others: &[Vec2]| {
        sums.iter_mut().zip(others).for_each(|(sum, &other)| *sum += other * weight);
    };
    for (y, (sums, own)) in mixed.chunks_mut(size).zip(values.chunks(size)).enumerate() {
        sums.iter_mut().zip(own).for_each(|(sum, &value)| *sum = value * (1.0 - 2.0 * weight));
        for sign in [1, -1] {
            let Some(first) = geometry.site_at(Offset::new(0, y as i32 + sign * offset.dy)) else { continue };
            let (row, dx) = (&values[geometry.index(first)..][..size], sign * offset.dx);
            let (start, rest) = row.split_at(geometry.wrap(dx));
            if geometry.is_periodic() || (0..size as i32).contains(&dx) {
                add(sums, rest);
            }
            if geometry.is_periodic() || (1 - size as i32..0).contains(&dx) {
                add(&mut sums[rest.len()..], start);
            }
        }
    }
}

//! Vortices: the smallest rings of spins round which the order parameter's direction turns once.

use serde::{Deserialize, Serialize};

use super::{Grid, OrderField, Site, Spins, Vec2};
use crate::support::simd::autovectorize;

#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub struct Vortex {
    /// The middle of its ring.
    pub position: Vec2,
    /// +1 for a vortex and −1 for an antivortex.
    pub charge: f32,
}

/// Offsets from a site, anticlockwise.
type Ring = &'static [(i32, i32)];

const TRIANGLES: &[Ring] = &[&[(0, 0), (1, 0), (0, 1)], &[(1, 0), (1, 1), (0, 1)]];
const SQUARE: &[Ring] = &[&[(0, 0), (1, 0), (1, 1), (0, 1)]];
/// Those round an empty site.
const HEXAGON: &[Ring] = &[&[(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)]];
const LARGE_SQUARE: &[Ring] = &[&[(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]];

/// +1 if the shorter turn from `a` to `b` passes the direction −x anticlockwise, and −1 if clockwise.
#[inline(always)]
fn crossings(a: Vec2, b: Vec2) -> i32 {
    let is_upper = |z: Vec2| (z.y > 0.0) | ((z.y == 0.0) & (z.x > 0.0));
    // Exact opposites turn through −x in neither order, so the two rings at that bond agree.
    i32::from(is_upper(a) & !is_upper(b) & (a.x * b.y > a.y * b.x))
        - i32::from(!is_upper(a) & is_upper(b) & (a.x * b.y < a.y * b.x))
}

#[inline(always)]
fn is_empty(z: Vec2) -> bool {
    (z.x == 0.0) & (z.y == 0.0)
}

impl OrderField {
    /// Calls `visit` with each kind of ring and each row y, and how often the ring at each site of the row winds.
    /// A ring that lacks a spin does not wind.
    fn for_windings(&self, has_holes: bool, mut visit: impl FnMut(Ring, usize, &[i32])) {
        /// Added for each spin that a ring lacks. No ring winds half as often.
        const BROKEN: i32 = 100;
        let (cells, holes) = match self.geometry.grid() {
            Grid::Triangular => (TRIANGLES, HEXAGON),
            Grid::Square => (SQUARE, LARGE_SQUARE),
        };
        let (size, first) = (self.geometry.size(), self.index(Site { x: 0, y: self.rows.start }));
        let mut windings = vec![0; self.index(Site { x: size, y: self.rows.end - 1 }) - first];
        let shifted = |(dx, dy): (i32, i32)| {
            let start = first.wrapping_add_signed((dy * (size as i32 + 2) + dx) as isize);
            self.parts[0][start..].iter().zip(&self.parts[1][start..]).map(|(&x, &y)| Vec2::new(x, y))
        };
        for &ring in cells.iter().chain(holes.iter().filter(|_| has_holes)) {
            let needs_hole = holes.contains(&ring);
            autovectorize!({
                for (winding, centre) in windings.iter_mut().zip(shifted((0, 0))) {
                    *winding = BROKEN * i32::from(needs_hole & !is_empty(centre));
                }
                for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    for (winding, (a, b)) in windings.iter_mut().zip(shifted(from).zip(shifted(to))) {
                        *winding += crossings(a, b) + BROKEN * i32::from(is_empty(a));
                    }
                }
                windings.iter_mut().for_each(|winding| *winding *= i32::from(*winding < BROKEN / 2));
            });
            self.rows
                .clone()
                .zip(windings.chunks(size + 2))
                .for_each(|(y, row)| visit(ring, y, &row[..size]));
        }
    }

    /// Of both signs, among so many spins.
    pub fn vortex_count(&self, spins: usize) -> u32 {
        let mut count = 0;
        self.for_windings(spins < self.geometry.site_count(), |_, _, windings| {
            count += windings.iter().map(|&winding| u32::from(winding != 0)).sum::<u32>();
        });
        count
    }
}

pub fn vortices(spins: &Spins) -> impl Iterator<Item = Vortex> {
    let mut found = Vec::new();
    let mut note = |ring: Ring, y, windings: &[i32]| {
        let mean =
            |part: fn(&(i32, i32)) -> i32| f64::from(ring.iter().map(part).sum::<i32>()) / ring.len() as f64;
        for (x, &winding) in windings.iter().enumerate().filter(|(_, winding)| **winding != 0) {
            let middle = [x as f64 + mean(|member| member.0), y as f64 + mean(|member| member.1)];
            found.push(Vortex {
                position: spins.geometry().grid().position_between(middle).into(),
                charge: winding as f32,
            });
        }
    };
    OrderField::in_slabs(spins).for_each(|slab| slab.for_windings(true, &mut note));
    found.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Geometry, plain};

    #[test]
    fn a_whirl_is_found_at_its_centre_with_its_sign() {
        for sign in [1.0, -1.0] {
            let spins = Spins::from_fn(Geometry::triangular(12), |site| {
                let [x, y] = Geometry::triangular(12).position(site);
                Vec2::from_angle(sign * (y - 4.6).atan2(x - 8.0) + 1.0)
            });
            let central: Vec<_> =
                vortices(&spins).filter(|v| (v.position - Vec2::new(8.0, 4.6)).length() < 3.0).collect();
            assert_eq!(central.len(), 1);
            assert!(
                central[0].charge == sign as f32
                    && (central[0].position - Vec2::new(8.0, 4.6)).length() < 0.1
            );
        }
    }

    #[test]
    fn a_torus_is_neutral_and_a_quarter_of_its_random_triangles_wind() {
        assert_eq!(vortices(&Spins::ordered(Geometry::triangular(8))).count(), 0);
        let found: Vec<_> = vortices(&plain::random_spins(Geometry::triangular(200), 1)).collect();
        assert_eq!(found.iter().map(|vortex| vortex.charge).sum::<f32>(), 0.0);
        assert!((found.len() as f64 - 20_000.0).abs() < 4.0 * 20_000.0_f64.sqrt());
    }
}

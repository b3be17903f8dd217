//! Vortices: the smallest rings of spins round which the order parameter's direction turns once.

use serde::{Deserialize, Serialize};

use super::{Grid, Offset, Site, Spins, Vec2};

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
fn crossings(a: Vec2, b: Vec2) -> i32 {
    let is_upper = |z: Vec2| z.y > 0.0 || (z.y == 0.0 && z.x > 0.0);
    // Exact opposites turn through −x in neither order, so the two rings at that bond agree.
    match (is_upper(a), is_upper(b)) {
        (true, false) => i32::from(a.x * b.y > a.y * b.x),
        (false, true) => -i32::from(a.x * b.y < a.y * b.x),
        _ => 0,
    }
}

/// `None` if it does not wind, or lacks a spin.
fn vortex_in(spins: &Spins, site: Site, ring: Ring) -> Option<Vortex> {
    let geometry = spins.geometry();
    let order = |&(dx, dy): &(i32, i32)| {
        let member =
            geometry.shifted(site, Offset::new(dx, dy)).filter(|&member| spins.has_spin_at(member))?;
        Some(geometry.pattern.order(member, spins[member]))
    };
    let (mut last, mut winding) = (order(ring.last()?)?, 0);
    for member in ring {
        let next = order(member)?;
        winding += crossings(std::mem::replace(&mut last, next), next);
    }
    (winding != 0).then(|| {
        let mean =
            |part: fn(&(i32, i32)) -> i32| f64::from(ring.iter().map(part).sum::<i32>()) / ring.len() as f64;
        let middle = [site.x as f64 + mean(|member| member.0), site.y as f64 + mean(|member| member.1)];
        Vortex { position: geometry.grid().position_between(middle).into(), charge: winding as f32 }
    })
}

pub fn vortices(spins: &Spins) -> impl Iterator<Item = Vortex> {
    let (cells, holes) = match spins.geometry().grid() {
        Grid::Triangular => (TRIANGLES, HEXAGON),
        Grid::Square => (SQUARE, LARGE_SQUARE),
    };
    spins.geometry().sites().flat_map(move |site| {
        let round_hole = if spins.has_spin_at(site) { &[] } else { holes };
        cells.iter().chain(round_hole).filter_map(move |ring| vortex_in(spins, site, ring))
    })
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
        let found: Vec<_> = vortices(&plain::random_spins(Geometry::triangular(100), 1)).collect();
        assert_eq!(found.iter().map(|vortex| vortex.charge).sum::<f32>(), 0.0);
        assert!((found.len() as f64 - 5_000.0).abs() < 4.0 * 5_000.0_f64.sqrt());
    }
}

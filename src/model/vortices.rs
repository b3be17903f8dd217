//! Vortices: triangles of neighbouring spins round which the direction turns once.

use super::{Offset, ROW_HEIGHT, Spins, Vec2};

#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Vortex {
    /// The middle of its triangle.
    pub position: Vec2,
    /// +1 for a vortex and −1 for an antivortex.
    pub charge: f32,
}

/// The direction winds if each of the three steps round a triangle turns it the same way.
pub fn vortices(spins: &Spins) -> impl Iterator<Item = Vortex> {
    let lattice = spins.lattice();
    // Exact opposites count as turning one way or the other by the order of the two spins, so the
    // two triangles at that bond agree on it.
    let turn = |a: Vec2, b: Vec2| match (a.x * b.y).total_cmp(&(a.y * b.x)) {
        _ if a.x * b.y == a.y * b.x && a.dot(b) > 0.0 => 0,
        _ if a.x * b.y == a.y * b.x => {
            if (a.x, a.y) < (b.x, b.y) {
                1
            } else {
                -1
            }
        }
        order => order as i32,
    };
    lattice.sites().flat_map(move |site| {
        let at = |dx, dy| spins[lattice.shifted(site, Offset::new(dx, dy))];
        let (here, right, up, both) = (spins[site], at(1, 0), at(0, 1), at(1, 1));
        [([here, right, up], 1.0 / 3.0), ([right, both, up], 2.0 / 3.0)].into_iter().filter_map(
            move |([a, b, c], inset)| {
                let (winding, x, y) =
                    (turn(a, b) + turn(b, c) + turn(c, a), site.x as f32 + inset, site.y as f32 + inset);
                (winding.abs() == 3).then(|| Vortex {
                    position: Vec2::new(x + 0.5 * y, y * ROW_HEIGHT as f32),
                    charge: winding.signum() as f32,
                })
            },
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Lattice, plain};

    #[test]
    fn a_whirl_is_found_at_its_centre_with_its_sign() {
        for sign in [1.0, -1.0] {
            let spins = Spins::from_fn(Lattice::new(12), |site| {
                let [x, y] = Offset::new(site.x as i32, site.y as i32).position();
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
        assert_eq!(vortices(&Spins::ordered(Lattice::new(8))).count(), 0);
        let found: Vec<_> = vortices(&plain::random_spins(Lattice::new(100), 1)).collect();
        assert_eq!(found.iter().map(|vortex| vortex.charge).sum::<f32>(), 0.0);
        assert!((found.len() as f64 - 5_000.0).abs() < 4.0 * 5_000.0_f64.sqrt());
    }
}

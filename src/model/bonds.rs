//! Sums over the bonds between nearest neighbours.

use super::{Offset, Spins, Vec2};
use crate::support::simd::autovectorize;

/// Partial sums that are kept side by side, so that the loop runs in vectors.
const LANES: usize = 8;

impl Spins {
    /// Σ cos Δθ and Σ sin Δθ over all bonds of one direction, with Δθ the turn from one end to the other.
    pub fn bond_sums(&self, bond: Offset) -> [f64; 2] {
        let (geometry, size) = (self.geometry(), self.geometry().size());
        let mut sums = [[0.0; LANES]; 2];
        autovectorize!(for y in 0..size {
            let Some(partner) = geometry.site_at(Offset::new(0, y as i32 + bond.dy)) else { continue };
            // Site x meets site (x + dx) mod L, so each row falls into two runs. One of them crosses the edge.
            let shift = geometry.wrap(bond.dx);
            let (left, right) = self.row(y).split_at(size - shift);
            let (partners_of_right, partners_of_left) = self.row(partner.y).split_at(shift);
            if geometry.is_periodic() || bond.dx >= 0 {
                add(&mut sums, left, partners_of_left);
            }
            if geometry.is_periodic() || bond.dx < 0 {
                add(&mut sums, right, partners_of_right);
            }
        });
        sums.map(|lanes| lanes.iter().sum())
    }
}

#[inline(always)]
fn add([cos, sin]: &mut [[f64; LANES]; 2], spins: &[Vec2], partners: &[Vec2]) {
    let ((blocks, rest), (partner_blocks, partner_rest)) =
        (spins.as_chunks::<LANES>(), partners.as_chunks::<LANES>());
    for (spins, partners) in blocks.iter().zip(partner_blocks) {
        for lane in 0..LANES {
            cos[lane] += f64::from(spins[lane].dot(partners[lane]));
            sin[lane] += f64::from(spins[lane].cross(partners[lane]));
        }
    }
    for (spin, &partner) in rest.iter().zip(partner_rest) {
        cos[0] += f64::from(spin.dot(partner));
        sin[0] += f64::from(spin.cross(partner));
    }
}

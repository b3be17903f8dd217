//! The box: the other sites within a radius of a site, by shortest periodic distance.

use super::{Lattice, Offset, ROW_HEIGHT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NearBox {
    lattice: Lattice,
    radius: f64,
}

impl NearBox {
    /// An infinite radius covers the lattice, and one under 1 gives an empty box.
    pub fn new(lattice: Lattice, radius: f64) -> Self {
        // No site is further than L/√3.
        Self { lattice, radius: radius.min(lattice.size() as f64) }
    }

    pub fn contains(self, offset: Offset) -> bool {
        let distance_squared = self.lattice.shortest(offset).length_squared();
        // The margin lets a radius computed as √n include the shell at n.
        distance_squared > 0 && f64::from(distance_squared) <= self.radius.powi(2) + 1e-9
    }

    /// Each member once, with components in (−L/2, L/2], row by row.
    pub fn offsets(self) -> impl Iterator<Item = Offset> {
        let size = self.lattice.size() as i32;
        let reach = (self.radius / ROW_HEIGHT).ceil() as i32;
        let range = move || (-reach).max(-(size - 1) / 2)..=reach.min(size / 2);
        range()
            .flat_map(move |dy| range().map(move |dx| Offset::new(dx, dy)))
            .filter(move |&offset| self.contains(offset))
    }

    /// N_box.
    pub fn site_count(self) -> usize {
        let size = self.lattice.size() as f64;
        if 3.0 * self.radius.powi(2) >= size * size {
            self.lattice.site_count() - 1
        } else {
            self.offsets().count()
        }
    }
}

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
        (1..=self.largest_distance_squared()).contains(&self.lattice.shortest(offset).length_squared())
    }

    /// Squared distances are whole numbers. The margin lets a radius computed as √n include the shell at n.
    pub fn largest_distance_squared(self) -> i32 {
        (self.radius.powi(2) + 1e-9) as i32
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

    /// N_box, in O(L): each row is cut by the circle about a site and by that about its image a period up.
    pub fn site_count(self) -> usize {
        let size = self.lattice.size() as i32;
        // The dx with (2dx + dy)² ≤ 4r² − 3dy², as a start and an end, at most one period long.
        let chord = |dy: i32| {
            let half = (4 * self.largest_distance_squared() - 3 * dy * dy).checked_isqrt()?;
            let start = -(half + dy).div_euclid(2);
            Some((start, ((half - dy).div_euclid(2) + 1).min(start + size)))
        };
        let in_row = |dy: i32| {
            let [(a, b), (c, d)] = [dy, dy - size].map(|dy| chord(dy).unwrap_or_default());
            let shared: i32 =
                (-3..=3).map(|periods| (b.min(d + periods * size) - a.max(c + periods * size)).max(0)).sum();
            (b - a + d - c - shared) as usize
        };
        (0..size).map(in_row).sum::<usize>() - 1
    }
}

//! The box: the other sites within a radius of a site, by shortest periodic distance.

use std::ops::Range;

use super::{Geometry, Offset, Site, Spins};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NearBox {
    geometry: Geometry,
    radius: f64,
}

impl NearBox {
    /// An infinite radius covers the lattice, and one under 1 gives an empty box.
    pub fn new(geometry: Geometry, radius: f64) -> Self {
        // No site is further than L/√2 on a torus, or √3·L in a cell.
        let furthest = if geometry.is_periodic() { 1.0 } else { 2.0 } * geometry.size() as f64;
        Self { geometry, radius: radius.min(furthest) }
    }

    pub fn contains(self, offset: Offset) -> bool {
        (1..=self.largest_distance_squared()).contains(&self.geometry.distance_squared(offset))
    }

    /// Squared distances are whole numbers. The margin lets a radius computed as √n include the shell at n.
    pub fn largest_distance_squared(self) -> i32 {
        (self.radius.powi(2) + 1e-9) as i32
    }

    /// Each member on a torus once, with components in (−L/2, L/2], row by row.
    pub fn offsets(self) -> impl Iterator<Item = Offset> {
        let size = self.geometry.size() as i32;
        let reach = (self.radius / self.geometry.grid().row_height()).ceil() as i32;
        let range = move || (-reach).max(-(size - 1) / 2)..=reach.min(size / 2);
        range()
            .flat_map(move |dy| range().map(move |dx| Offset::new(dx, dy)))
            .filter(move |&offset| self.contains(offset))
    }

    /// The places for other spins in the box of the spin at `site`, in O(L). On a torus, each row is cut by
    /// the circle about that spin and by the circle about its image a period up.
    pub fn places_about(self, site: Site) -> usize {
        let (geometry, size) = (self.geometry, self.geometry.size() as i32);
        let (x, half_steps) = (site.x as i32, geometry.grid().half_steps());
        // The columns with (2dx + half_steps·dy)² ≤ 4r² − (4 − half_steps)·dy².
        let chord = |dy: i32| {
            let half = (4 * self.largest_distance_squared() - (4 - half_steps) * dy * dy).checked_isqrt()?;
            let shift = half_steps * dy;
            Some(x - (half + shift).div_euclid(2)..x + (half - shift).div_euclid(2) + 1)
        };
        let in_row = |y: i32| {
            let count = |columns: Range<i32>| geometry.lattice.count_in_row(y, columns);
            let shared = |a: &Range<i32>, b: Range<i32>| count(a.start.max(b.start)..a.end.min(b.end));
            let dy = y - site.y as i32;
            if !geometry.is_periodic() {
                return shared(&chord(dy).unwrap_or_default(), geometry.columns(y as usize));
            }
            let at_most_a_period = |chord: Range<i32>| chord.start..chord.end.min(chord.start + size);
            let dy = dy.rem_euclid(size);
            let [above, below] = [dy, dy - size].map(|dy| at_most_a_period(chord(dy).unwrap_or_default()));
            let twice: usize =
                (-3..=3).map(|n| shared(&above, below.start + n * size..below.end + n * size)).sum();
            count(above) + count(below) - twice
        };
        (0..size).map(in_row).sum::<usize>().saturating_sub(1)
    }

    /// The same with the vacancies left out, in O(N).
    pub fn spins_about(self, site: Site, spins: &Spins) -> usize {
        let offset_to =
            |other: Site| Offset::new(other.x as i32 - site.x as i32, other.y as i32 - site.y as i32);
        self.geometry
            .sites()
            .filter(|&other| spins.has_spin_at(other) && self.contains(offset_to(other)))
            .count()
    }

    /// N_box, on a torus with no empty sites.
    pub fn site_count(self) -> usize {
        self.places_about(Site::default())
    }
}

//! Changing spins by hand.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{
    model::{Site, Spins, Vec2},
    support::{hash::hash_numbers, named::serde_by_name},
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Brush {
    /// Along the stroke.
    #[default]
    Paint,
    Scramble,
    /// Anticlockwise about the end of the stroke.
    Vortex,
    /// Along the stroke on its left, and against it on its right.
    Wall,
    /// Empties sites.
    Remove,
    /// Fills empty sites, where the lattice and the shape have a place.
    Restore,
}

serde_by_name!(Brush);

/// Lengths are in widths and heights of the lattice, so that one stroke fits every lane.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stroke {
    pub brush: Brush,
    pub radius: f64,
    pub path: Vec<(f64, f64)>,
    /// Whether it draws the order parameter, and not the spins themselves.
    #[serde(default)]
    pub by_order: bool,
    /// Strokes with the same number scramble alike. A lesson file leaves it out.
    #[serde(default)]
    pub number: u64,
}

impl Stroke {
    pub const RADII: std::ops::RangeInclusive<f64> = 0.01..=0.5;
    pub const MOST_POINTS: usize = 500;
    /// However small the brush, it reaches the nearest site.
    const LEAST_REACH: f64 = 0.75;

    pub fn check(&self) -> Result<(), String> {
        let is_near = |&(across, up): &(f64, f64)| across.abs() <= 10.0 && up.abs() <= 10.0;
        if !Self::RADII.contains(&self.radius) {
            Err(format!("a stroke's radius must be from {} to {}", Self::RADII.start(), Self::RADII.end()))
        } else if !(1..=Self::MOST_POINTS).contains(&self.path.len()) || !self.path.iter().all(is_near) {
            Err(format!("a stroke's path must be 1 to {} pairs of numbers from −10 to 10", Self::MOST_POINTS))
        } else {
            Ok(())
        }
    }

    /// Returns whether it has changed: a step much shorter than the radius has no clear direction.
    pub fn extend_to(&mut self, (across, up): (f64, f64)) -> bool {
        let is_apart =
            self.path.last().is_none_or(|last| (across - last.0).hypot(up - last.1) > 0.3 * self.radius);
        if is_apart && self.brush == Brush::Vortex {
            self.path.clear();
        }
        let is_new = is_apart && self.path.len() < Self::MOST_POINTS;
        if is_new {
            self.path.push((across, up));
        }
        is_new
    }

    /// In lattice constants.
    pub fn reach(radius: f64, width: f64) -> f64 {
        (radius * width).max(Self::LEAST_REACH)
    }

    /// A lone point is a dot, or a wall right across.
    fn segments(&self) -> Vec<[(f64, f64); 2]> {
        match (self.brush, &self.path[..]) {
            (Brush::Wall, &[(across, up)]) => vec![[(across - 0.5, up), (across + 0.5, up)]],
            (Brush::Vortex, &[.., end]) | (_, &[end]) => vec![[end, end]],
            (_, path) => path.array_windows().copied().collect(),
        }
    }

    /// Each site within reach takes its direction from the nearest segment. A stroke that would leave fewer than
    /// two spins does nothing.
    pub fn applied_to(&self, spins: &Spins) -> Spins {
        let geometry = spins.geometry();
        let bounds = geometry.bounds();
        let reach = Self::reach(self.radius, bounds.extent[0]);
        let (mut painted, mut nearest) = (spins.clone(), vec![reach as f32; geometry.site_count()]);
        for segment in self.segments() {
            let [from, to] = segment.map(|shares| bounds.place(shares));
            let displacement = Vec2::from([to[0] - from[0], to[1] - from[1]]);
            let (along, half_length) =
                (displacement.direction().unwrap_or(Vec2::new(1.0, 0.0)), 0.5 * displacement.length());
            let middle = [0.5 * (from[0] + to[0]), 0.5 * (from[1] + to[1])];
            for (point, to_middle) in geometry.grid().around(middle, reach + f64::from(half_length)) {
                let from_middle = -Vec2::from(to_middle);
                let from_segment =
                    from_middle - along * from_middle.dot(along).clamp(-half_length, half_length);
                if let Some(site) = geometry.site_at(point)
                    && from_segment.length() < nearest[geometry.index(site)]
                    && spins.has_spin_at(site) != (self.brush == Brush::Restore)
                    && geometry.has_place_at(site)
                {
                    nearest[geometry.index(site)] = from_segment.length();
                    let direction = self.direction(site, along, from_segment);
                    painted[site] = if self.by_order {
                        geometry.pattern.spin_of_order(site, direction)
                    } else {
                        direction
                    };
                }
            }
        }
        if painted.count() < Spins::FEWEST { spins.clone() } else { painted }
    }

    /// `from_segment` is the displacement from the segment to the site.
    fn direction(&self, site: Site, along: Vec2, from_segment: Vec2) -> Vec2 {
        match self.brush {
            Brush::Paint => along,
            Brush::Remove => Vec2::ZERO,
            Brush::Scramble | Brush::Restore => {
                let bits = hash_numbers(&[self.number, site.x as u64, site.y as u64]);
                Vec2::from_angle(TAU * f64::from(bits as u32) / 2.0_f64.powi(32))
            }
            Brush::Vortex => Vec2::new(-from_segment.y, from_segment.x).direction().unwrap_or(along),
            Brush::Wall if along.cross(from_segment) >= 0.0 => along,
            Brush::Wall => -along,
        }
    }
}

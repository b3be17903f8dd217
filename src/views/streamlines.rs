//! Lines that follow a field. They start from fixed seeds, so they move only as the field does.

use serde::{Deserialize, Serialize};

use crate::{
    model::{Geometry, Offset, Vec2},
    support::hash::hash_numbers,
};

/// Seeds along each side of the lattice, if it has the room.
const SEEDS_ACROSS: usize = 26;
const LEAST_SEED_SPACING: usize = 2;
/// A line has this many steps to each side of its seed, and each is this share of the seeds' spacing.
const STEPS: usize = 18;
const STEP_IN_SPACINGS: f32 = 0.2;
/// Where the field is weaker, its direction means little.
const WEAKEST_FIELD: f32 = 0.03;

/// A straight piece of a line, in lattice constants.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub struct Segment {
    pub from: Vec2,
    pub to: Vec2,
    /// It grows from 0 at the tail of the line to 1 at its head, which shows which way the field points.
    pub weight: f32,
}

struct VectorField<'a> {
    geometry: Geometry,
    field: &'a [Vec2],
}

impl VectorField<'_> {
    /// By bilinear interpolation between the sites.
    fn direction_at(&self, place: Vec2) -> Option<Vec2> {
        let grid = self.geometry.grid();
        let y = place.y / grid.row_height() as f32;
        let x = place.x - grid.shear() as f32 * y;
        // Places lie within a few periods, and a cast is far quicker than `floor`.
        let whole = |coordinate: f32| (coordinate + 16_384.0) as i32 - 16_384;
        let (left, bottom) = (whole(x), whole(y));
        let at = |dx, dy| {
            let site = self.geometry.site_at(Offset::new(left + dx, bottom + dy));
            site.map_or(Vec2::ZERO, |site| self.field[self.geometry.index(site)])
        };
        let between = |a: Vec2, b: Vec2, share: f32| a + (b - a) * share;
        let [below, above] = [0, 1].map(|dy| between(at(0, dy), at(1, dy), x - left as f32));
        let field = between(below, above, y - bottom as f32);
        field.direction().filter(|_| field.dot(field) > WEAKEST_FIELD * WEAKEST_FIELD)
    }

    /// By the midpoint rule, which keeps a closed line closed. It ends at a source or a sink.
    fn step_from(&self, place: Vec2, length: f32) -> Option<Vec2> {
        let first = self.direction_at(place)?;
        let middle = self.direction_at(place + first * (0.5 * length))?;
        (first.dot(middle) > 0.5).then(|| place + middle * length)
    }
}

pub fn streamlines(geometry: Geometry, field: &[Vec2]) -> Vec<Segment> {
    let across = SEEDS_ACROSS.min(geometry.size() / LEAST_SEED_SPACING);
    let spacing = geometry.size() as f64 / across as f64;
    let seed = |index: usize| {
        // Without jitter, the lines of a uniform field would fall on top of each other.
        let bits = hash_numbers(&[index as u64]);
        let [dx, dy] = [bits, bits >> 16].map(|bits| f64::from(bits as u16) / 65_536.0);
        let indices = [(index % across) as f64 + dx, (index / across) as f64 + dy];
        Vec2::from(geometry.grid().position_between(indices.map(|index| index * spacing - 0.5)))
    };
    let (vector_field, length) = (VectorField { geometry, field }, STEP_IN_SPACINGS * spacing as f32);
    let mut segments = Vec::with_capacity(2 * STEPS * across * across);
    for sign in [1.0, -1.0] {
        // Steps of different lines are independent, so taking them in turn lets the CPU overlap them.
        let mut ends: Vec<_> = (0..across * across).map(seed).collect();
        for step in 0..STEPS {
            let weight = 0.5 + sign * (step as f32 + 0.5) / (2 * STEPS) as f32;
            ends.retain_mut(|end| {
                let Some(next) = vector_field.step_from(*end, sign * length) else { return false };
                let (from, to) = if sign > 0.0 { (*end, next) } else { (next, *end) };
                segments.push(Segment { from, to, weight });
                *end = next;
                true
            });
        }
    }
    segments
}

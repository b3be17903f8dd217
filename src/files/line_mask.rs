//! Streamlines as ink on the pixels of a picture.

use crate::{
    model::{Geometry, Vec2},
    views::Segment,
};

/// Half the width of a line at its head, as a share of the picture's width.
const HALF_WIDTH: f32 = 0.0015;

pub struct LineMask {
    width: u32,
    /// Empty if there are no lines.
    ink: Vec<u8>,
}

impl LineMask {
    /// The pixels span the bounds of the geometry.
    pub fn new(geometry: Geometry, lines: &[Segment], [width, height]: [u32; 2]) -> Self {
        let pixels = if lines.is_empty() { 0 } else { width as usize * height as usize };
        let mut mask = Self { width, ink: vec![0; pixels] };
        let bounds = geometry.bounds();
        let scale = Vec2::from([f64::from(width) / bounds.extent[0], -f64::from(height) / bounds.extent[1]]);
        for &Segment { from, to, weight } in lines {
            let (across, up) = bounds.shares(geometry.within_bounds([from.x.into(), from.y.into()]));
            let start = Vec2::from([across * f64::from(width), (1.0 - up) * f64::from(height)]);
            mask.draw(start, (to - from).scaled_by(scale), weight);
        }
        mask
    }

    fn draw(&mut self, start: Vec2, way: Vec2, weight: f32) {
        let half_width = (HALF_WIDTH * self.width as f32).max(0.7) * (0.4 + 0.6 * weight);
        let span = |from: f32, length: f32| {
            (from + length.min(0.0) - half_width - 1.0) as u32
                ..(from + length.max(0.0) + half_width + 1.5) as u32
        };
        for row in span(start.y, way.y) {
            for column in span(start.x, way.x).filter(|&column| column < self.width) {
                let offset = Vec2::new(column as f32 + 0.5, row as f32 + 0.5) - start;
                let distance = (offset - way * (offset.dot(way) / way.dot(way)).clamp(0.0, 1.0)).length();
                let coverage = (half_width + 0.5 - distance).clamp(0.0, 1.0);
                if let Some(ink) = self.ink.get_mut((row * self.width + column) as usize) {
                    *ink = (*ink).max((255.0 * coverage * (0.1 + 0.7 * weight)) as u8);
                }
            }
        }
    }

    /// From 0 to 1.
    pub fn ink_at(&self, column: u32, row: u32) -> f64 {
        self.ink.get((row * self.width + column) as usize).map_or(0.0, |&ink| f64::from(ink) / 255.0)
    }
}

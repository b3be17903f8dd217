//! A space–time strip: one row of the lattice, lightly smoothed, against time.

use std::{collections::VecDeque, f32::consts::TAU};

use serde::{Deserialize, Serialize};

use crate::model::{Geometry, Offset, Vec2};

const MOST_ROWS: usize = 64;
/// A mean of this length has the full colour.
const FULL_LENGTH: f32 = 0.8;

/// A pixel, with both parts in 256ths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Tint {
    /// The direction, anticlockwise from +x.
    pub turn: u8,
    pub strength: u8,
}

impl Tint {
    /// Interpolates by `share`/256, with the direction taking the shorter arc.
    fn toward(self, other: Self, share: i32) -> Self {
        let turn = i32::from(other.turn.wrapping_sub(self.turn) as i8);
        let strength = i32::from(other.strength) - i32::from(self.strength);
        let moved = |own: u8, way: i32| own.wrapping_add((way * share / 256) as u8);
        Self { turn: moved(self.turn, turn), strength: moved(self.strength, strength) }
    }
}

/// Time runs to the right, and ends at the present.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StripImage {
    /// The time from its left edge to its right.
    pub span: f64,
    pub rows: usize,
    /// [`Self::COLUMNS`] columns in turn, each from the left end of the lattice's row.
    #[serde(with = "crate::support::packed")]
    pub tints: Vec<Tint>,
}

impl StripImage {
    pub const COLUMNS: usize = 512;

    pub fn at(&self, column: usize, row: usize) -> Tint {
        self.tints[column * self.rows + row]
    }
}

struct Sample {
    time: f64,
    tints: Vec<Tint>,
}

/// Time may be in any unit. Each sample keeps its time, so the image can be redrawn for another span.
pub struct Strip {
    pub geometry: Geometry,
    pub span: f64,
    samples: VecDeque<Sample>,
}

impl Strip {
    pub fn new(geometry: Geometry, span: f64) -> Self {
        Self { geometry, span, samples: VecDeque::new() }
    }

    /// The row on show: one in the middle, and odd, so that a kagome lattice has all of it.
    pub fn row_of(geometry: Geometry) -> usize {
        (geometry.size() / 2) | 1
    }

    fn column_of(&self, time: f64) -> f64 {
        (time / self.span * StripImage::COLUMNS as f64).floor()
    }

    /// Whether a new column has begun.
    pub fn is_due(&self, time: f64) -> bool {
        self.samples.back().is_none_or(|last| self.column_of(time) > self.column_of(last.time))
    }

    pub fn add(&mut self, time: f64, row: &[Vec2]) {
        self.samples.push_back(Sample { time, tints: self.smoothed(row) });
        let is_past =
            |samples: &VecDeque<Sample>| samples.get(1).is_some_and(|next| next.time < time - self.span);
        // A span that keeps changing adds samples faster than they age, so their number is capped too.
        while is_past(&self.samples) || self.samples.len() > 8 * StripImage::COLUMNS {
            self.samples.pop_front();
        }
    }

    fn rows(&self) -> usize {
        self.geometry.size().min(MOST_ROWS)
    }

    /// The order parameter, under a tent that reaches three pixels to each side.
    fn smoothed(&self, row: &[Vec2]) -> Vec<Tint> {
        let (geometry, y) = (self.geometry, Self::row_of(self.geometry) as i32);
        let sites_per_pixel = row.len() as f32 / self.rows() as f32;
        let reach = 3.0 * sites_per_pixel;
        let tint = |pixel: usize| {
            let middle = (pixel as f32 + 0.5) * sites_per_pixel - 0.5;
            let (mut sum, mut total) = (Vec2::ZERO, 1e-6);
            for x in (middle - reach) as i32..=(middle + reach) as i32 {
                let Some(site) = geometry.site_at(Offset::new(x, y)) else { continue };
                let weight = (reach - (x as f32 - middle).abs()).max(0.0);
                sum += geometry.pattern.order(site, row[site.x]) * weight;
                total += weight * f32::from(row[site.x] != Vec2::ZERO);
            }
            Tint {
                turn: (sum.y.atan2(sum.x) / TAU * 256.0 + 256.5) as u32 as u8,
                strength: (255.0 * sum.length() / (total * FULL_LENGTH)) as u8,
            }
        };
        (0..self.rows()).map(tint).collect()
    }

    /// Each column shows the latest sample that is not after it, blended toward the next.
    pub fn image(&self, now: f64) -> StripImage {
        let (rows, first) = (self.rows(), self.column_of(now) + 1.0 - StripImage::COLUMNS as f64);
        let mut tints = vec![Tint::default(); rows * StripImage::COLUMNS];
        let (mut samples, mut latest) = (self.samples.iter().peekable(), None);
        for (column, pixels) in tints.chunks_mut(rows).enumerate() {
            while let Some(sample) =
                samples.next_if(|next| self.column_of(next.time) <= first + column as f64)
            {
                latest = Some(sample);
            }
            let Some(earlier) = latest else { continue };
            let later = samples.peek().unwrap_or(&earlier);
            let [from, to] = [earlier, later].map(|sample| self.column_of(sample.time));
            let share = (256.0 * (first + column as f64 - from) / (to - from).max(1.0)) as i32;
            for (pixel, (earlier, &later)) in pixels.iter_mut().zip(earlier.tints.iter().zip(&later.tints)) {
                *pixel = earlier.toward(later, share.min(256));
            }
        }
        StripImage { span: self.span, rows, tints }
    }
}

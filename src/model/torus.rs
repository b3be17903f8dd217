//! The torus on which a sample's fields are computed.
//!
//! A periodic sample is its own torus. A free shape lies in the corner of a larger one, which is so wide that
//! no spin is coupled to a periodic image. So FFTs and the row kernels serve both.

use super::{Geometry, Grid, Lattice, Offset, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Torus {
    /// Periodic, with no empty sites.
    pub geometry: Geometry,
    /// Of the sample, whose lattice does not matter here.
    sample: Geometry,
    /// Whether each offset within the sample is its own shortest image, which gives D the grid's mirror symmetry.
    has_mirrors: bool,
}

/// The next even size whose half has no prime factor over 5, as those FFTs are the fastest. It decides the
/// fields in a checkpoint, so it is part of that format.
fn next_fft_size(least: usize) -> usize {
    let divided_out = |mut rest: usize, prime: usize| {
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
        rest
    };
    2 * (least.div_ceil(2)..)
        .find(|&half| [2, 3, 5].into_iter().fold(half, divided_out) == 1)
        .unwrap_or(least)
}

impl Torus {
    /// The smallest torus that serves this sample.
    pub fn of(sample: Geometry) -> Self {
        Self::new(sample, sample.shape != Shape::Cell || sample.grid() == Grid::Square)
    }

    /// One whose couplings have the mirror symmetry of the grid, as the row kernels need. A rhombus has not,
    /// so it takes a torus of 3L.
    pub fn with_mirrors(self) -> Self {
        Self::new(self.sample, true)
    }

    fn new(sample: Geometry, has_mirrors: bool) -> Self {
        let lattice = if sample.grid() == Grid::Square { Lattice::Square } else { Lattice::Triangular };
        let furthest = sample.size() - 1;
        let size = match sample.shape {
            Shape::Periodic => sample.size(),
            Shape::Cell if has_mirrors => {
                next_fft_size((2 + sample.grid().half_steps() as usize) * furthest + 1)
            }
            Shape::Cell => next_fft_size(2 * furthest + 1),
            Shape::Disc => next_fft_size((4.0 * sample.disc_radius()) as usize + 1),
        };
        let sample = Geometry::new(sample.size(), lattice, sample.shape);
        Self { geometry: Geometry::new(size, lattice, Shape::Periodic), sample, has_mirrors }
    }

    /// The offset within a free shape that one on the torus stands for. `None` if it is too long for any.
    pub fn within_sample(self, offset: Offset) -> Option<Offset> {
        let (size, furthest, grid) =
            (self.geometry.size() as i32, self.sample.size() as i32 - 1, self.sample.grid());
        let signed = |coordinate: i32| (coordinate + size / 2).rem_euclid(size) - size / 2;
        let offset = match self.has_mirrors {
            true => self.geometry.shortest(offset),
            false => Offset::new(signed(offset.dx), signed(offset.dy)),
        };
        let is_short = if self.sample.shape == Shape::Disc {
            f64::from(grid.length_squared(offset)) <= (2.0 * self.sample.disc_radius()).powi(2)
        } else {
            let half_steps_across = 2 * offset.dx + grid.half_steps() * offset.dy;
            offset.dy.abs() <= furthest && half_steps_across.abs() <= (2 + grid.half_steps()) * furthest
        };
        // Half way round, an offset is its own opposite, and the couplings must stay even.
        (is_short && (self.has_mirrors || 2 * offset.dx != -size)).then_some(offset)
    }
}

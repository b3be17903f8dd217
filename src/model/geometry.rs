//! Where the spins are: an L×L grid, the lattice on it, and the shape that is cut from it.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Grid, Lattice, Offset, Order, Site};
use crate::support::named::serde_by_name;

/// The boundary of the sample.
///
/// ```
/// let mut settings = dipolab::Settings::default();
/// (settings.size, settings.shape) = (12, dipolab::Shape::Cell);
/// assert_eq!(dipolab::Simulation::new(settings).unwrap().summary().spins, 144);
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    /// No edges: the sample repeats for ever, and each spin feels all the images.
    #[default]
    Periodic,
    /// The L×L cell with free edges.
    Cell,
    /// The largest disc in that cell, with a free edge.
    Disc,
}

serde_by_name!(Shape);

/// Arrays over sites or offsets run row by row, and hold the empty sites too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Geometry {
    size: usize,
    pub lattice: Lattice,
    pub shape: Shape,
    /// The lattice whose ordered pattern m measures: its own, or the triangular one for a uniform order.
    pub pattern: Lattice,
}

/// The rectangle that shows the whole sample, or one period of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub corner: [f64; 2],
    pub extent: [f64; 2],
}

impl Bounds {
    /// The place that lies these shares of the width and the height from the lower left corner.
    pub fn place(self, (across, up): (f64, f64)) -> [f64; 2] {
        [self.corner[0] + across * self.extent[0], self.corner[1] + up * self.extent[1]]
    }

    pub fn shares(self, [x, y]: [f64; 2]) -> (f64, f64) {
        ((x - self.corner[0]) / self.extent[0], (y - self.corner[1]) / self.extent[1])
    }
}

impl Geometry {
    pub const MIN_SIZE: usize = 4;
    pub const MAX_SIZE: usize = 2048;

    pub fn new(size: usize, lattice: Lattice, shape: Shape) -> Self {
        Self { size, lattice, shape, pattern: lattice }
    }

    pub fn with_order(self, order: Order) -> Self {
        Self { pattern: if order == Order::Uniform { Lattice::Triangular } else { self.lattice }, ..self }
    }

    /// The periodic triangular lattice.
    pub fn triangular(size: usize) -> Self {
        Self::new(size, Lattice::Triangular, Shape::Periodic)
    }

    /// L, the number of sites along each side.
    #[inline]
    pub fn size(self) -> usize {
        self.size
    }

    #[inline]
    pub fn grid(self) -> Grid {
        self.lattice.grid()
    }

    #[inline]
    pub fn is_periodic(self) -> bool {
        self.shape == Shape::Periodic
    }

    /// L², with the empty sites.
    pub fn site_count(self) -> usize {
        self.size * self.size
    }

    #[inline]
    pub fn index(self, site: Site) -> usize {
        site.y * self.size + site.x
    }

    pub fn sites(self) -> impl Iterator<Item = Site> {
        (0..self.size).flat_map(move |y| (0..self.size).map(move |x| Site { x, y }))
    }

    /// Every distinct offset on the torus, (0, 0) first, with components from 0 to L − 1.
    pub fn offsets(self) -> impl Iterator<Item = Offset> {
        self.sites().map(Offset::to)
    }

    /// A row or column number, brought into 0..L.
    #[inline]
    pub fn wrap(self, coordinate: i32) -> usize {
        if (0..self.size as i32).contains(&coordinate) {
            coordinate as usize
        } else {
            coordinate.rem_euclid(self.size as i32) as usize
        }
    }

    /// The site at a point of the endless grid. `None` beyond a free edge of the cell.
    #[inline]
    pub fn site_at(self, Offset { dx, dy }: Offset) -> Option<Site> {
        let site = Site { x: self.wrap(dx), y: self.wrap(dy) };
        (self.is_periodic() || Offset::to(site) == Offset::new(dx, dy)).then_some(site)
    }

    pub fn shifted(self, site: Site, offset: Offset) -> Option<Site> {
        self.site_at(Offset::new(site.x as i32 + offset.dx, site.y as i32 + offset.dy))
    }

    /// Where an array over the offsets of a torus keeps this one.
    pub fn offset_index(self, offset: Offset) -> usize {
        self.wrap(offset.dy) * self.size + self.wrap(offset.dx)
    }

    /// The shortest periodic image, if there are images. It is measured from one of the cell's corners.
    pub fn shortest(self, offset: Offset) -> Offset {
        if !self.is_periodic() {
            return offset;
        }
        let (size, grid) = (self.size as i32, self.grid());
        let (dx, dy) = (self.wrap(offset.dx) as i32, self.wrap(offset.dy) as i32);
        [(dx - size, dy), (dx, dy - size), (dx - size, dy - size)]
            .map(|(dx, dy)| Offset::new(dx, dy))
            .into_iter()
            .fold(Offset::new(dx, dy), |best, image| {
                if grid.length_squared(image) < grid.length_squared(best) { image } else { best }
            })
    }

    /// r² of the shortest periodic image.
    pub fn distance_squared(self, offset: Offset) -> i32 {
        self.grid().length_squared(self.shortest(offset))
    }

    pub fn position(self, site: Site) -> [f64; 2] {
        self.grid().position(Offset::to(site))
    }

    /// k̂, the shortest non-zero wave number as the grid's Laplacian has it: 2·sin(π/L), over √3/2 on the triangular grid.
    pub fn least_wave_number(self) -> f64 {
        2.0 * (std::f64::consts::PI / self.size as f64).sin() / self.grid().row_height()
    }

    /// c = (L − 1)/2·(a₁ + a₂).
    pub fn centre(self) -> [f64; 2] {
        self.grid().position_between([0.5 * (self.size - 1) as f64; 2])
    }

    /// (L − 1)/2·(a₂)_y, plus 10⁻⁶ so that rounding keeps the sites that lie on the circle.
    pub(super) fn disc_radius(self) -> f64 {
        self.centre()[1] + 1e-6
    }

    /// The columns of a row that lie within the shape.
    pub fn columns(self, y: usize) -> Range<i32> {
        if self.shape != Shape::Disc {
            return 0..self.size as i32;
        }
        let ([first_x, row_y], [centre_x, centre_y]) = (self.position(Site { x: 0, y }), self.centre());
        let half_chord = (self.disc_radius().powi(2) - (row_y - centre_y).powi(2)).max(0.0).sqrt();
        let middle = centre_x - first_x;
        (middle - half_chord).ceil() as i32..(middle + half_chord).floor() as i32 + 1
    }

    /// Whether the lattice and the shape put a spin there, which makes it a *place*. It may still be vacant.
    pub fn has_place_at(self, site: Site) -> bool {
        let x = site.x as i32;
        self.columns(site.y).contains(&x) && self.lattice.count_in_row(site.y as i32, x..x + 1) == 1
    }

    /// The sites that have a place for a spin.
    pub fn places(self) -> impl Iterator<Item = Site> {
        let in_row = move |y: usize| {
            let columns =
                self.columns(y).filter(move |&x| self.lattice.count_in_row(y as i32, x..x + 1) == 1);
            columns.map(move |x| Site { x: x as usize, y })
        };
        (0..self.size).flat_map(in_row)
    }

    /// N, without vacancies.
    pub fn place_count(self) -> usize {
        (0..self.size).map(|y| self.lattice.count_in_row(y as i32, self.columns(y))).sum()
    }

    /// A place at the middle of the cell, or next to it.
    pub fn middle(self) -> Site {
        let half = self.size / 2;
        let near = [(half, half), (half - 1, half), (half, half - 1)].map(|(x, y)| Site { x, y });
        near.into_iter().find(|&site| self.has_place_at(site)).unwrap_or(near[0])
    }

    /// What L must be a multiple of, for the lattice and its order to close round the torus.
    pub fn size_step(self) -> usize {
        match self.lattice {
            _ if !self.is_periodic() => 1,
            Lattice::Triangular => 1,
            Lattice::Square | Lattice::Kagome => 2,
            Lattice::Honeycomb => 3,
        }
    }

    /// The allowed sizes next to its own, the nearest first. Only its own, if that is allowed.
    pub fn fitting_sizes(self) -> Vec<usize> {
        let step = self.size_step();
        let mut sizes = vec![self.size - self.size % step, self.size.next_multiple_of(step)];
        sizes.dedup();
        sizes.retain(|size| (Self::MIN_SIZE..=Self::MAX_SIZE).contains(size));
        sizes.sort_by_key(|size| size.abs_diff(self.size));
        sizes
    }

    /// The edges of a period lie between sites, and a free shape has a margin.
    pub fn bounds(self) -> Bounds {
        let (size, grid, [x, y]) = (self.size as f64, self.grid(), self.centre());
        let about_centre = |half_width: f64, half_height: f64| {
            let margin = 0.7 + 0.01 * size;
            let [half_width, half_height] = [half_width + margin, half_height + margin];
            Bounds {
                corner: [x - half_width, y - half_height],
                extent: [2.0 * half_width, 2.0 * half_height],
            }
        };
        match self.shape {
            Shape::Periodic => Bounds {
                corner: [0.5 * (grid.shear() - 1.0), -0.5 * grid.row_height()],
                extent: [size, size * grid.row_height()],
            },
            Shape::Cell => about_centre(x, y),
            Shape::Disc => about_centre(y, y),
        }
    }

    /// The image of a place that lies within [`Self::bounds`], if there are images.
    pub fn within_bounds(self, [x, y]: [f64; 2]) -> [f64; 2] {
        if !self.is_periodic() {
            return [x, y];
        }
        let Bounds { corner, extent } = self.bounds();
        let periods_up = ((y - corner[1]) / extent[1]).floor();
        let x = x - periods_up * self.grid().shear() * extent[0];
        [corner[0] + (x - corner[0]).rem_euclid(extent[0]), y - periods_up * extent[1]]
    }
}

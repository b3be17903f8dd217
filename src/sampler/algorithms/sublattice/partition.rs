//! The split of the lattice into sublattices, and their spins in strips of eight columns.

use num_complex::Complex32;

use crate::{
    fourier::{Octet, WIDTH},
    model::{Geometry, Site, Spins, Torus, Vec2},
    sampler::trace::{SublatticeRecord, SublatticeSpin},
};

/// Sublattice a holds the sites whose (x, y) modulo the period is (a mod period, a div period).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partition {
    pub period: usize,
    /// n, the size of the torus over the period.
    pub side: usize,
    /// The rows and columns of a sublattice that the sample reaches.
    pub extent: usize,
    pub sample: Geometry,
}

impl Partition {
    /// The period must divide the size of the torus. One sublattice always does, but its λ is eight times as large.
    pub fn of(sample: Geometry) -> Self {
        let size = Torus::of(sample).geometry.size();
        let period = [2, 3].into_iter().find(|&period| size.is_multiple_of(period)).unwrap_or(1);
        Self { period, side: size / period, extent: sample.size().div_ceil(period), sample }
    }

    /// The number of sublattices.
    pub fn count(self) -> usize {
        self.period * self.period
    }

    pub fn first_site(self, sublattice: usize) -> Site {
        Site { x: sublattice % self.period, y: sublattice / self.period }
    }

    pub fn sublattice_of(self, site: Site) -> usize {
        site.y % self.period * self.period + site.x % self.period
    }

    /// The sublattice of the offsets that lead from `source` to `target`.
    #[inline]
    pub fn between(self, target: usize, source: usize) -> usize {
        let (target, source) = (self.first_site(target), self.first_site(source));
        self.sublattice_of(Site {
            x: target.x + self.period - source.x,
            y: target.y + self.period - source.y,
        })
    }

    /// The spins of one sublattice, strip after strip. Lanes past the last column hold zeros.
    pub fn gather(self, spins: &Spins, sublattice: usize) -> Vec<Octet> {
        let first = self.first_site(sublattice);
        let mut strips = vec![Octet::default(); self.extent.div_ceil(WIDTH) * self.extent];
        for (row, y) in (first.y..self.sample.size()).step_by(self.period).enumerate() {
            let members = spins.row(y)[first.x..].iter().step_by(self.period);
            for (column, spin) in members.enumerate() {
                strips[column / WIDTH * self.extent + row]
                    .set(column % WIDTH, Complex32::new(spin.x, spin.y));
            }
        }
        strips
    }

    /// The vector at a column and row of a sublattice that is laid out as by [`Self::gather`].
    #[inline]
    pub fn read(self, strips: &[Octet], column: usize, row: usize) -> Vec2 {
        let value = strips[column / WIDTH * self.extent + row].get(column % WIDTH);
        Vec2::new(value.re, value.im)
    }

    /// The whole sample, from the strips of all sublattices.
    pub fn scatter(self, sublattices: &[Vec<Octet>]) -> Spins {
        let mut spins = Spins::empty(self.sample);
        (0..self.sample.size()).for_each(|y| self.read_row(sublattices, y, spins.row_mut(y)));
        spins
    }

    /// Of a move of the sublattice of `site`, from the strips of its spins before and after, and of u.
    pub fn record(
        self,
        site: Site,
        strips: [&[Octet]; 3],
        lambda: f64,
        field_of_others: Vec2,
    ) -> SublatticeRecord {
        let Self { period, extent, .. } = self;
        let member = |index: usize| {
            let [spin, moved, auxiliary] =
                strips.map(|strips| self.read(strips, index % extent, index / extent));
            SublatticeSpin { spin, moved, auxiliary }
        };
        let inspected = member(site.y / period * extent + site.x / period);
        SublatticeRecord {
            period,
            lambda,
            field_of_others,
            inspected,
            members: (0..extent * extent).map(member).collect(),
        }
    }

    /// Copies row `y` of the sample out of the strips of all sublattices.
    pub fn read_row(self, sublattices: &[Vec<Octet>], y: usize, row: &mut [Vec2]) {
        for x in 0..self.period {
            let strips = &sublattices[self.sublattice_of(Site { x, y })];
            for (column, spin) in row[x..].iter_mut().step_by(self.period).enumerate() {
                *spin = self.read(strips, column, y / self.period);
            }
        }
    }
}

//! The split of the lattice into sublattices, and their spins in strips with a column in each lane.

use num_complex::Complex32;

use crate::{
    fourier::Complex,
    model::{Geometry, Site, Spins, Torus, Vec2},
    sampler::trace::{SublatticeRecord, SublatticeSpin},
    support::vector::Vector,
};

/// Spins are drawn at least this many at a time, since the last rounds of a draw leave most lanes empty.
const SITES_IN_BATCH: usize = 1024;
/// With fewer sites of a sublattice each, threads lose what they gain, by passing the plane between their caches.
const LEAST_SITES_FOR_THREAD: usize = 16_384;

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

    /// The lanes of the widest vectors that a band of n/2 waves fills nearly as well as narrower ones.
    pub fn most_lanes(self) -> usize {
        let waves = self.side.div_ceil(2);
        if 4 * waves.next_multiple_of(16) <= 5 * waves.next_multiple_of(8) { 16 } else { 8 }
    }

    /// The strips that one thread takes at a time.
    pub fn strips_in_batch<V: Vector>(self) -> usize {
        SITES_IN_BATCH.div_ceil(V::LEN * self.extent).min(self.extent.div_ceil(V::LEN))
    }

    /// How many of the `offered` threads are worth having.
    pub fn useful_threads(self, offered: usize) -> usize {
        offered.min(self.side.pow(2) / LEAST_SITES_FOR_THREAD)
    }

    /// The number of spins in each sublattice.
    pub fn spin_counts(self, spins: &Spins) -> Vec<usize> {
        let mut counts = vec![0; self.count()];
        for site in self.sample.sites().filter(|&site| spins.has_spin_at(site)) {
            counts[self.sublattice_of(site)] += 1;
        }
        counts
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
    pub fn gather<V: Vector>(self, simd: V::Set, spins: &Spins, sublattice: usize) -> Vec<Complex<V>> {
        let first = self.first_site(sublattice);
        let mut strips = vec![Complex::zero(simd); self.extent.div_ceil(V::LEN) * self.extent];
        for (row, y) in (first.y..self.sample.size()).step_by(self.period).enumerate() {
            let members = spins.row(y)[first.x..].iter().step_by(self.period);
            for (column, spin) in members.enumerate() {
                strips[column / V::LEN * self.extent + row]
                    .set(column % V::LEN, Complex32::new(spin.x, spin.y));
            }
        }
        strips
    }

    /// The vector at a column and row of a sublattice that is laid out as by [`Self::gather`].
    #[inline]
    pub fn read<V: Vector>(self, strips: &[Complex<V>], column: usize, row: usize) -> Vec2 {
        let value = strips[column / V::LEN * self.extent + row].get(column % V::LEN);
        Vec2::new(value.re, value.im)
    }

    /// The whole sample, from the strips of all sublattices.
    pub fn scatter<V: Vector>(self, sublattices: &[Vec<Complex<V>>]) -> Spins {
        let mut spins = Spins::empty(self.sample);
        (0..self.sample.size()).for_each(|y| self.read_row(sublattices, y, spins.row_mut(y)));
        spins
    }

    /// Of a move of the sublattice of `site`, from the strips of its spins before and after, and of u.
    pub fn record<V: Vector>(
        self,
        site: Site,
        strips: [&[Complex<V>]; 3],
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
    pub fn read_row<V: Vector>(self, sublattices: &[Vec<Complex<V>>], y: usize, row: &mut [Vec2]) {
        for x in 0..self.period {
            let strips = &sublattices[self.sublattice_of(Site { x, y })];
            for (column, spin) in row[x..].iter_mut().step_by(self.period).enumerate() {
                *spin = self.read(strips, column, y / self.period);
            }
        }
    }
}

//! The local order z with a rim of one site, so that loops over neighbours need not wrap and run in vectors.

use std::{f64::consts::TAU, ops::Range};

use num_complex::Complex64;

use super::{Geometry, Grid, Site, Spins};
use crate::support::simd::autovectorize;

/// A large lattice is taken in slabs of about so many sites, which need little memory.
const SITES_IN_SLAB: usize = 1 << 15;

/// Of some rows of the lattice.
pub struct OrderField {
    pub(super) geometry: Geometry,
    pub(super) rows: Range<usize>,
    /// The x and y parts of z, in rows of L + 2. The rim holds the neighbours, or zeros beyond a free edge.
    pub(super) parts: [Vec<f32>; 2],
}

/// Σ z·exp(−ik·x), for the x and the y part of z, and for the shortest non-zero wave vectors of one sign:
/// exp(−2πi·x/L), exp(−2πi·y/L), and on the triangular grid also their product.
#[derive(Default)]
pub struct LongestWaves([[Complex64; 3]; 2]);

impl LongestWaves {
    /// |Σ z·exp(−ik·x)|², averaged over the waves of both signs.
    pub fn power(&self, grid: Grid) -> f64 {
        let waves = grid.bonds().len();
        // The mean over ±k is the sum of the powers of the two real parts of z.
        let power_of = |part: &[Complex64; 3]| part[..waves].iter().map(Complex64::norm_sqr).sum::<f64>();
        self.0.iter().map(power_of).sum::<f64>() / waves as f64
    }
}

impl OrderField {
    pub fn in_slabs(spins: &Spins) -> impl Iterator<Item = Self> {
        let size = spins.geometry().size();
        let height = SITES_IN_SLAB.div_ceil(size);
        (0..size).step_by(height).map(move |first| Self::of(spins, first..size.min(first + height)))
    }

    fn of(spins: &Spins, rows: Range<usize>) -> Self {
        let (geometry, size) = (spins.geometry(), spins.geometry().size());
        let width = size + 2;
        let mut parts = [(); 2].map(|()| vec![0.0; width * (rows.len() + 2)]);
        let [xs, ys] = &mut parts;
        for (y, (xs, ys)) in (rows.start as i32 - 1..).zip(xs.chunks_mut(width).zip(ys.chunks_mut(width))) {
            if !geometry.is_periodic() && !(0..size as i32).contains(&y) {
                continue;
            }
            let y = geometry.wrap(y);
            let places = xs[1..].iter_mut().zip(&mut ys[1..]).zip(spins.row(y));
            if geometry.pattern.is_ferromagnet() {
                places.for_each(|((re, im), z)| (*re, *im) = (z.x, z.y));
            } else {
                for (x, ((re, im), &spin)) in places.enumerate() {
                    let z = geometry.pattern.order(Site { x, y }, spin);
                    (*re, *im) = (z.x, z.y);
                }
            }
            for row in [xs, ys].into_iter().filter(|_| geometry.is_periodic()) {
                (row[0], row[size + 1]) = (row[size], row[1]);
            }
        }
        Self { geometry, rows, parts }
    }

    pub(super) fn index(&self, site: Site) -> usize {
        (site.y - self.rows.start + 1) * (self.geometry.size() + 2) + site.x + 1
    }

    /// Adds the terms of these rows.
    pub fn add_to(&self, waves: &mut LongestWaves) {
        let size = self.geometry.size();
        let step = Complex64::cis(-TAU / size as f64);
        let phases: Vec<_> =
            std::iter::successors(Some(Complex64::ONE), |phase| Some(phase * step)).take(size).collect();
        for (part, amplitudes) in self.parts.iter().zip(&mut waves.0) {
            // Down each column: the plain sum, and those with the cosine and the sine of the wave along y.
            let mut sums = vec![0.0; 3 * size];
            let (plain, waved) = sums.split_at_mut(size);
            let (re, im) = waved.split_at_mut(size);
            autovectorize!(for (y, phase) in self.rows.clone().zip(&phases[self.rows.start..]) {
                let row = &part[self.index(Site { x: 0, y })..][..size];
                for (((plain, re), im), &value) in plain.iter_mut().zip(&mut *re).zip(&mut *im).zip(row) {
                    *plain += f64::from(value);
                    *re += f64::from(value) * phase.re;
                    *im += f64::from(value) * phase.im;
                }
            });
            for (x, phase) in phases.iter().enumerate() {
                let along_y = Complex64::new(re[x], im[x]);
                *amplitudes = [
                    amplitudes[0] + plain[x] * phase,
                    amplitudes[1] + along_y,
                    amplitudes[2] + along_y * phase,
                ];
            }
        }
    }
}

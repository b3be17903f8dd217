//! The local order z with a rim of one site, so that loops over neighbours need not wrap and run in vectors.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Geometry, Grid, Site, Spins};
use crate::support::simd::autovectorize;

pub struct OrderField {
    pub(super) geometry: Geometry,
    /// The x and y parts of z, in rows of L + 2. The rim holds the periodic images, or zeros.
    pub(super) parts: [Vec<f32>; 2],
}

impl OrderField {
    pub fn of(spins: &Spins) -> Self {
        let (geometry, size) = (spins.geometry(), spins.geometry().size());
        let width = size + 2;
        let mut parts = [vec![0.0; width * width], vec![0.0; width * width]];
        let ordered = (!geometry.pattern.is_ferromagnet()).then(|| spins.order_field());
        let [xs, ys] = &mut parts;
        for (y, row) in ordered.as_deref().unwrap_or(spins.as_slice()).chunks(size).enumerate() {
            let first = (y + 1) * width + 1;
            for ((x, y), z) in xs[first..].iter_mut().zip(&mut ys[first..]).zip(row) {
                (*x, *y) = (z.x, z.y);
            }
        }
        for part in parts.iter_mut().filter(|_| geometry.is_periodic()) {
            part.chunks_mut(width).for_each(|row| (row[0], row[size + 1]) = (row[size], row[1]));
            part.copy_within(size * width..(size + 1) * width, 0);
            part.copy_within(width..2 * width, (size + 1) * width);
        }
        Self { geometry, parts }
    }

    pub(super) fn index(&self, site: Site) -> usize {
        (site.y + 1) * (self.geometry.size() + 2) + site.x + 1
    }

    /// |Σ z·exp(−ik·x)|², averaged over the shortest non-zero wave vectors of both signs.
    pub fn power_of_longest_waves(&self) -> f64 {
        let size = self.geometry.size();
        let step = Complex64::cis(-TAU / size as f64);
        let phases: Vec<_> =
            std::iter::successors(Some(Complex64::ONE), |phase| Some(phase * step)).take(size).collect();
        // The waves are exp(−2πi·x/L) and exp(−2πi·y/L), and on the triangular grid also their product.
        let waves = if self.geometry.grid() == Grid::Triangular { 3 } else { 2 };
        // The mean over ±k is the sum of the powers of the two real parts of z.
        let mut power = 0.0;
        for part in &self.parts {
            // Down each column: the plain sum, and those with the cosine and the sine of the wave along y.
            let mut sums = vec![0.0; 3 * size];
            let (plain, waved) = sums.split_at_mut(size);
            let (re, im) = waved.split_at_mut(size);
            autovectorize!(for (y, phase) in phases.iter().enumerate() {
                let row = &part[self.index(Site { x: 0, y })..][..size];
                for (((plain, re), im), &value) in plain.iter_mut().zip(&mut *re).zip(&mut *im).zip(row) {
                    *plain += f64::from(value);
                    *re += f64::from(value) * phase.re;
                    *im += f64::from(value) * phase.im;
                }
            });
            let mut amplitudes = [Complex64::ZERO; 3];
            for (x, phase) in phases.iter().enumerate() {
                let along_y = Complex64::new(re[x], im[x]);
                amplitudes = [
                    amplitudes[0] + plain[x] * phase,
                    amplitudes[1] + along_y,
                    amplitudes[2] + along_y * phase,
                ];
            }
            power += amplitudes[..waves].iter().map(Complex64::norm_sqr).sum::<f64>();
        }
        power / waves as f64
    }
}

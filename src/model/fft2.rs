//! The two-dimensional FFT of an L×L array.

use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::{Geometry, Offset, Site, Spins, Tensor, Vec2};

/// A plan with its working array. Real space is indexed `[y][x]` and Fourier space `[kx][ky]`,
/// which saves a transposition each way.
pub struct Fft2 {
    geometry: Geometry,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    scratch: Vec<Complex64>,
    pub values: Vec<Complex64>,
}

impl Fft2 {
    pub fn new(geometry: Geometry) -> Self {
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(geometry.size());
        let inverse = planner.plan_fft_inverse(geometry.size());
        let scratch = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Self {
            geometry,
            forward,
            inverse,
            scratch: vec![Complex64::ZERO; scratch],
            values: vec![Complex64::ZERO; geometry.site_count()],
        }
    }

    /// Fills the array with s(k), the transform of s = S_x + i·S_y. Spins of a smaller size lie in its corner.
    pub fn transform_spins(&mut self, spins: &Spins) {
        self.transform_vectors(spins, |_, spin| spin);
    }

    /// The same for any vector that follows from a site and its spin.
    pub fn transform_vectors(&mut self, spins: &Spins, vector: impl Fn(Site, Vec2) -> Vec2) {
        let size = spins.geometry().size();
        let (rows, beyond) = self.values.split_at_mut(size * self.geometry.size());
        for (y, row) in rows.chunks_mut(self.geometry.size()).enumerate() {
            for (x, (slot, &spin)) in row.iter_mut().zip(spins.row(y)).enumerate() {
                let vector = vector(Site { x, y }, spin);
                *slot = Complex64::new(vector.x.into(), vector.y.into());
            }
            row[size..].fill(Complex64::ZERO);
        }
        beyond.fill(Complex64::ZERO);
        self.both_axes(&*Arc::clone(&self.forward));
    }

    /// The same for one number at each site of a sample of this `size`.
    pub fn transform_scalars(&mut self, size: usize, value_at: impl Fn(Site) -> f64) {
        self.values.fill(Complex64::ZERO);
        for (y, row) in self.values.chunks_mut(self.geometry.size()).take(size).enumerate() {
            row[..size].iter_mut().enumerate().for_each(|(x, slot)| slot.re = value_at(Site { x, y }));
        }
        self.both_axes(&*Arc::clone(&self.forward));
    }

    /// D(k) of a coupling that is even in the offset, which makes each entry real.
    pub fn transform_coupling(&mut self, coupling: impl Fn(Offset) -> Tensor) -> Vec<Tensor> {
        let geometry = self.geometry;
        self.transform(geometry.offsets().map(&coupling).map(|d| Complex64::new(d.xx, d.yy)));
        let mut spectrum: Vec<_> =
            self.values.iter().map(|d| Tensor { xx: d.re, xy: 0.0, yy: d.im }).collect();
        self.transform(geometry.offsets().map(&coupling).map(|d| d.xy.into()));
        for (tensor, xy) in spectrum.iter_mut().zip(&self.values) {
            tensor.xy = xy.re;
        }
        spectrum
    }

    /// Back to real space, without the factor 1/N.
    pub fn invert(&mut self) {
        self.both_axes(&*Arc::clone(&self.inverse));
    }

    /// Calls `visit` once for each pair of indices of k and −k. Where k = −k, they are equal.
    #[inline]
    pub fn for_opposite_pairs(geometry: Geometry, mut visit: impl FnMut(usize, usize)) {
        let size = geometry.size();
        for row in 0..=size / 2 {
            let opposite_row = (size - row) % size;
            let columns = if row == opposite_row { size / 2 + 1 } else { size };
            visit(row * size, opposite_row * size);
            for column in 1..columns {
                visit(row * size + column, opposite_row * size + size - column);
            }
        }
    }

    fn transform(&mut self, values: impl Iterator<Item = Complex64>) {
        self.values.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        self.both_axes(&*Arc::clone(&self.forward));
    }

    fn both_axes(&mut self, fft: &dyn Fft<f64>) {
        fft.process_with_scratch(&mut self.values, &mut self.scratch);
        transpose(&mut self.values, self.geometry.size());
        fft.process_with_scratch(&mut self.values, &mut self.scratch);
    }
}

/// In place, by tiles as wide as a cache line.
fn transpose(values: &mut [Complex64], size: usize) {
    const TILE: usize = 4;
    let tiled = size - size % TILE;
    for top in (0..tiled).step_by(TILE) {
        for left in (top..tiled).step_by(TILE) {
            let read = |row: usize, column: usize| -> [[Complex64; TILE]; TILE] {
                std::array::from_fn(|i| {
                    let line = &values[(row + i) * size + column..][..TILE];
                    std::array::from_fn(|j| line[j])
                })
            };
            let (upper, lower) = (read(top, left), read(left, top));
            for i in 0..TILE {
                values[(top + i) * size + left..][..TILE].copy_from_slice(&lower.map(|row| row[i]));
                values[(left + i) * size + top..][..TILE].copy_from_slice(&upper.map(|row| row[i]));
            }
        }
    }
    for row in tiled..size {
        for column in 0..row {
            values.swap(row * size + column, column * size + row);
        }
    }
}

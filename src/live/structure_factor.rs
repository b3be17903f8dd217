//! The spin structure factor S(k) = |Σ S_i·exp(−ik·r_i)|²/N, averaged, as a picture of the zone.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use crate::{
    figure::{Axis, ColourMap},
    model::{Fft2, Grid, Offset, Spins},
};

/// Later samples replace earlier ones with this weight at least, so that the average keeps up.
const LEAST_WEIGHT: f32 = 0.02;

/// S(k) on a square of wave vectors, from the top left; `None` outside the first Brillouin zone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StructureImage {
    pub values: Vec<Option<f32>>,
}

impl StructureImage {
    /// Odd, so that one pixel is k = 0 at any L.
    const SIDE: usize = 129;
    /// The corners of the zone lie at 4π/3.
    pub const REACH: f64 = TAU * 2.0 / 3.0;

    /// The scale is fixed, so that one sees the peak grow. Spins that are independent give 1.
    pub fn colour_map(&self) -> ColourMap {
        let scale = Axis::logarithmic("S(k)").spanning(0.05, 100.0);
        ColourMap { reach: Self::REACH, values: self.values.clone(), scale }
    }

    fn wave_vector(pixel: usize) -> [f64; 2] {
        let along = |index: usize| Self::REACH * (2.0 * (index as f64 + 0.5) / Self::SIDE as f64 - 1.0);
        [along(pixel % Self::SIDE), -along(pixel / Self::SIDE)]
    }
}

pub struct StructureFactor {
    fft: Fft2,
    /// For each pixel, where the transform has k and −k.
    indices: Vec<Option<[usize; 2]>>,
    means: Vec<f32>,
    samples: u32,
}

impl StructureFactor {
    pub fn new(spins: &Spins) -> Self {
        let geometry = spins.geometry();
        let index = |pixel| {
            let [kx, ky] = StructureImage::wave_vector(pixel);
            let (grid, height) = (geometry.grid(), geometry.grid().row_height());
            let is_inside = match grid {
                // A hexagon, whose sides lie 2π/√3 from its centre.
                Grid::Triangular => ky.abs().max(height * kx.abs() + 0.5 * ky.abs()) <= PI / height,
                // With a rim, since the peaks of the stripes lie on its sides.
                Grid::Square => kx.abs().max(ky.abs()) <= 1.08 * PI,
            };
            let [u, v] = [kx, grid.shear() * kx + height * ky]
                .map(|phase| (phase / TAU * geometry.size() as f64).round() as i32);
            let index = |v, u| geometry.offset_index(Offset::new(v, u));
            is_inside.then(|| [index(v, u), index(-v, -u)])
        };
        let indices: Vec<_> = (0..StructureImage::SIDE.pow(2)).map(index).collect();
        Self { fft: Fft2::new(geometry), means: vec![0.0; indices.len()], indices, samples: 0 }
    }

    pub fn restart_average(&mut self) {
        self.samples = 0;
    }

    pub fn add(&mut self, spins: &Spins) -> StructureImage {
        self.fft.transform_spins(spins);
        self.samples = self.samples.saturating_add(1);
        let weight = LEAST_WEIGHT.max(1.0 / self.samples as f32);
        let (s, count) = (&self.fft.values, spins.count() as f64);
        let update = |(mean, indices): (&mut f32, &Option<[usize; 2]>)| {
            // With s = S_x + i·S_y, |Ŝ_x|² + |Ŝ_y|² = (|s(k)|² + |s(−k)|²)/2.
            let [plus, minus] = (*indices)?;
            *mean += weight * ((0.5 * (s[plus].norm_sqr() + s[minus].norm_sqr()) / count) as f32 - *mean);
            Some(*mean)
        };
        StructureImage { values: self.means.iter_mut().zip(&self.indices).map(update).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Geometry, Vec2};

    #[test]
    fn a_spiral_peaks_at_its_wave_vector_with_half_the_weight() {
        // k·a₁ = 2π·3/16 and k·a₂ = 2π·5/16.
        let k = [TAU * 3.0 / 16.0, TAU * 3.5 / 16.0 / Grid::Triangular.row_height()];
        let spins = Spins::from_fn(Geometry::triangular(16), |site| {
            Vec2::from_angle(TAU * (3 * site.x + 5 * site.y) as f64 / 16.0)
        });
        let image = StructureFactor::new(&spins).add(&spins);
        let bright: Vec<_> =
            (0..image.values.len()).filter(|&pixel| image.values[pixel] > Some(1.0)).collect();
        assert!(!bright.is_empty());
        for pixel in bright {
            let [kx, ky] = StructureImage::wave_vector(pixel);
            assert!([1.0, -1.0].iter().any(|sign| (kx - sign * k[0]).hypot(ky - sign * k[1]) < 0.4));
            assert!((image.values[pixel].unwrap() - 128.0).abs() < 1e-3);
        }
    }
}

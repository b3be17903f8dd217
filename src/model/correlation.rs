//! The correlation function G(r) of one state, by FFT.

use super::{Fft2, Offset, Spins, Torus, Vec2};

impl Spins {
    /// The mean of Re z*(x)·z(x + r) over all pairs of spins r apart along an axis of the grid, for r from 0 to L/2. It is
    /// 0 where there is no such pair. `fft` is of the sample's torus.
    pub fn correlation_function(&self, fft: &mut Fft2) -> Vec<f64> {
        let geometry = self.geometry();
        let (torus, axes) = (Torus::of(geometry).geometry, geometry.grid().bonds());
        let distances = 0..=geometry.size() as i32 / 2;
        // The sum over pairs is the inverse transform of the power spectrum.
        let sums_over_pairs = |fft: &mut Fft2| -> Vec<f64> {
            fft.values.iter_mut().for_each(|value| *value = value.norm_sqr().into());
            fft.invert();
            let along =
                |axis: &Offset, r| fft.values[torus.offset_index(Offset::new(r * axis.dx, r * axis.dy))].re;
            distances
                .clone()
                .map(|r| axes.iter().map(|axis| along(axis, r)).sum::<f64>() / torus.site_count() as f64)
                .collect()
        };
        fft.transform_vectors(self, |site, spin| geometry.pattern.order(site, spin));
        let sums = sums_over_pairs(fft);
        let pairs = if self.count() == torus.site_count() {
            vec![(axes.len() * torus.site_count()) as f64; sums.len()]
        } else {
            fft.transform_vectors(self, |_, spin| Vec2::new(f32::from(spin != Vec2::ZERO), 0.0));
            sums_over_pairs(fft)
        };
        let mean = |(sum, pairs): (&f64, f64)| if pairs < 0.5 { 0.0 } else { sum / pairs.round() };
        // G(0) would differ from 1 by the rounding of the spins.
        std::iter::once(1.0).chain(sums.iter().zip(pairs).map(mean).skip(1)).collect()
    }
}

//! The total energy by FFT, in double precision.

use super::{Couplings, Fft2, Geometry, Spins, Torus};

pub struct EnergyMeter {
    fft: Fft2,
}

impl EnergyMeter {
    pub fn new(geometry: Geometry) -> Self {
        Self { fft: Fft2::new(Torus::of(geometry).geometry) }
    }

    /// The energy per spin and the mean spin (m_x, m_y).
    pub fn measure(&mut self, couplings: &Couplings, spins: &Spins) -> (f64, [f64; 2]) {
        let (torus, count) = (Torus::of(spins.geometry()).geometry, spins.count() as f64);
        self.fft.transform_spins(spins);
        let (s, spectrum) = (&self.fft.values, &couplings.dipolar.spectrum);

        // Σ_i S_i·H_i = the mean over k of Re s(k)*·H(k), by Parseval.
        let mut sum = 0.0;
        Fft2::for_opposite_pairs(torus, |k, minus_k| {
            let (d, plus, minus) = (spectrum[k], s[k], s[minus_k]);
            let cross = plus * minus;
            let both = 0.5 * (d.xx + d.yy) * (plus.norm_sqr() + minus.norm_sqr())
                + (d.xx - d.yy) * cross.re
                + 2.0 * d.xy * cross.im;
            sum += if k == minus_k { 0.5 * both } else { both };
        });

        let mean = [s[0].re / count, s[0].im / count];
        let zeeman = couplings.field[0] * mean[0] + couplings.field[1] * mean[1];
        let exchange = if couplings.exchange == 0.0 { 0.0 } else { couplings.exchange * bond_sum(spins) };
        (-0.5 * sum / (torus.site_count() as f64 * count) - exchange / count - zeeman, mean)
    }
}

/// Σ S_i·S_j over nearest-neighbour bonds, each once.
fn bond_sum(spins: &Spins) -> f64 {
    let geometry = spins.geometry();
    let bonds_of = |site| -> f64 {
        let neighbours = geometry.grid().bonds().iter().filter_map(|&bond| geometry.shifted(site, bond));
        neighbours.map(|neighbour| f64::from(spins[site].dot(spins[neighbour]))).sum()
    };
    geometry.sites().map(bonds_of).sum()
}

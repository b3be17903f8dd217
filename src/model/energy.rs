//! The total energy in double precision, with its dipolar part by FFT.

use super::{Couplings, Fft2, Geometry, Spins, Tensor, Torus};

pub struct EnergyMeter {
    /// Of the torus. It holds nothing from one measurement to the next.
    pub fft: Fft2,
}

impl EnergyMeter {
    pub fn new(geometry: Geometry) -> Self {
        Self { fft: Fft2::new(Torus::of(geometry).geometry) }
    }

    /// The energy per spin and the mean spin (m_x, m_y).
    pub fn measure(&mut self, couplings: &Couplings, spins: &Spins) -> (f64, [f64; 2]) {
        let count = spins.count() as f64;
        let (dipolar, total) = match couplings.dipolar_spectrum() {
            Some(spectrum) => self.dipolar_energy_and_total_spin(spectrum, spins, count),
            None => (0.0, total_spin(spins)),
        };
        let mean = total.map(|part| part / count);
        let zeeman = couplings.field[0] * mean[0] + couplings.field[1] * mean[1];
        let bonds = spins.geometry().grid().bonds().iter().map(|&bond| spins.bond_sums(bond)[0]);
        let exchange = if couplings.exchange == 0.0 { 0.0 } else { couplings.exchange * bonds.sum::<f64>() };
        (couplings.strength * dipolar - exchange / count - zeeman, mean)
    }

    /// The energy is per spin, and for g = 1.
    fn dipolar_energy_and_total_spin(
        &mut self,
        spectrum: &[Tensor],
        spins: &Spins,
        count: f64,
    ) -> (f64, [f64; 2]) {
        self.fft.transform_spins(spins);
        let (torus, s) = (Torus::of(spins.geometry()).geometry, &self.fft.values);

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
        (-0.5 * sum / (torus.site_count() as f64 * count), [s[0].re, s[0].im])
    }
}

fn total_spin(spins: &Spins) -> [f64; 2] {
    spins.as_slice().iter().fold([0.0; 2], |[x, y], spin| [x + f64::from(spin.x), y + f64::from(spin.y)])
}

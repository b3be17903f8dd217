//! The field of the whole lattice on one row, from the Fourier transforms of the rows.
//!
//! Rows are transformed in their true horizontal coordinate X, which on the triangular grid is x + y/2. Mirror
//! symmetry then makes every coupling real. With u = Ŝ_x and v = i·Ŝ_y at wave number k, and ± for the rows y ± Δy,
//!
//! ```text
//!   Ĥ_x = Σ_Δy  a·(u₊ + u₋) + c·(v₊ − v₋)        a = Σ_Δx D_xx·cos kX      c = Σ_Δx D_xy·sin kX
//! i·Ĥ_y = Σ_Δy  b·(v₊ + v₋) − c·(u₊ − u₋)        b = Σ_Δx D_yy·cos kX
//! ```
//!
//! The terms fall as exp(−|k|·Δy·√3/2), so most wave numbers need only a few rows.

use std::{f64::consts::PI, sync::Arc};

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};
use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use super::row_wise::RowConvolution;
use crate::{
    model::{Couplings, Geometry, NearBox, Offset, Vec2},
    support::simd::{LANES, Lanes, load_at},
};

/// Complex numbers in a vector, and so wave numbers in a band.
const BAND: usize = LANES / 2;
/// Couplings under this are below single-precision rounding, and are dropped.
const NEGLIGIBLE: f32 = 1e-7;

/// Eight neighbouring wave numbers k ≥ 0.
struct Band {
    /// [a, b, c] for Δy = 0, 1, … as far as they matter, with the factor 1/2L of the transforms.
    couplings: Vec<[[f32; BAND]; 3]>,
    /// [u, v] of each row y at y and at y + L, so that sums need not wrap.
    rows: Vec<[Lanes; 2]>,
}

pub struct Spectral {
    level: Level,
    size: usize,
    bands: Vec<Band>,
    /// The [`shear_phase`], by row and then by band.
    shear: Vec<Lanes>,
    /// Its change from row y to row y + L, which is (−1)^m on the triangular grid.
    signs: Lanes,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// One row's transform, with a band of padding on each side: wave number m is at `BAND + m`.
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Spectral {
    pub fn new(level: Level, couplings: &Couplings, near: NearBox) -> Self {
        let size = couplings.torus().size();
        let bands = bands(couplings, near);
        let shear = (0..size)
            .flat_map(|y| (0..bands.len()).map(move |band| (y, band)))
            .map(|(y, band)| {
                let phase = |i| shear_phase(couplings.torus(), band * BAND + i, y);
                bytemuck::cast(std::array::from_fn::<_, BAND, _>(|i| {
                    Vec2::new(phase(i).re as f32, phase(i).im as f32)
                }))
            })
            .collect();
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let scratch = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Self {
            level,
            size,
            bands,
            shear,
            signs: Lanes(std::array::from_fn(|lane| {
                shear_phase(couplings.torus(), lane / 2, size).re as f32
            })),
            forward,
            inverse,
            spectrum: vec![Complex32::ZERO; size + 2 * BAND],
            scratch: vec![Complex32::ZERO; scratch],
        }
    }

    /// Splits s(k) and s(−k) into u and v, shears them, and files them under row `y`.
    #[inline(always)]
    fn store_row<S: Simd>(&mut self, simd: S, y: usize) {
        let (size, spectrum): (_, &[f32]) = (self.size, cast_slice(&self.spectrum));
        let shears = &self.shear[y * self.bands.len()..];
        for (index, (band, shear)) in self.bands.iter_mut().zip(shears).enumerate() {
            let plus = load_at(simd, spectrum, 2 * (BAND + index * BAND));
            let minus = mirrored(load_at(simd, spectrum, 2 * (size + 1 - index * BAND)));
            for (component, value) in [plus + minus, plus - minus].into_iter().enumerate() {
                let sheared = times(value, shear.load(simd));
                band.rows[y][component].store(sheared);
                band.rows[y + size][component].store(sheared * self.signs.load(simd));
            }
        }
    }

    /// Sums over rows, and puts H(k) = Ĥ_x + i·Ĥ_y and H(−k) in the spectrum.
    #[inline(always)]
    fn sum_rows<S: Simd>(&mut self, simd: S, y: usize) {
        let (size, spectrum): (_, &mut [f32]) = (self.size, cast_slice_mut(&mut self.spectrum));
        let shears = &self.shear[y * self.bands.len()..];
        // Read the copy of this row that has L/2 rows on both sides.
        let centre = if y < size / 2 { y + size } else { y };
        for (index, (band, shear)) in self.bands.iter().zip(shears).enumerate() {
            let (above, below) = (&band.rows[centre..], band.rows[..=centre].iter().rev());
            let mut sums = [f32x16::splat(simd, 0.0); 4];
            for (([a, b, c], [u_above, v_above]), [u_below, v_below]) in
                band.couplings.iter().zip(above).zip(below)
            {
                let (u_above, v_above) = (u_above.load(simd), v_above.load(simd));
                let (u_below, v_below) = (u_below.load(simd), v_below.load(simd));
                let (a, b, c) = (doubled(simd, a), doubled(simd, b), doubled(simd, c));
                sums[0] = a.mul_add(u_above + u_below, sums[0]);
                sums[1] = c.mul_add(v_above - v_below, sums[1]);
                sums[2] = b.mul_add(v_above + v_below, sums[2]);
                sums[3] = c.mul_add(u_below - u_above, sums[3]);
            }
            let mut unshear = conjugate(shear.load(simd));
            if centre != y {
                unshear *= self.signs.load(simd);
            }
            let (hx, ihy) = (sums[0] + sums[1], sums[2] + sums[3]);
            let (plus, minus) = (times(hx + ihy, unshear), mirrored(times(hx - ihy, unshear)));
            let first = index * BAND;
            // The last band may reach past k = π, where the two halves of the spectrum meet.
            let floats = 2 * BAND.min(size / 2 + 1 - first);
            let (plus_at, minus_end) = (2 * (BAND + first), 2 * (BAND + size + 1 - first));
            if floats == LANES {
                plus.store_slice(&mut spectrum[plus_at..][..LANES]);
                minus.store_slice(&mut spectrum[minus_end - LANES..minus_end]);
            } else {
                spectrum[plus_at..][..floats].copy_from_slice(&plus.as_slice()[..floats]);
                spectrum[minus_end - floats..minus_end].copy_from_slice(&minus.as_slice()[LANES - floats..]);
            }
        }
    }
}

impl RowConvolution for Spectral {
    fn field_of_row(&mut self, y: usize, field: &mut [Vec2]) {
        dispatch!(self.level, simd => self.sum_rows(simd, y));
        let row = &mut self.spectrum[BAND..][..self.size];
        self.inverse.process_with_scratch(row, &mut self.scratch);
        field[..self.size].copy_from_slice(cast_slice(row));
    }

    fn set_row(&mut self, y: usize, spins: &[Vec2]) {
        let row = &mut self.spectrum[BAND..][..self.size];
        row.copy_from_slice(cast_slice(spins));
        self.forward.process_with_scratch(row, &mut self.scratch);
        self.spectrum[BAND + self.size] = self.spectrum[BAND];
        dispatch!(self.level, simd => self.store_row(simd, y));
    }

    fn terms_per_row(&self) -> u64 {
        let rows_at = |m: usize| {
            let pairs = self.bands[m.min(self.size - m) / BAND].couplings.len();
            (2 * pairs).saturating_sub(1).min(self.size) as u64
        };
        (0..self.size).map(rows_at).sum()
    }
}

/// exp(−ik·X) of the first site of row y, at k = 2πm/L.
fn shear_phase(torus: Geometry, m: usize, y: usize) -> Complex64 {
    let half_steps = torus.grid().half_steps() as usize * y;
    Complex64::cis(-PI * ((m * half_steps) % (2 * torus.size())) as f64 / torus.size() as f64)
}

fn bands(couplings: &Couplings, near: NearBox) -> Vec<Band> {
    let size = couplings.torus().size();
    let fft = FftPlanner::new().plan_fft_forward(size);
    let empty = |_| Band { couplings: Vec::new(), rows: vec![Default::default(); 2 * size] };
    let mut bands: Vec<_> = (0..=size / 2 / BAND).map(empty).collect();
    for dy in 0..=(size / 2).min(couplings.geometry().size() - 1) {
        let row: Vec<_> =
            (0..size).map(|dx| couplings.within(near, Offset::new(dx as i32, dy as i32))).collect();
        // The transform of D_xx is real and that of D_xy imaginary, so the two share an FFT.
        let mut ac: Vec<_> = row.iter().map(|d| Complex64::from(d.xx + d.xy)).collect();
        let mut b: Vec<_> = row.iter().map(|d| Complex64::from(d.yy)).collect();
        fft.process(&mut ac);
        fft.process(&mut b);
        // At Δy = 0 and L/2 the rows above and below are the same row.
        let weight = if (2 * dy) % size == 0 { 0.25 } else { 0.5 } / size as f64;
        bands.iter_mut().for_each(|band| band.couplings.push(Default::default()));
        for m in 0..=size / 2 {
            let phase = shear_phase(couplings.torus(), m, dy);
            let values = [(ac[m] * phase).re, (b[m] * phase).re, -(ac[m] * phase).im];
            for (lanes, value) in bands[m / BAND].couplings[dy].iter_mut().zip(values) {
                lanes[m % BAND] = (value * weight) as f32;
            }
        }
    }
    for band in &mut bands {
        let matters = |entry: &f32| entry.abs() * 2.0 * size as f32 >= NEGLIGIBLE;
        let last = band.couplings.iter().rposition(|abc| abc.as_flattened().iter().any(matters));
        band.couplings.truncate(last.map_or(0, |dy| dy + 1));
        band.couplings.shrink_to_fit();
    }
    bands
}

/// Each value for both parts of a complex number. Storing them once keeps a small lattice in L1.
#[inline(always)]
fn doubled<S: Simd>(simd: S, values: &[f32; BAND]) -> f32x16<S> {
    let values = fearless_simd::f32x8::load_array_ref(simd, values);
    let (low, high) = values.interleave(values);
    low.combine(high)
}

#[inline(always)]
fn conjugate<S: Simd>(z: f32x16<S>) -> f32x16<S> {
    z * f32x16::from_fn(z.simd, |lane| if lane & 1 == 0 { 1.0 } else { -1.0 })
}

/// The conjugates in reverse order, which takes a band of k to its band of −k.
#[inline(always)]
fn mirrored<S: Simd>(z: f32x16<S>) -> f32x16<S> {
    conjugate(z.bitcast::<fearless_simd::f64x8<S>>().reverse().bitcast())
}

/// The product of eight pairs of complex numbers.
#[inline(always)]
fn times<S: Simd>(z: f32x16<S>, w: f32x16<S>) -> f32x16<S> {
    let ((z_re, z_im), (w_re, w_im)) = (z.deinterleave(z), w.deinterleave(w));
    (z_re * w_re - z_im * w_im).zip_low(z_re * w_im + z_im * w_re)
}

//! The transform of an n×n plane of two-component vectors, in parts that threads can share.
//!
//! The plane is kept in *strips*, with a column in each lane, and is transformed along y strip by strip.
//! Its spectrum is kept in *bands*, and is transformed along x band by band. Each part writes only to itself.
//!
//! With the right [`Plane::phases`] the transform keeps lengths and angles: the real and imaginary parts
//! of the modes are orthonormal coordinates. So white noise stays white, and energies are plain sums.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

use super::{
    Complex, Slot,
    column::{ColumnFft, single},
    direct::{self, Direct},
    transpose::{IN_ORDER, Rows, transpose},
    waves::Layout,
};
use crate::support::vector::Vector;

/// The transforms of the x and y components, with a wave vector in each lane.
#[derive(Clone, Copy, Debug)]
pub struct Modes<V> {
    pub x: Complex<V>,
    pub y: Complex<V>,
}

impl<V: Vector> Modes<V> {
    /// From P = s(k) in place of x, and M = i·s(−k)* in place of y: X = (P − i·M)·phase and Y = (M − i·P)·phase.
    #[inline(always)]
    fn separated(self, phase: Complex<V>) -> Self {
        Self { x: (self.x - self.y.times_i()) * phase, y: (self.y - self.x.times_i()) * phase }
    }

    /// The transpose of [`Self::separated`], which is how [`Plane::inverse_band`] takes modes.
    #[inline(always)]
    pub fn joined(self, phase: Complex<V>) -> Self {
        Self { x: (self.x + self.y.times_i()) * phase.conj(), y: (self.y + self.x.times_i()) * phase.conj() }
    }
}

/// The [`Modes`] of each row of one band. It is transformed in place, so at times it holds P and M, by k_x or by x.
#[derive(Clone)]
pub struct Spectrum<V> {
    pub x: Vec<Complex<V>>,
    pub y: Vec<Complex<V>>,
}

/// Some rows of a [`Spectrum`]. Where several have one length, one bounds check serves for all.
pub struct SpectrumRows<'a, V> {
    x: &'a mut [Complex<V>],
    y: &'a mut [Complex<V>],
}

impl<V> Spectrum<V> {
    #[inline(always)]
    pub fn first_rows(&mut self, count: usize) -> SpectrumRows<'_, V> {
        SpectrumRows { x: &mut self.x[..count], y: &mut self.y[..count] }
    }
}

impl<V: Copy> SpectrumRows<'_, V> {
    #[inline(always)]
    pub fn get(&self, row: usize) -> Modes<V> {
        Modes { x: self.x[row], y: self.y[row] }
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, modes: Modes<V>) {
        Modes { x: self.x[row], y: self.y[row] } = modes;
    }
}

pub struct Plane<V: Vector> {
    pub simd: V::Set,
    side: usize,
    strip_count: usize,
    fft: ColumnFft,
    layout: Layout,
    /// For a very small plane, in place of the FFTs.
    direct: Option<Direct<V>>,
}

impl<V: Vector> Plane<V> {
    /// The plane is zero past its first `columns`, and is not read there, so it has only their strips.
    pub fn new(simd: V::Set, side: usize, columns: usize) -> Self {
        let (fft, is_tiny) = (ColumnFft::new(side), side <= direct::LARGEST_SIDE);
        let layout = Layout::new(side, V::LEN, &fft);
        let layout = if is_tiny { layout.packed() } else { layout };
        let direct = is_tiny.then(|| Direct::new(simd, side, &layout.listed));
        Self { simd, side, strip_count: columns.div_ceil(V::LEN), fft, layout, direct }
    }

    /// A strip has n rows, and a spare one that stays zero.
    pub fn strip_length(&self) -> usize {
        self.side + 1
    }

    pub fn band_count(&self) -> usize {
        self.layout.bands.len()
    }

    /// The rows of a band that hold modes. k = 0 is in the first lane of the first row of the first band.
    pub fn row_count(&self, band: usize) -> usize {
        self.layout.row_count(band)
    }

    /// Where each wave is kept, with those of one k_x together. The modes of an unused lane are zero.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.layout.slots()
    }

    /// All strips, one after another.
    pub fn new_strips(&self) -> Vec<Complex<V>> {
        self.zeros(self.strip_count * self.strip_length())
    }

    pub fn new_spectrum(&self) -> Spectrum<V> {
        let rows = self.zeros(self.strip_length().max(self.strip_count * V::LEN));
        Spectrum { x: rows.clone(), y: rows }
    }

    /// Each thread needs one for its transforms.
    pub fn new_scratch(&self) -> Vec<Complex<V>> {
        self.zeros(self.fft.scratch_rows())
    }

    fn zeros(&self, count: usize) -> Vec<Complex<V>> {
        vec![Complex::zero(self.simd); count]
    }

    /// For each band and each of the `shifts`, exp(−ik·δ) for a plane whose first site is at δ, in units of its
    /// spacing, times the factor that makes the transform orthonormal.
    pub fn phases(&self, shifts: &[[f64; 2]]) -> Vec<Vec<Vec<Complex<V>>>> {
        let side = self.side as f64;
        let along = |shift: f64| -> Vec<_> {
            (0..self.side).map(|k| Complex64::cis(-TAU * k as f64 * shift / side)).collect()
        };
        let factors: Vec<_> = shifts.iter().map(|shift| shift.map(along)).collect();
        let mut phases: Vec<_> =
            (0..self.band_count()).map(|band| vec![self.zeros(self.row_count(band)); shifts.len()]).collect();
        self.slots().for_each(|Slot { wave, band, row, lane }| {
            // A wave that is its own opposite comes in from both sides.
            let scale = if wave.is_own_opposite(self.side) { 0.5 } else { FRAC_1_SQRT_2 } / side;
            for (phases, [along_x, along_y]) in phases[band].iter_mut().zip(&factors) {
                phases[row].set(lane, single(along_x[wave.x] * along_y[wave.y] * scale));
            }
        });
        phases
    }

    /// Transforms a strip along y. Its first `filled` rows hold values, and the others count as zero.
    #[inline(always)]
    pub fn forward_strip(&self, strip: &mut [Complex<V>], filled: usize, scratch: &mut [Complex<V>]) {
        strip[filled..self.side].fill(Complex::zero(self.simd));
        if self.direct.is_none() {
            self.fft.run::<V, false>(&mut strip[..self.side], scratch);
        }
    }

    /// Makes one band of the spectrum, once every strip has been transformed.
    #[inline(always)]
    pub fn forward_band(
        &self,
        band: usize,
        strips: &[Complex<V>],
        phases: &[Complex<V>],
        spectrum: &mut Spectrum<V>,
        scratch: &mut [Complex<V>],
    ) {
        if let Some(direct) = &self.direct {
            return direct.forward(strips, phases, spectrum);
        }
        let (rows, plus, minus) = (&self.layout.bands[band], &mut spectrum.x[..], &mut spectrum.y[..]);
        self.gather_columns::<false>(strips, rows.plus, plus);
        self.gather_columns::<true>(strips, rows.minus, minus);
        self.fft.run::<V, false>(&mut plus[..self.side], scratch);
        self.fft.run::<V, false>(&mut minus[..self.side], scratch);
        if band == 0 {
            self.pair_edges(plus, minus);
        }
        for ((x, y), &phase) in spectrum.x.iter_mut().zip(&mut spectrum.y).zip(phases) {
            Modes { x: *x, y: *y } = Modes { x: *x, y: *y }.separated(phase);
        }
    }

    /// The inverse transform along x of a band that holds [`Modes::joined`].
    #[inline(always)]
    pub fn inverse_band(&self, band: usize, spectrum: &mut Spectrum<V>, scratch: &mut [Complex<V>]) {
        if self.direct.is_some() {
            return;
        }
        if band == 0 {
            self.unpair_edges(&mut spectrum.x, &mut spectrum.y);
        }
        self.fft.run::<V, true>(&mut spectrum.x[..self.side], scratch);
        self.fft.run::<V, true>(&mut spectrum.y[..self.side], scratch);
    }

    /// Makes strip number `index` of the plane, once every band has been transformed back.
    #[inline(always)]
    pub fn inverse_strip<'a>(
        &self,
        index: usize,
        mut bands: impl Iterator<Item = &'a Spectrum<V>>,
        strip: &mut [Complex<V>],
        scratch: &mut [Complex<V>],
    ) {
        if let Some(direct) = &self.direct
            && let Some(spectrum) = bands.next()
        {
            return direct.inverse(spectrum, strip);
        }
        for (spectrum, rows) in bands.zip(&self.layout.bands) {
            let columns = index * V::LEN..(index + 1) * V::LEN;
            transpose::<V, false>((&spectrum.x[columns.clone()], IN_ORDER), (strip, rows.plus));
            transpose::<V, true>((&spectrum.y[columns], IN_ORDER), (strip, rows.minus));
        }
        self.fft.run::<V, true>(&mut strip[..self.side], scratch);
    }

    /// Takes the rows at `places` from each strip, and writes their columns as the next rows of `band`.
    #[inline(always)]
    fn gather_columns<const SWAP: bool>(&self, strips: &[Complex<V>], places: Rows, band: &mut [Complex<V>]) {
        for (strip, columns) in strips.chunks_exact(self.strip_length()).zip(band.chunks_exact_mut(V::LEN)) {
            transpose::<V, SWAP>((strip, places), (columns, IN_ORDER));
        }
        if let Some(rest) = band.get_mut(self.strip_count * V::LEN..self.side) {
            rest.fill(Complex::zero(self.simd));
        }
    }

    /// Lane 0 has k_y = 0 in `plus` and n/2 in `minus`. This gives each wave of those edges its own P and M.
    #[inline(always)]
    fn pair_edges(&self, plus: &mut [Complex<V>], minus: &mut [Complex<V>]) {
        let edge = V::first_lanes(self.simd, 1);
        for &[row, opposite] in &self.layout.opposite_rows {
            let (a, b, c) = (minus[row], plus[opposite], minus[opposite]);
            minus[opposite] = a.or_else(edge, c);
            minus[row] = b.swapped_if::<true>().or_else(edge, a);
            plus[opposite] = c.swapped_if::<true>().or_else(edge, b);
        }
        let (mut spare, mut lane) = (Complex::zero(self.simd), edge);
        for &row in &self.layout.lone_rows {
            spare = Complex::splat(self.simd, minus[row].get(0)).or_else(lane, spare);
            minus[row] = plus[row].swapped_if::<true>().or_else(edge, minus[row]);
            lane = V::first_lanes(self.simd, 2) & !edge;
        }
        (plus[self.side], minus[self.side]) = (spare.swapped_if::<true>(), spare);
    }

    /// The transpose of [`Self::pair_edges`].
    #[inline(always)]
    fn unpair_edges(&self, plus: &mut [Complex<V>], minus: &mut [Complex<V>]) {
        let edge = V::first_lanes(self.simd, 1);
        for &[row, opposite] in &self.layout.opposite_rows {
            let (a, b, c) = (minus[row], plus[opposite], minus[opposite]);
            minus[row] = c.or_else(edge, a);
            plus[opposite] = a.swapped_if::<true>().or_else(edge, b);
            minus[opposite] = b.swapped_if::<true>().or_else(edge, c);
        }
        let spare = minus[self.side] + plus[self.side].swapped_if::<true>();
        for (lane, &row) in self.layout.lone_rows.iter().enumerate() {
            plus[row] = (plus[row] + minus[row].swapped_if::<true>()).or_else(edge, plus[row]);
            minus[row] = Complex::splat(self.simd, spare.get(lane)).or_else(edge, minus[row]);
        }
    }
}

//! The couplings between sublattices, at each wave vector.
//!
//! Spectra are taken at the true positions of the sites. The coupling from b to a then depends only
//! on the offset d between the two: D_d(k) = Σ_{r in sublattice d} D(r)·exp(−ik·r).

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::partition::Partition;
use crate::{
    fourier::{Modes, Plane, Slot},
    model::{Couplings, Tensor},
    support::vector::Vector,
};

/// λ is this much larger than it must be, so that M stays positive after rounding.
const MARGIN: f64 = 1.002;
/// Keeps M from vanishing where the couplings all but do.
const LEAST_LAMBDA: f64 = 1e-12;

/// A real symmetric tensor in each lane.
#[derive(Clone, Copy)]
pub struct Tensors<V>(Tensor<V>);

impl<V: Vector> Tensors<V> {
    pub fn set(&mut self, lane: usize, tensor: Tensor) {
        self.0.xx[lane] = tensor.xx as f32;
        self.0.xy[lane] = tensor.xy as f32;
        self.0.yy[lane] = tensor.yy as f32;
    }

    pub fn get(&self, lane: usize) -> Tensor {
        Tensor { xx: self.0.xx[lane].into(), xy: self.0.xy[lane].into(), yy: self.0.yy[lane].into() }
    }

    #[inline(always)]
    pub fn doubled(&self) -> Self {
        let d = self.0;
        Self(Tensor { xx: d.xx + d.xx, xy: d.xy + d.xy, yy: d.yy + d.yy })
    }

    /// D·v.
    #[inline(always)]
    pub fn times(&self, v: Modes<V>) -> Modes<V> {
        let d = self.0;
        Modes { x: v.x.scaled_add(d.xx, v.y.scaled(d.xy)), y: v.x.scaled_add(d.xy, v.y.scaled(d.yy)) }
    }

    /// D·v + `sum`.
    #[inline(always)]
    pub fn times_add(&self, v: Modes<V>, sum: Modes<V>) -> Modes<V> {
        let d = self.0;
        Modes {
            x: v.x.scaled_add(d.xx, v.y.scaled_add(d.xy, sum.x)),
            y: v.x.scaled_add(d.xy, v.y.scaled_add(d.yy, sum.y)),
        }
    }
}

/// Those of one band.
pub struct Tables<V> {
    /// For each row, Re D_d for each d, with M = D_0 + λ·I in place of D_0.
    pub real: Vec<Tensors<V>>,
    /// Im D_d likewise. Empty for a period under 3, where −d is d and D_d is real.
    pub imaginary: Vec<Tensors<V>>,
    /// √M, for each row.
    pub roots: Vec<Tensors<V>>,
}

impl<V: Vector> Tables<V> {
    /// The tables of every band, and λ.
    pub fn all(couplings: &Couplings, partition: Partition, plane: &Plane<V>) -> (Vec<Self>, f64) {
        let (count, zero) = (partition.count(), V::splat(plane.simd, 0.0));
        let zeros = |length| vec![Tensors(Tensor { xx: zero, xy: zero, yy: zero }); length];
        let empty = |rows| Self {
            real: zeros(rows * count),
            imaginary: zeros(if partition.period > 2 { rows * count } else { 0 }),
            roots: zeros(rows),
        };
        let mut bands: Vec<_> = (0..plane.band_count()).map(|band| empty(plane.row_count(band))).collect();
        let mut lowest = 0.0_f64;

        // D_d(k) = Σ_G exp(iG·d)·D(k + G)/P², over the P² waves G that a sublattice cannot tell from 0.
        let (spectrum, weights) = (couplings.spectrum(), weights(partition));
        let shifts: Vec<_> = (0..count).map(|index| partition.first_site(index)).collect();
        let mut aliases = vec![Tensor::default(); count];
        for Slot { wave, band, row, lane } in plane.slots() {
            let Self { real, imaginary, .. } = &mut bands[band];
            for (alias, shift) in aliases.iter_mut().zip(&shifts) {
                *alias = spectrum(wave.x + shift.x * partition.side, wave.y + shift.y * partition.side);
            }
            for (offset, weights) in weights.iter().enumerate() {
                let sum = |part: fn(&Complex64) -> f64| {
                    aliases.iter().zip(weights).fold(Tensor::default(), |sum, (&d, w)| sum.plus(part(w), d))
                };
                real[row * count + offset].set(lane, sum(|weight| weight.re));
                if let Some(tensors) = imaginary.get_mut(row * count + offset) {
                    tensors.set(lane, sum(|weight| weight.im));
                }
            }
            lowest = lowest.min(real[row * count].get(lane).lowest_eigenvalue());
        }

        let lambda = (-lowest * MARGIN).max(LEAST_LAMBDA);
        for Slot { band, row, lane, .. } in plane.slots() {
            let Self { real, roots, .. } = &mut bands[band];
            let own = &mut real[row * count];
            own.set(lane, own.get(lane).plus(lambda, Tensor::IDENTITY));
            roots[row].set(lane, own.get(lane).square_root());
        }
        (bands, lambda)
    }
}

/// exp(iG·d)/P², for each d and G.
fn weights(partition: Partition) -> Vec<Vec<Complex64>> {
    let all = || (0..partition.count()).map(|index| partition.first_site(index));
    let turn = TAU / partition.period as f64;
    let scale = 1.0 / partition.count() as f64;
    all()
        .map(|d| all().map(|g| Complex64::from_polar(scale, turn * (g.x * d.x + g.y * d.y) as f64)).collect())
        .collect()
}

//! The couplings between sublattices, at each wave vector.
//!
//! Spectra are taken at the true positions of the sites. The coupling from b to a then depends only
//! on the offset d between the two: D_d(k) = Σ_{r in sublattice d} D(r)·exp(−ik·r).

use std::f64::consts::TAU;

use fearless_simd::{Simd, f32x8, prelude::*};
use num_complex::Complex64;

use super::partition::Partition;
use crate::{
    fourier::{Modes8, Plane, Slot, WIDTH},
    model::{Couplings, Tensor},
};

/// λ is this much larger than it must be, so that M stays positive after rounding.
const MARGIN: f64 = 1.002;
/// Keeps M from vanishing where the couplings all but do.
const LEAST_LAMBDA: f64 = 1e-12;

/// A real symmetric tensor at each of eight wave vectors.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Tensors(Tensor<[f32; WIDTH]>);

impl Tensors {
    pub fn set(&mut self, lane: usize, tensor: Tensor) {
        self.0.xx[lane] = tensor.xx as f32;
        self.0.xy[lane] = tensor.xy as f32;
        self.0.yy[lane] = tensor.yy as f32;
    }

    pub fn get(&self, lane: usize) -> Tensor {
        Tensor { xx: self.0.xx[lane].into(), xy: self.0.xy[lane].into(), yy: self.0.yy[lane].into() }
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> Tensor<f32x8<S>> {
        let Tensor { xx, xy, yy } = &self.0;
        Tensor {
            xx: f32x8::load_array_ref(simd, xx),
            xy: f32x8::load_array_ref(simd, xy),
            yy: f32x8::load_array_ref(simd, yy),
        }
    }

    /// D·v.
    #[inline(always)]
    pub fn times<S: Simd>(&self, v: Modes8<S>) -> Modes8<S> {
        let d = self.load(v.x.re.simd);
        Modes8 { x: v.x.scaled_add(d.xx, v.y.scaled(d.xy)), y: v.x.scaled_add(d.xy, v.y.scaled(d.yy)) }
    }

    /// D·v + `sum`.
    #[inline(always)]
    pub fn times_add<S: Simd>(&self, v: Modes8<S>, sum: Modes8<S>) -> Modes8<S> {
        let d = self.load(v.x.re.simd);
        Modes8 {
            x: v.x.scaled_add(d.xx, v.y.scaled_add(d.xy, sum.x)),
            y: v.x.scaled_add(d.xy, v.y.scaled_add(d.yy, sum.y)),
        }
    }
}

pub struct Tables {
    /// The shift that makes M = D_0 + λ·I positive.
    pub lambda: f64,
    /// For each group of modes, Re D_d for each d, with M in place of D_0.
    pub real: Vec<Tensors>,
    /// Im D_d likewise. Empty for a period under 3, where −d is d and D_d is real.
    pub imaginary: Vec<Tensors>,
    /// √M, for each group.
    pub roots: Vec<Tensors>,
}

impl Tables {
    pub fn new(couplings: &Couplings, partition: Partition, plane: &Plane) -> Self {
        let count = partition.count();
        let mut real = vec![Tensors::default(); plane.group_count() * count];
        let mut imaginary = vec![Tensors::default(); if partition.period > 2 { real.len() } else { 0 }];
        let mut lowest = 0.0_f64;

        // D_d(k) = Σ_G exp(iG·d)·D(k + G)/P², over the P² waves G that a sublattice cannot tell from 0.
        let (spectrum, weights) = (couplings.spectrum(), weights(partition));
        let shifts: Vec<_> = (0..count).map(|index| partition.first_site(index)).collect();
        let mut aliases = vec![Tensor::default(); count];
        for Slot { wave, group, lane } in plane.slots() {
            for (alias, shift) in aliases.iter_mut().zip(&shifts) {
                *alias = spectrum(wave.x + shift.x * partition.side, wave.y + shift.y * partition.side);
            }
            for (offset, weights) in weights.iter().enumerate() {
                let sum = |part: fn(&Complex64) -> f64| {
                    aliases.iter().zip(weights).fold(Tensor::default(), |sum, (&d, w)| sum.plus(part(w), d))
                };
                real[group * count + offset].set(lane, sum(|weight| weight.re));
                if let Some(tensors) = imaginary.get_mut(group * count + offset) {
                    tensors.set(lane, sum(|weight| weight.im));
                }
            }
            lowest = lowest.min(real[group * count].get(lane).lowest_eigenvalue());
        }

        let lambda = (-lowest * MARGIN).max(LEAST_LAMBDA);
        let mut roots = vec![Tensors::default(); plane.group_count()];
        for Slot { group, lane, .. } in plane.slots() {
            let own = &mut real[group * count];
            own.set(lane, own.get(lane).plus(lambda, Tensor::IDENTITY));
            roots[group].set(lane, own.get(lane).square_root());
        }
        Self { lambda, real, imaginary, roots }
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

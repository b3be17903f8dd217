//! The periodic dipole tensor D(r) = Σ_images (3 r̂r̂ − I)/r³, by Ewald summation in O(N log N).
//!
//! The sum is split on the primitive lattice, so both parts need a few shells at any L. The smooth
//! part is evaluated at the N allowed wave vectors and inverse-transformed; the short-ranged part
//! is added in real space. The result is good to about 10⁻¹⁴.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{Fft2, Geometry, Grid, Offset, Tensor};

/// Terms beyond erfc(6) ≈ 2·10⁻¹⁷ are dropped.
const ERFC_CUTOFF: f64 = 6.0;
/// Cells on each side that the cutoff can reach, in either space.
const SHELLS: i32 = 4;

/// κ² = π/A balances the two sums.
fn kappa_squared(grid: Grid) -> f64 {
    PI / grid.row_height()
}

/// D at each offset. The self-image term at (0, 0) is a constant in the energy and is left out.
pub fn periodic_tensors(geometry: Geometry, fft: &mut Fft2) -> Vec<Tensor> {
    let (size, grid) = (geometry.size(), geometry.grid());
    let mut tensors = vec![Tensor::default(); geometry.site_count()];
    Fft2::for_opposite_pairs(geometry, |k, minus_k| {
        tensors[k] = smooth_part(grid, [k / size, k % size].map(|m| m as f64 / size as f64));
        tensors[minus_k] = tensors[k];
    });

    let per_site = 1.0 / geometry.site_count() as f64;
    fft.values.iter_mut().zip(&tensors).for_each(|(slot, d)| *slot = Complex64::new(d.xx, d.yy));
    fft.invert();
    for (tensor, slot) in tensors.iter_mut().zip(&mut fft.values) {
        (tensor.xx, tensor.yy) = (slot.re * per_site, slot.im * per_site);
        *slot = tensor.xy.into();
    }
    fft.invert();
    tensors.iter_mut().zip(&fft.values).for_each(|(tensor, xy)| tensor.xy = xy.re * per_site);

    for offset in shells().filter(|&offset| offset != Offset::ZERO) {
        add_short_ranged_part(&mut tensors[geometry.offset_index(offset)], grid, offset);
    }
    tensors[0] = Tensor::default();
    tensors
}

fn shells() -> impl Iterator<Item = Offset> {
    (-SHELLS..=SHELLS).flat_map(|dy| (-SHELLS..=SHELLS).map(move |dx| Offset::new(dx, dy)))
}

/// −(2π/A) Σ_{q = k + G ≠ 0} qq·erfc(|q|/2κ)/|q|, where k·a₁ = 2π·u and k·a₂ = 2π·v.
fn smooth_part(grid: Grid, [u, v]: [f64; 2]) -> Tensor {
    let two_kappa = 2.0 * kappa_squared(grid).sqrt();
    let area = grid.row_height();
    let mut sum = Tensor::default();
    for cell in shells() {
        let (u, v) = (u + f64::from(cell.dx), v + f64::from(cell.dy));
        let q = [TAU * u, TAU * (v - grid.shear() * u) * (1.0 / area)];
        let q_squared = q[0] * q[0] + q[1] * q[1];
        if q_squared > 0.0 && q_squared < (ERFC_CUTOFF * two_kappa).powi(2) {
            let length = q_squared.sqrt();
            sum.add_dyad(q, -TAU / area * libm::erfc(length / two_kappa) / length, 0.0);
        }
    }
    sum
}

/// C·RR − B·I, with g = (2κ/√π)·exp(−κ²R²), B = erfc(κR)/R³ + g/R² and C = (3B + 2κ²g)/R².
fn add_short_ranged_part(tensor: &mut Tensor, grid: Grid, offset: Offset) {
    let kappa_squared = kappa_squared(grid);
    let r_squared = f64::from(grid.length_squared(offset));
    let r = r_squared.sqrt();
    let g = 2.0 * (kappa_squared / PI).sqrt() * (-kappa_squared * r_squared).exp();
    let b = libm::erfc(kappa_squared.sqrt() * r) / (r * r_squared) + g / r_squared;
    let c = (3.0 * b + 2.0 * kappa_squared * g) / r_squared;
    tensor.add_dyad(grid.position(offset), c, -b);
}

//! A complex number in each lane.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use num_complex::Complex32;

use crate::support::vector::Vector;

/// A vector (x, y) in the plane is kept as x + iy.
#[derive(Clone, Copy, Debug)]
// On x86-64 it has eight lanes or more, and so fills whole cache lines.
#[cfg_attr(target_arch = "x86_64", repr(align(64)))]
pub struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<V: Vector> Complex<V> {
    #[inline(always)]
    pub fn splat(simd: V::Set, value: Complex32) -> Self {
        Self { re: V::splat(simd, value.re), im: V::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: V::Set) -> Self {
        Self::splat(simd, Complex32::ZERO)
    }

    #[inline(always)]
    pub fn simd(&self) -> V::Set {
        self.re.token()
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex32 {
        Complex32::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Complex32) {
        self.re[lane] = value.re;
        self.im[lane] = value.im;
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self { re: -self.im, im: self.re }
    }

    /// i·z* if `SWAP`. A forward transform between two swaps is the inverse transform.
    #[inline(always)]
    pub fn swapped_if<const SWAP: bool>(self) -> Self {
        if SWAP { Self { re: self.im, im: self.re } } else { self }
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `factor` times this, plus `sum`.
    #[inline(always)]
    pub fn scaled_add(self, factor: V, sum: Self) -> Self {
        Self { re: self.re.mul_add(factor, sum.re), im: self.im.mul_add(factor, sum.im) }
    }

    /// The scalar product as vectors in the plane, Re(z*·w).
    #[inline(always)]
    pub fn dot(self, other: Self) -> V {
        self.re.mul_add(other.re, self.im * other.im)
    }

    /// This in the lanes that are `chosen`, and `other` in the rest.
    #[inline(always)]
    pub fn or_else(self, chosen: V::Mask, other: Self) -> Self {
        Self { re: chosen.select(self.re, other.re), im: chosen.select(self.im, other.im) }
    }
}

impl<V: Vector> Add for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Vector> Sub for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<V: Vector> Neg for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<V: Vector> Mul for Complex<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

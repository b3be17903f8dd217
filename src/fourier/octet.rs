//! Eight complex numbers, in memory and in registers.

use std::ops::{Add, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, f32x8, prelude::*};
use num_complex::Complex32;

/// Lanes in a vector.
pub const WIDTH: usize = 8;

/// One cache line. A vector (x, y) in the plane is kept as x + iy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Octet {
    pub re: [f32; WIDTH],
    pub im: [f32; WIDTH],
}

impl Octet {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Complex8<S> {
        Complex8 { re: f32x8::load_array_ref(simd, &self.re), im: f32x8::load_array_ref(simd, &self.im) }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: Complex8<S>) {
        value.re.store_array(&mut self.re);
        value.im.store_array(&mut self.im);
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
}

#[derive(Clone, Copy)]
pub struct Complex8<S: Simd> {
    pub re: f32x8<S>,
    pub im: f32x8<S>,
}

impl<S: Simd> Complex8<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex32) -> Self {
        Self { re: f32x8::splat(simd, value.re), im: f32x8::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self { re: -self.im, im: self.re }
    }

    /// i·z*. A forward transform between two swaps is the inverse transform.
    #[inline(always)]
    pub fn swapped(self) -> Self {
        Self { re: self.im, im: self.re }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f32x8<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `factor` times this, plus `sum`.
    #[inline(always)]
    pub fn scaled_add(self, factor: f32x8<S>, sum: Self) -> Self {
        Self { re: self.re.mul_add(factor, sum.re), im: self.im.mul_add(factor, sum.im) }
    }

    /// The scalar product as vectors in the plane, Re(z*·w).
    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.re.mul_add(other.re, self.im * other.im)
    }
}

impl<S: Simd> Add for Complex8<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Complex8<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Neg for Complex8<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<S: Simd> Mul for Complex8<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

//! A vector in the plane: a spin, a field or a change of either.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub struct Vec2 {
    pub x: f32,
    pub y: f32,
}

impl Vec2 {
    pub const ZERO: Self = Self::new(0.0, 0.0);

    pub const fn new(x: f32, y: f32) -> Self {
        Self { x, y }
    }

    pub fn from_angle(radians: f64) -> Self {
        Self::new(radians.cos() as f32, radians.sin() as f32)
    }

    /// The direction in radians, from −π to π.
    pub fn angle(self) -> f64 {
        f64::from(self.y).atan2(f64::from(self.x))
    }

    #[inline]
    pub fn dot(self, other: Self) -> f32 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    pub fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    /// Positive if `other` lies to the left.
    #[inline]
    pub fn cross(self, other: Self) -> f32 {
        self.x * other.y - self.y * other.x
    }

    /// The unit vector along it; `None` for zero.
    #[inline]
    pub fn direction(self) -> Option<Self> {
        let length = self.length();
        (length > 0.0).then(|| self * (1.0 / length))
    }

    /// The product of the components, each with its own: a diagonal tensor times a vector.
    #[inline]
    pub fn scaled_by(self, diagonal: Self) -> Self {
        Self::new(self.x * diagonal.x, self.y * diagonal.y)
    }

    /// The complex product. For a unit `turn`, this vector rotated by its angle.
    #[inline]
    pub fn rotated_by(self, turn: Self) -> Self {
        Self::new(self.x * turn.x - self.y * turn.y, self.x * turn.y + self.y * turn.x)
    }

    /// A unit vector with the sign of its part along the unit vector `axis` changed.
    #[inline]
    pub fn reflected_along(self, axis: Self) -> Self {
        (self - axis * (2.0 * self.dot(axis))).renormalised()
    }

    /// One Newton step towards unit length, which removes an error as small as rounding.
    #[inline]
    pub fn renormalised(self) -> Self {
        self * (1.5 - 0.5 * self.dot(self))
    }
}

impl Add for Vec2 {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Vec2 {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Vec2 {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Neg for Vec2 {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl Mul<f32> for Vec2 {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f32) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl From<[f64; 2]> for Vec2 {
    fn from([x, y]: [f64; 2]) -> Self {
        Self::new(x as f32, y as f32)
    }
}

//! The symmetric 2×2 tensor that couples two spins.

use num_complex::Complex64;

use super::Vec2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tensor<T = f64> {
    pub xx: T,
    pub xy: T,
    pub yy: T,
}

impl Tensor {
    pub const IDENTITY: Self = Self { xx: 1.0, xy: 0.0, yy: 1.0 };

    /// (3 r̂r̂ − I)/r³, with no periodic images.
    pub fn bare(r: [f64; 2]) -> Self {
        let r_squared = r[0] * r[0] + r[1] * r[1];
        let (mut tensor, r_cubed) = (Self::default(), r_squared * r_squared.sqrt());
        tensor.add_dyad(r, 3.0 / (r_squared * r_cubed), -1.0 / r_cubed);
        tensor
    }

    /// This plus `weight` times `other`.
    #[inline]
    pub fn plus(self, weight: f64, other: Self) -> Self {
        Self {
            xx: self.xx + weight * other.xx,
            xy: self.xy + weight * other.xy,
            yy: self.yy + weight * other.yy,
        }
    }

    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self { xx: factor * self.xx, xy: factor * self.xy, yy: factor * self.yy }
    }

    /// Adds `along`·vv + `isotropic`·I.
    pub fn add_dyad(&mut self, [x, y]: [f64; 2], along: f64, isotropic: f64) {
        self.xx += along * x * x + isotropic;
        self.xy += along * x * y;
        self.yy += along * y * y + isotropic;
    }

    /// The largest absolute eigenvalue, which bounds |D·S| for a unit spin.
    pub fn norm(self) -> f64 {
        0.5 * (self.xx + self.yy).abs() + self.half_gap()
    }

    pub fn lowest_eigenvalue(self) -> f64 {
        0.5 * (self.xx + self.yy) - self.half_gap()
    }

    /// Half the difference of the two eigenvalues.
    fn half_gap(self) -> f64 {
        let half_difference = 0.5 * (self.xx - self.yy);
        (half_difference.powi(2) + self.xy.powi(2)).sqrt()
    }

    /// Of a positive tensor: (D + s·I)/√(tr D + 2s), with s = √det D.
    pub fn square_root(self) -> Self {
        let s = (self.xx * self.yy - self.xy * self.xy).sqrt();
        Self::default().plus((self.xx + self.yy + 2.0 * s).sqrt().recip(), self.plus(s, Self::IDENTITY))
    }

    /// `factor`·D in single precision.
    pub fn scaled(self, factor: f64) -> Tensor<f32> {
        let [xx, xy, yy] = [self.xx, self.xy, self.yy].map(|entry| (entry * factor) as f32);
        Tensor { xx, xy, yy }
    }
}

impl<T: Copy + Into<f64>> Tensor<T> {
    /// The field A·s + B·s* in complex form, with A = (xx + yy)/2 and B = (xx − yy)/2 + i·xy.
    /// In Fourier space, `conjugate` is s(−k)*.
    #[inline]
    pub fn complex_field(self, spin: Complex64, conjugate: Complex64) -> Complex64 {
        let [xx, xy, yy]: [f64; 3] = [self.xx.into(), self.xy.into(), self.yy.into()];
        spin * (0.5 * (xx + yy)) + conjugate * Complex64::new(0.5 * (xx - yy), xy)
    }
}

impl Tensor<f32> {
    /// The field D·S.
    #[inline]
    pub fn field_of(self, spin: Vec2) -> Vec2 {
        Vec2::new(self.xx * spin.x + self.xy * spin.y, self.xy * spin.x + self.yy * spin.y)
    }
}

//! From vectors of any length in space to directions in the plane.

use crate::model::Vec2;

/// An in-plane part under this share of the vector is rounding, and has no direction.
const LEAST_IN_PLANE: f64 = 1e-6;

#[derive(Default)]
pub struct Projection {
    /// The sine of the largest angle to the plane.
    largest_tilt: f64,
}

impl Projection {
    /// A zero vector is an empty site. The error is what to say of the spin.
    pub fn of(&mut self, [x, y, z]: [f64; 3]) -> Result<Vec2, &'static str> {
        let in_plane = x.hypot(y);
        if !(x.is_finite() && y.is_finite() && in_plane.hypot(z).is_finite()) {
            return Err("is not finite (NaN or infinite)");
        } else if [x, y, z] == [0.0; 3] {
            return Ok(Vec2::ZERO);
        } else if in_plane <= LEAST_IN_PLANE * z.abs() {
            return Err("has no in-plane part");
        }
        self.largest_tilt = self.largest_tilt.max(z.abs() / in_plane.hypot(z));
        // A vector that is already a unit one keeps its bits, so that our own files read back exactly.
        let length = if (in_plane - 1.0).abs() < 1e-6 { 1.0 } else { in_plane };
        Ok(Vec2::new((x / length) as f32, (y / length) as f32))
    }

    pub fn note(&self) -> Option<String> {
        let tilt = self.largest_tilt.asin().to_degrees();
        (tilt > 1e-4)
            .then(|| format!("the spins were projected onto the plane; they left it by up to {tilt:.3}°"))
    }
}

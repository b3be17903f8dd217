//! From vectors of any length in space to directions in the plane.

use crate::model::Vec2;

/// An in-plane part under this share of the vector is rounding, and has no direction.
const LEAST_IN_PLANE: f64 = 1e-6;
/// How many of the spins along z a note names.
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub struct Projection {
    /// The sine of the largest angle to the plane, of the spins that have an in-plane part.
    largest_tilt: f64,
    spins: usize,
    along_z: usize,
    /// Where the first spins along z are.
    named: Vec<String>,
}

impl Projection {
    /// A zero vector is an empty site. One along z, as in a vortex core, is turned to +x: leaving it out would
    /// change the sample. `place` says where the spin is, as "at (3, 4)" does.
    pub fn of(&mut self, [x, y, z]: [f64; 3], place: impl Fn() -> String) -> Result<Vec2, String> {
        let in_plane = x.hypot(y);
        if !(x.is_finite() && y.is_finite() && in_plane.hypot(z).is_finite()) {
            return Err(format!("the spin {} is not finite (NaN or infinite)", place()));
        } else if [x, y, z] == [0.0; 3] {
            return Ok(Vec2::ZERO);
        }
        self.spins += 1;
        if in_plane <= LEAST_IN_PLANE * z.abs() {
            self.along_z += 1;
            self.named.extend((self.along_z <= MOST_NAMED).then(place));
            return Ok(Vec2::new(1.0, 0.0));
        }
        self.largest_tilt = self.largest_tilt.max(z.abs() / in_plane.hypot(z));
        // A vector that is already a unit one keeps its bits, so that our own files read back exactly.
        let length = if (in_plane - 1.0).abs() < 1e-6 { 1.0 } else { in_plane };
        Ok(Vec2::new((x / length) as f32, (y / length) as f32))
    }

    /// What was changed. The error is for a state that does not lie in the plane at all.
    pub fn notes(&self) -> Result<Vec<String>, String> {
        let Self { spins, along_z, .. } = *self;
        let more = if along_z > MOST_NAMED { ", …" } else { "" };
        let places = self.named.join(", ") + more;
        let turned = match along_z {
            0 => None,
            _ if 2 * along_z > spins => {
                return Err(format!(
                    "{along_z} of the {spins} spins point along z and have no in-plane part"
                ));
            }
            1 => Some(format!("the spin {places} points along z, and was turned to +x")),
            _ => Some(format!("{along_z} spins point along z, and were turned to +x: {places}")),
        };
        Ok(tilt_note(self.largest_tilt).into_iter().chain(turned).collect())
    }
}

/// A note that the spins left the plane, if by more than 0.001°. `sine` is that of the largest angle to it.
pub fn tilt_note(sine: f64) -> Option<String> {
    let tilt = sine.asin().to_degrees();
    (tilt > 1e-3)
        .then(|| format!("the spins were projected onto the plane; they left it by up to {tilt:.3}°"))
}

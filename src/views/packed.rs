//! Spins in two bytes each, good to 10⁻⁴ rad.

use serde::{Deserialize, Serialize};

use crate::model::{Geometry, Spins, Vec2};

/// Steps along each side of the diamond |x| + |y| = 1. A place on it, unlike an angle, needs no arctangent.
const STEPS: f32 = 16_383.0;
const EMPTY: u16 = 0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PackedSpins {
    geometry: Geometry,
    #[serde(with = "crate::support::packed")]
    codes: Vec<u16>,
}

fn code_of(spin: Vec2) -> u16 {
    let height = spin.y / (spin.x.abs() + spin.y.abs());
    let way_round = if spin.x >= 0.0 { 1.0 + height } else { 3.0 - height };
    if spin == Vec2::ZERO { EMPTY } else { (STEPS * way_round + 1.5) as u16 }
}

fn spin_of(code: u16) -> Option<Vec2> {
    let way_round = f32::from(code.checked_sub(1)?) / STEPS;
    let (side, height) = if way_round <= 2.0 { (1.0, way_round - 1.0) } else { (-1.0, 3.0 - way_round) };
    Vec2::new(side * (1.0 - height.abs()), height).direction()
}

impl PackedSpins {
    pub fn of(spins: &Spins) -> Self {
        Self { geometry: spins.geometry(), codes: spins.as_slice().iter().copied().map(code_of).collect() }
    }

    pub fn unpacked(&self) -> Spins {
        Spins::from_fn(self.geometry, |site| {
            spin_of(self.codes[self.geometry.index(site)]).unwrap_or_default()
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.codes)
    }
}

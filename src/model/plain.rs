//! Plain pair sums in double precision, for tests to hold the fast code against.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Couplings, Geometry, NearBox, Site, Spins, Vec2};

pub fn random_spins(geometry: Geometry, seed: u64) -> Spins {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    Spins::from_fn(geometry, |_| Vec2::from_angle(generator.random::<f64>() * std::f64::consts::TAU))
}

/// h plus the field of the sites within `radius`.
pub fn field(couplings: &Couplings, spins: &Spins, site: Site, radius: f64) -> [f64; 2] {
    let geometry = spins.geometry();
    let near = NearBox::new(geometry, radius);
    geometry.offsets().fold(couplings.field, |[hx, hy], offset| {
        let (d, spin) = (couplings.within(near, offset), spins[geometry.shifted(site, offset).unwrap()]);
        let (x, y) = (f64::from(spin.x), f64::from(spin.y));
        [hx + d.xx * x + d.xy * y, hy + d.xy * x + d.yy * y]
    })
}

pub fn energy_per_spin(couplings: &Couplings, spins: &Spins) -> f64 {
    let of_site = |site| {
        let ([hx, hy], spin) = (field(couplings, spins, site, f64::INFINITY), spins[site]);
        -0.5 * (f64::from(spin.x) * (hx + couplings.field[0]) + f64::from(spin.y) * (hy + couplings.field[1]))
    };
    spins.geometry().sites().map(of_site).sum::<f64>() / spins.geometry().site_count() as f64
}

/// The largest difference between a component of `actual` and of `expected`.
pub fn difference(actual: Vec2, [x, y]: [f64; 2]) -> f64 {
    (f64::from(actual.x) - x).abs().max((f64::from(actual.y) - y).abs())
}

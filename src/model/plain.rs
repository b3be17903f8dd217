//! Plain pair sums in double precision, for tests to hold the fast code against.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Couplings, Geometry, Lattice, NearBox, Offset, Shape, Site, Spins, Tensor, Vacancies, Vec2};
use crate::support::named::Named;

pub fn random_spins(geometry: Geometry, seed: u64) -> Spins {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    Spins::at_places(geometry, |_| Vec2::from_angle(generator.random::<f64>() * std::f64::consts::TAU))
}

/// Every lattice in every shape, at the nearest size that fits.
pub fn geometries(size: usize) -> impl Iterator<Item = Geometry> {
    let shapes = move |&lattice| Shape::VALUES.iter().map(move |&shape| Geometry::new(size, lattice, shape));
    Lattice::VALUES
        .iter()
        .flat_map(shapes)
        .map(|own| Geometry::new(own.fitting_sizes()[0], own.lattice, own.shape))
}

/// With a tenth of them vacant.
pub fn diluted_spins(geometry: Geometry, seed: u64) -> Spins {
    random_spins(geometry, seed).without(Vacancies { share: 0.1, seed })
}

/// h plus the field of the sites within `radius`.
pub fn field(couplings: &Couplings, spins: &Spins, site: Site, radius: f64) -> [f64; 2] {
    let geometry = spins.geometry();
    let near = NearBox::new(geometry, radius);
    geometry.sites().fold(couplings.field, |[hx, hy], other| {
        let offset = Offset::new(other.x as i32 - site.x as i32, other.y as i32 - site.y as i32);
        let d = match near.contains(offset) {
            false => Tensor::default(),
            true if geometry.is_periodic() => couplings.at(offset),
            // With no torus, so that the kernels' embedding is tested too.
            true => {
                let bond = if geometry.distance_squared(offset) == 1 { couplings.exchange } else { 0.0 };
                Tensor::bare(geometry.grid().position(offset))
                    .times(couplings.strength)
                    .plus(bond, Tensor::IDENTITY)
            }
        };
        let spin = spins[other];
        let (x, y) = (f64::from(spin.x), f64::from(spin.y));
        [hx + d.xx * x + d.xy * y, hy + d.xy * x + d.yy * y]
    })
}

pub fn energy_per_spin(couplings: &Couplings, spins: &Spins) -> f64 {
    let of_site = |site| {
        let ([hx, hy], spin) = (field(couplings, spins, site, f64::INFINITY), spins[site]);
        -0.5 * (f64::from(spin.x) * (hx + couplings.field[0]) + f64::from(spin.y) * (hy + couplings.field[1]))
    };
    spins.geometry().sites().map(of_site).sum::<f64>() / spins.count() as f64
}

/// The largest difference between a component of `actual` and of `expected`.
pub fn difference(actual: Vec2, [x, y]: [f64; 2]) -> f64 {
    (f64::from(actual.x) - x).abs().max((f64::from(actual.y) - y).abs())
}

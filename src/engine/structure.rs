//! The measurements that need more than e and m, and how often a run can afford them.

use serde::{Deserialize, Serialize};

use super::{Quantity, Settings};
use crate::model::{LongestWaves, OrderField, Spins, Torus};

/// The shares of a run's time that go to a [`Structure`] and to G(r), at most, by the forecast of the cost of a move.
const STRUCTURE_SHARE: f64 = 0.04;
const CORRELATION_SHARE: f64 = 0.02;

/// What ξ, the vortex density and the helicity modulus need of one state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Structure {
    pub vortex_density: f64,
    /// S(k₁)/N, which is to the longest waves what m² is to k = 0.
    pub longest_waves: Option<f64>,
    pub helicity: Option<f64>,
}

impl Structure {
    pub fn of(spins: &Spins, settings: &Settings) -> Self {
        let is_defined = |quantity: Quantity| (quantity.spec().is_defined)(settings);
        let (count, mut vortices) = (spins.count(), 0);
        let mut waves = is_defined(Quantity::CorrelationLength).then(LongestWaves::default);
        for slab in OrderField::in_slabs(spins) {
            vortices += slab.vortex_count(count);
            waves.iter_mut().for_each(|waves| slab.add_to(waves));
        }
        Self {
            vortex_density: f64::from(vortices) / count as f64,
            longest_waves: waves.map(|waves| waves.power(spins.geometry().grid()) / (count as f64).powi(2)),
            helicity: is_defined(Quantity::Helicity).then(|| helicity(spins, settings)),
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        [Some(self.vortex_density), self.longest_waves, self.helicity]
            .into_iter()
            .flatten()
            .all(f64::is_finite)
    }
}

/// (J·Σ d_x²·cos Δθ − (J²/T)·(Σ d_x·sin Δθ)²)/A, over the bonds d. Its mean is Υ.
fn helicity(spins: &Spins, &Settings { exchange, temperature, .. }: &Settings) -> f64 {
    let (grid, mut stiffness, mut current) = (spins.geometry().grid(), 0.0, 0.0);
    for &bond in grid.bonds().iter().filter(|&&bond| grid.position(bond)[0] != 0.0) {
        let ([cos, sin], [along_x, _]) = (spins.bond_sums(bond), grid.position(bond));
        stiffness += along_x * along_x * cos;
        current += along_x * sin;
    }
    let area = spins.geometry().site_count() as f64 * grid.row_height();
    (exchange * stiffness - (exchange * current).powi(2) / temperature) / area
}

/// The cycles from one measurement to the next. They follow from the settings and not from a clock, so results repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Intervals {
    pub structure: u64,
    pub correlation: u64,
}

impl Intervals {
    pub fn of(settings: &Settings) -> Self {
        let geometry = settings.geometry();
        let [sites, torus] = [geometry, Torus::of(geometry).geometry].map(|own| own.site_count() as f64);
        let has_holes = (settings.spin_count() as f64) < torus;
        // All in nanoseconds, on the CPU of docs/performance.md.
        let cycle = settings.nanoseconds_per_move() * sites * settings.sweeps_per_cycle() as f64;
        let structure =
            500.0 + sites * if has_holes || !geometry.pattern.is_ferromagnet() { 6.0 } else { 4.0 };
        let correlation = (500.0 + 14.0 * torus) * if has_holes { 2.0 } else { 1.0 };
        let interval = |cost: f64, share: f64| ((cost / (share * cycle)).ceil() as u64).max(1);
        Self {
            structure: interval(structure, STRUCTURE_SHARE),
            correlation: interval(correlation, CORRELATION_SHARE),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;

    use super::*;
    use crate::model::{Fft2, Geometry, Lattice, Offset, Order, Site, Vec2, plain};

    fn settings(geometry: Geometry) -> Settings {
        let (size, Geometry { lattice, shape, .. }) = (geometry.size(), geometry);
        Settings {
            size,
            lattice,
            shape,
            dipolar: 0.0,
            exchange: 0.7,
            temperature: 1.3,
            ..Settings::default()
        }
    }

    fn samples() -> impl Iterator<Item = Spins> {
        let geometries = [4, 6, 13].into_iter().flat_map(plain::geometries);
        let geometries = geometries.flat_map(|geometry| [geometry, geometry.with_order(Order::Uniform)]);
        geometries.flat_map(|geometry| [plain::random_spins(geometry, 1), plain::diluted_spins(geometry, 2)])
    }

    #[test]
    fn the_correlation_function_is_the_mean_over_pairs() {
        for spins in samples() {
            let (geometry, z) = (spins.geometry(), spins.order_field());
            let found = spins.correlation_function(&mut Fft2::new(Torus::of(geometry).geometry));
            assert_eq!(found.len(), geometry.size() / 2 + 1);
            for (r, found) in (0..).zip(found) {
                let pairs = geometry
                    .sites()
                    .flat_map(|site| geometry.grid().bonds().iter().map(move |axis| (site, axis)));
                let pairs = pairs.filter_map(|(site, axis)| {
                    Some([site, geometry.shifted(site, Offset::new(r * axis.dx, r * axis.dy))?])
                });
                let pairs = pairs.filter(|pair| pair.iter().all(|&site| spins.has_spin_at(site)));
                let products: Vec<_> =
                    pairs.map(|[a, b]| f64::from(z[geometry.index(a)].dot(z[geometry.index(b)]))).collect();
                let exact = products.iter().sum::<f64>() / products.len().max(1) as f64;
                assert!((found - exact).abs() < 1e-6, "{geometry:?}, r = {r}: {found} for {exact}");
            }
        }
    }

    #[test]
    fn the_longest_waves_are_those_of_the_shortest_wave_vectors() {
        let in_several_slabs = plain::geometries(270).map(|geometry| plain::random_spins(geometry, 3));
        for spins in samples().chain(in_several_slabs).filter(|spins| spins.geometry().is_periodic()) {
            let (geometry, z) = (spins.geometry(), spins.order_field());
            let (size, grid) = (geometry.size() as f64, geometry.grid());
            let (length, directions) = (TAU / (size * grid.row_height()), 2 * grid.bonds().len());
            let power = |direction: usize| {
                let k = Complex64::from_polar(length, TAU * (0.25 + direction as f64 / directions as f64));
                let term = |(site, z): (Site, &Vec2)| {
                    let [x, y] = geometry.position(site);
                    Complex64::new(z.x.into(), z.y.into()) * Complex64::cis(-(k.re * x + k.im * y))
                };
                (geometry.sites().zip(&z).map(term).sum::<Complex64>() / spins.count() as f64).norm_sqr()
            };
            let exact = (0..directions).map(power).sum::<f64>() / directions as f64;
            let found = Structure::of(&spins, &settings(geometry)).longest_waves.unwrap();
            assert!((found - exact).abs() < 1e-12, "{geometry:?}");
        }
    }

    /// Υ is the curvature of the free energy under a twist: ⟨E″⟩ − ⟨E′²⟩/T, over the area.
    #[test]
    fn the_helicity_follows_from_the_energy_under_a_twist() {
        for spins in samples().filter(|spins| spins.geometry().is_periodic()) {
            let (geometry, grid) = (spins.geometry(), spins.geometry().grid());
            let energy = |twist: f64| -> f64 {
                let bonds =
                    geometry.sites().flat_map(|site| grid.bonds().iter().map(move |&bond| (site, bond)));
                let of_bond = |(site, bond)| {
                    let (a, b) = (spins[site], spins[geometry.shifted(site, bond).unwrap()]);
                    -0.7 * f64::from(a.length() * b.length())
                        * (b.angle() - a.angle() + twist * grid.position(bond)[0]).cos()
                };
                bonds.map(of_bond).sum()
            };
            let (slope, curvature) = (
                (energy(1e-3) - energy(-1e-3)) / 2e-3,
                (energy(1e-3) - 2.0 * energy(0.0) + energy(-1e-3)) / 1e-6,
            );
            let exact =
                (curvature - slope * slope / 1.3) / (geometry.site_count() as f64 * grid.row_height());
            assert!((helicity(&spins, &settings(geometry)) - exact).abs() < 1e-5, "{geometry:?}");
        }
    }

    #[test]
    fn a_third_of_random_squares_wind_and_the_count_is_that_of_the_picture() {
        for spins in samples() {
            let density = Structure::of(&spins, &settings(spins.geometry())).vortex_density;
            assert_eq!(density, crate::model::vortices(&spins).count() as f64 / spins.count() as f64);
        }
        let geometry = Geometry::new(100, Lattice::Square, crate::Shape::Periodic);
        let density = Structure::of(&plain::random_spins(geometry, 1), &settings(geometry)).vortex_density;
        assert!((density - 1.0 / 3.0).abs() < 4.0 * (1.0_f64 / 3e4).sqrt(), "{density}");
    }
}

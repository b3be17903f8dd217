use super::*;
use crate::{
    fourier::Slot,
    model::{EnergyMeter, Geometry, Lattice, Shape, Site, Spins, Tensor, plain},
    random::Random,
    sampler::tally::Move,
    stats::{Autocorrelation, mean},
    support::vector::at_every_width,
};

fn start(spins: Spins) -> SamplerStart {
    SamplerStart::fresh(spins, Random::new(5))
}

/// As the program builds it.
fn sampler(couplings: &Couplings, temperature: f64, spins: Spins) -> Box<dyn Sampler> {
    build(couplings, temperature, start(spins))
}

#[test]
fn fields_and_energies_are_the_plain_pair_sums() {
    fn check<V: Vector>(simd: V::Set) {
        for size in [4, 5, 6, 7, 9, 15, 22, 32, 33, 37, 38, 68] {
            let couplings = Couplings::new(Geometry::triangular(size), -0.7, [0.3, -0.2]);
            // So near T = 0, u is its mean M·S, and the field is the true one plus λ·S.
            let mut sampler = Sweep::new(
                System::<V>::new(simd, &couplings, 1e-14),
                start(plain::random_spins(couplings.geometry(), 1)),
            );
            for site in couplings.geometry().sites().step_by(size * size / 11) {
                let [hx, hy] = plain::field(&couplings, sampler.spins(), site, f64::INFINITY);
                let trace = sampler.inspect(site, Move::Random);
                let own = trace.spin * sampler.mover.lambda as f32;
                assert!(plain::difference(trace.field - own, [hx, hy]) < 2e-5, "L = {size}, {site:?}");
            }

            sampler.set_conditions(&couplings, 1.0);
            let (energy, mean_spin) = sampler.measure().unwrap();
            let (_, exact_mean) = EnergyMeter::new(couplings.geometry()).measure(&couplings, sampler.spins());
            assert!(
                (energy - plain::energy_per_spin(&couplings, sampler.spins())).abs() < 3e-6,
                "L = {size}"
            );
            assert!((mean_spin[0] - exact_mean[0]).hypot(mean_spin[1] - exact_mean[1]) < 3e-7, "L = {size}");
        }
    }
    at_every_width!(check);
}

#[test]
fn fields_and_energies_are_the_plain_pair_sums_on_every_geometry_with_dipoles_and_without() {
    fn check<V: Vector>(simd: V::Set) {
        for (geometry, strength) in [4, 7, 9, 18, 35]
            .into_iter()
            .flat_map(plain::geometries)
            .flat_map(|geometry| [(geometry, 1.0), (geometry, 0.0)])
        {
            let couplings = Couplings::with_strength(geometry, strength, -0.7, [0.3, -0.2]);
            let spins = plain::diluted_spins(geometry, 1);
            let mut sampler = Build(&couplings, 1e-14, start(spins.clone())).run::<V>(simd);
            for site in
                geometry.places().filter(|&site| spins.has_spin_at(site)).step_by(spins.count().div_ceil(9))
            {
                let exact = plain::field(&couplings, sampler.spins(), site, f64::INFINITY);
                let trace = sampler.inspect(site, Move::Random);
                let own = trace.spin * trace.sublattice.as_ref().unwrap().lambda as f32;
                assert!(plain::difference(trace.field - own, exact) < 2e-5, "{geometry:?}, {site:?}");
                sampler.advance(Move::Overrelaxation, &mut 1);
            }
            sampler.set_conditions(&couplings, 1.0);
            let exact = plain::energy_per_spin(&couplings, sampler.spins());
            assert!((sampler.measure().unwrap().0 - exact).abs() < 5e-6, "{geometry:?}");
            assert!(sampler.spins().has_sites_of(&spins) && sampler.row(3) == sampler.spins().row(3));
        }
    }
    at_every_width!(check);
}

#[test]
fn a_checkpoint_goes_on_at_any_width_with_the_same_overrelaxation() {
    fn check<V: Vector>(simd: V::Set) {
        for size in [8, 9, 20, 22, 68] {
            let couplings = Couplings::new(Geometry::triangular(size), 0.0, [0.0; 2]);
            let mut first = sampler(&couplings, 1.0, plain::random_spins(couplings.geometry(), 1));
            first.advance(Move::Random, &mut 1);
            let mut second =
                Sweep::new(System::<V>::new(simd, &couplings, 1.0), start(first.spins().clone()));
            second.restore(first.state()).unwrap();
            first.advance(Move::Overrelaxation, &mut 1);
            second.advance(Move::Overrelaxation, &mut 1);
            // A spin in a weak field magnifies the rounding. With another u they would differ by about 1.
            let pairs = first.spins().as_slice().iter().zip(second.spins().as_slice());
            assert!(pairs.map(|(&a, &b)| (a - b).length()).all(|gap| gap < 1e-3), "L = {size}");
        }
    }
    at_every_width!(check);
}

#[test]
fn sublattices_that_move_as_pairs_end_as_if_each_had_moved_alone() {
    fn check<V: Vector>(simd: V::Set) {
        let geometries = [4, 8, 22, 66].into_iter().flat_map(plain::geometries);
        for geometry in geometries.filter(|&geometry| Partition::of(geometry).period == 2) {
            let couplings = Couplings::new(geometry, 0.5, [0.3, -0.2]);
            let in_one = Partition::of(geometry).extent.pow(2) as u64;
            let [alone, together @ ..] =
                [&[1, 1, 1, 1][..], &[4], &[1, 3], &[3, 1], &[1, 2, 1]].map(|counts| {
                    let mut sampler =
                        Build(&couplings, 1.0, start(plain::diluted_spins(geometry, 1))).run::<V>(simd);
                    for count in counts {
                        sampler.advance(Move::Overrelaxation, &mut (count * in_one));
                    }
                    (sampler.spins().clone(), sampler.state())
                });
            assert!(alone.1.sweeps == 1 && together.iter().all(|end| *end == alone), "{geometry:?}");
        }
    }
    at_every_width!(check);
}

#[test]
fn the_chain_is_the_same_on_any_number_of_threads() {
    let cell = Geometry::new(224, Lattice::Square, Shape::Cell);
    for (geometry, strength) in
        [(Geometry::triangular(446), 1.0), (cell, 1.0), (Geometry::triangular(448), 0.0)]
    {
        let couplings = Couplings::with_strength(geometry, strength, 0.5, [0.0; 2]);
        assert_eq!(Partition::of(geometry).useful_threads(3), 3);
        let [alone, shared] = [[1; 4], [3, 2, 3, 3]].map(|threads| {
            let mut sampler = sampler(&couplings, 1.0, plain::random_spins(geometry, 1));
            for (threads, kind) in
                threads.into_iter().zip([Move::Random, Move::Overrelaxation].into_iter().cycle())
            {
                sampler.set_threads(threads);
                sampler.advance(kind, &mut { u64::MAX });
            }
            (sampler.spins().clone(), sampler.state(), sampler.measure())
        });
        assert!(alone == shared, "{geometry:?}");
    }
}

#[test]
fn lambda_is_the_least_that_will_do() {
    let lambda = |size, exchange| {
        let couplings = Couplings::new(Geometry::triangular(size), exchange, [0.0; 2]);
        let mut sampler = sampler(&couplings, 1.0, Spins::ordered(couplings.geometry()));
        sampler.inspect(Site { x: 0, y: 0 }, Move::Random).sublattice.unwrap().lambda
    };
    assert!((lambda(64, 0.0) - 0.74).abs() < 0.01 && (lambda(64, -50.0) - 0.74).abs() < 0.01);
    assert!((lambda(125, 0.0) - 5.94).abs() < 0.03);
}

#[test]
fn single_precision_never_measures_an_energy_that_it_would_blur() {
    let couplings = Couplings::new(Geometry::triangular(64), 100.0, [100.0, 0.0]);
    assert!(sampler(&couplings, 0.01, Spins::ordered(couplings.geometry())).measure().is_none());
}

/// Puts `change`(M, λ) in place of M in the mean of u, and `noise`·√M in place of √M.
#[derive(Clone, Copy)]
struct Damage {
    change: fn(Tensor, f64) -> Tensor,
    noise: f64,
}

struct Damaged<'a>(&'a Couplings, f64, Damage);

impl AnyWidth for Damaged<'_> {
    type Output = Box<dyn Sampler>;

    fn run<V: Vector>(self, simd: V::Set) -> Self::Output {
        let Self(couplings, temperature, Damage { change, noise }) = self;
        let mut sampler = Sweep::new(
            System::<V>::new(simd, couplings, temperature),
            start(Spins::ordered(couplings.geometry())),
        );
        let System { partition, plane, bands, lambda, .. } = &mut sampler.mover;
        for Slot { band, row, lane, .. } in plane.slots() {
            let tables = &mut bands[band].tables;
            let (own, root) = (&mut tables.real[row * partition.count()], &mut tables.roots[row]);
            own.set(lane, change(own.get(lane), *lambda));
            root.set(lane, Tensor::default().plus(noise, root.get(lane)));
        }
        Box::new(sampler)
    }
}

/// A row of the heat bath's averages. Its columns are named in the file.
struct Case(Vec<f64>);

impl Case {
    fn all() -> Vec<Self> {
        let rows = include_str!("../../../../tests/reference/heat-bath.csv").lines().skip(1);
        rows.map(|row| Self(row.split(',').map(|cell| cell.parse().unwrap()).collect())).collect()
    }

    /// By how many σ the energy or the magnetization misses, whichever is more, with a sampler from `build`.
    fn sigmas_off(&self, share_of_sweeps: f64, build: impl Fn(&Couplings, f64) -> Box<dyn Sampler>) -> f64 {
        let [size, temperature, exchange, hx, hy, or_ratio, sweeps, e, e_error, m, m_error] = self.0[..]
        else {
            panic!("a row has eleven columns")
        };
        let couplings = Couplings::new(Geometry::triangular(size as usize), exchange, [hx, hy]);
        let mut sampler = build(&couplings, temperature);
        let mut meter = EnergyMeter::new(couplings.geometry());
        let mut cycle = || {
            for kind in std::iter::repeat_n(Move::Overrelaxation, or_ratio as usize).chain([Move::Random]) {
                sampler.advance(kind, &mut { u64::MAX });
            }
            // A damaged sampler would also measure wrongly, which is not what is tested.
            let own = sampler.measure().filter(|_| share_of_sweeps == 1.0);
            own.unwrap_or_else(|| meter.measure(&couplings, sampler.spins()))
        };
        let cycles = (share_of_sweeps * sweeps / (or_ratio + 1.0)) as usize;
        let (energies, magnetizations): (Vec<_>, Vec<_>) =
            (0..2_000 + cycles).map(|_| cycle()).skip(2_000).map(|(e, [x, y])| (e, x.hypot(y))).unzip();

        let sigmas_off = |series: &[f64], expected: f64, expected_error: f64| {
            let Autocorrelation { variance, tau, .. } = Autocorrelation::of(series).unwrap();
            // A wrong sampler must not get by on a large error of its own.
            let error = (2.0 * tau * variance / cycles as f64)
                .sqrt()
                .min(2.0 * expected_error / share_of_sweeps.sqrt());
            (mean(series) - expected).abs() / error.hypot(expected_error)
        };
        sigmas_off(&energies, e, e_error).max(sigmas_off(&magnetizations, m, m_error))
    }
}

fn check_cases(is_wanted: fn(f64) -> bool) {
    for case in Case::all().iter().filter(|case| is_wanted(case.0[0])) {
        let off = case.sigmas_off(1.0, |couplings, temperature| {
            sampler(couplings, temperature, Spins::ordered(couplings.geometry()))
        });
        assert!(off < 4.0, "{off:.1}σ from the heat bath: {:?}", case.0);
    }
}

#[test]
fn even_lattices_agree_with_the_heat_bath() {
    check_cases(|size| size % 2.0 == 0.0);
}

#[test]
fn odd_lattices_agree_with_the_heat_bath() {
    check_cases(|size| size % 2.0 == 1.0);
}

#[test]
fn every_width_agrees_with_the_heat_bath() {
    fn check<V: Vector>(simd: V::Set) {
        let case = Case::all().into_iter().rfind(|case| case.0[0] % 2.0 == 0.0).unwrap();
        let off = case.sigmas_off(0.2, |couplings, temperature| {
            Build(couplings, temperature, start(Spins::ordered(couplings.geometry()))).run::<V>(simd)
        });
        assert!(off < 4.0, "{off:.1}σ with {} lanes", V::LEN);
    }
    at_every_width!(check);
}

#[test]
fn the_comparison_fails_without_lambda_in_the_field_or_with_noise_of_the_wrong_size() {
    // An even lattice, and one with nine sublattices and with one, each on a fifth of the sweeps.
    for case in Case::all().iter().filter(|case| [0.3, 0.4, 0.6].contains(&case.0[1])) {
        let sigmas_off = |damage| {
            case.sigmas_off(0.2, |couplings, temperature| {
                with_widest(8, Damaged(couplings, temperature, damage))
            })
        };
        let without_lambda =
            sigmas_off(Damage { change: |m, lambda| m.plus(-lambda, Tensor::IDENTITY), noise: 1.0 });
        let too_noisy = sigmas_off(Damage { change: |m, _| m, noise: 1.1 });
        assert!(
            without_lambda > 4.0 && too_noisy > 4.0,
            "{without_lambda:.1}σ and {too_noisy:.1}σ: {:?}",
            case.0
        );
    }
}

#[test]
fn spins_keep_their_length_through_the_longest_cycle() {
    let couplings = Couplings::new(Geometry::triangular(16), 0.0, [0.0; 2]);
    let mut sampler = sampler(&couplings, 0.849, plain::random_spins(couplings.geometry(), 2));
    let mut worst_after = |kind, sweeps| {
        for _ in 0..sweeps {
            sampler.advance(kind, &mut { u64::MAX });
        }
        sampler.spins().as_slice().iter().map(|spin| (spin.length() - 1.0).abs()).fold(0.0, f32::max)
    };
    // A random walk of 1,000 steps of about 10⁻⁷, at 5σ.
    assert!(worst_after(Move::Overrelaxation, 1_000) < 2e-5);
    assert!(worst_after(Move::Random, 1) < 1e-6);
}

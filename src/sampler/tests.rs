use std::collections::HashSet;

use super::*;
use crate::{
    engine::Settings,
    model::{Couplings, Geometry, Lattice, Offset, Shape, Site, Spins, Vec2, plain},
    random::Random,
    stats::goodness::VonMisesHistogram,
    support::named::Named,
};

/// Only its algorithm and its options are used.
fn plain() -> Settings {
    Settings { algorithm: Algorithm::Metropolis, box_radius: 0.0, seed: 0, ..Settings::default() }
}

/// Those that move a spin in its own field. Clusters have tests of their own.
fn local_algorithms() -> impl Iterator<Item = Algorithm> {
    Algorithm::all().filter(|algorithm| !algorithm.moves_clusters())
}

/// Every distinct combination of options, for these box radii.
fn methods(radii: &[f64]) -> Vec<Settings> {
    let mut methods = Vec::new();
    for algorithm in local_algorithms() {
        if !algorithm.has_box() {
            methods.push(Settings { algorithm, ..plain() });
            continue;
        }
        for (&box_radius, &far_sampler) in
            radii.iter().flat_map(|r| FarSampler::VALUES.iter().map(move |s| (r, s)))
        {
            let fields = if box_radius > 0.0 { BoxField::VALUES } else { &[BoxField::Rows] };
            for (&box_field, far_block) in fields.iter().flat_map(|field| [(field, 1), (field, 3)]) {
                methods.push(Settings {
                    algorithm,
                    box_radius,
                    box_field,
                    far_sampler,
                    far_block,
                    ..plain()
                });
            }
        }
    }
    methods
}

fn kinds_of_move(method: &Settings) -> &'static [Move] {
    let needs_box = method.algorithm.overrelaxes_about_box() && method.box_radius < 1.0;
    if needs_box { &[Move::Random] } else { &[Move::Random, Move::Overrelaxation] }
}

fn couplings(size: usize) -> Couplings {
    Couplings::new(Geometry::triangular(size), 0.0, [0.0; 2])
}

fn sampler(couplings: &Couplings, method: &Settings, temperature: f64) -> Box<dyn Sampler> {
    let start = SamplerStart::fresh(plain::random_spins(couplings.geometry(), 7), Random::new(11));
    Settings { temperature, ..method.clone() }.sampler(couplings, start)
}

fn sweep(sampler: &mut Box<dyn Sampler>, kind: Move) {
    assert!(sampler.advance(kind, &mut { u64::MAX }));
}

/// Moves `site`, and puts back any other spins that moved with it.
fn move_alone(sampler: &mut dyn Sampler, frozen: &Spins, site: Site, kind: Move) -> Trace {
    let trace = sampler.inspect(site, kind);
    let mut expected = frozen.clone();
    expected[site] = sampler.spins()[site];
    if *sampler.spins() != expected {
        sampler.set_spins(expected);
    }
    trace
}

/// Updates one spin among frozen ones, and returns by how many σ χ² exceeds its mean, against the
/// von Mises law at `claimed_temperature`.
fn single_spin_excess(
    sampler: &mut dyn Sampler,
    couplings: &Couplings,
    kinds: &[Move],
    claimed_temperature: f64,
) -> f64 {
    let (site, frozen) = (Site { x: 5, y: 2 }, sampler.spins().clone());
    let [hx, hy] = plain::field(couplings, &frozen, site, f64::INFINITY);
    let mut histogram = VonMisesHistogram::new(hy.atan2(hx), hx.hypot(hy) / claimed_temperature);
    // χ² needs independent samples. An accepted random move forgets the old direction, and the
    // acceptance rate sets the stride: a spin stays put through it with a chance near e⁻⁶.
    let accepted = (0..2_000).filter(|_| move_alone(sampler, &frozen, site, Move::Random).accepted).count();
    let stride = (6.0 * 2_000.0 / accepted as f64) as usize;
    for _ in 0..6_000 {
        for &kind in std::iter::repeat_n(kinds, stride).flatten() {
            move_alone(sampler, &frozen, site, kind);
        }
        histogram.add(sampler.spins()[site].angle());
    }
    histogram.excess_sigmas()
}

fn check_single_spin_law(exchange: f64, field: [f64; 2]) {
    const TEMPERATURE: f64 = 2.0;
    for method in methods(&[0.0, 1.0]) {
        // On an odd lattice the sublattice sampler's large λ would tie each sample to the last.
        let couplings = Couplings::new(
            Geometry::triangular(if method.algorithm.has_box() { 7 } else { 6 }),
            exchange,
            field,
        );
        let kinds = kinds_of_move(&method);
        for kinds in (1..=kinds.len()).map(|count| &kinds[..count]) {
            let excess = single_spin_excess(
                &mut *sampler(&couplings, &method, TEMPERATURE),
                &couplings,
                kinds,
                TEMPERATURE,
            );
            assert!(excess < 4.0, "{method:?}, {kinds:?}: χ² is {excess:.1}σ too large");
        }
    }
}

#[test]
fn a_single_spin_follows_the_von_mises_law() {
    check_single_spin_law(0.0, [0.0; 2]);
}

#[test]
fn a_single_spin_follows_the_von_mises_law_with_exchange_and_field() {
    check_single_spin_law(-0.8, [0.9, -1.3]);
}

#[test]
fn a_single_spin_follows_the_von_mises_law_at_an_edge_and_beside_a_vacancy() {
    // The spin is at (5, 2).
    let samples = [
        (Geometry::new(6, Lattice::Triangular, Shape::Cell), None),
        (Geometry::new(7, Lattice::Square, Shape::Disc), Some(Offset::new(-1, 0))),
        (Geometry::new(6, Lattice::Kagome, Shape::Periodic), Some(Offset::new(0, 1))),
    ];
    // Each far sampler and box field once, so that it stays quick.
    let is_chosen = |method: &Settings| {
        let is_thinning = method.far_sampler == FarSampler::Thinning;
        is_thinning == (method.box_field == BoxField::Cached) && is_thinning == (method.far_block > 1)
    };
    for (geometry, vacancy) in samples {
        let couplings = Couplings::new(geometry, 0.3, [0.2, 0.0]);
        let mut spins = plain::random_spins(geometry, 7);
        if let Some(site) = vacancy.and_then(|offset| geometry.shifted(Site { x: 5, y: 2 }, offset)) {
            assert_ne!(std::mem::take(&mut spins[site]), Vec2::ZERO);
        }
        for method in methods(&[1.0]).into_iter().filter(is_chosen) {
            let mut sampler = Settings { temperature: 2.0, ..method.clone() }
                .sampler(&couplings, SamplerStart::fresh(spins.clone(), Random::new(11)));
            let excess = single_spin_excess(&mut *sampler, &couplings, kinds_of_move(&method), 2.0);
            assert!(excess < 4.0, "{geometry:?}, {method:?}: χ² is {excess:.1}σ too large");
        }
    }
}

#[test]
fn a_sweep_attempts_each_spin_once_and_leaves_the_empty_sites_empty() {
    for (geometry, method) in
        plain::geometries(11).flat_map(|g| methods(&[2.0]).into_iter().map(move |m| (g, m)))
    {
        let (couplings, spins) =
            (Couplings::new(geometry, 0.2, [0.1, 0.0]), plain::diluted_spins(geometry, 3));
        let mut sampler = Settings { temperature: 0.7, ..method.clone() }
            .sampler(&couplings, SamplerStart::fresh(spins.clone(), Random::new(1)));
        sweep(&mut sampler, Move::Overrelaxation);
        sweep(&mut sampler, Move::Random);
        assert!(
            sampler.spins().has_sites_of(&spins) && *sampler.spins() != spins,
            "{geometry:?}, {method:?}"
        );
        assert_eq!(sampler.take_tally().moves(), 2.0 * spins.count() as f64, "{geometry:?}, {method:?}");
    }
}

#[test]
fn the_single_spin_test_notices_a_wrong_temperature() {
    let method = Settings { algorithm: Algorithm::Clock, box_radius: 1.0, ..plain() };
    assert!(
        single_spin_excess(&mut *sampler(&couplings(7), &method, 2.0), &couplings(7), &[Move::Random], 2.4)
            > 4.0
    );
}

#[test]
fn fft_metropolis_follows_metropolis_move_for_move() {
    for size in [4, 5, 16, 31, 64] {
        let couplings = Couplings::new(Geometry::triangular(size), 0.3, [0.1, 0.2]);
        let [mut cached, mut spectral] = [Algorithm::Metropolis, Algorithm::FftMetropolis]
            .map(|algorithm| sampler(&couplings, &Settings { algorithm, ..plain() }, 0.849));
        for _ in 0..5 {
            sweep(&mut cached, Move::Random);
            sweep(&mut spectral, Move::Random);
            assert_eq!(cached.spins(), spectral.spins(), "L = {size}");
        }
        // Reflections are chaotic: each passes its rounding on to the next, magnified wherever a
        // field is weak. So they can be compared over one row only.
        sweep(&mut cached, Move::Overrelaxation);
        sweep(&mut spectral, Move::Overrelaxation);
        for (&a, &b) in cached.spins().row(0).iter().zip(spectral.spins().row(0)) {
            assert!((a - b).length() < 1e-3, "L = {size}");
        }
    }
}

#[test]
fn a_sweep_is_the_same_however_it_is_cut_up() {
    for method in methods(&[2.0]) {
        let [mut whole, mut pieces] = [(); 2].map(|()| sampler(&couplings(19), &method, 0.849));
        for &kind in kinds_of_move(&method) {
            sweep(&mut whole, kind);
            while !pieces.advance(kind, &mut 11) {}
        }
        assert_eq!((whole.spins(), whole.state()), (pieces.spins(), pieces.state()), "{method:?}");
    }
}

#[test]
fn a_trace_tells_what_the_move_did() {
    let couplings = Couplings::new(Geometry::triangular(9), 0.2, [0.1, 0.0]);
    for method in methods(&[0.0, 2.0]) {
        let mut sampler = sampler(&couplings, &method, 0.849);
        for &kind in kinds_of_move(&method) {
            for site in Geometry::triangular(9).sites() {
                let before = sampler.spins()[site];
                let trace = sampler.inspect(site, kind);
                assert_eq!(trace.spin, before, "{method:?}");
                assert_eq!(sampler.spins()[site], if trace.accepted { trace.proposal } else { before });
                if site == Site::default() {
                    assert_eq!(ron::from_str::<Trace>(&ron::to_string(&trace).unwrap()).unwrap(), trace);
                }
            }
        }
    }
}

#[test]
fn edited_spins_are_taken_in_mid_sweep_as_if_they_were_the_first() {
    let couplings = Couplings::new(Geometry::triangular(19), 0.2, [0.1, 0.0]);
    // So cold that an auxiliary field has no noise.
    const COLD: f64 = 1e-12;
    let (edited, site) = (plain::random_spins(couplings.geometry(), 8), Site { x: 3, y: 0 });
    for method in methods(&[20.0]) {
        let mut sampler = sampler(&couplings, &method, COLD);
        sampler.advance(Move::Random, &mut 5);
        sampler.set_spins(edited.clone());
        assert_eq!(*sampler.spins(), edited, "{method:?}");
        let trace = sampler.inspect(site, Move::Random);
        let own = trace.spin * trace.sublattice.map_or(0.0, |record| record.lambda as f32);
        let expected = plain::field(&couplings, &edited, site, f64::INFINITY);
        assert!(plain::difference(trace.field - own, expected) < 1e-4, "{method:?}");
    }
}

#[test]
fn each_algorithm_has_a_key_and_a_title_of_its_own() {
    let descriptions = || Algorithm::all().map(Algorithm::description);
    assert!(descriptions().all(|description| description.key.is_ascii_digit()));
    let keys: HashSet<_> = descriptions().map(|description| description.key).collect();
    let titles: HashSet<_> = descriptions().map(|description| description.title).collect();
    assert_eq!([keys.len(), titles.len()], [Algorithm::all().count(); 2]);
}

#[test]
fn inspecting_every_site_in_turn_is_a_sweep() {
    for method in methods(&[2.0])
        .into_iter()
        .filter(|m| ![Algorithm::HeatBath, Algorithm::Sublattice].contains(&m.algorithm))
    {
        let [mut swept, mut inspected] = [(); 2].map(|()| sampler(&couplings(11), &method, 0.849));
        sweep(&mut swept, Move::Random);
        for site in Geometry::triangular(11).sites() {
            inspected.inspect(site, Move::Random);
        }
        assert_eq!(swept.spins(), inspected.spins(), "{method:?}");
    }
}

#[test]
fn overrelaxation_leaves_a_spin_in_a_vanishing_field_alone() {
    // At T = 100 and with no box, SCO mostly keeps no factor at all.
    let mut chain = sampler(&couplings(4), &Settings { algorithm: Algorithm::Sco, ..plain() }, 100.0);
    let mut vanishing = 0;
    for site in Geometry::triangular(4).sites() {
        let trace = chain.inspect(site, Move::Overrelaxation);
        if trace.axis == Some(Vec2::ZERO) {
            assert_eq!(chain.spins()[site], trace.spin);
            vanishing += 1;
        }
    }
    assert!(vanishing > 0);
}

#[test]
fn spins_and_cached_fields_do_not_drift_in_a_million_sweeps() {
    let cached_clock =
        Settings { algorithm: Algorithm::Clock, box_radius: 2.0, box_field: BoxField::Cached, ..plain() };
    for (method, radius) in [(plain(), f64::INFINITY), (cached_clock, 2.0)] {
        let mut chain = sampler(&couplings(5), &method, 0.849);
        for index in 0..1_000_000 {
            sweep(&mut chain, if index % 1001 == 0 { Move::Random } else { Move::Overrelaxation });
        }
        for site in Geometry::triangular(5).sites() {
            assert!((chain.spins()[site].length() - 1.0).abs() < 1e-6);
            let fresh = plain::field(&couplings(5), chain.spins(), site, radius);
            let trace = chain.inspect(site, Move::Random);
            // 2¹⁶ updates, each rounded to about 3·10⁻⁷, walk 10⁻⁴ at most between rebuilds.
            assert!(plain::difference(trace.field, fresh) < 2e-4, "{method:?}");
        }
    }
}

#[test]
fn without_dipoles_every_field_is_the_pair_sum_and_only_neighbours_are_paid_for() {
    for geometry in [4, 9, 18, 35].into_iter().flat_map(plain::geometries) {
        let couplings = Couplings::with_strength(geometry, 0.0, -0.7, [0.3, -0.2]);
        let spins = plain::diluted_spins(geometry, 1);
        for algorithm in local_algorithms() {
            let settings = Settings { algorithm, temperature: 1e-14, ..Settings::default() };
            let mut sampler =
                settings.sampler(&couplings, SamplerStart::fresh(spins.clone(), Random::new(1)));
            sweep(&mut sampler, Move::Overrelaxation);
            let pairs = sampler.take_tally().pair_evaluations as f64
                / couplings.with_mirrors().torus().site_count() as f64;
            assert!(pairs <= 8.0, "{geometry:?}, {algorithm}: {pairs}");
            for site in
                geometry.places().filter(|&site| spins.has_spin_at(site)).step_by(geometry.size() / 2 - 1)
            {
                let exact = plain::field(&couplings, sampler.spins(), site, 1.0);
                let trace = sampler.inspect(site, Move::Random);
                let own = trace.spin * trace.sublattice.map_or(0.0, |record| record.lambda as f32);
                assert!(
                    plain::difference(trace.field - own, exact) < 2e-5,
                    "{geometry:?}, {algorithm}, {site:?}"
                );
            }
            if let Some((energy, _)) = sampler.measure() {
                assert!(
                    (energy - plain::energy_per_spin(&couplings, sampler.spins())).abs() < 3e-6,
                    "{geometry:?}"
                );
            }
        }
    }
}

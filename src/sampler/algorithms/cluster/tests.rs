use std::collections::BTreeMap;

use super::*;
use crate::{
    model::{Geometry, Lattice, Shape, plain},
    support::named::Named,
};

const TEMPERATURE: f64 = 3.0;

fn cluster(couplings: &Couplings, temperature: f64, spins: &Spins) -> Cluster {
    Cluster::new(couplings, temperature, SamplerStart::fresh(spins.clone(), Random::new(3)))
}

fn samples() -> impl Iterator<Item = (Couplings, Spins)> {
    let sample = |geometry, strength| {
        (Couplings::with_strength(geometry, strength, 0.6, [0.3, -0.2]), plain::diluted_spins(geometry, 1))
    };
    [4, 7]
        .into_iter()
        .flat_map(plain::geometries)
        .flat_map(move |geometry| [0.0, 0.8].map(|strength| sample(geometry, strength)))
}

/// a_i·a_j·n·D_ij·n.
fn ising_coupling(couplings: &Couplings, spins: &Spins, axis: Vec2, [a, b]: [Site; 2]) -> f64 {
    let tensor = couplings.at(Offset::new(b.x as i32 - a.x as i32, b.y as i32 - a.y as i32)).scaled(1.0);
    f64::from(spins[a].dot(axis) * spins[b].dot(axis) * tensor.field_of(axis).dot(axis))
}

#[test]
fn the_cost_of_a_cluster_and_the_pairs_that_it_parts_make_up_its_change_of_energy() {
    for (couplings, spins) in samples() {
        let (geometry, site) =
            (spins.geometry(), spins.geometry().places().find(|&site| spins.has_spin_at(site)).unwrap());
        let mut sampler = cluster(&couplings, TEMPERATURE, &spins);
        let ClusterRecord { axis, cost, clusters, .. } =
            sampler.inspect(site, Move::Random).clusters.unwrap();
        let is_inside =
            |other: Site| clusters.labels[geometry.index(other)] == clusters.labels[geometry.index(site)];
        let reflected = |turns: &dyn Fn(Site) -> bool| {
            Spins::from_fn(geometry, |site| {
                if turns(site) { spins[site].reflected_along(axis) } else { spins[site] }
            })
        };
        let change = plain::energy_per_spin(&couplings, &reflected(&is_inside))
            - plain::energy_per_spin(&couplings, &spins);
        let pairs = geometry
            .sites()
            .filter(|&a| is_inside(a))
            .flat_map(|a| geometry.sites().filter(|&b| !is_inside(b)).map(move |b| [a, b]));
        let parted: f64 = pairs.map(|pair| 2.0 * ising_coupling(&couplings, &spins, axis, pair)).sum();
        assert!((change * spins.count() as f64 - parted - cost * TEMPERATURE).abs() < 1e-4, "{geometry:?}");
        assert_eq!(*sampler.spins(), reflected(&|site| clusters.turned[geometry.index(site)]));
        assert_eq!(sampler.clusters(), Some(&clusters));
    }
}

#[test]
fn every_pair_is_bonded_as_often_as_its_rate_says() {
    const SWEEPS: usize = 4_000;
    let axis = Vec2::from_angle(0.4);
    // At the lower T, the near pairs reach half way round the smallest torus.
    for (&shape, (size, temperature)) in Shape::VALUES
        .iter()
        .flat_map(|shape| [(4, 0.7), (6, 0.7), (4, 3.0), (5, 3.0)].map(|case| (shape, case)))
    {
        let geometry = Geometry::new(size, Lattice::Triangular, shape);
        let (couplings, spins) =
            (Couplings::with_strength(geometry, 0.8, -0.3, [0.0; 2]), plain::diluted_spins(geometry, 1));
        let parallel =
            Spins::from_fn(geometry, |site| axis * spins[site].dot(axis)).padded(couplings.torus());
        let mut random = Random::new(1);
        let mut finder = BondFinder::new(&couplings, temperature, random.split());
        // For each pair: the sweeps that bonded it, and the last of them.
        let mut found = BTreeMap::<_, (f64, usize)>::new();
        for (sweep, y) in (1..=SWEEPS).flat_map(|sweep| (0..size).map(move |y| (sweep, y))) {
            finder.bonds_of_row(y, &parallel, axis, temperature.recip() as f32, &mut random, |a, b| {
                let [a, b] = [a, b].map(|site| geometry.index(site));
                let (count, last) = found.entry((a.min(b), a.max(b))).or_default();
                *count += f64::from(std::mem::replace(last, sweep) != sweep);
            });
        }
        let (mut chi_squared, mut pairs) = (0.0, 0.0_f64);
        for (a, b) in
            geometry.sites().flat_map(|a| geometry.sites().skip(geometry.index(a) + 1).map(move |b| (a, b)))
        {
            let chance =
                -(-2.0 * ising_coupling(&couplings, &spins, axis, [a, b]).max(0.0) / temperature).exp_m1();
            let count = found.get(&(geometry.index(a), geometry.index(b))).map_or(0.0, |found| found.0);
            assert!(chance > 0.0 || count == 0.0, "{geometry:?}: {a:?} and {b:?}");
            let variance = SWEEPS as f64 * chance * (1.0 - chance);
            if variance > 5.0 {
                chi_squared += (count - SWEEPS as f64 * chance).powi(2) / variance;
                pairs += 1.0;
            }
        }
        assert!(
            pairs > 0.0 && chi_squared < pairs + 4.0 * (2.0 * pairs).sqrt(),
            "{geometry:?}: {chi_squared} for {pairs}"
        );
    }
}

#[test]
fn a_state_from_within_a_sweep_goes_on_bit_for_bit_after_a_change_of_temperature() {
    for (couplings, spins) in samples() {
        let mut whole = cluster(&couplings, TEMPERATURE, &spins);
        whole.advance(Move::Random, &mut 9);
        whole.set_conditions(&couplings, 0.2);
        whole.advance(Move::Random, &mut 5);
        let mut resumed = cluster(&couplings, 0.2, whole.spins());
        resumed.restore(whole.state()).unwrap();
        for sampler in [&mut whole, &mut resumed] {
            assert!(sampler.sweep_fraction() > 0.0 && sampler.advance(Move::Random, &mut { u64::MAX }));
        }
        assert_eq!((whole.spins(), whole.state()), (resumed.spins(), resumed.state()));
    }
}

#[test]
fn the_recorded_bonds_give_the_recorded_clusters() {
    for (couplings, spins) in samples() {
        let geometry = spins.geometry();
        let record = cluster(&couplings, TEMPERATURE, &spins)
            .inspect(geometry.middle(), Move::Random)
            .clusters
            .unwrap();
        let (mut forest, mut labels) = (Forest::new(geometry.site_count()), Vec::new());
        for &Bond { from, offset } in &record.bonds {
            forest.join(geometry.index(from), geometry.index(geometry.shifted(from, offset).unwrap()));
        }
        forest.write_labels(&mut labels);
        assert_eq!((labels, record.bonds.len() as u64), (record.clusters.labels, record.bond_count));
    }
}

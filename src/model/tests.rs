use super::*;

#[test]
fn tensors_match_the_reference() {
    let table = include_str!("../../tests/reference/tensors.csv");
    let mut rows = 0;
    for row in csv::Reader::from_reader(table.as_bytes()).deserialize() {
        let (size, dx, dy, xx, xy, yy): (usize, i32, i32, f64, f64, f64) = row.unwrap();
        let d = Couplings::new(Geometry::triangular(size), 0.0, [0.0; 2]).at(Offset::new(dx, dy));
        for (actual, expected) in [(d.xx, xx), (d.xy, xy), (d.yy, yy)] {
            assert!((actual - expected).abs() < 1e-10, "L = {size}, ({dx}, {dy}): {d:?}");
        }
        rows += 1;
    }
    assert_eq!(rows, 15 + 24);
}

#[test]
fn tensors_match_a_direct_sum_over_images() {
    let (size, reach) = (7, 300.0_f64);
    let offset = Offset::new(2, 3);
    let mut sum = Tensor::default();
    for (i, j) in (-350..=350).flat_map(|i| (-350..=350).map(move |j| (i, j))) {
        let image = Offset::new(offset.dx + i * size, offset.dy + j * size);
        let r = f64::from(Grid::Triangular.length_squared(image)).sqrt();
        if r < reach * f64::from(size) {
            sum.add_dyad(Grid::Triangular.position(image), 3.0 / r.powi(5), -1.0 / r.powi(3));
        }
    }
    // Beyond the circle, images of density ρ add ∫ (3/2 − 1)/r³ · ρ·2πr dr = πρ/R.
    let density = 1.0 / (Grid::Triangular.row_height() * f64::from(size * size));
    sum.add_dyad([0.0; 2], 0.0, std::f64::consts::PI * density / (reach * f64::from(size)));
    let d = Couplings::new(Geometry::triangular(size as usize), 0.0, [0.0; 2]).at(offset);
    for (ewald, direct) in [(d.xx, sum.xx), (d.xy, sum.xy), (d.yy, sum.yy)] {
        assert!((ewald - direct).abs() < 1e-8, "{d:?} against {sum:?}");
    }
}

#[test]
fn every_uniform_state_has_the_ground_state_energy() {
    for size in [4, 5, 16, 31, 64, 127] {
        let geometry = Geometry::triangular(size);
        let couplings = Couplings::new(geometry, 0.0, [0.0; 2]);
        let expected = -2.758_543_933_729 * (1.0 - (size as f64).powi(-3));
        for angle in [0.0, 0.4, 2.0] {
            let spin = Vec2::from_angle(angle);
            let length_squared = f64::from(spin.x).powi(2) + f64::from(spin.y).powi(2);
            let spins = Spins::from_fn(geometry, |_| spin);
            let (energy, _) = EnergyMeter::new(geometry).measure(&couplings, &spins);
            assert!((energy / length_squared - expected).abs() < 1e-11, "L = {size}: {energy}");
        }
    }
}

#[test]
fn energy_by_fft_equals_the_pair_sum() {
    for size in [4, 5, 6, 9, 12, 17] {
        let geometry = Geometry::triangular(size);
        let couplings = Couplings::new(geometry, -0.7, [0.3, -0.2]);
        let spins = plain::random_spins(geometry, size as u64);
        let (energy, _) = EnergyMeter::new(geometry).measure(&couplings, &spins);
        // The exchange bonds are single-precision products.
        assert!((energy - plain::energy_per_spin(&couplings, &spins)).abs() < 1e-7, "L = {size}");
    }
}

#[test]
fn boxes_hold_the_known_numbers_of_sites() {
    let count = |size, radius| NearBox::new(Geometry::triangular(size), radius).site_count();
    let counts = [0.0, 0.99, 1.0, 3.0_f64.sqrt(), 2.0, 4.0, 7.0, 11.0].map(|r| count(64, r));
    assert_eq!(counts, [0, 0, 6, 12, 18, 60, 186, 438]);
    assert_eq!([count(4, 11.0), count(16, 11.0), count(5, f64::INFINITY)], [15, 255, 24]);
}

#[test]
fn a_box_past_half_the_lattice_lists_each_site_once() {
    for size in 4..=13 {
        let geometry = Geometry::triangular(size);
        for radius in (0..32).map(|quarters| f64::from(quarters) / 4.0) {
            let near = NearBox::new(geometry, radius);
            let mut listed: Vec<_> = near.offsets().map(|o| geometry.offset_index(o)).collect();
            listed.sort_unstable();
            let members = geometry.offsets().filter(|&offset| near.contains(offset));
            assert_eq!(listed, members.map(|o| geometry.offset_index(o)).collect::<Vec<_>>());
            assert_eq!(listed.len(), near.site_count());
        }
    }
}

#[test]
fn the_energy_of_every_geometry_is_the_pair_sum() {
    for geometry in [4, 5, 9, 14].into_iter().flat_map(plain::geometries) {
        let (couplings, spins) =
            (Couplings::new(geometry, -0.7, [0.3, -0.2]), plain::diluted_spins(geometry, 1));
        let (energy, _) = EnergyMeter::new(geometry).measure(&couplings, &spins);
        assert!((energy - plain::energy_per_spin(&couplings, &spins)).abs() < 1e-7, "{geometry:?}");
    }
}

#[test]
fn each_lattice_has_its_ground_state() {
    let cases = [
        (Lattice::Triangular, -2.756_947_554, -2.7585, 1.0),
        (Lattice::Square, -2.548_129_549, -2.5494, 1.0),
        (Lattice::Honeycomb, -2.225_308_298, -2.2269, 1.0),
        (Lattice::Kagome, -2.387_353_102, -2.3889, 0.870),
    ];
    for (lattice, at_twelve, in_the_limit, magnetization) in cases {
        // Spins in single precision have their length to 6·10⁻⁸.
        for (size, expected, tolerance) in [(12, at_twelve, 4e-7), (96, in_the_limit, 6e-5)] {
            let geometry = Geometry::new(size, lattice, Shape::Periodic);
            let spins = Spins::ordered(geometry);
            let (energy, _) =
                EnergyMeter::new(geometry).measure(&Couplings::new(geometry, 0.0, [0.0; 2]), &spins);
            let [x, y] = spins.order();
            assert!((energy - expected).abs() < tolerance, "{lattice}, L = {size}: {energy}");
            assert!((x - magnetization).abs() < 5e-4 && y.abs() < 1e-7, "{lattice}: ({x}, {y})");
            assert_eq!(vortices(&spins).count(), 0, "{lattice}");
        }
    }
}

#[test]
fn places_and_boxes_are_counted_as_they_are_listed() {
    for geometry in [4, 7, 12].into_iter().flat_map(plain::geometries) {
        assert!(geometry.places().eq(geometry.sites().filter(|&site| geometry.has_place_at(site))));
        assert!(
            geometry.places().count() == geometry.place_count() && geometry.has_place_at(geometry.middle())
        );
        for (site, radius) in
            geometry.places().flat_map(|site| [1.0, 2.7, 5.0, 99.0].map(|radius| (site, radius)))
        {
            let near = NearBox::new(geometry, radius);
            let way =
                |other: Site| Offset::new(other.x as i32 - site.x as i32, other.y as i32 - site.y as i32);
            let members = geometry.places().filter(|&other| near.contains(way(other))).count();
            assert_eq!(near.places_about(site), members, "{geometry:?}, {site:?}, r = {radius}");
        }
    }
}

#[test]
fn vacancies_are_as_many_as_asked_nested_and_fixed_by_their_seed() {
    let geometry = Geometry::new(20, Lattice::Kagome, Shape::Periodic);
    let sample = |share, seed| Spins::ordered(geometry).without(Vacancies { share, seed });
    assert_eq!([0.0, 0.1, 0.505].map(|share| sample(share, 1).count()), [300, 270, 148]);
    assert_eq!(sample(0.3, 1).at_sites_of(&sample(0.1, 1)), sample(0.3, 1));
    assert!(!sample(0.1, 1).has_sites_of(&sample(0.1, 2)));
}

#[test]
fn a_vortex_of_the_order_parameter_is_found_on_every_lattice_and_a_disc_of_one_circulates() {
    for geometry in plain::geometries(16).filter(|geometry| geometry.shape == Shape::Disc) {
        let [centre_x, centre_y] = geometry.centre();
        let whirl = |site| {
            let [x, y] = geometry.position(site);
            Vec2::from([centre_y - y + 0.1, x - centre_x + 0.2]).direction().unwrap()
        };
        let spins = Spins::at_places(geometry, |site| geometry.lattice.spin_of_order(site, whirl(site)));
        assert_eq!(vortices(&spins).map(|vortex| vortex.charge).collect::<Vec<_>>(), [1.0], "{geometry:?}");
        assert!(Spins::at_places(geometry, whirl).circulation().unwrap() > 0.99);
    }
}

#[test]
fn the_energy_is_the_pair_sum_at_any_dipolar_strength() {
    for geometry in [4, 11].into_iter().flat_map(plain::geometries) {
        for strength in [0.0, 0.3] {
            let couplings = Couplings::with_strength(geometry, strength, -0.7, [0.3, -0.2]);
            let spins = plain::diluted_spins(geometry, 1);
            let (energy, _) = EnergyMeter::new(geometry).measure(&couplings, &spins);
            assert!(
                (energy - plain::energy_per_spin(&couplings, &spins)).abs() < 1e-7,
                "{geometry:?}, g = {strength}"
            );
        }
    }
}

//! Each view against a state or a motion that is known.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::{smoothing::local_mean, strip::Tint, *};
use crate::{
    model::{Geometry, Lattice, Shape, Site, Spins, Vec2, plain, vortices},
    support::testing::seeded,
};

const DOMAINS: Style =
    Style { show: Show::Domains, radius: 2.0, calm: false, streamlines: true, by_order: true };

fn uniform(geometry: Geometry, angle: f64) -> Spins {
    Spins::at_places(geometry, |_| Vec2::from_angle(angle))
}

fn stroke(brush: Brush, radius: f64, path: &[(f64, f64)]) -> Stroke {
    Stroke { brush, radius, path: path.to_vec(), by_order: true, number: 1 }
}

#[test]
fn the_local_mean_has_the_width_that_was_asked_for_in_every_direction() {
    for (lattice, radius) in [(Lattice::Triangular, 0.7), (Lattice::Triangular, 5.0), (Lattice::Square, 3.3)]
    {
        let (geometry, centre) = (Geometry::new(96, lattice, Shape::Periodic), Site { x: 48, y: 48 });
        // The y components keep every site from counting as empty.
        let spike = Spins::from_fn(geometry, |site| Vec2::new(f32::from(site == centre), 1.0));
        let mean = local_mean(geometry, spike.as_slice(), radius);
        for axis in [0.0, 0.4, 1.5].map(Vec2::from_angle) {
            let way = |site| Vec2::from(geometry.position(site)) - geometry.position(centre).into();
            let variance: f32 =
                geometry.sites().zip(&mean).map(|(site, w)| w.x * way(site).dot(axis).powi(2)).sum();
            assert!((f64::from(variance).sqrt() / radius - 1.0).abs() < 1e-3, "{lattice}: {variance}");
        }
    }
}

#[test]
fn a_uniform_state_is_one_domain_with_straight_lines_up_to_any_edge() {
    for shape in [Shape::Periodic, Shape::Cell, Shape::Disc] {
        let (geometry, direction) = (Geometry::new(24, Lattice::Kagome, shape), Vec2::from_angle(2.0));
        let layers = LayerMaker::default().make(&uniform(geometry, 2.0), 0.0, DOMAINS, None);
        for (site, &colour) in geometry.sites().zip(&layers.colours.unwrap()) {
            let is_inside = geometry.columns(site.y).contains(&(site.x as i32));
            assert!((colour - direction * f32::from(is_inside)).length() < 1e-4, "{shape}, {site:?}");
        }
        assert!(layers.lines.len() > 1_000);
        assert!(layers.lines.iter().all(|line| ((line.to - line.from) - direction * 0.4).length() < 1e-3));
    }
}

#[test]
fn the_streamlines_of_a_vortex_are_circles_and_its_core_fades() {
    let geometry = Geometry::triangular(64);
    let centre = Vec2::from(geometry.bounds().place((0.5, 0.5)));
    let spins = stroke(Brush::Vortex, 0.42, &[(0.5, 0.5)]).applied_to(&uniform(geometry, 0.0));
    let layers = LayerMaker::default().make(&spins, 0.0, DOMAINS, None);
    let radius = |place: Vec2| (place - centre).length();
    let inner: Vec<_> = layers.lines.iter().filter(|line| (3.0..18.0).contains(&radius(line.from))).collect();
    assert!(inner.len() > 1_000);
    for line in inner {
        assert!((radius(line.to) - radius(line.from)).abs() < 0.01, "{line:?}");
        assert!((line.from - centre).cross(line.to - line.from) > 0.0);
    }
    let colours = layers.colours.unwrap();
    assert!(colours[geometry.index(Site { x: 16, y: 32 })].length() < 0.2);
    assert!((colours[geometry.index(Site { x: 26, y: 32 })] - Vec2::new(0.0, 1.0)).length() < 0.1);
}

#[test]
fn disorder_fades_as_the_radius_grows_and_as_states_are_calmed() {
    let geometry = Geometry::triangular(128);
    let mean_length = |radius, states: u64| {
        let (mut maker, style) = (LayerMaker::default(), Style { radius, calm: true, ..DOMAINS });
        let layers =
            (0..states).map(|t| maker.make(&plain::random_spins(geometry, t), t as f64, style, None));
        let colours = layers.last().unwrap().colours.unwrap();
        f64::from(colours.iter().map(|colour| colour.length()).sum::<f32>()) / colours.len() as f64
    };
    // The length is |mean|²/0.25. A Gaussian averages 4πσ²/A spins, and calming (2 − w)/w = 7 states.
    for (radius, states, worth) in [(2.0, 1, 1.0), (4.0, 1, 1.0), (2.0, 30, 7.0)] {
        let spins = 2.0 * TAU * radius * radius / geometry.grid().row_height();
        let scatter = (2.0 * spins / geometry.site_count() as f64).sqrt();
        let ratio = mean_length(radius, states) * 0.25 * spins * worth;
        assert!((ratio - 1.0).abs() < 4.0 * scatter, "radius {radius}, {states} states: {ratio}");
    }
}

#[test]
fn memory_is_whole_in_a_frozen_state_and_goes_where_it_is_painted_over_or_turns() {
    let geometry = Geometry::triangular(48);
    let spins = plain::random_spins(geometry, 1);
    let mark = Mark::new(&spins);
    assert!((mark.overlap(&spins) - 1.0).abs() < 1e-6 && mark.agreement(&spins).all(|value| value == 255));

    let turned = Spins::from_fn(geometry, |site| spins[site].rotated_by(Vec2::from_angle(TAU / 6.0)));
    assert!((mark.overlap(&turned) - 0.5).abs() < 1e-6 && mark.agreement(&turned).all(|value| value == 16));

    let leftward = uniform(geometry, 0.5 * TAU);
    let painted = stroke(Brush::Paint, 0.2, &[(0.5, 0.5)]).applied_to(&leftward);
    let agreement: Vec<_> = Mark::new(&leftward).agreement(&painted).collect();
    assert_eq!(
        [Site { x: 12, y: 24 }, Site::default()].map(|site| agreement[geometry.index(site)]),
        [0, 255]
    );
}

#[test]
fn a_strip_shows_a_frozen_row_as_streaks_and_a_turning_one_as_bands() {
    let geometry = Geometry::triangular(32);
    let (mut frozen, mut turning) = (Strip::new(geometry, 512.0), Strip::new(geometry, 512.0));
    let spiral: Vec<_> = (0..32).map(|x| Vec2::from_angle(TAU * f64::from(x) / 32.0)).collect();
    for time in (0..4_000).map(|quarter| f64::from(quarter) / 4.0) {
        if frozen.is_due(time) {
            frozen.add(time, &spiral);
            turning.add(time, &[Vec2::from_angle(TAU * time / 256.0); 32]);
        }
    }
    let (streaks, bands) = (frozen.image(999.9), turning.image(999.9));
    for (column, row) in (0..512).flat_map(|column| (0..32).map(move |row| (column, row))) {
        assert_eq!(streaks.at(column, row), Tint { turn: 8 * row as u8, strength: 255 });
        assert_eq!(bands.at(column, row).turn, (488 + column) as u8);
    }
    // Twice the span shows the same past in half the room, and nothing before it.
    turning.span = 1024.0;
    let wider = turning.image(999.9);
    assert_eq!((wider.at(511, 0), wider.at(300, 0)), (bands.at(511, 0), bands.at(89, 0)));
    assert_eq!(wider.at(200, 0), Tint::default());
}

#[test]
fn each_brush_leaves_its_pattern_and_nothing_beyond_its_radius() {
    let geometry = Geometry::triangular(40);
    let before = uniform(geometry, 1.0);
    let changed = |after: &Spins| geometry.sites().filter(|&site| after[site] != before[site]).count() as f64;
    let disc = 0.5 * TAU * 8.0 * 8.0 / geometry.grid().row_height();

    // Upward across the boundary.
    let painted = stroke(Brush::Paint, 0.2, &[(0.5, 0.9), (0.5, 1.1)]).applied_to(&before);
    assert!((changed(&painted) / (disc + 16.0 * 8.0) - 1.0).abs() < 0.05);
    assert!(geometry.sites().all(|site| painted[site] == before[site] || painted[site].y > 0.999_999));

    let scrambled = stroke(Brush::Scramble, 0.2, &[(0.5, 0.5)]).applied_to(&before);
    let left = Mark::new(&before).overlap(&scrambled) * 1600.0;
    assert!((left - (1600.0 - changed(&scrambled))).abs() < 4.0 * (0.5 * disc).sqrt());
    assert!((changed(&scrambled) / disc - 1.0).abs() < 0.05);

    let whirl = stroke(Brush::Vortex, 0.2, &[(0.1, 0.1), (0.51, 0.5)]).applied_to(&before);
    let centre = Vec2::from(geometry.bounds().place((0.51, 0.5)));
    let inner = vortices(&whirl).filter(|vortex| (vortex.position - centre).length() < 7.0);
    assert_eq!(inner.map(|vortex| vortex.charge).collect::<Vec<_>>(), [1.0]);

    let wall = stroke(Brush::Wall, 0.1, &[(0.3, 0.5)]).applied_to(&before);
    let is_row = |y, x| wall.row(y).iter().all(|&spin| (spin - Vec2::new(x, 0.0)).length() < 1e-6);
    assert!(is_row(20, 1.0) && is_row(19, -1.0) && wall.row(10) == before.row(10));
}

#[test]
fn stripes_and_whirls_are_one_domain_of_their_order_parameter() {
    for lattice in [Lattice::Square, Lattice::Honeycomb] {
        let spins = Spins::ordered(Geometry::new(24, lattice, Shape::Periodic));
        let colours =
            |by_order| LayerMaker::default().make(&spins, 0.0, Style { by_order, ..DOMAINS }, None).colours;
        assert!(colours(true).unwrap().iter().all(|&colour| (colour - Vec2::new(1.0, 0.0)).length() < 1e-5));
        assert!(colours(false).unwrap().iter().all(|colour| colour.length() < 0.01));
        let painted = stroke(Brush::Paint, 0.5, &[(0.5, 0.0), (0.5, 1.0)]).applied_to(&spins);
        assert!(painted.order()[1] > 0.999 && painted.has_sites_of(&spins), "{lattice}");
    }
}

#[test]
fn the_brush_removes_and_restores_sites_of_the_lattice_only_and_leaves_a_pair() {
    let spins = Spins::ordered(Geometry::new(20, Lattice::Kagome, Shape::Disc));
    let holed = stroke(Brush::Remove, 0.2, &[(0.5, 0.5)]).applied_to(&spins);
    assert!(holed.count() < spins.count() - 30 && holed == spins.clone().at_sites_of(&holed));
    let restored = stroke(Brush::Restore, 0.5, &[(0.4, 0.5)]).applied_to(&holed);
    assert!(restored.has_sites_of(&spins) && restored.at_sites_of(&holed) == holed);
    assert_eq!(stroke(Brush::Remove, 0.5, &[(0.5, 0.5)]).applied_to(&spins), spins);
}

#[test]
fn views_and_strokes_come_back_whole_from_serde() {
    fn check<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(value: T) {
        assert_eq!(ron::from_str::<T>(&ron::to_string(&value).unwrap()).unwrap(), value);
    }
    let spins = plain::diluted_spins(Geometry::new(12, Lattice::Kagome, Shape::Disc), 1);
    let mut strip = Strip::new(spins.geometry(), 10.0);
    strip.add(0.0, spins.row(7));
    check((DOMAINS, LayerMaker::default().make(&spins, 0.0, DOMAINS, None), strip.image(1.0)));
    check((Mark::new(&spins), PackedSpins::of(&spins), vortices(&spins).collect::<Vec<_>>()));
    check(stroke(Brush::Scramble, 0.2, &[(0.5, 0.5)]));
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn packed_spins_come_back_within_a_ten_thousandth_of_a_radian(seed: u64) {
        let mut spins = plain::random_spins(Geometry::triangular(20), seed);
        let corners = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0), (-1e-9, -1.0), (0.0, 0.0)];
        spins.row_mut(0)[..6].copy_from_slice(&corners.map(|(x, y)| Vec2::new(x, y)));
        let unpacked = PackedSpins::of(&spins).unpacked();
        prop_assert!(spins.as_slice().iter().zip(unpacked.as_slice()).all(|(&a, &b)| (a - b).length() < 1e-4));
    }
}

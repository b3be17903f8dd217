//! The Clusters view, a cluster sweep in slow motion, and the warnings of a chain that is stuck.

use std::f64::consts::TAU;

use egui::Key;
use egui_kittest::Harness;

use super::Window;
use crate::{
    Lattice, Shape, Simulation,
    app::live::lattice::Camera,
    files::{Look, Palette},
    model::{Geometry, Site, Spins, Vec2},
};

#[test]
fn the_view_has_the_clusters_of_the_chain_and_an_export_looks_like_the_screen() {
    let document = "(size: 12, seed: 1, dipolar: 0, exchange: 1, temperature: 2.5, vacancies: 0.1, view: (paused: true))";
    let mut window = Window::open_with(Harness::builder().wgpu(), document, tempfile::tempdir().unwrap());
    window.harness.ctx.set_theme(egui::Theme::Dark);
    window.choose(&["Show list", "Clusters"]);
    window.catch_up();
    assert!(window.shows("makes no clusters") && !window.frame(0).views.layers.has_cells());
    window.click("Use clusters");
    window.click("Hot");
    window.catch_up();
    window.do_sweeps(5);

    let mut alone = Simulation::new(window.frame(0).settings.clone()).unwrap();
    alone.run(5);
    let (clusters, spins) = (alone.clusters().unwrap(), alone.spins());
    assert_eq!(*spins, window.frame(0).spins);
    let colours = window.frame(0).views.layers.colours.clone().unwrap();
    let with_spins = || (0..144).filter(|&index| spins.as_slice()[index] != Vec2::ZERO);
    for (a, b) in with_spins().flat_map(|a| with_spins().map(move |b| (a, b))) {
        assert_eq!(colours[a] == colours[b], clusters.labels[a] == clusters.labels[b]);
    }
    let largest = clusters.sizes().into_iter().max().unwrap() as f64 / spins.count() as f64;
    assert!(window.shows(&format!("largest cluster {:.0}%", 100.0 * largest)));

    window.harness.remove_cursor();
    window.step();
    let screen = window.harness.render().unwrap();
    let (geometry, look) = (spins.geometry(), Look { width: 600, palette: Palette::Wheel, dark: true });
    let camera = Camera::new(&window.app().session.view, geometry, window.rect_of("Lattice A"));
    let ([width, height], exported) = look.pixels(window.frame(0).picture());
    let exported: Vec<_> = exported.collect();
    // Beside each arrow, clear of the edges and of the label.
    for site in (2..9).flat_map(|y| (2..7).map(move |x| Site { x, y })) {
        let aside = [-spins[site].y, spins[site].x].map(|part| 0.38 * f64::from(part));
        let at = camera.images_of(site, 0.0)[0] + camera.screen_from_lattice(aside);
        let [x, y] = geometry.position(site);
        let (across, up) = geometry.bounds().shares([x + aside[0], y + aside[1]]);
        let pixel =
            ((1.0 - up) * f64::from(height)) as usize * width as usize + (across * f64::from(width)) as usize;
        let drawn = screen.get_pixel(at.x as u32, at.y as u32).0;
        assert!((0..3).all(|i| drawn[i].abs_diff(exported[3 * pixel + i]) <= 6), "{site:?}");
    }
}

#[test]
fn dragging_g_to_one_merges_the_clusters_and_the_window_says_that_they_are_pinned() {
    let mut window = Window::open(
        "(algorithm: cluster, size: 24, seed: 1, dipolar: 0, exchange: 1, temperature: 2, start: ordered,
          view: (show: clusters, paused: true))",
    );
    let mean_of_largest = |window: &mut Window| {
        window.do_sweeps(300);
        let largest = |_| {
            window.do_sweeps(3);
            window.frame(0).views.layers.largest_cluster.unwrap()
        };
        (0..10).map(largest).sum::<f64>() / 10.0
    };
    assert!(mean_of_largest(&mut window) < 0.5 && !window.shows("hardly move"));
    window.press(Key::F5);
    let rail = window.rect_of("Dipolar g slider");
    assert!(rail.width() > 60.0 && window.rect_of("Exchange J slider").left() > rail.right());
    window.drag(rail.center(), rail.right_center());
    window.catch_up();
    assert_eq!(window.frame(0).settings.dipolar, 1.0);
    assert!(mean_of_largest(&mut window) > 0.5 && window.shows("The clusters hardly move"));
}

#[test]
fn a_twisted_xy_state_is_named_until_a_restart() {
    let mut window =
        Window::open("(algorithm: sublattice, size: 16, seed: 1, dipolar: 0, exchange: 1, temperature: 0.2)");
    let geometry = Geometry::new(16, Lattice::Triangular, Shape::Periodic);
    let twisted = Spins::from_fn(geometry, |site| Vec2::from_angle(TAU * site.x as f64 / 16.0));
    window.harness.state_mut().session.start_from(&twisted);
    window.wait_for_text("The spins are twisted: restart with Ordered");
    window.click("Ordered");
    window.catch_up();
    window.wait("averages", |window| window.frame(0).watch.has_settled());
    assert!(!window.shows("twisted"));
}

#[test]
fn slow_motion_draws_the_axis_and_then_every_bond() {
    let mut window = Window::open(
        "(algorithm: cluster, size: 8, shape: cell, seed: 1, dipolar: 0, exchange: 1, view: (paused: true))",
    );
    window.click_at(window.rect_of("Lattice A").center());
    window.wait_for_text("The axis");
    (0..30).for_each(|_| window.step());
    let record = window.frame(0).inspection.as_ref().unwrap().trace.clusters.clone().unwrap();
    let camera = |window: &Window| {
        Camera::new(&window.app().session.view, window.frame(0).spins.geometry(), window.rect_of("Lattice A"))
    };
    let lines = |window: &Window| -> Vec<_> {
        let ends = |clipped: &egui::epaint::ClippedShape| match clipped.shape {
            egui::Shape::LineSegment { points, .. } => Some(points),
            _ => None,
        };
        window.harness.output().shapes.iter().filter_map(ends).collect()
    };
    let drawn_bonds = |window: &Window| {
        let (lines, camera) = (lines(window), camera(window));
        let places = record.bonds.iter().map(|bond| (camera.images_of(bond.from, 1.0)[0], bond.offset));
        let is_drawn = |&(from, offset): &(egui::Pos2, _)| {
            let to = from + camera.screen_from_offset(offset);
            lines.iter().any(|line| line[0].distance(from) + line[1].distance(to) < 0.5)
        };
        places.filter(is_drawn).count()
    };
    let (centre, axis) =
        (camera(&window).images_of(record.site, 0.0)[0], egui::vec2(record.axis.x, -record.axis.y));
    let is_axis = |[from, to]: [egui::Pos2; 2]| from.distance(centre) < 0.5 && (to - from).dot(axis) > 100.0;
    assert!(lines(&window).into_iter().any(is_axis) && drawn_bonds(&window) == 0);
    window.click("Next stage");
    assert!(window.shows("The bonds") && record.bonds.len() > 10, "{record:?}");
    assert_eq!(drawn_bonds(&window), record.bonds.len());
}

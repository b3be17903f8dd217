//! Lattices, shapes and empty sites in the window.

use egui::Key;

use super::{Window, slow_motion::walk_through_move};
use crate::{Algorithm, Lattice, Shape, app::live::lattice::Camera, files::Document};

#[test]
fn a_size_snaps_to_its_lattice_lanes_may_differ_and_t_c_is_marked_only_where_it_holds() {
    let mut window = Window::open("(size: 8, seed: 1, view: (paused: true, curves: true))");
    assert_eq!(window.figure("Magnetization").marks.len(), 1);
    window.choose(&["Overlays", "Lattice and shape", "Lattice list", "Honeycomb"]);
    window.type_into("Size value", "13");
    window.catch_up();
    assert_eq!((window.frame(0).settings.size, window.frame(0).spins.count()), (12, 96));
    assert!(window.figure("Magnetization").marks.is_empty() && window.shows("m, whirls"));

    window.choose(&["Over time", "Compare with…", "Heat bath", "Same L", "Shape list", "Free disc"]);
    window.catch_up();
    assert_eq!([0, 1].map(|lane| window.frame(lane).settings.shape), [Shape::Periodic, Shape::Disc]);
    assert!(window.shows("different systems") && window.shows("circulation"));
    assert_eq!(window.points("Magnetization").len(), 1);
    assert!(window.figure("Magnetization").series[2].name.ends_with("circulation"));

    window.type_into("Size value", "4");
    window.type_into("Vacancies value", "0.9");
    assert!(
        window.shows("Nothing has changed: vacancies must be")
            && window.lanes()[1].settings().vacancies == 0.0
    );
}

#[test]
fn sites_that_the_brush_removes_outlast_a_restart_and_a_saved_file() {
    let mut window =
        Window::open("(size: 12, seed: 1, lattice: square, vacancies: 0.2, view: (paused: true))");
    let rect = window.rect_of("Lattice A");
    window.choose(&["Brush options", "Put back"]);
    window.drag(rect.lerp_inside([0.3, 0.3]), rect.lerp_inside([0.7, 0.3]));
    window.catch_up();
    let restored = window.frame(0).spins.count();
    window.choose(&["Brush options", "Cut out"]);
    window.click_at(rect.lerp_inside([0.5, 0.7]));
    window.catch_up();
    let carved = window.frame(0).spins.clone();
    assert!(restored > 115 && carved.count() < restored);
    window.press(Key::O);
    window.catch_up();
    window.do_sweeps(22);
    assert!(
        window.frame(0).spins.has_sites_of(&carved)
            && window.frame(0).watch.results.spin_count() == carved.count()
    );

    let saved = Document::read(&window.save(&["Save with spins…"], "carved.ron")).unwrap();
    let again = Window::show(egui_kittest::Harness::builder(), saved, tempfile::tempdir().unwrap());
    assert_eq!(
        (&again.frame(0).spins, again.frame(0).settings.lattice),
        (&window.frame(0).spins, Lattice::Square)
    );
}

#[test]
fn slow_motion_at_a_free_edge_counts_and_draws_only_spins() {
    let mut window =
        Window::open("(size: 9, seed: 1, lattice: kagome, shape: cell, box_radius: 1, view: (paused: true))");
    let (geometry, site) = (window.frame(0).settings.geometry(), crate::model::Site { x: 1, y: 0 });
    for algorithm in [Algorithm::Tomita, Algorithm::Sublattice] {
        window.choose(&["Algorithm list", algorithm.title()]);
        window.catch_up();
        let camera = Camera::new(&window.app().session.view, geometry, window.rect_of("Lattice A"));
        let places = [crate::model::Site::default(), site].map(|site| camera.images_of(site, 99.0));
        window.click_at(places[0][0]);
        assert!(window.app().live.slow_motion.is_none() && places[1].len() == 1);
        window.click_at(places[1][0]);
        walk_through_move(&mut window);
        let inspection = window.frame(0).inspection.clone().unwrap();
        assert_eq!((inspection.spins, inspection.box_size), (56, if algorithm.has_box() { 2 } else { 55 }));
        let is_spin =
            |&offset| geometry.shifted(site, offset).is_some_and(|other| geometry.has_place_at(other));
        assert!(inspection.trace.far.iter().flat_map(|far| &far.offsets).all(is_spin));
        window.click("Done");
    }
}

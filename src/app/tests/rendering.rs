//! What the GPU really draws. On a machine without one, this runs on Mesa's software Vulkan.

use std::f64::consts::{PI, TAU};

use egui::{Vec2, vec2};
use egui_kittest::Harness;

use super::Window;
use crate::{
    app::live::lattice::Camera,
    files::Palette,
    model::{self, Geometry, Site, Spins, plain},
    views::{Brush, Stroke},
};

fn window_showing(spins: &Spins) -> Window {
    let mut window = Window::open_with(
        Harness::builder().wgpu(),
        "(size: 4, view: (paused: true))",
        tempfile::tempdir().unwrap(),
    );
    window.harness.state_mut().session.start_from(spins);
    window.harness.ctx.set_theme(egui::Theme::Dark);
    window.catch_up();
    window
}

fn colour_of(angle: f64) -> [u8; 3] {
    Palette::Wheel.table(true)[(angle / TAU * 256.0).round().rem_euclid(256.0) as usize]
}

fn is_near(pixel: [u8; 4], colour: [u8; 3]) -> bool {
    pixel.into_iter().zip(colour).all(|(a, b)| a.abs_diff(b) <= 6)
}

#[test]
fn arrows_point_along_their_spins_at_the_triangular_sites_across_the_boundary() {
    let spins = plain::random_spins(Geometry::triangular(8), 1);
    let mut window = window_showing(&spins);
    let rect = window.rect_of("Lattice A");
    window.drag(rect.center(), rect.center() + vec2(-230.0, 250.0));
    window.harness.remove_cursor();
    window.step();
    let camera = Camera::new(&window.app().session.view, spins.geometry(), rect);
    assert!(
        camera.images_of(Site::default(), 0.0)[0].distance(rect.center()) < 260.0,
        "the boundary is in sight"
    );
    let image = window.harness.render().unwrap();

    let mut checked = 0;
    for site in spins.geometry().sites() {
        let (centre, spacing) = (camera.images_of(site, 1.0)[0], camera.points_per_site);
        // Clear of the edges, where the picture fades, and of the colour key.
        if (centre - rect.center()).abs().max_elem() > 2.9 * spacing {
            continue;
        }
        let reach = (0.5 * spacing) as i32;
        let disc = (-reach..=reach)
            .flat_map(|y| (-reach..=reach).map(move |x| vec2(x as f32, y as f32)))
            .filter(|way| way.length() < 0.5 * spacing);
        let pixel = |way: &Vec2| image.get_pixel((centre.x + way.x) as u32, (centre.y + way.y) as u32).0;
        let ink: Vec<_> = disc.filter(|way| is_near(pixel(way), colour_of(spins[site].angle()))).collect();
        // The long axis of the ink is the arrow's, and its weight lies towards the head.
        let moment = ink
            .iter()
            .fold(Vec2::ZERO, |sum, way| sum + vec2(way.x * way.x - way.y * way.y, -2.0 * way.x * way.y));
        let axis = Vec2::angled(0.5 * moment.angle());
        let weight: f32 = ink.iter().map(|way| way.x * axis.x - way.y * axis.y).sum();
        let drawn = f64::from((axis * weight.signum()).angle());
        let error = (drawn - spins[site].angle() + PI).rem_euclid(TAU) - PI;
        assert!(ink.len() > 300 && error.abs() < 0.05, "{site:?}: {} pixels, {error} off", ink.len());
        checked += 1;
    }
    assert!(checked > 30);
}

#[test]
fn a_large_lattice_is_a_field_of_colour() {
    let geometry = Geometry::triangular(1024);
    let angle = |site: Site| TAU * site.y as f64 / 1024.0;
    let mut window = window_showing(&Spins::from_fn(geometry, |site| model::Vec2::from_angle(angle(site))));
    let camera = Camera::new(&window.app().session.view, geometry, window.rect_of("Lattice A"));
    let image = window.harness.render().unwrap();
    for site in (100..900).step_by(37).map(|y| Site { x: 300, y }) {
        let at = camera.images_of(site, 0.0)[0];
        assert!(is_near(image.get_pixel(at.x as u32, at.y as u32).0, colour_of(angle(site))), "{site:?}");
    }
}

#[test]
fn memory_dims_what_was_painted_over_and_domains_have_lines() {
    let mut window =
        window_showing(&Spins::from_fn(Geometry::triangular(200), |_| model::Vec2::new(-1.0, 0.0)));
    let rect = window.rect_of("Lattice A");
    let colours_along = |window: &mut Window| -> Vec<_> {
        window.catch_up();
        let image = window.harness.render().unwrap();
        (0..200).map(|up| image.get_pixel(rect.center().x as u32, rect.center().y as u32 - up).0).collect()
    };
    window.press(egui::Key::W);
    let colours = colours_along(&mut window);
    let bare = colours.iter().filter(|&&pixel| is_near(pixel, colour_of(PI))).count();
    assert!((20..180).contains(&bare), "{bare} of 200 pixels lie between the lines");

    window.press(egui::Key::N);
    window.catch_up();
    let dot = Stroke { brush: Brush::Paint, radius: 0.1, path: vec![(0.5, 0.5)], by_order: false, number: 0 };
    window.harness.state_mut().session.apply_stroke(dot);
    let (colours, ground) = (colours_along(&mut window), Palette::ground(true));
    let dimmed =
        std::array::from_fn(|i| (0.84 * f32::from(ground[i]) + 0.16 * f32::from(colour_of(0.0)[i])) as u8);
    assert!(is_near(colours[0], dimmed) && is_near(colours[199], colour_of(PI)), "{colours:?}");
}

#[test]
fn a_free_square_disc_has_its_arrows_at_its_sites_in_the_colour_of_its_order_and_no_copies() {
    let geometry = Geometry::new(10, crate::Lattice::Square, crate::Shape::Disc);
    let mut window = window_showing(&Spins::ordered(geometry));
    window.harness.state_mut().session.view.zoom = 0.5;
    window.step();
    let camera = Camera::new(&window.app().session.view, geometry, window.rect_of("Lattice A"));
    let image = window.harness.render().unwrap();
    for (x, y) in (-4..14).flat_map(|x| (-3..13).map(move |y| (x, y))) {
        let place = [f64::from(x) - camera.centre[0], f64::from(y) - camera.centre[1]];
        let at = camera.rect.center() + camera.screen_from_lattice(place);
        let has_spin =
            geometry.site_at(model::Offset::new(x, y)).is_some_and(|site| geometry.has_place_at(site));
        let expected = if has_spin { colour_of(0.0) } else { Palette::ground(true) };
        assert!(is_near(image.get_pixel(at.x as u32, at.y as u32).0, expected), "({x}, {y})");
    }
}

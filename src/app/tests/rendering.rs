//! What the GPU really draws. On a machine without one, this runs on Mesa's software Vulkan.

use std::f64::consts::{PI, TAU};

use egui::{Vec2, vec2};
use egui_kittest::Harness;

use super::Window;
use crate::{
    app::live::lattice::Camera,
    files::Palette,
    model::{self, Lattice, Site, Spins, plain},
};

fn window_showing(spins: &Spins) -> Window {
    let mut window = Window::open_with(
        Harness::builder().wgpu(),
        "(size: 4, view: (paused: true))",
        tempfile::tempdir().unwrap(),
    );
    window.harness.state_mut().session.import(spins, &crate::Start::Ordered);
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
    let spins = plain::random_spins(Lattice::new(8), 1);
    let mut window = window_showing(&spins);
    let rect = window.rect_of("Lattice A");
    window.drag(rect.center(), rect.center() + vec2(-230.0, 250.0));
    window.harness.remove_cursor();
    window.step();
    let camera = Camera::new(&window.app().session.view, spins.lattice(), rect);
    assert!(
        camera.images_of(Site::default(), 0.0)[0].distance(rect.center()) < 260.0,
        "the boundary is in sight"
    );
    let image = window.harness.render().unwrap();

    let mut checked = 0;
    for site in spins.lattice().sites() {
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
    let lattice = Lattice::new(1024);
    let angle = |site: Site| TAU * site.y as f64 / 1024.0;
    let mut window = window_showing(&Spins::from_fn(lattice, |site| model::Vec2::from_angle(angle(site))));
    let camera = Camera::new(&window.app().session.view, lattice, window.rect_of("Lattice A"));
    let image = window.harness.render().unwrap();
    for site in (100..900).step_by(37).map(|y| Site { x: 300, y }) {
        let at = camera.images_of(site, 0.0)[0];
        assert!(is_near(image.get_pixel(at.x as u32, at.y as u32).0, colour_of(angle(site))), "{site:?}");
    }
}

//! G(r), the circle of ξ, and S(k).

use std::fs;

use base64::{Engine, engine::general_purpose::STANDARD};

use super::Window;
use crate::{app::live::lattice::Camera, engine::Quantity};

#[test]
fn g_of_r_is_that_of_the_results_on_each_kind_of_axes_and_the_circle_needs_a_length() {
    let mut window = Window::open(
        "(algorithm: sublattice, lattice: square, size: 24, seed: 1, dipolar: 0, exchange: 1, temperature: 1.5)",
    );
    assert!(!window.shows("Plot: Correlation") && !window.shows("ξ"));
    window.choose(&["Plots to show", "Correlation G(r)"]);
    window.press(egui::Key::Escape);
    window.choose(&["Show list", "Circle of radius ξ"]);
    window.wait_long("a firm ξ", |window| window.shows("ξ = "));
    window.click("Pause");
    let results = window.frame(0).watch.results.clone();
    let values: Vec<_> = window.points("Correlation").iter().map(|point| Some(point.y)).collect();
    assert_eq!(values, results.correlation_function.iter().map(|g| g.mean).collect::<Vec<_>>());

    let length = results.get(Quantity::CorrelationLength).mean.unwrap();
    let camera =
        Camera::new(&window.app().session.view, results.settings.geometry(), window.rect_of("Lattice A"));
    let circle = |window: &Window| {
        window.harness.output().shapes.iter().find_map(|clipped| match clipped.shape {
            egui::Shape::Circle(circle) if circle.center == camera.rect.center() => Some(circle.radius),
            _ => None,
        })
    };
    assert_eq!(circle(&window), Some(length as f32 * camera.points_per_site));

    for (scales, logs) in [("log–log", [true, true]), ("linear", [false, false])] {
        window.click(scales);
        let figure = window.figure("Correlation");
        assert_eq!([figure.x.log, figure.y.log], logs);
        let mut points = figure.series.iter().flat_map(|series| &series.points);
        assert!(!figure.y.log || points.all(|point| point.x > 0.0 && point.y > 0.0));
    }

    window.click("Play");
    window.type_into("Temperature value", "0.7");
    window.click("Ordered");
    window.wait_long("order across the lattice", |window| window.shows("ξ outgrows this lattice"));
    assert_eq!(circle(&window), None);
}

#[test]
fn the_structure_factor_is_a_square_plot_that_is_enlarged_and_saved_with_its_values() {
    let mut window = Window::open(
        r#"(size: 12, seed: 1, start: ordered, view: (paused: true, plots: ["structure-factor"]))"#,
    );
    // Its checkbox has the name of the plot.
    window.click("Overlays");
    window.click("Enlarge Structure factor");
    let frame = window.rect_of("Enlarged plot: Structure factor");
    assert!(frame.width() > 500.0 && (frame.aspect_ratio() - 1.0).abs() < 0.01, "{frame:?}");
    // In the ordered state, S(0) = N.
    window.harness.hover_at(frame.center());
    window.wait_for_text("S(k) ≈ 144");
    window.click("Close plot");

    let mut save =
        |item, name| fs::read(window.save(&["Export plot", "Structure factor", item], name)).unwrap();
    let table = String::from_utf8(save("Save as CSV…", "s.csv")).unwrap();
    assert!(table.starts_with("k_x,k_y,S(k),made_by\n") && table.contains("--size 12"));
    let peak = table.lines().find_map(|row| row.strip_prefix("0.0000,0.0000,")).unwrap();
    assert!((peak.trim_end_matches(',').parse::<f64>().unwrap() - 144.0).abs() < 1e-3);

    let svg = String::from_utf8(save("Save as SVG…", "s.svg")).unwrap();
    let inner = STANDARD.decode(svg.split_once("base64,").unwrap().1.split_once('"').unwrap().0).unwrap();
    let mut cells = png::Decoder::new(std::io::Cursor::new(inner)).read_info().unwrap();
    let mut pixels = vec![0; 4 * 129 * 129];
    cells.next_frame(&mut pixels).unwrap();
    let brightest = [252, 244, 186, 255];
    assert!(pixels[4 * (129 * 129 / 2)..].starts_with(&brightest) && svg.contains(">100+<"));
    let picture = crate::app::widgets::chart::to_image(&window.figure("Structure factor"), true);
    assert!(picture.pixels.iter().filter(|pixel| pixel.to_array() == brightest).count() > 2_000);
}

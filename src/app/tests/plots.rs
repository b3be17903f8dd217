//! What a user can do to a plot: hide a curve, pin an axis, remove a point, undo, enlarge, and take it as a picture.

use egui::{Event, Key, PointerButton, Pos2};
use egui_kittest::{Harness, kittest::NodeT, kittest::Queryable};

use super::Window;
use crate::{engine::Quantity, files::Document};

impl Window {
    /// With two points of m against T at L = 6, and a ramp.
    fn with_saved_curves() -> Self {
        let document = Document::read("tests/fixtures/curves-1.ron".as_ref()).unwrap();
        Self::show(Harness::builder(), document, tempfile::tempdir().unwrap())
    }

    fn right_click_at(&mut self, pos: Pos2) {
        self.harness.hover_at(pos);
        self.step();
        for pressed in [true, false] {
            self.harness.event(Event::PointerButton {
                pos,
                button: PointerButton::Secondary,
                pressed,
                modifiers: Default::default(),
            });
            self.step();
        }
        self.step();
    }

    /// The markers that the upper plot draws.
    fn drawn_markers(&self) -> usize {
        let plot = self.harness.get_by_label("Plot: Magnetization");
        plot.accesskit_node().description().unwrap_or_default().matches(" at T = ").count()
    }

    fn place_of_marker(&self, index: usize) -> Pos2 {
        let figure = self.figure("Magnetization");
        let ([[left, right], [bottom, top]], point) = (figure.bounds(), figure.series[0].points[index]);
        self.rect_of("Plot: Magnetization").lerp_inside([
            ((point.x - left) / (right - left)) as f32,
            ((top - point.y) / (top - bottom)) as f32,
        ])
    }
}

#[test]
fn a_point_is_removed_and_the_curves_are_cleared_and_both_are_undone() {
    let mut window = Window::with_saved_curves();
    let before = window.app().live.curves.curves().clone();
    let [first, second] = window.points("Magnetization")[..] else { panic!("the file has two points") };
    window.right_click_at(window.place_of_marker(0));
    window.click("Remove this point");
    assert_eq!(window.points("Magnetization"), [second]);
    window.click("Undo");
    assert_eq!(window.points("Magnetization"), [first, second]);

    window.click("Clear");
    assert!(window.curves(Quantity::Magnetization).is_empty());
    window.click("Undo");
    let after = window.app().live.curves.curves();
    assert!(
        after.visit_count() == before.visit_count()
            && window.figure("Magnetization").series.len() == 4
            && !window.shows("Undo")
    );
}

#[test]
fn a_hidden_curve_and_a_pinned_axis_stay_so_and_are_exported_so() {
    let mut window = Window::with_saved_curves();
    window.click("Legend of Magnetization: L 6");
    assert_eq!(window.drawn_markers(), 0);
    let table =
        std::fs::read_to_string(window.save(&["Export plot", "Magnetization", "Save as CSV…"], "m.csv"))
            .unwrap();
    assert!(!table.contains("L 6,") && table.contains("sweeps up,"));
    window.click("Legend of Magnetization: L 6");
    assert_eq!(window.drawn_markers(), 2);

    let place = window.place_of_marker(0);
    window.right_click_at(window.rect_of("Plot: Magnetization").lerp_inside([0.5, 0.1]));
    window.click("Pin the x axis");
    window.type_into("Temperature value", "9");
    assert!(window.place_of_marker(0).x < place.x - 50.0, "unpinned, it would have moved");
    window.right_click_at(place);
    assert!(window.shows("Remove this point"));
}

#[test]
fn a_button_enlarges_a_plot_and_its_menu_copies_and_saves_a_picture() {
    let mut window = Window::with_saved_curves();
    window.click("Enlarge Magnetization");
    assert!(window.rect_of("Enlarged plot: Magnetization").width() > 1_100.0);
    window.click("Close plot");

    window.right_click_at(window.rect_of("Plot: Magnetization").lerp_inside([0.5, 0.1]));
    window.harness.get_by_label("Copy as PNG").click();
    window.step();
    let is_picture = |command: &egui::OutputCommand| matches!(command, egui::OutputCommand::CopyImage(image) if image.size == [1600, 1040]);
    assert!(window.harness.output().platform_output.commands.iter().any(is_picture));

    let file =
        std::fs::read(window.save(&["Export plot", "Magnetization", "Save as PNG…"], "m.png")).unwrap();
    let picture = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    assert!(
        picture.info().size() == (1600, 1040)
            && picture.info().utf8_text[0].get_text().unwrap().contains("--size 6")
    );
}

#[test]
fn an_overshoot_of_the_slider_does_not_stretch_the_axis_for_good() {
    let mut window = Window::open("(size: 6, seed: 1, temperature: 4.65, view: (curves: true))");
    window.wait("a point", |window| !window.points("Magnetization").is_empty());
    assert!(window.figure("Magnetization").x.range.unwrap()[1] > 4.65);
    window.press(Key::C);
    assert!(window.figure("Magnetization").x.range.unwrap()[1] < 1.7);
}

#[test]
fn a_quick_click_counts_though_each_frame_takes_seconds() {
    let mut window = Window::with_saved_curves();
    let (ctx, place) = (window.harness.ctx.clone(), window.rect_of("Enlarge Magnetization").center());
    let events = vec![Event::PointerMoved(place), super::button(place, true), super::button(place, false)];
    let mut input = egui::RawInput { events, ..Default::default() };
    for _ in 0..3 {
        // The harness does not call the app's hook.
        eframe::App::raw_input_hook(window.harness.state_mut(), &ctx, &mut input);
        window.harness.input_mut().events.append(&mut input.events);
        window.harness.input_mut().time = Some(ctx.input(|input| input.time) + 2.0);
        window.step();
    }
    assert!(window.shows("Enlarged plot"));
}

#[test]
fn a_double_click_enlarges_a_plot_to_zoom_pan_and_read() {
    let mut window = Window::open("(size: 8, seed: 1)");
    window.wait("some sweeps", |window| window.frame(0).time.sweeps > 5_000.0);
    window.click("Pause");
    window.double_click_at(window.rect_of("Plot: Magnetization").center());
    let plot = window.rect_of("Enlarged plot: Magnetization");
    assert!(plot.width() > 1_100.0 && plot.height() > 550.0);
    let m_under = |window: &mut Window, place: [f32; 2]| {
        window.harness.hover_at(plot.lerp_inside(place));
        window.step();
        window.step();
        window.text_with(",  m = ").rsplit(' ').next().unwrap().parse::<f64>().unwrap()
    };
    // The axis runs from −0.04 to 1.08.
    assert!(
        (m_under(&mut window, [0.5, 0.25]) - 0.8).abs() < 0.003
            && window.shows("A: Clock · r 11 · OR 10: 0.")
    );
    window.harness.event(Event::Zoom(4.0));
    assert!((m_under(&mut window, [0.5, 0.25]) - 0.8).abs() < 0.003);
    assert!((m_under(&mut window, [0.5, 0.75]) - 0.66).abs() < 0.003);
    window.drag(plot.lerp_inside([0.5, 0.25]), plot.lerp_inside([0.5, 0.75]));
    assert!((m_under(&mut window, [0.5, 0.75]) - 0.8).abs() < 0.003);
    window.click("Show all");
    assert!((m_under(&mut window, [0.5, 0.75]) - 0.24).abs() < 0.003);
    window.press(Key::Escape);
    assert!(!window.shows("Enlarged plot"));
}

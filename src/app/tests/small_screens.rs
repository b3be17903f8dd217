//! Phones, tablets and frames in a course page.

use egui::{Shape, Vec2, vec2};
use egui_kittest::kittest::Queryable;

use super::{Window, homework::HOMEWORK};
use crate::app::live::lessons;

pub const PHONE: Vec2 = vec2(390.0, 844.0);
const SIZES: [Vec2; 4] = [PHONE, vec2(360.0, 640.0), vec2(844.0, 390.0), vec2(820.0, 1180.0)];

impl Window {
    pub(super) fn of_size(size: Vec2, document: &'static str) -> Self {
        let mut window = Self::on_site(document);
        window.harness.set_size(size);
        (0..3).for_each(|_| window.step());
        window
    }

    /// No text may run over a side of the screen, and no menu or dialog over any edge.
    #[track_caller]
    fn check_fit(&self, what: &str) {
        let screen = self.harness.ctx.content_rect().expand(1.0);
        for clipped in &self.harness.output().shapes {
            if let Shape::Text(text) = &clipped.shape {
                let rect = text.visual_bounding_rect();
                let is_inside = screen.left() <= rect.left() && rect.right() <= screen.right();
                assert!(is_inside || !rect.is_positive(), "{what} at {}: {}", screen.max, text.galley.text());
            }
        }
        self.harness.ctx.memory(|memory| {
            let layers = memory.areas().visible_layer_ids();
            for rect in layers.iter().filter_map(|layer| memory.area_rect(layer.id)) {
                assert!(screen.contains_rect(rect), "{what} at {}: {rect}", screen.max);
            }
        });
    }

    /// Checks the fit after each click. A control may first have to be scrolled to.
    #[track_caller]
    fn tour(&mut self, path: &[&str]) {
        for label in path {
            self.harness.query_all_by_label(label).for_each(|node| node.scroll_to_me());
            (0..10).for_each(|_| self.step());
            self.click(label);
            self.check_fit(label);
        }
    }
}

#[test]
fn the_lattice_the_temperature_and_a_plot_are_in_sight_at_once() {
    for size in SIZES {
        let window = Window::of_size(size, "(size: 8)");
        let [lattice, slider, plot] = ["Lattice A", "Temperature slider", "Plot: Magnetization"]
            .map(|label| window.harness.query_all_by_label_contains(label).next().unwrap().rect());
        let screen = window.harness.ctx.content_rect();
        assert!([lattice, slider, plot].iter().all(|&rect| screen.contains_rect(rect)), "{size}");
        assert!(!lattice.intersects(plot) && !slider.intersects(plot) && !slider.intersects(lattice));
        assert!(
            lattice.size().min_elem() > 190.0 && slider.width() > 200.0 && plot.height() > 100.0,
            "{size}"
        );
        window.check_fit("the first screen");
    }
}

#[test]
fn menus_dialogs_help_and_notices_fit() {
    for size in SIZES {
        let mut window = Window::of_size(size, "(size: 8, view: (paused: true))");
        window.tour(&[
            "File",
            "Copy link",
            "Done",
            "File",
            "Export picture…",
            "Cancel",
            "View",
            "Dark theme",
        ]);
        window.tour(&["Help", "Glossary", "Close help", "Enlarge Magnetization", "Close plot"]);
        window.tour(&["Show list", "Domains", "Brush options", "Wall"]);
        assert!(window.app().session.view.painting);
        window.go_to("#lesson=none");
        window.check_fit("a notice");
        window.tour(&["Close", "Lessons", &format!("16  {}", lessons::BUILT_IN[15].title.replace('_', ""))]);
        assert!(window.shows("Hand in…"));
    }
}

#[test]
fn a_phone_reaches_the_other_plots_a_race_and_the_explorer() {
    let mut window = Window::of_size(PHONE, "(size: 8)");
    window.tour(&["Next plot"]);
    assert!(window.shows("Plot: Autocorrelation") && !window.shows("Plot: Magnetization"));
    window.tour(&["Enlarge the pane"]);
    assert!(window.shows("Plot: Energy") && window.shows("Plot: Acceptance") && !window.shows("Lattice A"));
    window.tour(&["Controls", "Compare with…", "SCO", "Show the lattice again", "Averages"]);
    assert!(
        window.shows("Lattice B") && window.shows("speed-up") && window.shows("Bars of the effective time")
    );
    let low = window.rect_of("Lattice B").bottom();
    window.tour(&["Averages"]);
    assert!(window.rect_of("Lattice B").bottom() > low + 100.0);
    window.tour(&[
        "Plots",
        "Against T",
        "Fill in",
        "Tab list",
        "Box size",
        "All plots",
        "Next plot",
        "Controls",
    ]);
    assert!(window.shows("Far sampler list"));
}

#[test]
fn homework_is_done_on_a_phone_above_its_keyboard() {
    let mut window = Window::of_size(PHONE, HOMEWORK);
    window.tap(window.rect_of("Answer 1").center());
    assert!(window.rect_of("Answer 1").bottom() < 0.4 * PHONE.y);
    window.harness.event(egui::Event::Text("0.8".into()));
    window.tour(&["Next page", "Hand in…"]);
    assert_eq!(window.answers(), ["0.8", "", ""]);
    assert!(window.rect_of("Your name").bottom() < 0.4 * PHONE.y);
}

#[test]
fn with_no_top_bar_the_lanes_can_still_be_run() {
    for size in [PHONE, vec2(800.0, 600.0), vec2(1366.0, 768.0)] {
        let mut window = Window::of_size(size, "(size: 8)");
        window.go_to("#embed=1");
        if !window.shows("One sweep") {
            window.click("Controls");
        }
        window.one_sweep();
        window.tour(&["Ordered", "Play"]);
        assert!(!window.shows("Lessons") && window.shows("Speed limit") && !window.app().session.view.paused);
        assert_eq!(window.app().session.settings().start, crate::Start::Ordered);
        window.harness.state_mut().session.view.tab = crate::files::Tab::BoxSize;
        window.step();
        window.tour(&["Back to the lattice"]);
        assert!(window.shows("Lattice A"));
    }
}

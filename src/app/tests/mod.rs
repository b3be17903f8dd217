//! The real app, driven through its controls. Lanes and background work have no threads here: they move step by
//! step on a simulated clock, so no test depends on the speed of the machine.
//! Any glyph that the fonts lack fails a test.

mod clusters;
mod controls;
mod correlations;
mod curves;
mod explorer;
mod files;
mod geometry;
mod homework;
mod lanes;
mod lecture;
mod lessons;
mod links;
mod plots;
mod recovery;
mod rendering;
mod slow_motion;
mod small_screens;
mod studies;
mod touch;
mod views;

use std::time::{Duration, Instant};

use egui::{Key, Pos2, accesskit::Role};
use egui_kittest::{
    Harness, HarnessBuilder,
    kittest::{NodeT, Queryable},
};

use super::{App, AppConfig};
use crate::{
    engine::Draft,
    files::{Document, Opening},
    live::{Frame, Lane},
    platform::{clock, testing},
};

/// Only so that a fault ends in a failure and not in a hang; nothing here is timed.
const PATIENCE: Duration = Duration::from_secs(300);

struct Window {
    harness: Harness<'static, App>,
    folder: tempfile::TempDir,
}

pub fn button(pos: Pos2, pressed: bool) -> egui::Event {
    egui::Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Default::default(),
    }
}

impl Window {
    fn open(document: &'static str) -> Self {
        Self::open_with(Harness::builder(), document, tempfile::tempdir().unwrap())
    }

    fn open_with(builder: HarnessBuilder<App>, document: &'static str, folder: tempfile::TempDir) -> Self {
        Self::show(builder, Document::parse(Box::new(document.as_bytes())).unwrap(), folder)
    }

    fn show(builder: HarnessBuilder<App>, document: Document, folder: tempfile::TempDir) -> Self {
        Self::launch(builder, document, folder, None)
    }

    fn launch(
        builder: HarnessBuilder<App>,
        document: Document,
        folder: tempfile::TempDir,
        recovery_folder: Option<std::path::PathBuf>,
    ) -> Self {
        testing::simulate_clock();
        let opening = Opening::new(document, None, &Draft::default()).unwrap();
        let config = AppConfig {
            preferences_file: Some(folder.path().join("window.ron")),
            studies_folder: folder.path().join("studies"),
            recovery_folder,
            has_native_dialogs: false,
            is_unthreaded: true,
            site: None,
        };
        // An app that keeps repainting is stepped, and never run to rest.
        let builder = builder.with_size([1366.0, 768.0]).with_step_dt(0.05).with_max_steps(2);
        let mut window =
            Self { harness: builder.build_eframe(|context| App::new(context, opening, config)), folder };
        window.catch_up();
        window
    }

    fn app(&self) -> &App {
        self.harness.state()
    }

    fn lanes(&self) -> &[Lane] {
        self.app().session.lanes()
    }

    fn frame(&self, lane: usize) -> &Frame {
        self.lanes()[lane].frame().unwrap()
    }

    /// Lets the lanes and the background work for so long on the simulated clock. Returns whether any had work.
    fn pass(&self, time: Duration) -> bool {
        let (end, mut has_worked) = (clock::now() + time, false);
        while clock::now() < end {
            let wait = self.app().session.threads.step_unthreaded().unwrap_or(time);
            has_worked |= wait.is_zero();
            testing::rest(wait.min(end - clock::now()).max(Duration::from_micros(2)));
        }
        has_worked
    }

    fn step(&mut self) {
        self.pass(Duration::from_millis(2));
        self.harness.step();
        let is_drawable = |shape: &egui::Shape| !matches!(shape, egui::Shape::Mesh(mesh) if mesh.indices.is_empty() && !mesh.vertices.is_empty());
        assert!(self.harness.output().shapes.iter().all(|clipped| is_drawable(&clipped.shape)));
    }

    #[track_caller]
    fn wait(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        loop {
            self.step();
            if is_done(self) {
                return;
            }
            assert!(Instant::now() < deadline, "never saw {what}");
            // Files and studies have real threads.
            if !self.pass(Duration::from_millis(40)) {
                std::thread::sleep(Duration::from_millis(2));
            }
        }
    }

    /// For seconds of work, with few frames in between.
    #[track_caller]
    fn wait_long(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        self.wait(what, |window| {
            let is_done = is_done(window);
            window.pass(Duration::from_millis(if is_done { 0 } else { 100 }));
            is_done
        });
    }

    #[track_caller]
    fn catch_up(&mut self) {
        self.wait("the lanes catch up", |window| window.lanes().iter().all(Lane::is_caught_up));
        self.step();
    }

    /// Pauses, and finishes the sweep under way or does a whole one. Returns the sweeps done in all.
    fn one_sweep(&mut self) -> u64 {
        if !self.app().session.view.paused {
            self.click("Pause");
        }
        self.catch_up();
        let target = self.frame(0).time.sweeps.floor() + 1.0;
        self.click("One sweep");
        self.wait("the sweep", |window| window.frame(0).time.sweeps == target);
        target as u64
    }

    /// In a paused window.
    fn do_sweeps(&mut self, count: u64) {
        let target = self.frame(0).time.sweeps.floor() + count as f64;
        (0..count).for_each(|_| self.harness.state_mut().session.step());
        self.wait("the sweeps", |window| window.frame(0).time.sweeps == target);
        self.step();
    }

    /// A plot of the Live tab, as it would be exported.
    #[track_caller]
    fn figure(&self, title: &str) -> crate::figure::Figure {
        self.app().live.figures(&self.app().session).into_iter().find(|figure| figure.title == title).unwrap()
    }

    /// The whole of the label that holds `part`.
    #[track_caller]
    fn text_with(&self, part: &str) -> String {
        let node = self.harness.get_by_label_contains(part).accesskit_node();
        node.label().or(node.value()).unwrap()
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn wait_for_text(&mut self, text: &str) {
        self.wait(text, |window| window.shows(text));
    }

    /// The last control of that name, which is the one in an open menu if there are two.
    #[track_caller]
    fn click(&mut self, label: &str) {
        let is_named = |node: &egui_kittest::Node<'_>| {
            node.accesskit_node()
                .label()
                .is_some_and(|own| own == label || own.starts_with(&format!("{label} ")))
        };
        let controls = self
            .harness
            .query_all_by_label_contains(label)
            .filter(|node| node.accesskit_node().role() != Role::Label);
        let (exact, similar): (Vec<_>, Vec<_>) = controls
            .filter(is_named)
            .partition(|node| node.accesskit_node().label().as_deref() == Some(label));
        exact
            .last()
            .or(similar.last())
            .unwrap_or_else(|| panic!("there is no control named {label}"))
            .click();
        (0..3).for_each(|_| self.step());
        if label == "Pause" {
            self.catch_up();
        }
    }

    #[track_caller]
    fn choose(&mut self, path: &[&str]) {
        path.iter().for_each(|label| self.click(label));
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        (0..2).for_each(|_| self.step());
    }

    #[track_caller]
    fn type_into(&mut self, field: &str, text: &str) {
        self.harness.get_by_label(field).focus();
        self.step();
        self.harness.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.harness.get_by_label(field).type_text(text);
        self.press(Key::Enter);
    }

    /// Presses at the first place and lets go at the last, with `at_each` in between.
    fn drag_through(&mut self, places: impl IntoIterator<Item = Pos2>, mut at_each: impl FnMut(&mut Self)) {
        let mut last = None;
        for place in places {
            self.harness.event(egui::Event::PointerMoved(place));
            self.step();
            if last.replace(place).is_none() {
                self.harness.event(button(place, true));
                self.step();
            }
            at_each(self);
        }
        self.harness.event(button(last.unwrap(), false));
        self.step();
        self.step();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_through([from, to], |_| {});
    }

    fn double_click_at(&mut self, place: Pos2) {
        // Long enough after any earlier click not to make a triple one.
        (0..15).for_each(|_| self.step());
        self.harness.event(egui::Event::PointerMoved(place));
        for pressed in [true, false, true, false] {
            self.harness.event(button(place, pressed));
        }
        (0..4).for_each(|_| self.step());
    }

    fn click_at(&mut self, position: Pos2) {
        self.drag(position, position);
    }

    #[track_caller]
    fn rect_of(&self, label: &str) -> egui::Rect {
        self.harness.get_by_label_contains(label).rect()
    }
}

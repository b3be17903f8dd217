//! Fingers, with the events that a browser sends for them.

use egui::{Event, Pos2, TouchDeviceId, TouchId, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;

use super::{Window, button, small_screens::PHONE};
use crate::engine::Quantity;

fn finger(id: u64, phase: TouchPhase, pos: Pos2) -> Event {
    Event::Touch { device_id: TouchDeviceId(0), id: TouchId(id), phase, pos, force: None }
}

impl Window {
    /// All in one frame, and through the hook that the harness leaves out.
    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        let mut input = egui::RawInput { events: Vec::from_iter(events), ..Default::default() };
        let ctx = self.harness.ctx.clone();
        eframe::App::raw_input_hook(self.harness.state_mut(), &ctx, &mut input);
        self.harness.input_mut().events.extend(input.events);
        self.step();
    }

    fn put_down(&mut self, place: Pos2) {
        self.send([button(place, true), finger(0, TouchPhase::Start, place)]);
    }

    fn lift(&mut self, id: u64, first_finger: Pos2) {
        self.send([
            button(first_finger, false),
            Event::PointerGone,
            finger(id, TouchPhase::End, first_finger),
        ]);
        (0..3).for_each(|_| self.send([]));
    }

    pub(super) fn tap(&mut self, place: Pos2) {
        self.put_down(place);
        self.lift(0, place);
    }

    pub(super) fn swipe(&mut self, from: Pos2, to: Pos2) {
        self.put_down(from);
        for place in (1..=5).map(|step| from.lerp(to, step as f32 / 5.0)) {
            self.send([Event::PointerMoved(place), finger(0, TouchPhase::Move, place)]);
        }
        self.lift(0, to);
    }

    /// The finger stays down.
    pub(super) fn hold(&mut self, place: Pos2) {
        self.put_down(place);
        (0..22).for_each(|_| self.step());
    }

    /// The first finger rests, and the second moves to twice its distance.
    fn spread(&mut self, first: Pos2) {
        let second = |distance: f32| first + vec2(distance, 0.0);
        self.put_down(first);
        self.send([button(first, true), finger(1, TouchPhase::Start, second(40.0))]);
        for distance in [40.0, 60.0, 80.0] {
            self.send([Event::PointerMoved(first), finger(1, TouchPhase::Move, second(distance))]);
        }
        self.lift(1, first);
        self.lift(0, first);
    }
}

#[test]
fn a_finger_moves_the_slider_pans_pinches_and_taps_a_spin() {
    let mut window = Window::of_size(PHONE, "(size: 32)");
    let slider = window.rect_of("Temperature slider");
    window.swipe(slider.center(), slider.right_center());
    assert!(window.app().session.settings().temperature > 2.0);

    let middle = window.rect_of("Lattice A").center();
    window.swipe(middle, middle + vec2(0.0, 60.0));
    assert!(window.app().session.view.centre.1 > 0.6);
    window.spread(middle);
    assert!((window.app().session.view.zoom - 2.0).abs() < 1e-3 && window.app().live.slow_motion.is_none());
    window.click("Controls");
    window.tap(middle);
    assert!(window.app().live.slow_motion.is_some() && window.shows("Next stage"));
}

#[test]
fn one_finger_paints_and_two_still_zoom() {
    let mut window = Window::of_size(PHONE, "(size: 32, view: (painting: true, paused: true))");
    let middle = window.rect_of("Lattice A").center();
    window.spread(middle);
    window.catch_up();
    assert!(window.app().session.view.zoom > 1.9 && window.app().session.last_stroke().is_none());
    let centre = window.app().session.view.centre;
    window.swipe(middle - vec2(60.0, 0.0), middle + vec2(60.0, 0.0));
    window.catch_up();
    assert_eq!((window.app().session.last_stroke(), window.app().session.view.centre), (Some(1), centre));
    window.tap(middle);
    window.catch_up();
    assert_eq!(window.app().session.last_stroke(), Some(2));
}

#[test]
fn a_long_press_does_what_pointing_and_a_right_click_do() {
    let mut window = Window::of_size(PHONE, "(size: 32)");
    let places = [
        (window.harness.get_by_label("Pause").rect().center(), "Pause (Space)"),
        (window.harness.get_by_label("T").rect().center(), "the spins order"),
        (
            window.rect_of("Plot: Magnetization").left_top() + vec2(0.0, -12.0),
            Quantity::Magnetization.spec().meaning,
        ),
        (window.rect_of("Lattice A").center(), "sites in its box"),
    ];
    for (place, words) in places {
        let is_said = |window: &Window| window.paints(&words.replace('_', ""));
        window.hold(place);
        assert!(is_said(&window), "{words}");
        window.lift(0, place);
        assert!(!is_said(&window) && !window.app().session.view.paused, "{words}");
    }
    let plot = window.rect_of("Plot: Magnetization").center();
    window.hold(plot);
    window.lift(0, plot);
    window.tap(window.harness.get_by_label("Enlarge").rect().center());
    assert!(window.shows("Close plot"));
}

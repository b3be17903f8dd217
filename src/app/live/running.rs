//! The controls that run and stop the lanes.

use egui::{Align, Button, Layout, Rect, Ui, vec2};

use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::Start,
    support::number::grouped,
};

/// The speed limit's slider runs over these powers of ten, and then to no limit.
const SPEED_DECADES: std::ops::RangeInclusive<f64> = 0.0..=4.4;

/// For the top bar. Laid out from right to left.
pub fn show_line(ui: &mut Ui, session: &mut Session) {
    speed(ui, session, |room| (room - 410.0).clamp(50.0, 130.0));
    ui.separator();
    restart(ui, session);
    ui.separator();
    one_sweep(ui, session);
    play_button(ui, &mut session.view.paused);
}

/// For the panel of settings, where the top bar has no room or is absent.
pub fn show_rows(ui: &mut Ui, session: &mut Session, has_play_button: bool) {
    let row = |ui: &mut Ui, contents: &mut dyn FnMut(&mut Ui)| {
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
    };
    let stepping = |ui: &mut Ui, session: &mut Session| {
        if has_play_button {
            play_button(ui, &mut session.view.paused);
        }
        one_sweep(ui, session);
    };
    let is_wide = ui.available_width() > if has_play_button { 340.0 } else { 290.0 };
    if !is_wide {
        ui.horizontal(|ui| stepping(ui, session));
    }
    row(ui, &mut |ui| {
        restart(ui, session);
        if is_wide {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| stepping(ui, session));
        }
    });
    row(ui, &mut |ui| speed(ui, session, |room| room - 50.0));
    ui.separator();
}

/// Laid out from right to left. `width` gives that of the slider from the room that is left.
fn speed(ui: &mut Ui, session: &mut Session, width: impl Fn(f32) -> f32) {
    let speed = session.view.speed_limit.map_or("no limit".into(), |limit| {
        format!("{}/s", if limit < 1.0 { limit.to_string() } else { grouped(limit as u64) })
    });
    ui.allocate_ui_with_layout(vec2(62.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(62.0);
        ui.label(speed);
    });
    ui.spacing_mut().slider_width = width(ui.available_width());
    let mut decade = session.view.speed_limit.map_or(*SPEED_DECADES.end(), f64::log10);
    let meaning = "The most sweeps a second. Slow down to follow single sweeps.";
    if widgets::slider(ui, &mut decade, SPEED_DECADES, "Speed limit", meaning).changed() {
        let unit = 10.0_f64.powf(decade.floor());
        session.view.speed_limit = (decade < 4.2).then(|| (10.0_f64.powf(decade) / unit).round() * unit);
    }
    ui.label("Speed");
}

/// Laid out from right to left.
fn restart(ui: &mut Ui, session: &mut Session) {
    for (label, start, meaning) in [
        ("Ordered", Start::Ordered, "Start again from the lattice's ground state (O)"),
        ("Hot", Start::Random, "Start again from random spins (H)"),
    ] {
        if widgets::explain(ui.button(label), meaning).clicked() {
            session.restart(&start);
        }
    }
    ui.label("Restart");
}

fn one_sweep(ui: &mut Ui, session: &mut Session) {
    if widgets::explain(ui.button("One sweep"), "Pause, and do one sweep (S)").clicked() {
        session.step();
    }
}

/// The play and pause signs are shapes, since their glyphs differ between fonts.
pub fn play_button(ui: &mut Ui, paused: &mut bool) {
    let label = if *paused { "Play" } else { "Pause" };
    let response = ui.add(Button::new("").min_size(vec2(42.0, 23.0)).selected(*paused));
    widgets::name(&response, label);
    let centre = response.rect.center();
    if *paused {
        widgets::triangle(ui, ui.painter(), centre, [vec2(-4.0, -6.0), vec2(7.0, 0.0), vec2(-4.0, 6.0)]);
    } else {
        for bar in [-3.5, 3.5].map(|x| Rect::from_center_size(centre + vec2(x, 0.0), vec2(3.5, 12.0))) {
            ui.painter().rect_filled(bar, 1.0, Colours::of(ui).text);
        }
    }
    *paused ^= widgets::explain(response, &format!("{label} (Space)")).clicked();
}

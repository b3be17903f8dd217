//! Small pieces that the panels share.

use std::{ops::RangeInclusive, sync::Arc};

use egui::{
    Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Response, Shape, Slider, Stroke, Ui, Vec2,
    vec2,
};

use super::{
    small_screen::{is_compact, scrolling},
    text::{explain, line, name, typeset},
    theme::{Colours, bold, regular},
};

/// A label on a nearly opaque background, to go on top of the lattice. Returns its rectangle.
pub fn tag(ui: &Ui, painter: &Painter, position: Pos2, anchor: Align2, text: &str) -> Rect {
    let colours = Colours::of(ui);
    let galley = line(ui, text, regular(13.0), colours.text, painter.clip_rect().width() - 30.0);
    let rect = anchor.anchor_size(position, galley.size() + vec2(14.0, 6.0));
    painter.rect_filled(rect, 5.0, colours.card.gamma_multiply(0.92));
    painter.galley(rect.min + vec2(7.0, 3.0), galley, colours.text);
    rect
}

pub fn lane_letter(index: usize) -> char {
    char::from(b'A' + index as u8)
}

pub fn lane_badge(ui: &Ui, centre: Pos2, index: usize) {
    let colours = Colours::of(ui);
    ui.painter().circle_filled(centre, 9.0, colours.series(index));
    ui.painter().text(centre, Align2::CENTER_CENTER, lane_letter(index), bold(12.0), colours.card);
}

pub fn arrow(painter: &Painter, tail: Pos2, tip: Pos2, width: f32, colour: Color32) {
    let along = (tip - tail).normalized();
    let head = (3.6 * width).min(0.7 * tail.distance(tip));
    let (neck, aside) = (tip - along * head, along.rot90() * 0.55 * head);
    painter.line_segment([tail, neck + along * 0.5], Stroke::new(width, colour));
    painter.add(Shape::convex_polygon(vec![tip, neck - aside, neck + aside], colour, Stroke::NONE));
}

/// A filled triangle in the colour of text. Such signs are drawn, since fonts disagree on them.
pub fn triangle(ui: &Ui, painter: &Painter, origin: Pos2, corners: [Vec2; 3]) {
    let corners = corners.map(|corner| origin + corner);
    painter.add(Shape::convex_polygon(corners.into(), Colours::of(ui).text, Stroke::NONE));
}

/// A slider that shows no number. `label` is for screen readers, and `meaning` is its tooltip.
pub fn slider(
    ui: &mut Ui,
    value: &mut f64,
    range: RangeInclusive<f64>,
    label: &str,
    meaning: &str,
) -> Response {
    let response = ui.add(Slider::new(value, range).show_value(false).smart_aim(false).trailing_fill(true));
    name(&response, label);
    explain(response, meaning)
}

/// A row of choices, of which one is selected. Returns the one that was just clicked, if it is new.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, current: T, options: &[(T, &str, &str)]) -> Option<T> {
    let mut chosen = None;
    for &(value, label, meaning) in options {
        if explain(ui.selectable_label(value == current, label), meaning).clicked() && value != current {
            chosen = Some(value);
        }
    }
    chosen
}

/// A small arrow that opens a menu.
pub fn chooser(ui: &mut Ui, label: &str, meaning: &str, menu: impl FnOnce(&mut Ui)) {
    egui::Popup::menu(&menu_arrow(ui, label, meaning)).show(|ui| scrolling(ui, menu));
}

pub fn menu_arrow(ui: &mut Ui, label: &str, meaning: &str) -> Response {
    let response =
        ui.add(egui::Button::new("").min_size(vec2(if is_compact(ui.ctx()) { 30.0 } else { 20.0 }, 18.0)));
    name(&response, label);
    triangle(ui, ui.painter(), response.rect.center(), [vec2(-4.0, -2.0), vec2(4.0, -2.0), vec2(0.0, 3.0)]);
    explain(response, meaning)
}

/// Fills an empty tab with a few words. Returns the place under them.
pub fn placard(ui: &mut Ui, title: &str, text: &str) -> Ui {
    let area = Rect::from_center_size(ui.max_rect().center(), vec2(ui.available_width().min(560.0), 200.0));
    let mut ui =
        ui.new_child(egui::UiBuilder::new().max_rect(area).layout(egui::Layout::top_down(Align::Center)));
    ui.spacing_mut().item_spacing.y = 14.0;
    ui.label(typeset(title, bold(22.0), Colours::of(&ui).text));
    ui.label(typeset(text, regular(15.0), Colours::of(&ui).faint));
    ui
}

/// Fills an empty tab with what it is for and one button. Returns whether that was clicked.
pub fn invitation(ui: &mut Ui, title: &str, text: &str, action: &str) -> bool {
    placard(ui, title, text).add(egui::Button::new(action).selected(true).min_size(vec2(0.0, 30.0))).clicked()
}

/// A button as wide as its panel, with its text in the middle.
pub fn wide_button<'a>(ui: &Ui, text: &'a str) -> egui::Button<'a> {
    egui::Button::new((egui::Atom::grow(), text, egui::Atom::grow()))
        .min_size(vec2(ui.available_width(), 27.0))
}

pub fn modal(ctx: &egui::Context, name: &str) -> egui::Modal {
    let id = egui::Id::unique(name);
    let modal = egui::Modal::new(id).frame(egui::Frame::popup(&ctx.global_style()).inner_margin(16));
    // A keyboard on the screen covers its lower half.
    if is_compact(ctx) {
        modal.area(egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, 8.0)))
    } else {
        modal
    }
}

/// The size that the contents of a [`modal`] may have.
pub fn modal_room(ctx: &egui::Context) -> Vec2 {
    ctx.content_rect().size() - Vec2::splat(50.0)
}

/// A [`line`] in `font`, or in a smaller one by up to a quarter, so that it leaves `spare` of `width` free.
pub fn fitted_line(
    ui: &Ui,
    text: &str,
    mut font: FontId,
    colour: Color32,
    width: f32,
    spare: f32,
) -> Arc<Galley> {
    let natural = line(ui, text, font.clone(), colour, f32::INFINITY);
    let share = (width - spare) / natural.size().x;
    if share >= 1.0 {
        return natural;
    }
    font.size = (2.0 * font.size * share.max(0.75)).floor() / 2.0;
    line(ui, text, font, colour, width)
}

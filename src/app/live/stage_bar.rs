//! The row above the lattices: what they show, and what a drag does.

use egui::{Align, Button, ComboBox, Layout, Popup, PopupCloseBehavior, Ui, vec2};

use crate::{
    app::{session::Session, widgets},
    files::{Strips, View},
    sampler::Algorithm,
    support::named::Named,
    views::{Brush, Show, Stroke},
};

/// In less room than this beside it, in points, only the brush's menu is shown.
const TOOLS_WIDTH: f32 = 118.0;

const SHOWS: [(Show, &str, &str); 4] = [
    (Show::Spins, "Spins", "An arrow for each spin, or a field of colour where they would be too small."),
    (Show::Domains, "Domains", "The spins averaged over a distance. The colour fades where they cancel."),
    (Show::Memory, "Memory", "Each region stays bright while it still points as it did at the mark."),
    (
        Show::Clusters,
        "Clusters",
        "A colour for each cluster of the last sweep, with the Cluster algorithm. The largest keeps its colour.",
    ),
];

/// A brush's label and tooltip.
fn brush_texts(brush: Brush) -> (&'static str, &'static str) {
    match brush {
        Brush::Paint => ("Paint", "Turns the spins along the stroke."),
        Brush::Scramble => ("Scramble", "Gives the spins random directions."),
        Brush::Vortex => ("Vortex", "Stamps a vortex where you let go."),
        Brush::Wall => ("Wall", "Draws a wall between two opposite domains. A click draws one right across."),
        Brush::Remove => ("Cut out", "Removes spins, and leaves their sites empty."),
        Brush::Restore => ("Put back", "Puts spins back on the empty sites of the lattice."),
    }
}

fn toggle(ui: &mut Ui, is_on: &mut bool, label: &str, meaning: &str) {
    *is_on ^= widgets::explain(ui.add(Button::selectable(*is_on, label)), meaning).clicked();
}

fn radius_slider(
    ui: &mut Ui,
    value: &mut f64,
    range: std::ops::RangeInclusive<f64>,
    name: &str,
    meaning: &str,
) {
    // On the square root, so that the small radii are easy to reach.
    let mut root = value.sqrt();
    let roots = range.start().sqrt()..=range.end().sqrt();
    if widgets::slider(ui, &mut root, roots, name, meaning).changed() {
        *value = (root * root).clamp(*range.start(), *range.end());
    }
}

/// While presenting, it also offers the overlays. `has_plots` is given where the plots can be put away.
pub fn show(ui: &mut Ui, session: &mut Session, is_presenting: bool, has_plots: Option<&mut bool>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding = vec2(6.0, 2.0);
        let shortest = if widgets::small_screen::is_compact(ui.ctx()) { 90.0 } else { 40.0 };
        ui.spacing_mut().slider_width = (ui.available_width() - 560.0).clamp(shortest, 130.0);
        let has_room_for_words = ui.available_width() > 560.0;
        if has_room_for_words {
            ui.label("Show");
        }
        choose_what_to_show(ui, session);
        if is_presenting {
            let overlays = ui.button("Overlays");
            Popup::menu(&overlays)
                .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
                .show(|ui| super::controls::overlays(ui, session));
        }
        match session.view.show {
            Show::Spins => {}
            Show::Domains => domain_controls(ui, session, has_room_for_words),
            Show::Clusters => {
                let has_clusters =
                    session.lanes().iter().any(|lane| lane.settings().algorithm.moves_clusters());
                let meaning = "Switch this lane to the Cluster algorithm, the only one that makes them.";
                if !has_clusters && widgets::explain(ui.button("Use clusters"), meaning).clicked() {
                    session.set_algorithm(Algorithm::Cluster);
                }
            }
            Show::Memory => {
                let meaning = "Keep the present state, to compare with (N)";
                if widgets::explain(ui.button("Mark now"), meaning).clicked() {
                    session.mark_now();
                }
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(has_plots) = has_plots {
                toggle(ui, has_plots, "Plots", "Show the plots beside the lanes.");
                ui.separator();
            }
            if ui.available_width() >= ui.spacing().interact_size.y {
                tools(ui, session);
            }
        });
    });
}

fn choose_what_to_show(ui: &mut Ui, session: &mut Session) {
    let has_own_order =
        session.lanes().iter().any(|lane| !lane.settings().geometry().pattern.is_ferromagnet());
    let (lanes, view) = (session.lanes().len(), &mut session.view);
    let title = SHOWS.iter().find(|option| option.0 == view.show).map_or("", |option| option.1);
    let list = ComboBox::from_id_salt("show").width(92.0).selected_text(title).show_ui(ui, |ui| {
        view.show = widgets::choice(ui, view.show, &SHOWS).unwrap_or(view.show);
        ui.separator();
        let mut has_strips = view.has_strips(lanes);
        let strips = ui.checkbox(&mut has_strips, "Space–time strip");
        if widgets::explain(strips, "One row of the lattice against time, under each lane (T)").changed() {
            view.strips = if has_strips { Strips::Always } else { Strips::Never };
        }
        let meaning = "How far the order reaches. It is dashed while rough, and left out beyond L/4, where the lattice limits it.";
        widgets::explain(ui.checkbox(&mut view.correlation_circle, "Circle of radius ξ"), meaning);
        if has_own_order {
            let meaning = "On the square and honeycomb lattices, the spins of one domain point many ways. Its order parameter points one way.";
            widgets::explain(ui.checkbox(&mut view.by_order, "Colour by order parameter"), meaning);
        }
    });
    widgets::name(&list.response, "Show list");
    widgets::explain(list.response, "What the lattices show (W)");
}

fn domain_controls(ui: &mut Ui, session: &mut Session, has_room_for_words: bool) {
    let has_lines = !session.view.by_order
        || session.lanes().iter().any(|lane| lane.settings().geometry().pattern.is_ferromagnet());
    let (size, view) = (session.settings().size, &mut session.view);
    ui.add_space(4.0);
    let meaning = "The distance over which the spins are averaged, in lattice constants.";
    radius_slider(ui, &mut view.domain_radius, View::DOMAIN_RADII, "Domain radius", meaning);
    if has_room_for_words {
        ui.allocate_ui_with_layout(vec2(34.0, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(34.0);
            widgets::explain(ui.label(format!("{:.1}", view.style(size).domain_radius())), meaning);
        });
    }
    toggle(ui, &mut view.calm, "Calm", "Average over the last few frames too, which calms the flicker.");
    let meaning = "Streamlines of the averaged spins, thickest at their heads. Dipolar flux avoids sources, so they close or run on.";
    if has_lines {
        toggle(ui, &mut view.streamlines, "Lines", meaning);
    }
}

/// Laid out from right to left.
fn tools(ui: &mut Ui, session: &mut Session) {
    let lanes = session.lanes().len();
    let has_room = ui.available_width() >= TOOLS_WIDTH + ui.spacing().interact_size.y;
    let arrow = widgets::menu_arrow(ui, "Brush options", "Choose the brush and its size.");
    Popup::menu(&arrow).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        widgets::small_screen::scrolling(ui, |ui| {
            if !has_room {
                ui.checkbox(&mut session.view.painting, "Use the brush");
            }
            brush_menu(ui, &mut session.view, lanes);
            offer_undo(ui, session, "Undo the last stroke");
        });
    });
    if !has_room {
        return;
    }
    let view = &mut session.view;
    let (label, meaning) = brush_texts(view.brush);
    let brush = ui.selectable_label(view.painting, if view.painting { label } else { "Brush" });
    view.painting |= widgets::explain(
        brush,
        &format!("{meaning} With Shift held you can still pan and inspect, and two fingers still pan. (B)"),
    )
    .clicked();
    let look = ui.selectable_label(!view.painting, "Look");
    view.painting &= !widgets::explain(look, "Drag to pan, and click a spin to watch it move (B)").clicked();
    if ui.available_width() > 50.0 {
        offer_undo(ui, session, "Undo");
    }
}

fn offer_undo(ui: &mut Ui, session: &mut Session, label: &str) {
    let meaning = "Go back to the spins before the last stroke (Ctrl/Cmd + Z)";
    if session.last_stroke().is_some() && widgets::explain(ui.button(label), meaning).clicked() {
        session.undo_stroke();
    }
}

fn brush_menu(ui: &mut Ui, view: &mut View, lanes: usize) {
    ui.set_width(170.0);
    for &brush in Brush::VALUES {
        let (label, meaning) = brush_texts(brush);
        if widgets::explain(ui.radio(view.brush == brush, label), meaning).clicked() {
            view.brush = brush;
            view.painting = true;
            ui.close();
        }
    }
    ui.separator();
    ui.horizontal(|ui| {
        ui.label("Size");
        ui.spacing_mut().slider_width = 125.0;
        radius_slider(ui, &mut view.brush_radius, Stroke::RADII, "Brush size", "The radius of the brush.");
    });
    if lanes > 1 {
        let all = ui.checkbox(&mut view.brush_all_lanes, "In every lane");
        widgets::explain(all, "The same stroke goes to every lane, and they race to repair it.");
    }
}

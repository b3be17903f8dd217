//! The Help window.

use egui::{Align, Context, Grid, Layout, ScrollArea, Ui};

use super::shortcuts::SHORTCUTS;
use crate::app::widgets;

/// What the frame and the heading take of the window.
const MARGIN: egui::Vec2 = egui::vec2(60.0, 80.0);

const MOUSE: [(&str, &str); 9] = [
    ("Drag, scroll", "Pan and zoom"),
    ("Point at a spin", "Outline its box"),
    ("Click a spin", "Watch one move in slow motion"),
    ("Shift, with the brush", "Pan and click as without it"),
    ("Drag along a plot", "Rewind the lattice to that moment"),
    ("Click a lane's title", "Adjust that lane"),
    ("Double-click a plot", "Enlarge it, to zoom and read values"),
    ("Right-click a plot", "Save it as SVG or CSV"),
    ("Drop a file", "Open a session, or import spins"),
];

fn table<'a>(ui: &mut Ui, title: &str, rows: impl IntoIterator<Item = (&'a str, &'a str)>) {
    widgets::heading(ui, title);
    Grid::new(title).spacing([14.0, 2.0]).min_row_height(20.0).show(ui, |ui| {
        for (input, meaning) in rows {
            ui.label(widgets::typeset(input, widgets::regular(14.0), ui.visuals().weak_text_color()));
            ui.label(widgets::body(meaning));
            ui.end_row();
        }
    });
}

fn about(ui: &mut Ui) {
    table(ui, "Mouse", MOUSE);
    ui.add_space(12.0);
    widgets::heading(ui, "What you see");
    ui.label(widgets::body(
        "Unit spins on a lattice turn in the plane, coupled as dipoles. A sweep tries to \
         move each spin once. An algorithm is judged by t_eff, the CPU time of one independent sample.",
    ));
    ui.add_space(8.0);
    widgets::note(
        ui,
        "The model and the methods follow S. Ismailzadeh and M. D. Niry, “Comparison of the clock, stochastic \
         cutoff, and Tomita Monte Carlo methods in simulating the dipolar triangular lattice at criticality”.",
    );
}

pub fn show(ctx: &Context, is_open: &mut bool) {
    if !*is_open {
        return;
    }
    let room = ctx.viewport_rect().size() - MARGIN;
    let modal = widgets::modal(ctx, "help").show(ctx, |ui| {
        ui.set_width(room.x.min(1_000.0));
        let heading = |ui: &mut Ui| {
            ui.heading(format!("dipolab {}", crate::VERSION));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close help").clicked()).inner
        };
        let is_closed = ui.horizontal(heading).inner;
        // It scrolls only where the window is too low. Left to itself, it would take less height than there is.
        ScrollArea::vertical().min_scrolled_height(room.y).max_height(room.y).show(ui, |ui| {
            ui.columns_const(|[left, right]| {
                table(
                    left,
                    "Keyboard",
                    SHORTCUTS.iter().map(|shortcut| (&*shortcut.shown, shortcut.meaning)),
                );
                right.with_layout(Layout::top_down(Align::Min), about);
            });
        });
        is_closed
    });
    *is_open = !(modal.inner || modal.should_close());
}

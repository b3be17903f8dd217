//! The Help window.

use egui::{Context, Grid, ScrollArea, Ui};

use super::shortcuts::SHORTCUTS;
use crate::app::widgets;

const MOUSE: [(&str, &str); 7] = [
    ("Drag, scroll", "Pan and zoom; the lattice is periodic"),
    ("Point at a spin", "Outline its box"),
    ("Click a spin", "Watch one move in slow motion"),
    ("Click a lane's title", "Adjust that lane"),
    ("Double-click a plot", "Enlarge it, to zoom and read values"),
    ("Right-click a plot", "Save it as SVG or CSV"),
    ("Drop a file", "Open .ron, or import .csv or .ovf"),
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

pub fn show(ctx: &Context, is_open: &mut bool) {
    if !*is_open {
        return;
    }
    let modal = widgets::modal(ctx, "help").show(ctx, |ui| {
        ui.set_width(920.0);
        ui.heading(format!("dipolab {}", crate::VERSION));
        ScrollArea::vertical().max_height(ctx.viewport_rect().height() - 130.0).show(ui, |ui| {
            ui.columns_const(|[left, right]| {
                table(left, "Keyboard", SHORTCUTS.iter().map(|shortcut| (&*shortcut.shown, shortcut.meaning)));
                let right = &mut right.new_child(egui::UiBuilder::new().layout(egui::Layout::top_down(egui::Align::Min)));
                table(right, "Mouse", MOUSE);
                right.add_space(12.0);
                widgets::heading(right, "What you see");
                right.label(widgets::body(
                    "Unit spins on a periodic triangular lattice turn in the plane, coupled as dipoles. A sweep tries to move \
                     each spin once. An algorithm is judged by t_eff, the CPU time of one independent sample.",
                ));
                right.add_space(8.0);
                widgets::note(
                    right,
                    "The model and the methods follow S. Ismailzadeh and M. D. Niry, “Comparison of the clock, stochastic cutoff, \
                     and Tomita Monte Carlo methods in simulating the dipolar triangular lattice at criticality”.",
                );
            });
        });
        ui.button("Close help").clicked()
    });
    *is_open = !(modal.inner || modal.should_close());
}

//! The Help window.

use egui::{Align, Context, Grid, Layout, ScrollArea, TextWrapMode, Ui, vec2};

use super::shortcuts::SHORTCUTS;
use crate::app::widgets::{self, glossary, small_screen};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Controls,
    Glossary,
}

/// In points.
const HEADING: f32 = 36.0;
const TALLEST: f32 = 660.0;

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

const TOUCH: [(&str, &str); 7] = [
    ("Drag, pinch", "Pan and zoom"),
    ("Two fingers", "Pan and zoom, even with the brush"),
    ("Tap a spin", "Watch one move in slow motion"),
    ("Hold a spin", "Outline its box"),
    ("Hold a word", "Explain it, or its control"),
    ("Hold a plot", "Read a point, pin the axes, or save it"),
    ("Drag along a plot", "Rewind the lattice to that moment"),
];
/// The least width of a column of the glossary, in points.
const COLUMN: f32 = 270.0;

fn table<'a>(ui: &mut Ui, title: &str, rows: impl IntoIterator<Item = (&'a str, &'a str)>) {
    widgets::heading(ui, title);
    let wrapping = if small_screen::is_compact(ui.ctx()) { TextWrapMode::Wrap } else { TextWrapMode::Extend };
    Grid::new(title).num_columns(2).spacing([14.0, 2.0]).min_row_height(20.0).show(ui, |ui| {
        for (input, meaning) in rows {
            ui.label(widgets::typeset(input, widgets::regular(14.0), ui.visuals().weak_text_color()));
            ui.add(egui::Label::new(widgets::body(meaning)).wrap_mode(wrapping));
            ui.end_row();
        }
    });
}

fn about(ui: &mut Ui) {
    if ui.input(|input| input.has_touch_screen()) {
        table(ui, "Touch", TOUCH);
        ui.add_space(12.0);
    }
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

fn controls(ui: &mut Ui) {
    let keys = SHORTCUTS.iter().map(|shortcut| (&*shortcut.shown, shortcut.meaning));
    if small_screen::is_compact(ui.ctx()) {
        about(ui);
        ui.add_space(12.0);
        return table(ui, "Keyboard", keys);
    }
    ui.columns_const(|[left, right]| {
        table(left, "Keyboard", keys);
        right.with_layout(Layout::top_down(Align::Min), about);
    });
}

fn terms(ui: &mut Ui, hides_critical_point: bool) {
    widgets::note(
        ui,
        "Point at one of these words anywhere in the window, or hold a finger on it, and it is explained there.",
    );
    ui.spacing_mut().item_spacing.x = 22.0;
    let count = ((ui.available_width() / COLUMN) as usize).clamp(1, 3);
    for (heading, terms) in &*glossary::TERMS {
        ui.add_space(4.0);
        ui.label(widgets::typeset(heading, widgets::bold(15.5), widgets::Colours::of(ui).series(0)));
        for row in terms.chunks(count) {
            ui.add_space(3.0);
            ui.columns(count, |columns| {
                for (column, term) in columns.iter_mut().zip(row) {
                    column.with_layout(Layout::top_down(Align::Min), |ui| {
                        glossary::entry(ui, term, hides_critical_point)
                    });
                }
            });
        }
    }
}

/// `open` is `None` while the window is closed.
pub fn show(ctx: &Context, open: &mut Option<Page>, hides_critical_point: bool) {
    let Some(page) = open else { return };
    let room = widgets::modal_room(ctx) - vec2(0.0, HEADING);
    let modal = widgets::modal(ctx, "help").show(ctx, |ui| {
        ui.set_width(room.x.min(1_000.0));
        let heading = |ui: &mut Ui| {
            if room.x > 480.0 {
                ui.heading(format!("dipolab {}", crate::VERSION));
                ui.add_space(16.0);
            }
            ui.selectable_value(page, Page::Controls, "Keys and mouse");
            ui.selectable_value(page, Page::Glossary, "Glossary");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close help").clicked()).inner
        };
        let is_closed = ui.horizontal(heading).inner;
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        // Both pages take the whole height, so that the buttons hold still.
        let area = ScrollArea::vertical().id_salt(*page as u8).auto_shrink(false);
        area.min_scrolled_height(room.y.min(TALLEST)).max_height(room.y.min(TALLEST)).show(
            ui,
            |ui| match page {
                Page::Controls => controls(ui),
                Page::Glossary => terms(ui, hides_critical_point),
            },
        );
        is_closed
    });
    open.take_if(|_| modal.inner || modal.should_close());
}

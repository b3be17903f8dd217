//! Draws a [`Figure`], and lets the user enlarge it, hide its curves, pin its axes and export it.

mod adjustments;
mod axes;
mod colour_map;
mod enlarged;
mod legend;
mod menu;
mod paint;
mod picture;

use egui::{Rect, Ui, vec2};

use self::adjustments::Adjustments;
pub use self::{
    colour_map::paint_map,
    enlarged::close_enlarged,
    legend::Legend,
    menu::{export_items, to_image},
    picture::{Chart, Drag},
};
use super::text;
use crate::figure::{Axis, Figure};

/// The title is the chart's id, so no two on the screen may share one.
pub fn show(ui: &mut Ui, rect: Rect, figure: &Figure, legend: Legend) -> Chart {
    let adjustments = Adjustments::of(ui.ctx(), figure);
    let chart = picture::draw(ui, rect, adjustments.applied_to(figure), legend);
    if let Some((series, point)) = chart.picked {
        let words = format!("{}: {}", figure.series[series].name, picture::reading(figure, &point));
        chart
            .response
            .clone()
            .on_hover_ui_at_pointer(|ui| drop(ui.label(text::body(&text::with_minus(&words)))));
    }
    if adjustments.are_pinned(figure).contains(&true) {
        chart.corner_note(ui, "pinned");
    }
    if enlarged::button(ui, &chart).clicked() || chart.response.double_clicked() {
        enlarged::choose(ui.ctx(), figure);
    }
    enlarged::show(ui.ctx(), &chart.figure);
    chart
}

/// `count` cells in `columns`, row by row.
pub fn grid(area: Rect, count: usize, columns: usize, gap: egui::Vec2) -> impl Iterator<Item = Rect> {
    let shape = vec2(columns as f32, count.div_ceil(columns) as f32);
    let size = (area.size() + gap) / shape - gap;
    let place = move |index: usize| vec2((index % columns) as f32, (index / columns) as f32);
    (0..count).map(move |index| Rect::from_min_size(area.min + place(index) * (size + gap), size))
}

/// Spans `low` to `high` out to multiples of a power of two, the least that is a third of the range or more.
/// Those ends change rarely, so a live axis holds still.
pub fn steady(axis: Axis, low: f64, high: f64) -> Axis {
    let step = 2.0_f64.powf(((high - low).max(1e-9) / 3.0).log2().ceil());
    if high >= low {
        axis.spanning((low / step).floor() * step, ((high / step).floor() + 1.0) * step)
    } else {
        axis
    }
}

/// A little longer at both ends, since a tick at the very top would touch the title.
pub fn padded(axis: Axis) -> Axis {
    Axis {
        range: axis.range.map(|[low, high]| [low - 0.03 * (high - low), high + 0.06 * (high - low)]),
        ..axis
    }
}

//! The key to a chart's series. A click on an entry hides its curve.

use std::sync::Arc;

use egui::{Color32, Galley, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2};

use super::{adjustments::Adjustments, paint::colour_of};
use crate::{
    app::widgets::{
        text,
        theme::{Colours, regular},
    },
    figure::{Figure, Series, Style},
};

const LINE: f32 = 18.0;
/// The width of the sample of a line, with the gap after it.
const SAMPLE: f32 = 22.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Legend {
    Hidden,
    /// Only what the kinds of line mean, where the colours are those of the lanes.
    KeyOnly,
    /// At the right of the title if it fits there, and otherwise below.
    Beside,
    Below,
}

/// A legend in lines of at most some width.
pub(super) struct LegendLayout<'a> {
    pub size: Vec2,
    /// Each series with its offset from the corner and its label.
    entries: Vec<(Vec2, &'a Series, Arc<Galley>)>,
    scale: f32,
}

impl<'a> LegendLayout<'a> {
    pub fn new(ui: &Ui, figure: &'a Figure, legend: Legend, width: f32, scale: f32) -> Self {
        let mut layout = Self { size: Vec2::ZERO, entries: Vec::new(), scale };
        let mut offset = Vec2::ZERO;
        for series in figure
            .series
            .iter()
            .filter(|series| series.in_legend && (legend != Legend::KeyOnly || series.is_key()))
        {
            let font = regular(12.5 * scale);
            let colour = if series.is_faded { Colours::of(ui).faint } else { Colours::of(ui).text };
            let label = text::line(ui, &series.name, font, colour, width - SAMPLE * scale);
            let size = vec2(SAMPLE * scale + label.size().x, LINE * scale);
            if offset.x > 0.0 && offset.x + size.x > width {
                offset = vec2(0.0, offset.y + size.y);
            }
            layout.size = layout.size.max(offset + size);
            layout.entries.push((offset, series, label));
            offset.x += size.x + 10.0 * scale;
        }
        layout
    }

    pub fn draw(self, ui: &Ui, figure: &Figure, corner: Pos2) {
        let scale = self.scale;
        for (offset, series, label) in self.entries {
            let rect =
                Rect::from_min_size(corner + offset, vec2(SAMPLE * scale + label.size().x, LINE * scale));
            let id = ui.scope_id().with((&figure.title, offset.x.to_bits(), offset.y.to_bits()));
            let entry = ui.interact(rect, id, Sense::CLICK).on_hover_text("Click to hide or show");
            let name = || format!("Legend of {}: {}", figure.title, series.name);
            entry.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, name()));
            if entry.clicked() {
                Adjustments::change(ui.ctx(), figure, |adjustments| adjustments.toggle_entry(&series.name));
            }
            let left = corner + offset + vec2(0.0, 8.5 * scale);
            let sample = [left, left + vec2(18.0 * scale, 0.0)];
            let stroke = Stroke::new(
                if series.style == Style::Dashed { 2.0 } else { 3.0 } * scale,
                colour_of(series, Colours::of(ui)),
            );
            let dash = if series.style == Style::Dashed { 4.0 } else { 18.0 };
            ui.painter().extend(Shape::dashed_line(&sample, stroke, dash * scale, 3.0 * scale));
            ui.painter().galley(corner + offset + vec2(SAMPLE * scale, 0.0), label, Color32::PLACEHOLDER);
        }
    }
}

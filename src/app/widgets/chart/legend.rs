//! The key to a chart's series.

use std::sync::Arc;

use egui::{Color32, Galley, Pos2, Shape, Stroke, Ui, Vec2, vec2};

use super::paint::colour_of;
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
    pub fn new(ui: &Ui, figure: &'a Figure, width: f32, scale: f32) -> Self {
        let mut layout = Self { size: Vec2::ZERO, entries: Vec::new(), scale };
        let mut offset = Vec2::ZERO;
        for series in figure.series.iter().filter(|series| series.in_legend) {
            let font = regular(12.5 * scale);
            let label = text::line(ui, &series.name, font, Colours::of(ui).text, width - SAMPLE * scale);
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

    pub fn draw(self, ui: &Ui, corner: Pos2) {
        let scale = self.scale;
        for (offset, series, label) in self.entries {
            let left = corner + offset + vec2(0.0, 8.5 * scale);
            let sample = [left, left + vec2(18.0 * scale, 0.0)];
            let stroke = Stroke::new(2.0 * scale, colour_of(series, Colours::of(ui)));
            let dash = if series.style == Style::Dashed { 4.0 } else { 18.0 };
            ui.painter().extend(Shape::dashed_line(&sample, stroke, dash * scale, 3.0 * scale));
            ui.painter().galley(corner + offset + vec2(SAMPLE * scale, 0.0), label, Color32::PLACEHOLDER);
        }
    }
}

//! A whole chart in a rectangle: title, legend, frame and data.

use egui::{Align2, Rect, Response, Stroke, Ui, pos2, vec2};

use super::{
    axes::{self, Axes},
    colour_map,
    legend::{Legend, LegendLayout},
    paint,
};
use crate::{
    app::widgets::{
        text,
        theme::{Colours, bold, regular},
    },
    figure::{Corner, Figure, Point, Series},
    stats::Estimate,
};

/// A chart that is larger than this gets larger type and lines, by up to this factor.
const PLAIN_SIZE: egui::Vec2 = vec2(520.0, 320.0);
const LARGEST_SCALE: f32 = 1.35;
const TITLE_HEIGHT: f32 = 22.0;
/// What a legend beside the title leaves free for a small control.
const TITLE_GAP: f32 = 24.0;
/// How near a marker the pointer must be to pick it, in points.
const PICK_DISTANCE: f32 = 14.0;

pub struct Chart {
    pub response: Response,
    /// As it is drawn.
    pub(super) figure: Figure,
    /// The series and the marker under the pointer.
    pub picked: Option<(usize, Point)>,
    /// The part of the title's line that is free for controls.
    free: Rect,
    pub(super) axes: Axes,
}

/// Where the pointer is during a drag, on linear axes.
#[derive(Clone, Copy)]
pub struct Drag {
    pub x: f64,
    pub y: f64,
    pub x_per_point: f64,
}

impl Chart {
    pub fn drag(&self) -> Option<Drag> {
        let is_dragged = self.response.dragged_by(egui::PointerButton::Primary);
        let pointer = self.axes.frame().clamp(self.response.interact_pointer_pos().filter(|_| is_dragged)?);
        let [under, beside] =
            [0.0, 1.0].map(|dx| self.axes.transform.value_from_position(pointer + vec2(dx, 0.0)));
        Some(Drag { x: under.x, y: under.y, x_per_point: beside.x - under.x })
    }

    /// The value under the pointer, on a linear x axis.
    pub fn pointer_x(&self) -> Option<f64> {
        Some(self.axes.transform.value_from_position(self.response.hover_pos()?).x)
    }

    /// A child `Ui` for small controls on the line of the title.
    pub fn controls(&self, ui: &mut Ui, layout: egui::Layout) -> Ui {
        let rect = self.free.shrink2(vec2(4.0, 1.0)).translate(vec2(0.0, -3.0));
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(layout));
        ui.style_mut().override_font_id = Some(regular(12.5));
        ui.spacing_mut().button_padding = vec2(6.0, 1.0);
        ui.spacing_mut().interact_size.y = 18.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        ui
    }

    /// Writes in the middle of an empty plot why it is empty.
    pub fn say(&self, ui: &Ui, words: &str) {
        let colour = Colours::of(ui).faint;
        let mut job = text::typeset(words, regular(13.0), colour);
        job.halign = egui::Align::Center;
        let galley = ui.painter().layout_job(job);
        // Right of the middle, where a mark of T_c and a lane's dot seldom are.
        let centre =
            self.response.rect.lerp_inside([if self.figure.cursors.is_empty() { 0.5 } else { 0.7 }, 0.5]);
        ui.painter().galley(centre - vec2(0.0, 0.5 * galley.size().y), galley, colour);
    }

    /// A word beside the button that enlarges it.
    pub(super) fn corner_note(&self, ui: &Ui, words: &str) {
        let corner = self.axes.frame().right_top() + vec2(-2.0 - ui.spacing().interact_size.y, 3.0);
        ui.painter().text(corner, Align2::RIGHT_TOP, words, regular(12.0), Colours::of(ui).faint);
    }

    /// A remark in the bottom left corner of the frame.
    pub fn footnote(&self, ui: &mut Ui, words: &str) {
        let galley = ui.painter().layout_job(text::typeset(words, regular(12.0), Colours::of(ui).faint));
        let rect =
            Align2::LEFT_BOTTOM.anchor_size(self.axes.frame().left_bottom() + vec2(6.0, -2.0), galley.size());
        ui.painter().rect_filled(rect, 3.0, Colours::of(ui).ground.gamma_multiply(0.8));
        ui.new_child(egui::UiBuilder::new().max_rect(rect)).label(galley);
    }
}

/// A marker in words: `0.532(4) at T = 0.9`.
pub(super) fn reading(figure: &Figure, point: &Point) -> String {
    let value = Estimate::new(point.y, point.spread.map(|[low, high]| 0.5 * (high - low)));
    format!("{value} at {} = {}{}", figure.x.label, point.x, if point.doubtful { " (rough)" } else { "" })
}

/// What a screen reader says of the markers, a line for each series.
fn description(figure: &Figure) -> String {
    let line = |series: &Series| {
        let readings: Vec<_> = series.points.iter().map(|point| reading(figure, point)).collect();
        format!("{}: {}\n", series.name, readings.join("; "))
    };
    figure.series.iter().filter(|series| series.has_markers()).map(line).collect()
}

fn headline(ui: &mut Ui, figure: &Figure, frame: Rect, scale: f32) {
    let Some(headline) = &figure.headline else { return };
    let (colours, frame) = (Colours::of(ui), frame.shrink2(vec2(10.0, 5.0)));
    let size = (frame.width() / 24.0).clamp(12.5, 17.0 * scale).round();
    let galley =
        text::line(ui, &text::with_minus(&headline.text), bold(size), colours.text, frame.width() - 16.0);
    let rect = match headline.corner {
        Corner::TopLeft => Align2::LEFT_TOP.anchor_size(frame.left_top(), galley.size()),
        // Under the labels of marks, and the button that enlarges it.
        Corner::TopRight => {
            Align2::RIGHT_TOP.anchor_size(frame.right_top() + vec2(0.0, 16.0 * scale), galley.size())
        }
        Corner::BottomLeft => {
            Align2::LEFT_BOTTOM.anchor_size(frame.left_bottom() - vec2(0.0, 4.0), galley.size())
        }
    };
    ui.painter().rect_filled(rect.expand2(vec2(4.0, 0.0)), 4.0, colours.card.gamma_multiply(0.8));
    ui.new_child(egui::UiBuilder::new().max_rect(rect)).label(galley);
}

pub(super) fn draw(ui: &mut Ui, rect: Rect, figure: Figure, legend: Legend) -> Chart {
    // In steps, or every size of window would need glyphs of its own.
    let scale = (((rect.size() / PLAIN_SIZE).min_elem() * 10.0).floor() / 10.0).clamp(1.0, LARGEST_SCALE);
    let colours = Colours::of(ui);
    let (mut free, mut body) = rect.split_top_bottom_at_y(rect.top() + TITLE_HEIGHT * scale);
    let heading = text::line(ui, &figure.title, bold(14.0 * scale), colours.text, free.width());
    let label_left = free.left() + heading.size().x + 8.0 * scale;
    ui.painter().galley(free.min, heading, colours.text);
    let room = (free.right() - label_left).max(0.0);
    let label = text::line(ui, &figure.y.label, regular(13.0 * scale), colours.faint, room);
    free.min.x = label_left + label.size().x;
    ui.painter().galley(pos2(label_left, free.top() + scale), label, colours.faint);
    if legend != Legend::Hidden {
        let indent = 40.0 * scale;
        let layout = LegendLayout::new(ui, &figure, legend, rect.width() - indent, scale);
        if legend != Legend::Below
            && layout.size.x + TITLE_GAP <= free.width()
            && layout.size.y < free.height()
        {
            free.max.x -= layout.size.x;
            layout.draw(ui, &figure, free.right_top() + vec2(0.0, scale));
        } else {
            body.max.y -= layout.size.y + 2.0;
            layout.draw(ui, &figure, body.left_bottom() + vec2(indent, 2.0));
        }
    }

    if figure.map.is_some() {
        body = colour_map::square_part(body, scale);
    }
    let (response, axes) = axes::draw(ui, body, &figure, scale);
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_label(format!("Plot: {}", figure.title));
        node.set_description(description(&figure));
    });
    if let Some(map) = &figure.map {
        colour_map::draw(ui, &axes, map, scale);
    }
    paint::draw(ui, &axes, &figure, scale);
    headline(ui, &figure, axes.frame(), scale);

    let with_markers = figure.series.iter().enumerate().filter(|(_, series)| series.has_markers());
    let markers =
        with_markers.flat_map(|(index, series)| series.points.iter().map(move |point| (index, *point)));
    let picked = response.hover_pos().and_then(|pointer| {
        let distance = |(_, point): &(usize, Point)| axes.at(point.x, point.y).distance(pointer);
        markers
            .filter(|marker| distance(marker) < PICK_DISTANCE)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    if let Some((_, point)) = picked {
        let ring = Stroke::new(1.5, colours.text);
        ui.painter_at(axes.frame()).circle_stroke(axes.at(point.x, point.y), 7.0 * scale, ring);
    }
    Chart { response, figure, picked, free, axes }
}

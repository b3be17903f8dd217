//! Draws a [`Figure`] with egui_plot.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Response, Shape, Stroke, Ui, UiBuilder, pos2, vec2};
use egui_plot::{AxisHints, GridMark, Line, LineStyle, Plot, PlotBounds, PlotPoint, PlotTransform};

use super::{
    text,
    theme::{self, Colours},
};
use crate::figure::{Axis, Figure, Point, Series, Style, Tick};

const TITLE_HEIGHT: f32 = 22.0;
const LEGEND_LINE: f32 = 18.0;
/// How near a marker the pointer must be to pick it.
const PICK_DISTANCE: f32 = 14.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Legend {
    Hidden,
    /// At the right of the title.
    Beside,
    Below,
}

pub struct Chart {
    pub response: Response,
    /// The series and the point under the pointer.
    pub picked: Option<(usize, Point)>,
    /// Where the legend beside the title starts; controls may go to the left of it.
    pub legend_left: f32,
}

impl Chart {
    /// For an empty plot, to say what it waits for.
    pub fn say(&self, ui: &Ui, text: &str) {
        let (centre, colour) = (self.response.rect.center(), Colours::of(ui).faint);
        ui.painter().text(centre, Align2::CENTER_CENTER, text, theme::regular(13.0), colour);
    }
}

pub fn show(ui: &mut Ui, rect: Rect, figure: &Figure, legend: Legend) -> Chart {
    let colours = Colours::of(ui);
    let (title, mut body) = rect.split_top_bottom_at_y(rect.top() + TITLE_HEIGHT);
    let heading = text::line(ui, &figure.title, theme::bold(14.0), colours.text, title.width());
    let label_left = title.left() + heading.size().x + 8.0;
    ui.painter().galley(title.min, heading, colours.text);
    let mut legend_left = title.right();
    match legend {
        Legend::Hidden => {}
        Legend::Beside => {
            legend_left -=
                flow_legend(ui, figure, f32::INFINITY, |size| title.right_top() + vec2(-size.x, 1.0)).x
        }
        Legend::Below => {
            body.max.y -=
                flow_legend(ui, figure, rect.width() - 40.0, |size| rect.left_bottom() + vec2(40.0, -size.y))
                    .y
                    + 2.0
        }
    }
    let label = text::line(
        ui,
        &figure.y.label,
        theme::regular(13.0),
        colours.faint,
        (legend_left - label_left).max(0.0),
    );
    ui.painter().galley(pos2(label_left, title.top() + 1.0), label, colours.faint);

    let (response, transform) = plot(ui, body, figure);
    let painter = ui.painter_at(*transform.frame());
    let at = |x: f64, y: f64| {
        transform.position_from_point(&PlotPoint::new(
            figure.x.place(x),
            figure.y.place(y.max(if figure.y.log { 1e-300 } else { f64::MIN })),
        ))
    };
    for series in &figure.series {
        decorate(&painter, series, colours, &at);
    }
    if !figure.is_empty() {
        marks(ui, &painter, figure, &at);
    }

    let markers = figure
        .series
        .iter()
        .enumerate()
        .filter(|(_, series)| matches!(series.style, Style::Joined | Style::Markers));
    let points = markers.flat_map(|(index, series)| series.points.iter().map(move |point| (index, *point)));
    let picked = response.hover_pos().and_then(|pointer| {
        let distance = |(_, point): &(usize, Point)| at(point.x, point.y).distance(pointer);
        points
            .filter(|point| distance(point) < PICK_DISTANCE)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    });
    if let Some((series, point)) = picked {
        painter.circle_stroke(at(point.x, point.y), 7.0, Stroke::new(1.5, colours.text));
        let value = crate::Estimate::new(point.y, point.spread.map(|[low, high]| 0.5 * (high - low)));
        let text = format!("{}: {value} at {} = {}", figure.series[series].name, figure.x.label, point.x);
        response.clone().on_hover_ui_at_pointer(|ui| drop(ui.label(text::body(&text::with_minus(&text)))));
    }
    Chart { response, picked, legend_left }
}

/// Axes, grid and lines. The label of the x axis shares a line with its ticks, to save height.
fn plot(ui: &mut Ui, rect: Rect, figure: &Figure) -> (Response, PlotTransform) {
    let (colours, bounds) = (Colours::of(ui), figure.bounds());
    let x_label = text::line(ui, &figure.x.label, theme::regular(12.0), colours.faint, rect.width());
    let y_ticks = figure.y.ticks(bounds[1], (rect.height() / 38.0) as usize);
    let x_ticks = figure.x.ticks(bounds[0], (rect.width() / 76.0) as usize);
    let last_labelled = bounds[0][1]
        - (bounds[0][1] - bounds[0][0]) * f64::from((x_label.size().x + 26.0) / (rect.width() - 46.0));
    let grid = |ticks: &[Tick], [low, high]: [f64; 2]| -> Vec<GridMark> {
        ticks.iter().map(|tick| GridMark { value: tick.place, step_size: high - low }).collect()
    };
    let hints = |hints: AxisHints<'static>, ticks: &[Tick], last: f64| {
        let ticks = ticks.to_vec();
        let label = move |mark: GridMark, _: &_| {
            ticks
                .iter()
                .find(|tick| tick.place == mark.value && tick.place <= last)
                .map(|tick| tick.label.clone())
                .unwrap_or_default()
        };
        vec![
            hints
                .formatter(label)
                .label_spacing(1.0..=2.0)
                .tick_label_font(theme::regular(12.0))
                .tick_label_color(colours.faint),
        ]
    };
    let (x_grid, y_grid) = (grid(&x_ticks, bounds[0]), grid(&y_ticks, bounds[1]));
    let plot = Plot::new(&figure.title)
        .width(rect.width())
        .height(rect.height())
        .min_size(vec2(20.0, 20.0))
        .custom_x_axes(hints(AxisHints::new_x().min_thickness(17.0), &x_ticks, last_labelled))
        .custom_y_axes(hints(AxisHints::new_y().min_thickness(46.0), &y_ticks, f64::INFINITY))
        .x_grid_spacer(move |_| x_grid.clone())
        .y_grid_spacer(move |_| y_grid.clone())
        .grid_color(colours.line.gamma_multiply(0.6))
        .grid_spacing(1.0..=2.0)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false);
    let shown = plot.show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max(
            [bounds[0][0], bounds[1][0]],
            [bounds[0][1], bounds[1][1]],
        ));
        for series in &figure.series {
            let (width, style) = match series.style {
                Style::Line | Style::Band => (1.7, LineStyle::Solid),
                Style::Joined => (1.1, LineStyle::Solid),
                Style::Dashed => (1.4, LineStyle::Dashed { length: 5.0 }),
                Style::Markers | Style::Dots => continue,
            };
            let places = series.points.iter().map(|point| [figure.x.place(point.x), figure.y.place(point.y)]);
            let places: Vec<_> =
                places.filter(|place| place.iter().all(|coordinate| coordinate.is_finite())).collect();
            plot.line(
                Line::new("", places)
                    .color(colours.series(series.colour))
                    .width(width)
                    .style(style)
                    .allow_band(false)
                    .allow_hover(false),
            );
        }
    });
    text::name(&shown.response, &format!("Plot: {}", figure.title));
    ui.painter().galley(
        shown.transform.frame().right_bottom() + vec2(-x_label.size().x, 0.0),
        x_label,
        colours.faint,
    );
    (shown.response, shown.transform)
}

/// Bands, error bars and markers.
fn decorate(painter: &Painter, series: &Series, colours: Colours, at: &impl Fn(f64, f64) -> Pos2) {
    let colour = colours.series(series.colour);
    // Far outside the frame, only the side matters.
    let near = painter.clip_rect().expand(2_000.0);
    let ends = |point: &Point| point.spread.unwrap_or([point.y; 2]).map(|y| near.clamp(at(point.x, y)));
    let drawable = series.points.iter().filter(|point| at(point.x, point.y).is_finite());
    match series.style {
        Style::Band => {
            let mut band = Mesh::default();
            drawable.flat_map(ends).for_each(|end| band.colored_vertex(end, colour.gamma_multiply(0.22)));
            (2..band.vertices.len() as u32).for_each(|last| band.add_triangle(last - 2, last - 1, last));
            // The renderer panics on a mesh that has vertices but no triangle.
            painter.extend((!band.indices.is_empty()).then(|| Shape::mesh(band)));
        }
        Style::Joined | Style::Markers | Style::Dots => {
            for point in drawable {
                painter.line_segment(ends(point), Stroke::new(1.2, colour));
                painter.circle(
                    at(point.x, point.y),
                    3.0,
                    if point.doubtful { colours.card } else { colour },
                    Stroke::new(1.2, colour),
                );
            }
        }
        Style::Line | Style::Dashed => {}
    }
}

/// The latest marks get the first pick of places for their labels; one with no place goes without.
fn marks(ui: &Ui, painter: &Painter, figure: &Figure, at: &impl Fn(f64, f64) -> Pos2) {
    let (frame, colours) = (painter.clip_rect(), Colours::of(ui));
    let mut taken: Vec<Rect> = Vec::new();
    for mark in figure.marks.iter().rev() {
        let (x, colour) = (at(mark.x, 1.0).x, colours.series(mark.colour));
        if !frame.x_range().contains(x) {
            continue;
        }
        painter.extend(Shape::dashed_line(
            &[pos2(x, frame.top()), pos2(x, frame.bottom())],
            Stroke::new(1.0, colour),
            3.0,
            3.0,
        ));
        let label = text::line(ui, &mark.label, theme::regular(12.0), colour, frame.width());
        let place = |(row, anchor, shift): (f32, Align2, f32)| {
            anchor.anchor_size(pos2(x + shift, frame.top() + 2.0 + 16.0 * row), label.size())
        };
        let mut places = [0.0, 1.0, 2.0]
            .into_iter()
            .flat_map(|row| [(row, Align2::LEFT_TOP, 4.0), (row, Align2::RIGHT_TOP, -4.0)])
            .map(place);
        if let Some(free) = places.find(|place| {
            frame.contains_rect(*place) && !taken.iter().any(|other| other.intersects(place.shrink(0.5)))
        }) {
            painter.rect_filled(free, 2.0, colours.card.gamma_multiply(0.8));
            painter.galley(free.min, label, colour);
            taken.push(free);
        }
    }
}

/// Lays the legend out in lines of at most `width`, draws it at `corner(size)`, and returns the size.
fn flow_legend(ui: &Ui, figure: &Figure, width: f32, corner: impl FnOnce(egui::Vec2) -> Pos2) -> egui::Vec2 {
    let colours = Colours::of(ui);
    let (mut cursor, mut size, mut entries) = (vec2(0.0, 0.0), vec2(0.0, 0.0), Vec::new());
    for series in figure.series.iter().filter(|series| series.in_legend) {
        let label = text::line(ui, &series.name, theme::regular(12.5), colours.text, width - 22.0);
        if cursor.x > 0.0 && cursor.x + 22.0 + label.size().x > width {
            cursor = vec2(0.0, cursor.y + LEGEND_LINE);
        }
        size = size.max(cursor + vec2(22.0 + label.size().x, LEGEND_LINE));
        let advance = 32.0 + label.size().x;
        entries.push((cursor, series, label));
        cursor.x += advance;
    }
    let corner = corner(size);
    for (offset, series, label) in entries {
        let (left, stroke) =
            (corner + offset + vec2(0.0, 8.5), Stroke::new(2.0, colours.series(series.colour)));
        let dash = if series.style == Style::Dashed { 4.0 } else { 18.0 };
        ui.painter().extend(Shape::dashed_line(&[left, left + vec2(18.0, 0.0)], stroke, dash, 3.0));
        ui.painter().galley(corner + offset + vec2(22.0, 0.0), label, Color32::PLACEHOLDER);
    }
    size
}

/// `count` cells in `columns`, row by row.
pub fn grid(area: Rect, count: usize, columns: usize, gap: egui::Vec2) -> impl Iterator<Item = Rect> {
    let shape = vec2(columns as f32, count.div_ceil(columns) as f32);
    let size = (area.size() + gap) / shape - gap;
    (0..count).map(move |index| {
        Rect::from_min_size(
            area.min + vec2((index % columns) as f32, (index / columns) as f32) * (size + gap),
            size,
        )
    })
}

/// Ends on round numbers, which change rarely, so that a live axis holds still.
pub fn steady(axis: Axis, low: f64, high: f64) -> Axis {
    let step = 2.0_f64.powf(((high - low).max(1e-9) / 3.0).log2().ceil());
    if high >= low {
        axis.spanning((low / step).floor() * step, ((high / step).floor() + 1.0) * step)
    } else {
        axis
    }
}

//! One chart over the whole window, with zoom, pan, and the values under the pointer.

use egui::{Align, Align2, Context, Id, Layout, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};

use super::{
    adjustments::Adjustments,
    legend::Legend,
    picture::{self, Chart, reading},
};
use crate::{
    app::widgets::{
        parts, small_screen, text,
        theme::{Colours, regular},
    },
    figure::{Axis, Figure, Point, Series},
};

const MARGIN: Vec2 = vec2(90.0, 110.0);
/// How far one may zoom in and out, as a factor on the whole figure.
const DEEPEST_ZOOM: f32 = 1e4;
const WIDEST_ZOOM: f32 = 10.0;
const MOST_READINGS: usize = 8;

#[derive(Clone)]
struct Enlarged {
    title: String,
    /// The egui pass that last drew it. If a pass is missed, its chart has left the screen, and it closes.
    last_pass: u64,
    /// The click that opens it must not close it.
    is_new: bool,
    /// `None` until the user pans or zooms; the axes then follow the data.
    zoomed: Option<Zoomed>,
}

/// A part of the axes as they stood at the first pan or zoom.
#[derive(Clone)]
struct Zoomed {
    /// As [`Figure::bounds`] gave them.
    bounds: [[f64; 2]; 2],
    /// The part on show, with each axis of `bounds` scaled to run from 0 to 1.
    part: Rect,
}

impl Zoomed {
    fn applied_to(&self, figure: &Figure) -> Figure {
        let cut = |axis: &Axis, [low, high]: [f64; 2], part: egui::Rangef| {
            let value = |share: f32| axis.value_at(low + (high - low) * f64::from(share));
            axis.clone().spanning(value(part.min), value(part.max))
        };
        let [x, y] = self.bounds;
        Figure {
            x: cut(&figure.x, x, self.part.x_range()),
            y: cut(&figure.y, y, self.part.y_range()),
            ..figure.clone()
        }
    }

    /// The place under the pointer stays under it.
    fn pan_and_zoom(&mut self, frame: Rect, pointer: Pos2, drag: Vec2, zoom: f32) {
        let upward = |way: Vec2| vec2(way.x, -way.y) / frame.size();
        let under = upward(pointer - frame.left_bottom());
        let size = self.part.size();
        let new_size = (size / zoom).clamp(Vec2::splat(1.0 / DEEPEST_ZOOM), Vec2::splat(WIDEST_ZOOM));
        let corner = self.part.min + (under - upward(drag)) * size - under * new_size;
        let reach = Rect::from_center_size(Pos2::ZERO, Vec2::splat(2.0 * WIDEST_ZOOM));
        self.part = Rect::from_min_size(reach.clamp(corner), new_size);
    }
}

fn id() -> Id {
    Id::unique("enlarged plot")
}

fn open(ctx: &Context) -> Option<Enlarged> {
    let state: Enlarged = ctx.data(|data| data.get_temp(id()))?;
    (ctx.cumulative_pass_nr() <= state.last_pass + 1).then_some(state)
}

/// Returns whether one was open.
pub fn close_enlarged(ctx: &Context) -> bool {
    let was_open = open(ctx).is_some();
    ctx.data_mut(|data| data.remove::<Enlarged>(id()));
    was_open
}

/// Two corners that point apart, in the top right of the frame. They are faint until the pointer is near.
pub(super) fn button(ui: &Ui, chart: &Chart) -> Response {
    let rect = Align2::RIGHT_TOP
        .anchor_size(chart.axes.frame().right_top(), Vec2::splat(ui.spacing().interact_size.y));
    let response = ui.interact(rect, chart.response.id.with("enlarge"), Sense::click());
    let name = format!("Enlarge {}", chart.figure.title);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, &name));
    let colours = Colours::of(ui);
    let is_near = chart.response.contains_pointer() || response.has_focus();
    let stroke = Stroke::new(1.4, if is_near { colours.text } else { colours.faint.gamma_multiply(0.55) });
    for side in [1.0, -1.0] {
        let corner = rect.center() + side * vec2(5.0, -5.0);
        ui.painter()
            .line(vec![corner - side * vec2(6.0, 0.0), corner, corner + side * vec2(0.0, 6.0)], stroke);
    }
    text::explain(response, "Enlarge. A right click or a long press on the plot pins its axes, or saves it.")
}

pub(super) fn choose(ctx: &Context, figure: &Figure) {
    let state = Enlarged {
        title: figure.title.clone(),
        last_pass: ctx.cumulative_pass_nr(),
        is_new: true,
        zoomed: None,
    };
    ctx.data_mut(|data| data.insert_temp(id(), state));
}

/// Shows this figure if it is the enlarged one.
pub(super) fn show(ctx: &Context, figure: &Figure) {
    let Some(mut state) = open(ctx).filter(|state| state.title == figure.title) else { return };
    let modal =
        parts::modal(ctx, "enlarged plot window").show(ctx, |ui| contents(ui, figure, &mut state.zoomed));
    let is_new = std::mem::take(&mut state.is_new);
    state.last_pass = ctx.cumulative_pass_nr();
    ctx.data_mut(|data| data.insert_temp(id(), state));
    if !is_new && (modal.inner || modal.should_close()) {
        close_enlarged(ctx);
    }
}

/// Returns whether it is to close.
fn contents(ui: &mut Ui, figure: &Figure, zoomed: &mut Option<Zoomed>) -> bool {
    let size = if small_screen::is_compact(ui.ctx()) {
        let room = parts::modal_room(ui.ctx());
        vec2(room.x, (room.y - 36.0).min(1.3 * room.x))
    } else {
        ui.ctx().viewport_rect().size() - MARGIN
    };
    let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
    let shown = zoomed.as_ref().map_or_else(|| figure.clone(), |zoomed| zoomed.applied_to(figure));
    let chart = picture::draw(ui, rect, shown, Legend::Beside);
    text::name(&chart.response, &format!("Enlarged plot: {}", figure.title));
    if chart.response.double_clicked() {
        *zoomed = None;
    } else if let Some(pointer) = chart.response.hover_pos() {
        let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
        let drag = chart.response.drag_delta();
        if zoom != 1.0 || drag != Vec2::ZERO {
            let whole = || Zoomed {
                bounds: figure.bounds(),
                part: Rect::from_min_size(Pos2::ZERO, Vec2::splat(1.0)),
            };
            zoomed.get_or_insert_with(whole).pan_and_zoom(chart.axes.frame(), pointer, drag, zoom);
            ui.ctx().request_repaint();
        }
        show_values(ui, &chart, &chart.figure, pointer);
    }
    let footer = |ui: &mut Ui| {
        let is_closed = ui.button("Close plot").on_hover_text("Esc").clicked();
        if ui.add_enabled(zoomed.is_some(), egui::Button::new("Show all")).clicked() {
            *zoomed = None;
        }
        let is_pinned =
            Adjustments::of(ui.ctx(), figure).are_pinned(figure).contains(&true) && zoomed.is_none();
        if ui.button(if is_pinned { "Unpin the axes" } else { "Pin these axes" }).clicked() {
            let pin = |own: &mut Adjustments| {
                (0..2).for_each(|axis| own.set_pinned(axis, &chart.figure, !is_pinned))
            };
            Adjustments::change(ui.ctx(), figure, pin);
            *zoomed = None;
        }
        if ui.available_width() > 220.0 {
            text::note(ui, "Scroll or pinch to zoom, and drag to pan.");
        }
        is_closed
    };
    ui.allocate_ui_with_layout(vec2(rect.width(), 24.0), Layout::right_to_left(Align::Center), footer).inner
}

/// With enough decimals to resolve 1/400 of the axis, which is about a pixel or two.
fn value_at(axis: &Axis, place: f64, [low, high]: [f64; 2]) -> String {
    let value = axis.value_at(place);
    let step = axis.value_at(place + (high - low) / 400.0) - value;
    format!("{value:.*}", (-step.log10().floor()).clamp(0.0, 12.0) as usize)
}

/// A line through the pointer, its coordinates, and the nearest point of each series that passes there.
fn show_values(ui: &mut Ui, chart: &Chart, figure: &Figure, pointer: Pos2) {
    let colours = Colours::of(ui);
    let frame = chart.axes.frame();
    let painter = ui.painter_at(frame);
    painter.vline(pointer.x, frame.y_range(), Stroke::new(1.0, colours.faint));
    let [x_bounds, y_bounds] = figure.bounds();
    let under = chart.axes.transform.value_from_position(pointer);
    let y_name = if figure.y.label.is_empty() { "y" } else { &figure.y.label };
    let x = value_at(&figure.x, under.x, x_bounds);
    let y = value_at(&figure.y, under.y, y_bounds);
    let mut lines = vec![(format!("{} = {x},  {y_name} = {y}", figure.x.label), colours.text)];
    if let Some(map) = &figure.map
        && let Some(value) = map.value_at([under.x, under.y])
    {
        let decimals = (1.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
        lines.push((format!("{} ≈ {value:.decimals$}", map.scale.label), colours.text));
    }
    let aside = |point: &Point| chart.axes.at(point.x, point.y).x - pointer.x;
    let nearest = |series: &Series| {
        let points = || series.points.iter();
        let passes = points().any(|point| aside(point) < 8.0) && points().any(|point| aside(point) > -8.0);
        points().min_by(|a, b| aside(a).abs().total_cmp(&aside(b).abs())).filter(|_| passes).copied()
    };
    let passing = figure.series.iter().filter_map(|series| Some((series, nearest(series)?)));
    for (series, point) in passing.take(MOST_READINGS) {
        let value = if series.has_markers() {
            reading(figure, &point)
        } else {
            value_at(&figure.y, figure.y.place(point.y), y_bounds)
        };
        let colour = colours.series(series.colour);
        painter.circle_stroke(chart.axes.at(point.x, point.y), 7.0, Stroke::new(1.8, colour));
        lines.push((format!("{}: {value}", series.name), colour));
    }

    let line = |(words, colour): (String, _)| {
        text::line(ui, &text::with_minus(&words), regular(15.0), colour, frame.width() / 2.0)
    };
    let lines: Vec<_> = lines.into_iter().map(line).collect();
    let size = vec2(lines.iter().map(|line| line.size().x).fold(0.0, f32::max), 20.0 * lines.len() as f32);
    // On the side of the pointer that has more room.
    let toward_middle =
        vec2((frame.center().x - pointer.x).signum(), (frame.center().y - pointer.y).signum());
    let card =
        Align2::CENTER_CENTER.anchor_size(pointer + toward_middle * (0.5 * size + Vec2::splat(22.0)), size);
    let border = Stroke::new(1.0, colours.line);
    ui.painter().rect(card.expand(7.0), 5.0, colours.panel, border, egui::StrokeKind::Inside);
    let mut card = ui.new_child(egui::UiBuilder::new().max_rect(card));
    card.spacing_mut().item_spacing.y = 0.0;
    for line in lines {
        card.label(line);
    }
}

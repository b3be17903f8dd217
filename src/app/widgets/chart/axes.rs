//! The frame of a chart: its axes, ticks and grid.

use egui::{Pos2, Rect, Response, Ui, UiBuilder, vec2};
use egui_plot::{AxisHints, GridMark, Plot, PlotBounds, PlotPoint, PlotTransform};

use crate::{
    app::widgets::{
        text,
        theme::{Colours, regular},
    },
    figure::{Figure, Tick},
};

/// What the labels take at the left of the frame and under it, in points.
pub const LABEL_ROOM: egui::Vec2 = vec2(46.0, 17.0);

/// Where a figure's values lie on the screen.
pub struct Axes {
    pub transform: PlotTransform,
    x_is_log: bool,
    y_is_log: bool,
}

impl Axes {
    pub fn frame(&self) -> Rect {
        *self.transform.frame()
    }

    /// A value that has no logarithm lies far below the frame.
    pub fn at(&self, x: f64, y: f64) -> Pos2 {
        let x = if self.x_is_log { x.log10() } else { x };
        let y = if self.y_is_log && !y.is_nan() { y.max(1e-300).log10() } else { y };
        self.transform.position_from_point(&PlotPoint::new(x, y))
    }
}

/// The label of the x axis shares a line with its ticks, to save height.
pub fn draw(ui: &mut Ui, rect: Rect, figure: &Figure, scale: f32) -> (Response, Axes) {
    let colours = Colours::of(ui);
    let [[left, right], [bottom, top]] = figure.bounds();
    let font = regular(12.0 * scale);
    let x_label = text::line(ui, &figure.x.label, font.clone(), colours.text, rect.width());
    let x_ticks = figure.x.ticks([left, right], (rect.width() / (50.0 * scale)) as usize);
    let y_ticks = figure.y.ticks([bottom, top], (rect.height() / (34.0 * scale)) as usize);
    let y_axis_width = LABEL_ROOM.x * scale;
    let share_of_label = (x_label.size().x + 22.0 * scale) / (rect.width() - y_axis_width);
    let last_labelled = right - (right - left) * f64::from(share_of_label);
    let grid = |ticks: &[Tick], step_size: f64| -> Vec<GridMark> {
        ticks.iter().map(|tick| GridMark { value: tick.place, step_size }).collect()
    };
    let hints = |hints: AxisHints<'static>, ticks: &[Tick], last: f64| {
        let ticks = ticks.to_vec();
        let label = move |mark: GridMark, _: &_| {
            let tick = ticks.iter().find(|tick| tick.place == mark.value && tick.place <= last);
            tick.map(|tick| tick.label.clone()).unwrap_or_default()
        };
        let hints = hints.formatter(label).label_spacing(1.0..=2.0);
        vec![hints.tick_label_font(font.clone()).tick_label_color(colours.faint)]
    };
    let x_grid = grid(&x_ticks, right - left);
    let y_grid = grid(&y_ticks, top - bottom);
    let plot = Plot::new(&figure.title)
        .width(rect.width())
        .height(rect.height())
        .min_size(vec2(20.0, 20.0))
        .custom_x_axes(hints(AxisHints::new_x().min_thickness(LABEL_ROOM.y * scale), &x_ticks, last_labelled))
        .custom_y_axes(hints(AxisHints::new_y().min_thickness(y_axis_width), &y_ticks, f64::INFINITY))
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
        plot.set_plot_bounds(PlotBounds::from_min_max([left, bottom], [right, top]));
    });
    let corner = shown.transform.frame().right_bottom() - vec2(x_label.size().x, 0.0);
    ui.painter().galley(corner, x_label, colours.text);
    (shown.response, Axes { transform: shown.transform, x_is_log: figure.x.log, y_is_log: figure.y.log })
}

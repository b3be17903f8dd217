//! A chart's colour map, and the bar that gives its scale.

use egui::{Align2, ColorImage, Mesh, Painter, Rect, Ui, pos2, vec2};

use super::axes::{self, Axes};
use crate::{
    app::widgets::{
        text, texture,
        theme::{Colours, regular, rgb},
    },
    figure::ColourMap,
};

/// The bar with its labels, in points.
const SCALE_WIDTH: f32 = 66.0;
const BAR_STEPS: u32 = 16;

/// The part of a chart's body in which the frame comes out square, and leaves room for the bar.
pub fn square_part(body: Rect, scale: f32) -> Rect {
    let (labels, bar) = (axes::LABEL_ROOM * scale, vec2(SCALE_WIDTH * scale, 0.0));
    let size = egui::Vec2::splat((body.size() - labels - bar).min_elem().max(20.0)) + labels;
    Rect::from_min_size(pos2(body.center().x - 0.5 * (size + bar).x, body.top()), size)
}

/// There is one texture for each `name`.
pub fn paint_map(painter: &Painter, rect: Rect, name: (&'static str, usize), map: &ColourMap) {
    let image = || ColorImage::from_rgba_unmultiplied([map.side(); 2], &map.pixels());
    texture::paint(painter, rect, name, map.clone(), image);
}

pub fn draw(ui: &Ui, axes: &Axes, map: &ColourMap, scale: f32) {
    let (frame, colours) = (axes.frame(), Colours::of(ui));
    let cells = Rect::from_two_pos(axes.at(-map.reach, -map.reach), axes.at(map.reach, map.reach));
    paint_map(&ui.painter_at(frame), cells, ("colour map", 0), map);

    let corner = frame.right_top() + vec2(10.0 * scale, 0.0);
    let label = text::line(ui, &map.scale.label, regular(13.0 * scale), colours.text, SCALE_WIDTH * scale);
    let bar = Rect::from_min_max(
        corner + vec2(0.0, label.size().y + 8.0 * scale),
        pos2(corner.x + 12.0 * scale, frame.bottom()),
    );
    ui.painter().galley(corner, label, colours.text);
    let height_of = |share: f64| egui::lerp(bar.bottom()..=bar.top(), share as f32);
    let mut ramp = Mesh::default();
    for share in (0..=BAR_STEPS).map(|step| f64::from(step) / f64::from(BAR_STEPS)) {
        for x in [bar.left(), bar.right()] {
            ramp.colored_vertex(pos2(x, height_of(share)), rgb(ColourMap::colour(share)));
        }
    }
    (2..ramp.vertices.len() as u32).for_each(|last| ramp.add_triangle(last - 2, last - 1, last));
    ui.painter().add(ramp);
    for tick in map.ticks((bar.height() / (24.0 * scale)) as usize) {
        let place = pos2(bar.right() + 4.0, height_of(tick.place));
        ui.painter().text(place, Align2::LEFT_CENTER, tick.label, regular(12.0 * scale), colours.faint);
    }
}

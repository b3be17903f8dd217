//! What is drawn inside a chart's frame.

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, pos2};

use super::axes::Axes;
use crate::{
    app::widgets::{
        text,
        theme::{Colours, regular},
    },
    figure::{Cursor, Figure, Point, Series, Style},
};

const LABEL_ROWS: usize = 3;

pub fn colour_of(series: &Series, colours: Colours) -> Color32 {
    colours.series(series.colour).gamma_multiply(if series.is_faded { 0.5 } else { 1.0 })
}

/// The part of a segment that lies in a rectangle, by the Liang–Barsky method.
fn clipped([from, to]: [Pos2; 2], rect: Rect) -> Option<[Pos2; 2]> {
    let (mut enter, mut leave) = (0.0_f32, 1.0_f32);
    for axis in 0..2 {
        let [low, high] =
            [rect.min[axis], rect.max[axis]].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
        enter = enter.max(low.min(high));
        leave = leave.min(low.max(high));
    }
    (enter <= leave).then(|| [from.lerp(to, enter), from.lerp(to, leave)])
}

struct Canvas<'a> {
    ui: &'a Ui,
    painter: Painter,
    axes: &'a Axes,
    colours: Colours,
    scale: f32,
}

pub fn draw(ui: &Ui, axes: &Axes, figure: &Figure, scale: f32) {
    Canvas { ui, painter: ui.painter_at(axes.frame()), axes, colours: Colours::of(ui), scale }.draw(figure);
}

impl Canvas<'_> {
    fn draw(&self, figure: &Figure) {
        let frame = self.axes.frame();
        for span in &figure.spans {
            let stretch = self.axes.at(span.from, 1.0).x..=self.axes.at(span.to, 1.0).x;
            let shade = self.colours.series(span.colour).gamma_multiply(0.18);
            self.painter.rect_filled(Rect::from_x_y_ranges(stretch, frame.y_range()).expand(0.5), 0.0, shade);
        }
        // Under the markers, so that one sees whether the point at a cursor is hollow.
        for cursor in &figure.cursors {
            self.cursor(cursor);
        }
        for series in &figure.series {
            self.series(series);
        }
        if !figure.is_empty() || !figure.cursors.is_empty() {
            self.marks(figure);
        }
    }

    fn series(&self, series: &Series) {
        let colour = colour_of(series, self.colours);
        // The ends of error bars are clamped, since one with no logarithm lies nearly infinitely far down.
        let near = self.axes.frame().expand(2_000.0);
        let place = |point: &Point| self.axes.at(point.x, point.y);
        let ends = |point: &Point| {
            point.spread.unwrap_or([point.y; 2]).map(|y| near.clamp(self.axes.at(point.x, y)))
        };
        let drawable = || series.points.iter().filter(|point| place(point).is_finite());
        let line: Vec<_> = drawable().map(place).collect();
        match series.style {
            Style::Band => {
                let mut band = Mesh::default();
                drawable()
                    .flat_map(ends)
                    .for_each(|end| band.colored_vertex(end, colour.gamma_multiply(0.22)));
                (2..band.vertices.len() as u32).for_each(|last| band.add_triangle(last - 2, last - 1, last));
                // The renderer panics on a mesh that has vertices but no triangle.
                self.painter.extend((!band.indices.is_empty()).then(|| Shape::mesh(band)));
                self.line(&line, Stroke::new(1.7 * self.scale, colour), false);
            }
            Style::Line => self.line(&line, Stroke::new(1.7 * self.scale, colour), false),
            Style::Dashed => self.line(&line, Stroke::new(1.4 * self.scale, colour), true),
            Style::Joined | Style::Markers | Style::Dots => {
                let stroke = Stroke::new(1.5 * self.scale, colour);
                if series.style == Style::Joined {
                    self.line(&line, stroke, false);
                }
                // Many markers would hide the line that they lie on.
                let radius = if series.style == Style::Markers && line.len() > 16 { 2.1 } else { 3.1 };
                for point in drawable() {
                    self.painter.line_segment(ends(point), stroke);
                    let fill = if point.doubtful { self.colours.card } else { colour };
                    self.painter.circle(place(point), radius * self.scale, fill, stroke);
                }
            }
        }
    }

    /// Only what is in sight, or a deep zoom would make millions of dashes.
    fn line(&self, corners: &[Pos2], stroke: Stroke, is_dashed: bool) {
        let sight = self.axes.frame().expand(4.0);
        let mut pieces: Vec<Vec<Pos2>> = Vec::new();
        for ends in corners.windows(2) {
            let Some([from, to]) = clipped([ends[0], ends[1]], sight) else { continue };
            match pieces.last_mut().filter(|_| sight.contains(ends[0])) {
                Some(piece) => piece.push(to),
                None => pieces.push(vec![from, to]),
            }
        }
        for piece in pieces {
            if is_dashed {
                self.painter.extend(Shape::dashed_line(&piece, stroke, 5.0 * self.scale, 3.0 * self.scale));
            } else {
                self.painter.line(piece, stroke);
            }
        }
    }

    /// Labels are placed from the latest mark back, and one that finds no free place is left out.
    fn marks(&self, figure: &Figure) {
        let frame = self.axes.frame();
        let mut taken = Vec::new();
        for span in figure.spans.iter().rev() {
            let [left, right] = [span.from, span.to].map(|x| self.axes.at(x, 1.0).x);
            if right >= frame.left() && left <= frame.right() {
                self.label(left.max(frame.left()), &span.label, span.colour, &mut taken);
            }
        }
        for mark in figure.marks.iter().rev() {
            let x = self.axes.at(mark.x, 1.0).x;
            if frame.x_range().contains(x) {
                let stroke = Stroke::new(1.0, self.colours.series(mark.colour));
                let ends = [pos2(x, frame.top()), pos2(x, frame.bottom())];
                self.painter.extend(Shape::dashed_line(&ends, stroke, 3.0, 3.0));
                self.label(x, &mark.label, mark.colour, &mut taken);
            }
        }
    }

    fn label(&self, x: f32, label: &str, colour: usize, taken: &mut Vec<Rect>) {
        if label.is_empty() {
            return;
        }
        let frame = self.axes.frame();
        let colour = self.colours.series(colour);
        let label = text::line(self.ui, label, regular(12.0 * self.scale), colour, frame.width());
        let mut places = (0..LABEL_ROWS).flat_map(|row| {
            let y = frame.top() + 2.0 + 16.0 * self.scale * row as f32;
            [
                Align2::LEFT_TOP.anchor_size(pos2(x + 4.0, y), label.size()),
                Align2::RIGHT_TOP.anchor_size(pos2(x - 4.0, y), label.size()),
            ]
        });
        let is_free = |place: &Rect| {
            frame.contains_rect(*place) && !taken.iter().any(|other| other.intersects(place.shrink(0.5)))
        };
        if let Some(free) = places.find(is_free) {
            self.painter.rect_filled(free, 2.0, self.colours.card.gamma_multiply(0.8));
            self.painter.galley(free.min, label, colour);
            taken.push(free);
        }
    }

    /// The dot may lie on the edge of the frame, so it is not clipped.
    fn cursor(&self, cursor: &Cursor) {
        let frame = self.axes.frame();
        let place = self.axes.at(cursor.x, cursor.y.unwrap_or(1.0));
        if !frame.x_range().contains(place.x) {
            return;
        }
        let (centre, colour) = (frame.clamp(place), self.colours.series(cursor.colour));
        if cursor.y.is_none() {
            let corner = |x: f32, up: f32| pos2(place.x + x * self.scale, frame.bottom() - up * self.scale);
            let corners = vec![corner(-6.0, 0.0), corner(0.0, 9.0), corner(6.0, 0.0)];
            self.painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
            return;
        }
        self.painter.vline(centre.x, frame.y_range(), Stroke::new(1.0, colour.gamma_multiply(0.35)));
        self.ui.painter().circle_filled(centre, 11.0 * self.scale, colour.gamma_multiply(0.25));
        let outline = Stroke::new(1.6 * self.scale, self.colours.text);
        self.ui.painter().circle(centre, 6.0 * self.scale, colour, outline);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_is_cut_to_the_frame() {
        let frame = Rect::from_min_max(pos2(0.0, 0.0), pos2(8.0, 8.0));
        let cut = |from: [f32; 2], to: [f32; 2]| clipped([from.into(), to.into()], frame);
        assert_eq!(cut([-4.0, 2.0], [12.0, 2.0]), Some([pos2(0.0, 2.0), pos2(8.0, 2.0)]));
        assert_eq!(cut([4.0, 4.0], [4.0, 20.0]), Some([pos2(4.0, 4.0), pos2(4.0, 8.0)]));
        assert_eq!(cut([-4.0, 9.0], [12.0, 9.0]), None);
        assert_eq!(cut([-4.0, 2.0], [2.0, -4.0]), None);
    }
}

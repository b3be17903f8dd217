//! The small pictures in the corners of a lattice: colour key, cloud, structure factor, counts, and the circle of ξ.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Sense, Stroke, Ui, Vec2, vec2};

use super::Camera;
use crate::{
    app::{
        live::doubts,
        widgets::{self, Colours, chart, theme::rgb},
    },
    files::{Palette, View},
    live::Frame,
    model,
    stats::Estimate,
    support::number::grouped,
    views::Show,
};

const MARGIN: f32 = 8.0;

/// `order` names the order parameter, if the colours are its directions.
pub fn colour_key(ui: &Ui, painter: &Painter, rect: Rect, palette: Palette, order: Option<&str>) {
    // It would hide most of a very small picture.
    if rect.size().min_elem() < 170.0 {
        return;
    }
    let radius = (0.065 * rect.height()).clamp(22.0, 38.0);
    let centre = rect.right_top() + vec2(-radius - MARGIN, radius + MARGIN);
    let table = widgets::theme::wheel(palette, ui.visuals().dark_mode);
    painter.circle(centre, radius, Colours::of(ui).card, Stroke::new(1.0, Colours::of(ui).line));
    for spoke in 0..12 {
        let direction = Vec2::angled(-TAU * spoke as f32 / 12.0);
        let (tail, tip) = (centre + 0.24 * radius * direction, centre + 0.92 * radius * direction);
        widgets::arrow(painter, tail, tip, 0.075 * radius, rgb(table[spoke * Palette::STEPS / 12]));
    }
    let key = ui.interact(
        Rect::from_center_size(centre, Vec2::splat(2.0 * radius)),
        ui.scope_id().with("key"),
        Sense::hover(),
    );
    if let Some(order) = order {
        widgets::tag(ui, painter, key.rect.right_bottom() + vec2(0.0, 4.0), Align2::RIGHT_TOP, order);
    }
    widgets::explain(
        key,
        if order.is_some() {
            "The colour of each direction of the order parameter"
        } else {
            "The colour of each direction"
        },
    );
}

/// What the Clusters view shows, or why it shows the spins.
fn about_clusters(frame: &Frame) -> String {
    let Some(largest) = frame.views.layers.largest_cluster else {
        let makes_clusters = frame.settings.algorithm.moves_clusters();
        return if makes_clusters {
            "clusters show after a sweep"
        } else {
            "this algorithm makes no clusters"
        }
        .into();
    };
    let turn = doubts::share_reflected(&frame.watch).map(|share| format!(" · {:.0}% turn", 100.0 * share));
    format!("largest cluster {:.0}%{}", 100.0 * largest, turn.unwrap_or_default())
}

/// Draws it about the middle of the picture, dashed while ξ is rough. Returns its label, or why there is none.
fn correlation_circle(painter: &Painter, camera: &Camera, frame: &Frame, colours: Colours) -> String {
    let length = match doubts::correlation_length(&frame.watch) {
        Ok(length) => length,
        Err(reason) => return reason.into(),
    };
    let Estimate { mean, error } = length;
    let (centre, mean) = (camera.rect.center(), mean.unwrap_or(0.0));
    let radius = mean as f32 * camera.points_per_site;
    painter.circle_stroke(centre, radius, Stroke::new(7.0, colours.ground.gamma_multiply(0.8)));
    let stroke = Stroke::new(3.0, colours.text);
    if error.is_some() {
        painter.circle_stroke(centre, radius, stroke);
    } else {
        let on_circle = |step: u8| centre + radius * Vec2::angled(TAU * f32::from(step) / 48.0);
        for step in (0..48).step_by(2) {
            painter.line_segment([on_circle(step), on_circle(step + 1)], stroke);
        }
    }
    let value = if error.is_some() { format!("ξ = {length}") } else { format!("ξ ≈ {mean:.1}") };
    // Dipoles give G(r) a tail ∝ 1/r³, so ξ grows with L at any T.
    if frame.settings.dipolar > 0.0 { format!("{value} at this L") } else { value }
}

/// Returns where a further label would go.
pub fn show(ui: &Ui, camera: &Camera, lane: usize, frame: &Frame, view: &View) -> Pos2 {
    let (rect, painter) = (camera.rect, ui.painter_at(camera.rect));
    let colours = Colours::of(ui);
    let spins = || frame.spins.count() as f64;
    let rewound = frame.rewound.as_ref().map(|state| {
        let sweep = grouped(state.time.sweeps as u64);
        format!("as at sweep {sweep} · m {:.2} · T {}", state.magnetization, state.temperature)
    });
    let vortices = frame
        .overlays
        .vortices
        .as_ref()
        .map(|all| format!("vortex density {:.4}", all.len() as f64 / spins()));
    let accepted = frame.overlays.accepted.as_ref().map(|moved| {
        format!("{:.0}% just moved", 100.0 * moved.iter().filter(|&&flag| flag > 0).count() as f64 / spins())
    });
    let mut corner = rect.left_top() + Vec2::splat(MARGIN);
    let clusters = (view.show == Show::Clusters).then(|| about_clusters(frame));
    let length = view.correlation_circle.then(|| correlation_circle(&painter, camera, frame, colours));
    for text in [rewound, clusters, length, vortices, accepted].into_iter().flatten() {
        let tag = widgets::tag(ui, &painter, corner, Align2::LEFT_TOP, &text);
        widgets::name(
            &ui.interact(tag, ui.scope_id().with(("tag", lane, corner.y as i32)), Sense::hover()),
            &text,
        );
        corner.y = tag.bottom() + 4.0;
    }
    if let Some(stuck) = doubts::stuck(&frame.watch) {
        let tag = widgets::tag(ui, &painter, corner, Align2::LEFT_TOP, stuck.brief);
        painter.rect_stroke(tag, 5.0, Stroke::new(2.0, colours.caution), egui::StrokeKind::Inside);
        widgets::explain(
            ui.interact(tag, ui.scope_id().with(("stuck", lane)), Sense::hover()),
            &stuck.explanation,
        );
        corner.y = tag.bottom() + 4.0;
    }

    let side = (0.36 * rect.height()).clamp(70.0, 190.0).min(0.45 * rect.width());
    let mut card = Rect::from_min_size(rect.max - vec2(side + MARGIN, side + MARGIN), Vec2::splat(side));
    let mut next_card = |title: &str, meaning: &str| {
        let this = card;
        card = card.translate(vec2(-side - MARGIN, 0.0));
        painter.rect(this, 6.0, colours.card, Stroke::new(1.0, colours.line), egui::StrokeKind::Inside);
        painter.galley(
            this.min + vec2(5.0, 2.0),
            widgets::line(ui, title, widgets::regular(12.0), colours.faint, side),
            colours.faint,
        );
        widgets::explain(ui.interact(this, ui.scope_id().with((title, lane)), Sense::hover()), meaning);
        Rect::from_center_size(this.center() + vec2(0.0, 7.0), Vec2::splat(side - 24.0))
    };
    if view.cloud {
        let area = next_card(
            "(m_x, m_y)",
            "The mean spin since the last change, in the unit circle: a blob above T_c, and a ring below it.",
        );
        cloud(&painter, area, &frame.overlays.cloud, colours.series(lane), colours);
    }
    if let Some(image) = frame.overlays.structure_factor.as_ref().filter(|_| view.structure_factor) {
        let area = next_card(
            "S(k)",
            "The spin structure factor over the Brillouin zone. Order piles up at k = 0, in the middle. The arrow beside “Over time” offers it with axes and a scale.",
        );
        chart::paint_map(&painter, area.expand(5.0), ("structure factor", lane), &image.colour_map());
    }
    corner
}

fn cloud(painter: &Painter, area: Rect, points: &[model::Vec2], colour: Color32, colours: Colours) {
    let at = |model::Vec2 { x, y }| area.center() + 0.5 * area.width() * vec2(x, -y);
    let rule = Stroke::new(1.0, colours.line);
    painter.circle_stroke(area.center(), 0.5 * area.width(), rule);
    painter.line_segment([area.left_center(), area.right_center()], rule);
    painter.line_segment([area.center_top(), area.center_bottom()], rule);
    let mut dots = Mesh::default();
    for &point in points {
        dots.add_colored_rect(
            Rect::from_center_size(at(point), Vec2::splat(2.0)),
            colour.gamma_multiply(0.45),
        );
    }
    painter.add(dots);
}

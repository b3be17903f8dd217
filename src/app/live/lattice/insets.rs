//! The small pictures in the corners of a lattice: colour key, cloud, structure factor, counts.

use std::f32::consts::TAU;

use egui::{Align2, Color32, ColorImage, Mesh, Painter, Pos2, Rect, Sense, Stroke, Ui, Vec2, vec2};

use super::texture;
use crate::{
    app::widgets::{self, Colours, theme::rgb},
    files::{Palette, View},
    live::{Frame, StructureImage},
    model,
    support::number::grouped,
};

const MARGIN: f32 = 8.0;
/// log₁₀ S(k) at the two ends of its colour scale.
const STRUCTURE_RANGE: std::ops::RangeInclusive<f32> = -1.2..=1.6;

/// `order` names the order parameter, if the colours are its directions.
pub fn colour_key(ui: &Ui, painter: &Painter, rect: Rect, palette: Palette, order: Option<&str>) {
    // It would hide most of a very small picture.
    if rect.size().min_elem() < 170.0 {
        return;
    }
    let radius = (0.065 * rect.height()).clamp(22.0, 38.0);
    let centre = rect.right_top() + vec2(-radius - MARGIN, radius + MARGIN);
    let table = palette.table(ui.visuals().dark_mode);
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
    key.on_hover_text(if order.is_some() {
        "The colour of each direction of the order parameter"
    } else {
        "The colour of each direction"
    });
}

/// Returns where a further label would go.
pub fn show(ui: &Ui, rect: Rect, lane: usize, frame: &Frame, view: &View) -> Pos2 {
    let painter = ui.painter_at(rect);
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
    for text in [rewound, vortices, accepted].into_iter().flatten() {
        corner.y = widgets::tag(ui, &painter, corner, Align2::LEFT_TOP, &text).bottom() + 4.0;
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
    if let Some(image) = &frame.overlays.structure_factor {
        let area = next_card(
            "S(k)",
            "The spin structure factor over the Brillouin zone, on a logarithmic scale from 0.06 to 40. Order piles up at k = 0, in the middle.",
        );
        texture::paint(&painter, area.expand(5.0), ("structure factor", lane), frame.id, || {
            structure_pixels(image)
        });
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

fn structure_pixels(image: &StructureImage) -> ColorImage {
    let ramp = [[20, 14, 54], [96, 28, 124], [196, 60, 106], [250, 140, 70], [252, 244, 186]].map(rgb);
    let colour = |value: f32| {
        let along = egui::remap_clamp(value.max(1e-9).log10(), STRUCTURE_RANGE, 0.0..=3.999);
        ramp[along as usize].lerp_to_gamma(ramp[along as usize + 1], along.fract())
    };
    ColorImage::new(
        [StructureImage::SIDE; 2],
        image.values.iter().map(|value| value.map_or(Color32::TRANSPARENT, colour)).collect(),
    )
}

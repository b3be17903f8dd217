//! The space–time strip under a lattice.

use egui::{Align2, Color32, ColorImage, Painter, Pos2, Rect, Sense, Ui, pos2, vec2};

use super::camera::Camera;
use crate::{
    app::widgets::{self, Colours, texture, theme},
    files::{Palette, TimeAxis},
    live::Frame,
    model::Site,
    support::number::grouped,
    views::{Strip, StripImage},
};

/// The height of the line under the strip, which holds the bar of τ and the scale, in points.
const CAPTION: f32 = 16.0;
const GAP: f32 = 4.0;

const MEANING: &str = "One row of the lattice, between the two ticks, against time. The present is at the right. \
    A slow algorithm leaves long streaks, and a fast one short grain. All lanes have the same scale, and the bar is τ.";

/// The strip's height with its caption: a fifth of the picture, or up to 42% if the lattice leaves that much free.
/// `aspect` is the lattice's height over its width.
pub fn height(picture: Rect, aspect: f32) -> f32 {
    let spare = (picture.height() - aspect * picture.width() - CAPTION - GAP).min(0.42 * picture.height());
    (0.2 * picture.height()).max(spare).clamp(34.0, 170.0) + CAPTION + GAP
}

fn pixels(image: &StripImage, palette: Palette, colours: Colours, dark: bool) -> ColorImage {
    let (wheel, ground) = (theme::wheel(palette, dark), colours.ground.to_array());
    let mut picture = ColorImage::filled([StripImage::COLUMNS, image.rows], colours.ground);
    for (column, tints) in image.tints.chunks(image.rows).enumerate() {
        for (row, tint) in tints.iter().enumerate() {
            let (colour, strength) = (&wheel[usize::from(tint.turn)], u16::from(tint.strength));
            // In whole numbers, since egui's mixing makes a frame a seventh slower.
            let mixed = |own: u8, ground: u8| {
                ((u16::from(own) * strength + u16::from(ground) * (255 - strength)) / 255) as u8
            };
            picture.pixels[row * StripImage::COLUMNS + column] = Color32::from_rgb(
                mixed(colour[0], ground[0]),
                mixed(colour[1], ground[1]),
                mixed(colour[2], ground[2]),
            );
        }
    }
    picture
}

fn span_in_words(axis: TimeAxis, span: f64) -> String {
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    match axis {
        TimeAxis::Sweeps => format!("{} sweeps", grouped(span.round() as u64)),
        TimeAxis::CpuTime if span < 1.0 => format!("{} ms of CPU", rounded(1e3 * span)),
        TimeAxis::CpuTime => format!("{} s of CPU", rounded(span)),
    }
}

pub fn show(ui: &Ui, room: Rect, lane: usize, frame: &Frame, palette: Palette) {
    let (colours, dark, painter) = (Colours::of(ui), ui.visuals().dark_mode, ui.painter());
    let rect = Rect::from_min_max(room.min + vec2(0.0, GAP), room.max - vec2(0.0, CAPTION));
    let Some(&(axis, ref image)) = frame.views.strip.as_ref() else {
        painter.rect_filled(rect, 0.0, colours.ground);
        return;
    };
    let make = || pixels(image, palette, colours, dark);
    texture::paint(painter, rect, ("strip", lane), (frame.id, palette, dark), make);

    let scale = span_in_words(axis, image.span);
    let at_least = || Some((frame.watch.tau_at_least()? * frame.per_sweep(axis)?, false));
    let tau = frame.tau(axis).map(|tau| (tau, true)).or_else(at_least);
    let (share, is_known) = tau
        .map_or((0.0, false), |(tau, is_known)| ((tau / image.span) as f32, is_known && tau <= image.span));
    let (middle, end) =
        (rect.bottom() + 0.5 * CAPTION + 1.0, rect.left() + (rect.width() * share.min(1.0)).max(1.5));
    let caption = |text: &str, colour| widgets::line(ui, text, widgets::regular(12.0), colour, rect.width());
    let mut free = rect.left();
    if tau.is_some() {
        let (label, colour) = if is_known { ("τ", colours.text) } else { ("< τ", colours.faint) };
        painter.rect_filled(
            Rect::from_x_y_ranges(rect.left()..=end, middle - 3.0..=middle + 3.0),
            0.0,
            colour,
        );
        let label = caption(label, colour);
        let left = (end + 5.0).min(rect.right() - label.size().x);
        let place = Align2::LEFT_CENTER.anchor_size(pos2(left, middle), label.size());
        painter.rect_filled(place.expand2(vec2(3.0, 0.0)), 0.0, colours.panel);
        painter.galley(place.min, label, colour);
        free = place.right() + 8.0;
    }
    // All lanes have one scale, so those with a long bar can do without it.
    let span = caption(&scale, colours.faint);
    if free + span.size().x <= rect.right() {
        painter.galley(
            Align2::RIGHT_CENTER.anchor_size(pos2(rect.right(), middle), span.size()).min,
            span,
            colours.faint,
        );
    }
    let response = ui.interact(rect, ui.scope_id().with(("strip", lane)), Sense::hover());
    widgets::name(&response, &format!("Strip {}: the last {scale}", widgets::lane_letter(lane)));
    widgets::explain(response, MEANING);
}

/// A tick at each side of the picture, level with the row that the strip shows.
pub fn mark_row(ui: &Ui, painter: &Painter, camera: &Camera) {
    let site = Site { x: camera.geometry.size() / 2, y: Strip::row_of(camera.geometry) };
    let Some(Pos2 { y, .. }) = camera.nearest_image_of(site) else { return };
    for (edge, inward) in [(camera.rect.left(), 1.0), (camera.rect.right(), -1.0)] {
        widgets::triangle(
            ui,
            painter,
            pos2(edge, y),
            [vec2(0.0, -5.0), vec2(8.0 * inward, 0.0), vec2(0.0, 5.0)],
        );
    }
}

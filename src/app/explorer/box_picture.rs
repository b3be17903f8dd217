//! One spin's box, drawn on the lattice that is being timed.

use egui::{Mesh, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};

use super::tradeoff::{BOX_COLOUR, FAR_COLOUR};
use crate::{
    app::widgets::{self, Colours},
    model::{NearBox, Spins},
    support::number::grouped,
};

/// The height of the two lines of text under it, in points.
const CAPTION: f32 = 46.0;

pub struct BoxPicture {
    pub response: Response,
    centre: egui::Pos2,
    points_per_site: f32,
    /// How far the text under it may run.
    right: f32,
}

impl BoxPicture {
    /// In the middle of `room`. It draws nothing yet, since the pointer on it decides what.
    pub fn place(ui: &Ui, room: Rect, spins: &Spins) -> Self {
        let [width, height] = spins.geometry().bounds().extent.map(|side| side as f32);
        let points_per_site = (room.width() / width).min((room.height() - CAPTION) / height).max(0.1);
        let rect = Rect::from_center_size(
            room.center() - vec2(0.0, 0.5 * CAPTION),
            points_per_site * vec2(width, height),
        );
        let response = ui.interact(rect, ui.scope_id().with("box picture"), Sense::click());
        Self { response, centre: rect.center(), points_per_site, right: room.right() }
    }

    /// Of the circle through the pointer.
    pub fn radius_at_pointer(&self) -> Option<f64> {
        Some((self.response.hover_pos()?.distance(self.centre) / self.points_per_site).into())
    }

    /// Each spin is a dash along its direction, in the colour of the box or of the far spins.
    pub fn draw(&self, ui: &mut Ui, spins: &Spins, radius: f64) {
        let (colours, geometry, rect) = (Colours::of(ui), spins.geometry(), self.response.rect);
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 0.0, colours.ground);
        let (middle, period) = (geometry.position(geometry.middle()), geometry.size() as f64);
        let mut dashes = Mesh::default();
        for site in geometry.places().filter(|&site| spins.has_spin_at(site)) {
            let [x, y] = [0, 1].map(|axis| geometry.position(site)[axis] - middle[axis]);
            let x = if geometry.is_periodic() { x - period * (x / period).round() } else { x };
            let colour = match x.hypot(y) <= radius + 1e-6 {
                true => colours.series(BOX_COLOUR),
                false => colours.series(FAR_COLOUR).gamma_multiply(0.55),
            };
            let at = self.centre + self.points_per_site * vec2(x as f32, -y as f32);
            let along = 0.42 * self.points_per_site * vec2(spins[site].x, -spins[site].y);
            let (first, aside) = (dashes.vertices.len() as u32, 0.45 * along.rot90());
            [along, aside, -along, -aside]
                .into_iter()
                .for_each(|corner| dashes.colored_vertex(at + corner, colour));
            dashes.add_triangle(first, first + 1, first + 2);
            dashes.add_triangle(first, first + 2, first + 3);
        }
        painter.add(dashes);
        painter.circle_stroke(
            self.centre,
            (radius as f32 + 0.4) * self.points_per_site,
            Stroke::new(2.0, colours.series(BOX_COLOUR)),
        );
        painter.circle_filled(self.centre, (0.8 * self.points_per_site).max(3.0), colours.text);

        let inside = NearBox::new(geometry, radius).spins_about(geometry.middle(), spins);
        let lines = [
            (format!("r_box {radius}: {} in the box, all summed", grouped(inside as u64)), BOX_COLOUR),
            (
                format!("{} far, drawn at random", grouped(spins.count().saturating_sub(inside + 1) as u64)),
                FAR_COLOUR,
            ),
        ];
        let corner = rect.left_bottom() + Vec2::Y * 4.0;
        let caption = Rect::from_min_size(corner, vec2(self.right - corner.x, CAPTION));
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(caption));
        ui.spacing_mut().item_spacing.y = 1.0;
        for (text, colour) in lines {
            let (font, colour) = (widgets::bold(15.0), colours.series(colour));
            ui.label(widgets::fitted_line(&ui, &text, font, colour, caption.width(), 0.0));
        }
        widgets::name(&self.response, "The box on the lattice");
    }
}

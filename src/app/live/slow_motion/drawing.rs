//! The move as a picture: its box, its far spins, and a dial of spin, field and proposal.

use egui::{Color32, Painter, Pos2, Shape, Stroke, Ui, vec2};

use super::{
    SlowMotion,
    narration::{Fate, Stage},
};
use crate::{
    app::{
        live::lattice::{Camera, circle_box},
        widgets::{self, Colours},
    },
    figure::NEUTRAL,
    live::Inspection,
    model,
};

const MOST_DRAWN: usize = 600;

impl SlowMotion {
    pub(super) fn annotate(&self, ui: &Ui, painter: &Painter, camera: &Camera) {
        let Some((inspection, _)) = self.present() else { return };
        let Some(&centre) = camera.images_of(inspection.site, camera.lattice.size() as f64).first() else {
            return;
        };
        let colours = Colours::of(ui);
        circle_box(painter, camera, inspection.site, &inspection.settings, colours.text.gamma_multiply(0.6));
        let far = inspection.trace.far.iter().filter(|_| self.has_reached(Stage::Far));
        for (fate, &offset) in far
            .flat_map(|far| far.offsets.iter().map(|offset| (inspection.fate(far), offset)))
            .take(MOST_DRAWN)
        {
            let end = centre + camera.screen_from_lattice(camera.lattice.shortest(offset).position());
            let (radius, colour) = ((0.55 * camera.points_per_site).max(7.0), colour_of(fate, colours));
            let link = [centre, end - (end - centre).normalized() * radius];
            if fate == Fate::FalseAlarm {
                painter.extend(Shape::dashed_line(&link, Stroke::new(1.2, colour), 5.0, 4.0));
            } else {
                painter.line_segment(link, Stroke::new(2.4, colour));
            }
            painter.circle_stroke(
                end,
                radius,
                Stroke::new(if fate == Fate::FalseAlarm { 1.5 } else { 3.0 }, colour),
            );
        }
        self.dial(ui, painter, centre, (0.62 * camera.points_per_site).max(9.0), false);
    }

    /// The spin, its field and the proposal, as far as they are known at this stage.
    pub(super) fn dial(&self, ui: &Ui, painter: &Painter, centre: Pos2, radius: f32, labelled: bool) {
        let Some((Inspection { trace, settings, .. }, _)) = self.present() else { return };
        let (colours, is_decided) = (Colours::of(ui), self.has_reached(Stage::Verdict));
        painter.circle(centre, radius, colours.card, Stroke::new(1.2, colours.faint));
        let is_proposed = self.has_reached(Stage::Proposal);
        let field = trace.axis.filter(|_| is_proposed).unwrap_or(trace.field);
        let field_name = if settings.algorithm.has_box() && field == trace.field {
            "H_box, the field"
        } else {
            "H, the field"
        };
        let faded = |colour: Color32, has_lost: bool| {
            if is_decided && has_lost { colour.gamma_multiply(0.3) } else { colour }
        };
        let arrows = [
            (field != model::Vec2::ZERO).then_some((field, field_name, colours.series(0), 0.5)),
            Some((trace.spin, "S, the spin", faded(colours.text, trace.accepted), 1.0)),
            is_proposed.then_some((
                trace.proposal,
                "S′, the proposal",
                faded(colours.caution, !trace.accepted),
                1.0,
            )),
        ];
        for (row, (vector, label, colour, weight)) in
            arrows.into_iter().enumerate().filter_map(|(row, arrow)| Some((row, arrow?)))
        {
            let direction = vec2(vector.x, -vector.y).normalized();
            widgets::arrow(
                painter,
                centre,
                centre + 0.97 * radius * direction,
                (weight * 0.07 * radius).max(1.5),
                colour,
            );
            if labelled {
                let text = widgets::line(ui, label, widgets::bold(14.0), colour, f32::INFINITY);
                painter.galley(centre + vec2(radius + 20.0, 20.0 * row as f32 - 30.0), text, colour);
            }
        }
    }
}

pub(super) fn colour_of(fate: Fate, colours: Colours) -> Color32 {
    match fate {
        Fate::FalseAlarm => colours.series(NEUTRAL),
        Fate::Veto | Fate::EventAgainst => colours.bad,
        Fate::KeptBond | Fate::EventFor => colours.good,
    }
}

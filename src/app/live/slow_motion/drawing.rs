//! The move as a picture: its box, its far spins, and a dial of spin, field and proposal.

use egui::{Color32, Painter, Pos2, Shape, Stroke, Ui, vec2};

use super::SlowMotion;
use crate::{
    app::{
        live::lattice::{Annotation, Camera, Focus, circle_box},
        widgets::{self, Colours},
    },
    figure::NEUTRAL,
    live::Inspection,
    model::{self, Offset},
    sampler::{FarOutcome, Stage, SublatticeRecord, SublatticeSpin},
};

const MOST_DRAWN: usize = 600;
/// A sublattice is drawn this many of its own spacings to each side of the inspected spin.
const FURTHEST_COMPANION: i32 = 24;

impl Annotation for SlowMotion {
    fn lane(&self) -> usize {
        self.lane
    }

    fn focus(&self) -> Option<Focus> {
        let (Inspection { settings, site, .. }, stage) = self.present()?;
        let radius = match stage {
            Stage::Sublattice | Stage::Auxiliary | Stage::Proposal => 0.0,
            _ if settings.algorithm.has_box() => settings.box_radius,
            _ => f64::INFINITY,
        };
        Some(Focus { site: *site, radius, outside: 0.3 })
    }

    fn draw(&self, ui: &Ui, painter: &Painter, camera: &Camera) {
        let Some((inspection, _)) = self.present() else { return };
        // After a change of size, the old move stays until the new one has come.
        if inspection.settings.geometry() != camera.geometry {
            return;
        }
        let Some(centre) = camera.nearest_image_of(inspection.site) else { return };
        let colours = Colours::of(ui);
        self.draw_clusters(ui, painter, camera, centre);
        circle_box(painter, camera, inspection.site, &inspection.settings, colours.text.gamma_multiply(0.6));
        let far = inspection.trace.far.iter().zip(&self.story.far).filter(|_| self.has_reached(Stage::Far));
        for (fate, &offset) in
            far.flat_map(|(far, note)| far.offsets.iter().map(|offset| (note.fate, offset))).take(MOST_DRAWN)
        {
            let end = centre + camera.screen_from_offset(camera.geometry.shortest(offset));
            let (radius, colour) = ((0.55 * camera.points_per_site).max(7.0), colour_of(fate, colours));
            let link = [centre, end - (end - centre).normalized() * radius];
            if fate == FarOutcome::FalseAlarm {
                painter.extend(Shape::dashed_line(&link, Stroke::new(1.2, colour), 5.0, 4.0));
                painter.circle_stroke(end, radius, Stroke::new(1.5, colour));
            } else {
                painter.line_segment(link, Stroke::new(2.4, colour));
                painter.circle_stroke(end, radius, Stroke::new(3.0, colour));
            }
        }
        if let Some(record) = &inspection.trace.sublattice {
            self.draw_sublattice(colours, painter, camera, record, centre);
        }
        self.dial(ui, painter, centre, (0.62 * camera.points_per_site).max(9.0), false);
    }
}

impl SlowMotion {
    /// A small dial on each spin that moves together with the inspected one, which is at `centre`.
    fn draw_sublattice(
        &self,
        colours: Colours,
        painter: &Painter,
        camera: &Camera,
        record: &SublatticeRecord,
        centre: Pos2,
    ) {
        let (period, radius) = (record.period, 0.49 * camera.points_per_site);
        let steps = || (-FURTHEST_COMPANION..=FURTHEST_COMPANION).map(|step| step * period as i32);
        for offset in steps().flat_map(|dy| steps().map(move |dx| Offset::new(dx, dy))) {
            let place = centre + camera.screen_from_offset(offset);
            if !camera.rect.expand(radius).contains(place) {
                continue;
            }
            let Some(member) = camera.geometry.shifted(self.site, offset) else { continue };
            let SublatticeSpin { spin, moved, auxiliary } = record.members
                [member.y / period * camera.geometry.size().div_ceil(period) + member.x / period];
            if spin == model::Vec2::ZERO {
                continue;
            }
            painter.circle(place, radius, colours.card, Stroke::new(1.0, colours.faint));
            let auxiliary = self.auxiliary_arrow(colours, auxiliary);
            for arrow in auxiliary.into_iter().chain(self.spin_arrows(colours, spin, moved, true)) {
                arrow.draw(painter, place, radius);
            }
        }
    }

    /// The spin, its field and the proposal, as far as they are known at this stage.
    pub(super) fn dial(&self, ui: &Ui, painter: &Painter, centre: Pos2, radius: f32, labelled: bool) {
        let Some((Inspection { trace, settings, .. }, _)) = self.present() else { return };
        let colours = Colours::of(ui);
        painter.circle(centre, radius, colours.card, Stroke::new(1.2, colours.faint));
        let field = trace.axis.filter(|_| self.has_reached(Stage::Proposal)).unwrap_or(trace.field);
        let is_of_box = settings.algorithm.has_box() && field == trace.field;
        let label = if is_of_box { "H_box, the field" } else { "H, the field" };

        let auxiliary = trace.sublattice.as_ref().map(|record| record.inspected.auxiliary);
        let mut arrows = Vec::from_iter(auxiliary.and_then(|vector| self.auxiliary_arrow(colours, vector)));
        if field != model::Vec2::ZERO && self.has_reached(Stage::Field) {
            arrows.push(DialArrow { vector: field, label, colour: colours.series(0), weight: 0.5 });
        }
        if let Some(record) = &trace.clusters {
            arrows.push(DialArrow {
                vector: record.axis,
                label: "n, the axis",
                colour: colours.good,
                weight: 0.7,
            });
        }
        arrows.extend(self.spin_arrows(colours, trace.spin, trace.proposal, trace.accepted));
        for (row, arrow) in arrows.into_iter().enumerate() {
            arrow.draw(painter, centre, radius);
            if labelled {
                let text = widgets::line(ui, arrow.label, widgets::bold(14.0), arrow.colour, f32::INFINITY);
                painter.galley(centre + vec2(radius + 20.0, 20.0 * row as f32 - 36.0), text, arrow.colour);
            }
        }
    }

    fn auxiliary_arrow(&self, colours: Colours, vector: model::Vec2) -> Option<DialArrow> {
        let arrow = DialArrow { vector, label: "u, the auxiliary field", colour: colours.good, weight: 0.7 };
        self.has_reached(Stage::Auxiliary).then_some(arrow)
    }

    /// S, and S′ once it is proposed. Once the move is decided, the discarded one fades.
    fn spin_arrows(
        &self,
        colours: Colours,
        spin: model::Vec2,
        proposal: model::Vec2,
        accepted: bool,
    ) -> impl Iterator<Item = DialArrow> {
        let is_decided = self.has_reached(Stage::Verdict);
        let arrow = |vector, label, colour: Color32, is_discarded: bool| {
            let colour = if is_decided && is_discarded { colour.gamma_multiply(0.3) } else { colour };
            DialArrow { vector, label, colour, weight: 1.0 }
        };
        let proposed = arrow(proposal, "S′, the proposal", colours.caution, !accepted);
        std::iter::once(arrow(spin, "S, the spin", colours.text, accepted))
            .chain(self.has_reached(Stage::Proposal).then_some(proposed))
    }
}

/// An arrow on a dial.
struct DialArrow {
    vector: model::Vec2,
    label: &'static str,
    colour: Color32,
    /// Its width, relative to that of a spin's arrow.
    weight: f32,
}

impl DialArrow {
    fn draw(&self, painter: &Painter, centre: Pos2, radius: f32) {
        let tip = centre + 0.97 * radius * vec2(self.vector.x, -self.vector.y).normalized();
        let width = (self.weight * 0.07 * radius).max(2.2 * self.weight).max(1.5);
        widgets::arrow(painter, centre, tip, width, self.colour);
    }
}

pub(super) fn colour_of(fate: FarOutcome, colours: Colours) -> Color32 {
    match fate {
        FarOutcome::FalseAlarm => colours.series(NEUTRAL),
        FarOutcome::Veto | FarOutcome::EventAgainst => colours.bad,
        FarOutcome::KeptBond | FarOutcome::EventFor => colours.good,
    }
}

//! One real move, stage by stage.

use std::sync::Arc;

use egui::{
    Align, Button, Color32, Context, Layout, Painter, Pos2, ScrollArea, Sense, Shape, Stroke, Ui, vec2,
};

use super::{
    lattice::{Camera, Focus, circle_box},
    narration::{Fate, Stage},
    session::Session,
    theme::Colours,
    widgets,
};
use crate::{
    figure::NEUTRAL,
    files::Tab,
    live::Inspection,
    model::{self, ROW_HEIGHT, Site},
    sampler::Move,
};

/// A lesson's lattice runs this long before its first move is shown.
const WARM_SWEEPS: f64 = 300.0;
const MOST_LISTED: usize = 6;
const MOST_DRAWN: usize = 600;
/// The sites across the picture when it is closest.
const CLOSE_UP: f64 = 12.0;

pub struct SlowMotion {
    pub lane: usize,
    site: Site,
    kind: Move,
    /// The command whose answer we want, once it has been sent.
    command: Option<u64>,
    pub inspection: Option<Arc<Inspection>>,
    stage: usize,
    /// Whether the camera is still on its way to this stage's view.
    is_gliding: bool,
    /// Pause, zoom and centre, to go back to.
    before: (bool, f64, (f64, f64)),
}

impl SlowMotion {
    pub fn open(this: &mut Option<Self>, session: &mut Session, lane: usize, site: Site) {
        Self::open_once_warm(this, session, lane, site);
        this.iter_mut().for_each(|motion| motion.ask(session));
    }

    pub fn open_once_warm(this: &mut Option<Self>, session: &mut Session, lane: usize, site: Site) {
        let view = &session.view;
        let (kind, before) = this
            .take()
            .map_or((Move::Random, (view.paused, view.zoom, view.centre)), |last| (last.kind, last.before));
        session.selected = lane;
        *this = Some(Self {
            lane,
            site,
            kind,
            command: None,
            inspection: None,
            stage: 0,
            is_gliding: false,
            before,
        });
    }

    pub fn close(this: &mut Option<Self>, session: &mut Session) {
        if let Some(motion) = this.take() {
            (session.view.paused, session.view.zoom, session.view.centre) = motion.before;
        }
    }

    fn ask(&mut self, session: &mut Session) {
        if !session.lanes[self.lane].settings().can_overrelax() {
            self.kind = Move::Random;
        }
        session.view.paused = true;
        session.sync();
        (self.command, self.stage) = (Some(session.lanes[self.lane].inspect(self.site, self.kind)), 0);
    }

    /// Takes in the move when it arrives, moves the camera, and ends when the lattice moves on.
    pub fn follow(this: &mut Option<Self>, ctx: &Context, session: &mut Session) {
        let Some(motion) = this else { return };
        let lane = session
            .lanes
            .get(motion.lane)
            .filter(|lane| lane.failure().is_none() && session.selected == motion.lane);
        let Some(lane) = lane.filter(|lane| {
            motion.site.x.max(motion.site.y) < lane.settings().size && session.view.tab == Tab::Live
        }) else {
            return Self::close(this, session);
        };
        let Some(command) = motion.command else {
            if session.view.paused || lane.frame().is_some_and(|frame| frame.time[0] >= WARM_SWEEPS) {
                motion.ask(session);
            }
            return;
        };
        let answer = lane
            .frame()
            .and_then(|frame| frame.inspection.as_ref())
            .filter(|inspection| inspection.command == command);
        if !session.view.paused || (answer.is_none() && lane.is_caught_up()) {
            motion.before.0 = session.view.paused;
            return Self::close(this, session);
        }
        if let Some(answer) = answer {
            motion.is_gliding |=
                motion.inspection.replace(Arc::clone(answer)).is_none_or(|last| last.command != command);
            if answer.settings != *lane.settings() {
                motion.ask(session);
            }
        }
        motion.glide(ctx, session);
    }

    fn present(&self) -> Option<(&Inspection, Stage)> {
        self.inspection.as_deref().map(|inspection| {
            (inspection, inspection.stages()[self.stage.min(inspection.stages().len() - 1)])
        })
    }

    fn has_reached(&self, stage: Stage) -> bool {
        self.inspection.as_ref().is_some_and(|inspection| {
            inspection.stages().iter().take(self.stage + 1).any(|&passed| passed == stage)
        })
    }

    /// Returns false at either end.
    pub fn turn(&mut self, by: isize) -> bool {
        let stages = self.inspection.as_ref().map_or(0, |inspection| inspection.stages().len());
        let stage = self.stage.checked_add_signed(by).filter(|&stage| stage < stages);
        (self.stage, self.is_gliding) = (stage.unwrap_or(self.stage), true);
        stage.is_some()
    }

    fn glide(&mut self, ctx: &Context, session: &mut Session) {
        let Some((inspection, stage)) = self.present().filter(|_| self.is_gliding) else { return };
        let (settings, lattice) = (&inspection.settings, inspection.settings.lattice());
        let far = inspection
            .trace
            .far
            .iter()
            .flat_map(|far| &far.offsets)
            .map(|&offset| f64::from(lattice.shortest(offset).length_squared()).sqrt());
        let reach = match stage {
            _ if !settings.algorithm.has_box() && stage != Stage::Proposal => f64::INFINITY,
            Stage::Proposal | Stage::Verdict => 0.0,
            Stage::Field => settings.box_radius,
            Stage::Far | Stage::Probability => far.fold(settings.box_radius, f64::max),
        };
        let zoom = (settings.size as f64 / ((2.0 * reach + 3.0) / ROW_HEIGHT).max(CLOSE_UP)).max(1.0);
        let (centre, view) = (Camera::centre_on(lattice, inspection.site), &mut session.view);
        // The shortest way round the torus, on which a period up is half a period to the right.
        let periods_up = (centre.1 - view.centre.1).round();
        let across = centre.0 - view.centre.0 - 0.5 * periods_up;
        let way = [across - across.round(), centre.1 - view.centre.1 - periods_up, (zoom / view.zoom).ln()];
        self.is_gliding = (way[0].hypot(way[1]) * zoom).max(way[2].abs()) > 2e-3;
        let share = if self.is_gliding {
            1.0 - f64::from(-9.0 * ctx.input(|input| input.stable_dt)).exp()
        } else {
            1.0
        };
        (view.centre, view.zoom) = (
            (view.centre.0 + share * way[0], view.centre.1 + share * way[1]),
            view.zoom * (share * way[2]).exp(),
        );
        ctx.request_repaint();
    }

    pub fn focus(&self) -> Option<Focus> {
        let (Inspection { settings, site, .. }, stage) = self.present()?;
        let radius = match stage {
            Stage::Proposal => 0.0,
            _ if settings.algorithm.has_box() => settings.box_radius,
            _ => f64::INFINITY,
        };
        Some(Focus { site: *site, radius, outside: 0.3 })
    }

    pub fn annotate(&self, ui: &Ui, painter: &Painter, camera: &Camera) {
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
    fn dial(&self, ui: &Ui, painter: &Painter, centre: Pos2, radius: f32, labelled: bool) {
        let Some((Inspection { trace, settings, .. }, _)) = self.present() else { return };
        let (colours, is_decided) = (Colours::of(ui), self.has_reached(Stage::Verdict));
        painter.circle(centre, radius, colours.card, Stroke::new(1.2, colours.faint));
        let is_proposed = self.has_reached(Stage::Proposal);
        let field = trace.axis.filter(|_| is_proposed).unwrap_or(trace.field);
        let field_name = if settings.algorithm.has_box() && field == trace.field { "H_box, the field" } else { "H, the field" };
        let faded = |colour: Color32, has_lost: bool| {
            if is_decided && has_lost { colour.gamma_multiply(0.3) } else { colour }
        };
        let arrows = [
            (field != model::Vec2::ZERO).then_some((field, field_name, colours.series(0), 0.5)),
            Some((trace.spin, "S, the spin", faded(colours.text, trace.accepted), 1.0)),
            is_proposed.then_some((trace.proposal, "S′, the proposal", faded(colours.caution, !trace.accepted), 1.0)),
        ];
        for (row, (vector, label, colour, weight)) in arrows.into_iter().enumerate().filter_map(|(row, arrow)| Some((row, arrow?))) {
            let direction = vec2(vector.x, -vector.y).normalized();
            widgets::arrow(painter, centre, centre + 0.97 * radius * direction, (weight * 0.07 * radius).max(1.5), colour);
            if labelled {
                let text = widgets::line(ui, label, widgets::bold(14.0), colour, f32::INFINITY);
                painter.galley(centre + vec2(radius + 20.0, 20.0 * row as f32 - 30.0), text, colour);
            }
        }
    }

    pub fn panel(this: &mut Option<Self>, ui: &mut Ui, session: &mut Session) {
        let Some(motion) = this else { return };
        let mut is_closed = false;
        ui.horizontal(|ui| {
            ui.heading("One move");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_closed = ui.button("Done").on_hover_text("Leave slow motion (Esc)").clicked();
                let kinds = [
                    (Move::Overrelaxation, "OR", "Make an overrelaxation move."),
                    (Move::Random, "Random", "Make a random move."),
                ];
                let possible = usize::from(
                    !session.lanes.get(motion.lane).is_some_and(|lane| lane.settings().can_overrelax()),
                );
                if let Some(kind) = widgets::choice(ui, motion.kind, &kinds[possible..]) {
                    motion.kind = kind;
                    motion.ask(session);
                }
            });
        });
        ui.horizontal(|ui| {
            let stages = motion.inspection.as_ref().map_or(0, |inspection| inspection.stages().len());
            let has_more = motion.stage + 1 < stages;
            let back = ui.add_enabled(motion.stage > 0, Button::new("Back")).clicked();
            let next = ui.add_enabled(has_more, Button::new("Next stage").selected(has_more)).clicked();
            if back || next {
                motion.turn(if back { -1 } else { 1 });
            }
            if ui
                .add(Button::new("Another move").selected(!has_more))
                .on_hover_text("Update this spin again. Or click another.")
                .clicked()
            {
                motion.ask(session);
            }
        });
        let radius = (0.11 * ui.available_height()).clamp(30.0, 80.0);
        let (area, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * radius + 10.0), Sense::hover());
        motion.dial(ui, ui.painter(), area.left_center() + vec2(radius + 6.0, 0.0), radius, true);
        ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| motion.story(ui));
        if is_closed {
            Self::close(this, session);
        }
    }

    /// The present stage in full, and of earlier ones the numbers.
    fn story(&self, ui: &mut Ui) {
        let Some((inspection, present)) = self.present() else {
            widgets::note(ui, "Letting the lattice settle…");
            return;
        };
        let colours = Colours::of(ui);
        ui.spacing_mut().item_spacing.y = 3.0;
        for (number, &stage) in (1..).zip(inspection.stages().iter().take(self.stage + 1)) {
            let passage = inspection.passage(stage);
            let (ink, verdict) = (
                if stage == present { colours.text } else { colours.faint },
                if inspection.trace.accepted { colours.good } else { colours.bad },
            );
            ui.label(widgets::typeset(&format!("{number}. {}", passage.title), widgets::bold(14.5), ink));
            if stage == present {
                ui.label(widgets::typeset(
                    &passage.text,
                    widgets::regular(15.0),
                    if stage == Stage::Verdict { verdict } else { ink },
                ));
            }
            let formulas = if stage == Stage::Probability {
                passage.formulas
            } else {
                vec![passage.formulas.join(",   ")]
            };
            for formula in formulas.iter().filter(|formula| !formula.is_empty()) {
                ui.label(widgets::typeset(formula, widgets::regular(15.0), colours.text));
            }
            if stage == Stage::Far {
                list_far(ui, inspection, stage == present);
            }
            ui.add_space(6.0);
        }
    }
}

fn colour_of(fate: Fate, colours: Colours) -> Color32 {
    match fate {
        Fate::FalseAlarm => colours.series(NEUTRAL),
        Fate::Veto | Fate::EventAgainst => colours.bad,
        Fate::KeptBond | Fate::EventFor => colours.good,
    }
}

/// Each far factor if there are few and `in_full`, and otherwise the count of each fate.
fn list_far(ui: &mut Ui, inspection: &Inspection, in_full: bool) {
    let (far, colours) = (&inspection.trace.far, Colours::of(ui));
    let mut line = |text: &str, fate| {
        drop(ui.label(widgets::typeset(text, widgets::regular(14.0), colour_of(fate, colours))))
    };
    if far.is_empty() && !in_full {
        line("none was drawn", Fate::FalseAlarm);
    } else if in_full && far.len() <= MOST_LISTED {
        far.iter().for_each(|far| line(&format!("● {}", inspection.far_line(far)), inspection.fate(far)));
    } else {
        let counts =
            Fate::ALL.map(|fate| (fate, far.iter().filter(|far| inspection.fate(far) == fate).count()));
        counts
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .for_each(|(fate, count)| line(&format!("● {}: {count}", fate.name()), fate));
    }
}

//! The panel that steps through a move.

use egui::{Align, Button, Layout, ScrollArea, Sense, Ui, vec2};

use super::{SlowMotion, drawing::colour_of};
use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    sampler::{FarNote, FarOutcome, Move, Stage},
};

const MOST_LISTED: usize = 6;

impl SlowMotion {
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
                let has_choice =
                    session.lanes().get(motion.lane).is_some_and(|lane| lane.settings().can_overrelax());
                if has_choice && let Some(kind) = widgets::choice(ui, motion.kind, &kinds) {
                    motion.kind = kind;
                    motion.request_move(session);
                }
            });
        });
        ui.horizontal(|ui| {
            let stages = motion.story.passages.len();
            let has_more = motion.stage + 1 < stages;
            let back = ui.add_enabled(motion.stage > 0, Button::new("Back")).clicked();
            let next = ui.add_enabled(has_more, Button::new("Next stage").selected(has_more)).clicked();
            if back || next {
                motion.turn(if back { -1 } else { 1 });
            }
            let another = ui.add(Button::new("Another move").selected(!has_more));
            if widgets::explain(another, "Update this spin again. Or click another.").clicked() {
                motion.request_move(session);
            }
        });
        let radius = (0.11 * ui.available_height()).clamp(30.0, 80.0);
        let (area, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * radius + 10.0), Sense::hover());
        motion.dial(ui, ui.painter(), area.left_center() + vec2(radius + 6.0, 0.0), radius, true);
        ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| motion.show_story(ui));
        if is_closed {
            Self::close(this, session);
        }
    }

    /// The present stage in full, and of earlier ones the numbers.
    fn show_story(&self, ui: &mut Ui) {
        let Some((inspection, present)) = self.present() else {
            widgets::note(ui, "Letting the lattice settle…");
            return;
        };
        let colours = Colours::of(ui);
        let verdict = if inspection.trace.accepted { colours.good } else { colours.bad };
        ui.spacing_mut().item_spacing.y = 3.0;
        for (number, passage) in (1..).zip(self.story.passages.iter().take(self.stage + 1)) {
            let stage = passage.stage;
            let ink = if stage == present { colours.text } else { colours.faint };
            ui.label(widgets::typeset(&format!("{number}. {}", passage.title), widgets::bold(14.5), ink));
            if stage == present {
                let ink = if stage == Stage::Verdict { verdict } else { ink };
                ui.label(widgets::typeset(&passage.text, widgets::regular(15.0), ink));
            }
            let formulas = if stage == Stage::Probability {
                passage.formulas.clone()
            } else {
                vec![passage.formulas.join(",   ")]
            };
            for formula in formulas.iter().filter(|formula| !formula.is_empty()) {
                ui.label(widgets::typeset(formula, widgets::regular(15.0), colours.text));
            }
            if stage == Stage::Far {
                list_far(ui, &self.story.far, stage == present);
            }
            ui.add_space(6.0);
        }
    }
}

/// Each far factor if there are few and `in_full`, and otherwise the count of each fate.
fn list_far(ui: &mut Ui, notes: &[FarNote], in_full: bool) {
    let colours = Colours::of(ui);
    let mut line = |text: &str, fate| {
        ui.label(widgets::typeset(text, widgets::regular(14.0), colour_of(fate, colours)));
    };
    if notes.is_empty() && !in_full {
        line("none was drawn", FarOutcome::FalseAlarm);
    } else if in_full && notes.len() <= MOST_LISTED {
        for note in notes {
            line(&format!("● {}", note.line), note.fate);
        }
    } else {
        for fate in FarOutcome::ALL {
            let count = notes.iter().filter(|note| note.fate == fate).count();
            if count > 0 {
                line(&format!("● {}: {count}", fate.name()), fate);
            }
        }
    }
}

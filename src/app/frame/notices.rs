//! Messages at the bottom of the window. News fades, and errors stay until they are closed.

use std::time::Duration;

use egui::{Align, Align2, Area, Context, Frame, Id, Label, Layout, Order, RichText, Ui, vec2};

use crate::{app::widgets::Colours, platform::clock};

const SHOWN_FOR: Duration = Duration::from_secs(7);
const MOST_SHOWN: usize = 3;

struct Notice {
    text: String,
    /// `None` for an error.
    until: Option<clock::Instant>,
}

impl Notice {
    /// Returns whether it was closed.
    fn show(&self, ui: &mut Ui) -> bool {
        let colour = if self.until.is_some() { Colours::of(ui).text } else { Colours::of(ui).bad };
        let mut is_closed = false;
        Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    is_closed = ui.button("Close").clicked();
                    ui.vertical(|ui| ui.add(Label::new(RichText::new(&self.text).color(colour)).wrap()));
                })
            })
        });
        is_closed
    }
}

#[derive(Default)]
pub struct Notices {
    shown: Vec<Notice>,
}

impl Notices {
    pub fn inform(&mut self, text: impl Into<String>) {
        self.shown.push(Notice { text: text.into(), until: Some(clock::now() + SHOWN_FOR) });
    }

    pub fn show_error(&mut self, error: impl ToString) {
        self.shown.push(Notice { text: error.to_string(), until: None });
    }

    /// What the user should know of how the lanes were read.
    pub fn show_notes_of(&mut self, setups: &[crate::files::Setup]) {
        let mut notes: Vec<_> = setups.iter().flat_map(|setup| &setup.notes).collect();
        notes.dedup();
        notes.into_iter().for_each(|note| self.inform(note));
        if let Some(warning) = setups.iter().find_map(|setup| setup.warning.as_ref()) {
            self.show_error(warning);
        }
    }

    /// They stay clear of this many points at the bottom.
    pub fn show(&mut self, ctx: &Context, clearance: f32) {
        let now = clock::now();
        self.shown.retain(|notice| notice.until.is_none_or(|until| until > now));
        self.shown.drain(..self.shown.len().saturating_sub(MOST_SHOWN));
        if self.shown.is_empty() {
            return;
        }
        for until in self.shown.iter().filter_map(|notice| notice.until) {
            ctx.request_repaint_after(until - now);
        }
        let area = Area::new(Id::unique("notices")).order(Order::Foreground);
        area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -16.0 - clearance)).show(ctx, |ui| {
            ui.set_width((ctx.content_rect().width() - 16.0).min(620.0));
            self.shown.retain(|notice| !notice.show(ui));
        });
    }
}

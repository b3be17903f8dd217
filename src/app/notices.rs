//! Messages at the bottom of the window. News fades, and errors stay until they are closed.

use std::time::{Duration, Instant};

use egui::{Align2, Area, Context, Frame, Id, Label, Order, RichText, vec2};

use super::theme::Colours;

const SHOWN_FOR: Duration = Duration::from_secs(7);
const MOST_SHOWN: usize = 3;

#[derive(Default)]
pub struct Notices(Vec<(String, Option<Instant>)>);

impl Notices {
    pub fn inform(&mut self, text: impl Into<String>) {
        self.0.push((text.into(), Some(Instant::now() + SHOWN_FOR)));
    }

    pub fn complain(&mut self, error: impl ToString) {
        self.0.push((error.to_string(), None));
    }

    pub fn show(&mut self, ctx: &Context) {
        let now = Instant::now();
        self.0.retain(|(_, until)| until.is_none_or(|until| until > now));
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN));
        if self.0.is_empty() {
            return;
        }
        self.0
            .iter()
            .filter_map(|(_, until)| *until)
            .for_each(|until| ctx.request_repaint_after(until - now));
        Area::new(Id::unique("notices"))
            .order(Order::Foreground)
            .anchor(Align2::CENTER_BOTTOM, vec2(0.0, -16.0))
            .show(ctx, |ui| {
                ui.set_width(620.0);
                self.0.retain(|(text, until)| {
                    let colour = if until.is_some() { Colours::of(ui).text } else { Colours::of(ui).bad };
                    let contents = |ui: &mut egui::Ui| {
                        let layout = egui::Layout::right_to_left(egui::Align::Min);
                        ui.with_layout(layout, |ui| {
                            let is_closed = ui.button("Close").clicked();
                            ui.vertical(|ui| ui.add(Label::new(RichText::new(text).color(colour)).wrap()));
                            is_closed
                        })
                    };
                    !Frame::popup(ui.style())
                        .inner_margin(10)
                        .show(ui, |ui| ui.horizontal_top(contents).inner.inner)
                        .inner
                });
            });
    }
}

//! Looking back: a drag along a time plot, the slider of a pause, and replay.

use egui::{Button, Context, Slider, Ui, vec2};

use crate::{
    app::{
        session::Session,
        widgets::{self, chart::Drag, export::Export},
    },
    live::{When, nearest},
};

/// The past states that a replay shows each second.
const REPLAY_RATE: f64 = 10.0;

#[derive(Default)]
pub struct Rewinder {
    /// During a replay, when to show the next state, by egui's clock.
    next_at: Option<f64>,
}

/// A small screen gives them room only while they can be used.
fn has_buttons(ui: &Ui, session: &Session) -> bool {
    session.rewound().is_some() || !widgets::small_screen::is_compact(ui.ctx())
}

pub fn height(ui: &Ui, session: &Session) -> f32 {
    (ui.spacing().interact_size.y + 6.0) * if has_buttons(ui, session) { 2.0 } else { 1.0 }
}

/// How many past states the selected lane has, and which is on show. At the present that is the last.
fn place_in_past(session: &Session) -> Option<(usize, usize)> {
    let past = &session.lane().frame()?.past;
    let last = past.len().checked_sub(1)?;
    Some((past.len(), session.rewound().and_then(|when| nearest(past, when)).unwrap_or(last)))
}

/// Rewinds to a past state of the selected lane. The others go to the same sweep or CPU time, whichever the race uses.
fn go_to(session: &mut Session, index: usize) {
    let axis = session.view.race;
    if let Some(time) = session.lane().frame().and_then(|frame| Some(frame.past.get(index)?.time.along(axis)))
    {
        session.rewind_to(When { axis, time });
    }
}

/// On the plot of m, the height of the pointer picks among the states under it, so that a brief dip can be caught.
pub fn follow_drag(session: &mut Session, drag: Drag, is_magnetization: bool) {
    let axis = session.view.time_axis;
    let states =
        session.lane().frame().into_iter().flat_map(|frame| &frame.past).filter(|_| is_magnetization);
    let under_pointer =
        states.filter(|state| (state.time.along(axis) - drag.x).abs() < 3.0 * drag.x_per_point);
    let closest = under_pointer
        .min_by(|a, b| (a.magnetization - drag.y).abs().total_cmp(&(b.magnetization - drag.y).abs()));
    let time = closest.map_or(drag.x, |state| state.time.along(axis));
    session.rewind_to(When { axis, time });
}

impl Rewinder {
    /// Moves a replay on, and ends it at the present.
    pub fn follow(&mut self, ctx: &Context, session: &mut Session) {
        self.next_at.take_if(|_| session.rewound().is_none());
        let (Some(next_at), now) = (&mut self.next_at, ctx.input(|input| input.time)) else { return };
        if now >= *next_at {
            *next_at = now + 1.0 / REPLAY_RATE;
            match place_in_past(session) {
                Some((count, index)) if index + 2 < count => go_to(session, index + 1),
                _ => session.return_to_present(),
            }
        }
        ctx.request_repaint_after_secs((*next_at - now) as f32);
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let (count, mut index) = place_in_past(session).unwrap_or((1, 0));
        ui.horizontal(|ui| {
            let meaning = "See the lattice as it was, in the last half minute. Or drag along a plot.";
            widgets::explain(ui.label("Rewind"), meaning);
            ui.spacing_mut().slider_width = ui.available_width();
            let slider = Slider::new(&mut index, 0..=(count - 1).max(1)).show_value(false).smart_aim(false);
            let slider = ui.add_enabled(count > 1, slider.trailing_fill(true));
            widgets::name(&slider, "Rewind slider");
            if widgets::explain(slider, meaning).changed() {
                self.next_at = None;
                if index + 1 < count { go_to(session, index) } else { session.return_to_present() }
            }
        });
        if !has_buttons(ui, session) {
            return None;
        }
        let mut export = None;
        ui.add_enabled_ui(session.rewound().is_some(), |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.spacing_mut().button_padding = vec2(6.0, 2.0);
                let mut button =
                    |button: Button<'_>, meaning| widgets::explain(ui.add(button), meaning).clicked();
                let replay = Button::new("Replay").selected(self.next_at.is_some());
                if button(replay, "Play the past forward slowly, from here.") {
                    self.next_at = self.next_at.xor(Some(0.0));
                }
                if button(Button::new("Carry on"), "Run on from this state, with new averages.") {
                    session.carry_on();
                }
                if button(Button::new("Movie…"), "Export the past from here on.") {
                    export = Some(Export::PastMovie);
                }
                if button(Button::new("Present"), "Show the present state again (Esc)") {
                    session.return_to_present();
                }
            });
        });
        export
    }
}

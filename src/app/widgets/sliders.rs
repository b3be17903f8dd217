//! The control for a number: a label, a field to type in, and a slider.

use egui::{Align, Align2, Key, Layout, Slider, Stroke, TextEdit, Ui, pos2};

use super::{
    text,
    theme::{self, Colours},
};
use crate::{
    app::session::Session,
    engine::{Setting, Settings},
    support::named::Named,
};

pub const FIELD_WIDTH: f32 = 63.0;

/// [`number`] or [`inline`].
pub type Control = fn(&mut Ui, &mut Session, Setting, &str);

/// A scale that is even near `centre` and logarithmic further than `fine` from it.
struct Scale {
    least: f64,
    most: f64,
    centre: f64,
    fine: f64,
    /// Whether all this applies to the logarithm of the value.
    of_logarithm: bool,
}

impl Scale {
    fn of(setting: Setting, settings: &Settings) -> Self {
        let (least, most) = setting.range().map_or((0.0, 1.0), |range| range.into_inner());
        let plain = Self { least, most, centre: 0.0, fine: 6.0, of_logarithm: false };
        match setting {
            // Most of the travel lies between the usual temperatures. Others can be typed.
            Setting::Temperature => {
                let hot = *setting.usual_range(settings).end();
                let centre = settings.known_transition().map_or(0.53 * hot, |known| known.temperature);
                let (least, most) = (rounded(hot / 16.0).max(least), rounded(1.5 * hot).min(most));
                Self { least, most, centre, fine: hot / 8.0, of_logarithm: false }
            }
            Setting::TomitaAlpha => Self { centre: 0.7, of_logarithm: true, ..plain },
            // L/√3 covers the lattice.
            Setting::BoxRadius => Self { most: (settings.size as f64 / 3.0_f64.sqrt()).ceil(), ..plain },
            // From the XY model to the full dipoles. More can be typed.
            Setting::Dipolar => Self { most: 1.0, fine: 0.1, ..plain },
            Setting::Vacancies => Self { fine: 0.1, ..plain },
            Setting::OrRatio => Self { fine: 3.0, ..plain },
            _ if setting.is_of_hamiltonian() => Self { fine: 0.1, ..plain },
            _ => plain,
        }
    }

    fn stretched(&self, value: f64) -> f64 {
        (if self.of_logarithm { (value / self.centre).ln() } else { value - self.centre } / self.fine).asinh()
    }

    /// From 0 to 1 along the slider.
    fn position(&self, value: f64) -> f64 {
        egui::remap_clamp(
            self.stretched(value),
            self.stretched(self.least)..=self.stretched(self.most),
            0.0..=1.0,
        )
    }

    fn value(&self, position: f64) -> f64 {
        let offset =
            self.fine * egui::lerp(self.stretched(self.least)..=self.stretched(self.most), position).sinh();
        (if self.of_logarithm { self.centre * offset.exp() } else { self.centre + offset })
            .clamp(self.least, self.most)
    }
}

/// To three decimals below 1, and to three digits above.
pub fn rounded(value: f64) -> f64 {
    let scale = 10.0_f64.powf((2.0 - value.abs().log10().floor()).clamp(0.0, 3.0));
    (value * scale).round() / scale + 0.0
}

/// What a typed field remembers between frames.
#[derive(Clone, Default)]
struct Typing {
    /// While it has the focus.
    text: Option<String>,
    refusal: Option<Refusal>,
}

#[derive(Clone)]
struct Refusal {
    reason: String,
    /// The value that stood when it was made.
    standing: String,
}

/// The label with the typed field at the right, and under them the reason if a value is refused.
/// `beside` returns whether it has set the value.
pub fn typed(
    ui: &mut Ui,
    session: &mut Session,
    setting: Setting,
    width: f32,
    beside: impl FnOnce(&mut Ui, &mut Session) -> bool,
) {
    let id = ui.scope_id().with(setting);
    let value = setting.text(session.settings());
    let (label, meaning) = (setting.spec().title, setting.spec().meaning);
    let mut typing: Typing = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    ui.horizontal(|ui| {
        text::explain(ui.label(text::body(label)), meaning);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mut shown = typing.text.take().unwrap_or_else(|| value.clone());
            let mut field = TextEdit::singleline(&mut shown)
                .id(id)
                .desired_width(width)
                .align(Align2::RIGHT_CENTER)
                .char_limit(40)
                .show(ui);
            text::name(&field.response, &format!("{label} value"));
            if field.response.gained_focus() {
                field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
                field.state.store(ui.ctx(), id);
            }
            typing.refusal.take_if(|_| field.response.gained_focus());
            if field.response.lost_focus()
                && shown != value
                && !ui.input(|input| input.key_pressed(Key::Escape))
            {
                let reason =
                    |error: crate::SettingsError| error.to_string().replacen(setting.name(), label, 1);
                let refusal = |error| Refusal { reason: reason(error), standing: value.clone() };
                typing.refusal = session.set_text(setting, &shown).err().map(refusal);
            }
            typing.text = field.response.has_focus().then_some(shown);
            if beside(ui, session) {
                typing.refusal = None;
            }
        });
    });
    typing.refusal.take_if(|refusal| refusal.standing != value);
    if let Some(Refusal { reason, .. }) = &typing.refusal {
        ui.label(text::typeset(reason, theme::regular(12.5), Colours::of(ui).bad));
    }
    ui.data_mut(|data| data.insert_temp(id, typing));
}

pub fn number(ui: &mut Ui, session: &mut Session, setting: Setting, remark: &str) {
    typed(ui, session, setting, FIELD_WIDTH, |ui, _| {
        text::note(ui, remark);
        false
    });
    ui.add_space(-3.0);
    let has_tick =
        setting == Setting::Temperature || (setting == Setting::BoxRadius && session.best_radius.is_some());
    rail(ui, session, setting, ui.available_width());
    // A tick that does not hold at present keeps its room.
    ui.add_space(if has_tick { 13.0 } else { 0.0 });
}

/// The symbol, the slider and the value on one line, for presentation mode.
pub fn inline(ui: &mut Ui, session: &mut Session, setting: Setting, _remark: &str) {
    let symbol = if setting == Setting::OrRatio { "OR" } else { setting.symbol() };
    text::explain(ui.label(text::body(symbol)), setting.spec().meaning);
    let room = if setting.is_whole() || setting == Setting::BoxRadius { 27.0 } else { 50.0 };
    rail(ui, session, setting, ui.available_width() - room);
    let value = text::with_minus(&setting.text(session.settings()));
    ui.add(egui::Label::new(egui::RichText::new(value).font(theme::bold(14.0))).truncate());
}

fn rail(ui: &mut Ui, session: &mut Session, setting: Setting, width: f32) {
    let scale = Scale::of(setting, session.settings());
    let value = setting.number(session.settings()).unwrap_or_default();
    let mut position = scale.position(value);
    ui.spacing_mut().slider_width = width;
    let response =
        ui.add(Slider::new(&mut position, 0.0..=1.0).show_value(false).smart_aim(false).trailing_fill(true));
    text::name(&response, &format!("{} slider", setting.spec().title));
    if setting == Setting::Temperature
        && let Some(known) =
            session.settings().known_transition().filter(|_| session.has_known_critical_point())
    {
        tick(ui, response.rect, scale.position(known.temperature), known.symbol);
    } else if setting == Setting::BoxRadius
        && let Some(best) = session.best_radius
    {
        tick(ui, response.rect, scale.position(best), "best");
    }
    if !response.changed() {
        return;
    }

    let is_whole = setting.is_whole() || setting == Setting::BoxRadius;
    let has_centre = setting != Setting::Temperature || session.has_known_critical_point();
    // In points. A finger is less exact than a mouse.
    let reach = if ui.input(|input| input.has_touch_screen()) { 4.0 } else { 1.5 };
    let is_on_centre = has_centre
        && response.dragged()
        && (position - scale.position(scale.centre)).abs() * f64::from(width) < reach;
    let exact = scale.value(position);
    let chosen = if is_whole && response.interact_pointer_pos().is_none() && exact.round() == value {
        // An arrow key moves the slider by less than a whole step.
        (value + (exact - value).signum()).clamp(scale.least, scale.most)
    } else if is_whole {
        exact.round()
    } else if is_on_centre {
        scale.centre
    } else {
        rounded(exact)
    };
    session.set_number(setting, chosen);
}

/// A labelled place under a slider.
fn tick(ui: &Ui, slider: egui::Rect, position: f64, label: &str) {
    let colour = Colours::of(ui).faint;
    let handle = slider.height() / 2.5;
    let x = egui::lerp(slider.left() + handle..=slider.right() - handle, position as f32);
    ui.painter().vline(x, slider.bottom() - 2.0..=slider.bottom() + 3.0, Stroke::new(1.5, colour));
    let label = text::line(ui, label, theme::regular(12.0), colour, 40.0);
    ui.painter().galley(
        Align2::CENTER_TOP.anchor_size(pos2(x, slider.bottom() + 2.0), label.size()).min,
        label,
        colour,
    );
}

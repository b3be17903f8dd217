//! The row above the plots: their mode, and for curves, Fill in, Ramp and Clear.

use egui::{Align, Button, DragValue, Grid, Layout, Popup, PopupCloseBehavior, Ui, vec2};

use super::CurvePanel;
use crate::{
    app::{
        live::plots,
        session::Session,
        widgets::{self, Colours},
    },
    curves::Ramp,
    engine::Setting,
    files::View,
};

/// In sweeps each way.
const RATES: [(u64, &str, &str); 4] = [
    (50, "Quench", "50 sweeps each way: far too fast for the lattice to follow."),
    (500, "Fast", "500 sweeps each way."),
    (5_000, "Slow", "5,000 sweeps each way."),
    (50_000, "Anneal", "50,000 sweeps each way: a small lattice stays near equilibrium."),
];

fn short_name(against: Setting) -> &'static str {
    if against == Setting::OrRatio { "OR" } else { against.symbol() }
}

fn choose_setting(ui: &mut Ui, view: &mut View) {
    widgets::chooser(ui, "Setting along the curves", "Choose the setting along the curves.", |ui| {
        if ui.radio(view.follows_slider, "The slider last moved").clicked() {
            view.follows_slider = true;
        }
        for against in Setting::AXES {
            if ui
                .radio(!view.follows_slider && view.against == against, widgets::body(against.spec().title))
                .clicked()
            {
                view.against = against;
                view.follows_slider = false;
            }
        }
        ui.separator();
        let smaller = ui.checkbox(&mut view.smaller_sizes, "Fill in L/2 and L/4 too");
        widgets::explain(smaller, "Against T, smaller lattices show how the transition sharpens with L.");
    });
}

impl CurvePanel {
    /// `few` is that of [`plots::show`].
    pub fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, few: bool) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding = vec2(6.0, 2.0);
            let view = &mut session.view;
            let is_crowded =
                view.curves && widgets::small_screen::is_compact(ui.ctx()) && ui.available_width() < 400.0;
            let over_time = ui.selectable_label(!view.curves, if is_crowded { "Time" } else { "Over time" });
            if widgets::explain(over_time, "The last half minute.").clicked() {
                view.curves = false;
            }
            if !view.curves {
                plots::chooser(ui, view, few);
            }
            let against = ui.selectable_label(
                view.curves,
                widgets::body(&format!(
                    "{} {}",
                    if is_crowded { "vs" } else { "Against" },
                    short_name(view.against)
                )),
            );
            if widgets::explain(against, "Curves of what has been measured at each setting (G)").clicked() {
                view.curves = true;
            }
            if view.curves {
                choose_setting(ui, view);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.buttons(ui, session));
            }
        });
    }

    /// Laid out from right to left.
    fn buttons(&mut self, ui: &mut Ui, session: &mut Session) {
        let clear = ui.add_enabled(!self.curves.is_empty(), Button::new("Clear"));
        if widgets::explain(clear, "Forget all points and ramps.").clicked() {
            self.clear(session);
        }

        let planned = self.planned_ramp(session);
        let ramp = ui.add_enabled(
            planned.is_some() || session.is_ramping(),
            Button::new("Ramp").selected(session.is_ramping()),
        );
        match planned {
            _ if session.is_ramping() => {
                if widgets::explain(ramp, "Stop the ramp (R)").clicked() {
                    session.stop_ramp();
                }
            }
            Some(planned) => {
                let ramp =
                    widgets::explain(ramp, "Move the slider there and back, and draw both branches (R)");
                Popup::menu(&ramp)
                    .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
                    .show(|ui| self.ramp_form(ui, planned, session));
            }
            None => {
                drop(widgets::explain(ramp, "Only a slider that acts on the running spins can be ramped."))
            }
        }

        let is_on = self.fills_shown_curves(session);
        let meaning = if is_on {
            "Stop filling in (F)"
        } else {
            "Measure the missing points, and then ever smaller errors (F)"
        };
        if widgets::explain(ui.add(Button::new("Fill in").selected(is_on)), meaning).clicked() {
            self.toggle_fill_in(session);
        }
    }

    fn ramp_form(&mut self, ui: &mut Ui, mut ramp: Ramp, session: &mut Session) {
        ui.set_style(ui.ctx().global_style());
        ui.set_width(270.0);
        let setting = ramp.setting;
        let allowed = setting.range().unwrap_or(0.0..=1.0);
        Grid::new("ramp").show(ui, |ui| {
            for (label, name, end) in [
                (format!("{} from", setting.symbol()), "Ramp from", &mut ramp.from),
                ("to".into(), "Ramp to", &mut ramp.to),
            ] {
                ui.label(widgets::body(&label));
                let step = if setting.is_in_label() { 0.2 } else { 0.01 };
                widgets::name(
                    &ui.add(DragValue::new(end).range(allowed.clone()).speed(step).min_decimals(0)),
                    name,
                );
                *end = ramp.setting.rounded(*end);
                ui.end_row();
            }
            ui.label("sweeps each way");
            widgets::name(
                &ui.add(DragValue::new(&mut ramp.sweeps).range(Ramp::SWEEPS).speed(10.0)),
                "Ramp sweeps",
            );
        });
        ui.horizontal(|ui| ramp.sweeps = widgets::choice(ui, ramp.sweeps, &RATES).unwrap_or(ramp.sweeps));
        self.ramp = Some(ramp);
        if let Err(reason) = ramp.check() {
            ui.colored_label(Colours::of(ui).bad, reason);
        } else if ui.add(widgets::wide_button(ui, "Start the ramp").selected(true)).clicked() {
            self.toggle_ramp(session);
            ui.close();
        }
    }
}

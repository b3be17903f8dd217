//! Sliders for T_c and the exponents, with which a student makes the curves of all sizes one.

use std::ops::RangeInclusive;

use egui::{Align, Layout, Ui};

use crate::{
    app::widgets,
    engine::Quantity,
    figure::Figure,
    study::report::{Collapse, Scaling},
};

/// The slider for T_c reaches this share to either side of the fitted value.
const TEMPERATURE_REACH: f64 = 0.04;

#[derive(Default)]
pub struct ByHand {
    /// `None` follows the report's fit.
    scaling: Option<Scaling>,
}

impl ByHand {
    /// `None` while the report's own figure stands.
    pub fn figure(&self, collapse: &Collapse, quantity: Quantity, fitted: &Figure) -> Option<Figure> {
        let scaling = self.scaling?;
        let mut provenance = fitted.provenance.clone();
        provenance.push(format!("scaled by hand with {scaling}"));
        Some(Figure { provenance, ..collapse.figure(quantity, &scaling) })
    }

    pub fn controls(&mut self, ui: &mut Ui, collapse: &Collapse, quantity: Quantity) {
        widgets::heading(ui, "Collapse by hand");
        widgets::note(ui, "With the right values, the curves of all sizes become one. Begin with U₄.");
        let temperatures = temperatures(collapse);
        ui.horizontal(|ui| {
            if widgets::explain(ui.button("Start unscaled"), "Every exponent 0, and a wrong T_c.").clicked() {
                let critical_temperature = *temperatures.start();
                self.scaling = Some(Scaling {
                    critical_temperature,
                    inverse_nu: 0.0,
                    beta_over_nu: 0.0,
                    gamma_over_nu: 0.0,
                });
            }
            if widgets::explain(ui.button("Use the fit"), "The values of the findings below.").clicked() {
                self.scaling = None;
            }
        });
        let before = self.scaling.unwrap_or(collapse.fitted);
        let mut scaling = before;
        let mismatch = collapse.mismatch(quantity, &scaling);
        let gap = mismatch.map_or("–".into(), |mismatch| format!("{:.1}%", 100.0 * mismatch));
        widgets::explain(
            ui.label(widgets::body(&format!("Gap between curves: {gap}"))),
            "The typical gap, as a share of the typical height. Corrections to scaling keep it above zero.",
        );

        let meaning = "The critical temperature, where the curves of U₄ cross.";
        slider(ui, "T_c", meaning, &mut scaling.critical_temperature, temperatures.clone(), 4);
        let meaning = "The transition narrows as L^(−1/ν). The 2D Ising model has 1.";
        slider(ui, "1/ν", meaning, &mut scaling.inverse_nu, 0.0..=2.0, 2);
        ui.add_enabled_ui(quantity == Quantity::Magnetization, |ui| {
            let meaning = "At T_c, m falls as L^(−β/ν). The 2D Ising model has 1/8. Only m depends on it.";
            slider(ui, "β/ν", meaning, &mut scaling.beta_over_nu, 0.0..=0.5, 3);
        });
        ui.add_enabled_ui(quantity == Quantity::Susceptibility, |ui| {
            let meaning = "At T_c, χ grows as L^(γ/ν). The 2D Ising model has 7/4. Only χ depends on it.";
            slider(ui, "γ/ν", meaning, &mut scaling.gamma_over_nu, 0.0..=2.5, 2);
        });
        if scaling != before {
            self.scaling = Some(scaling);
        }
    }
}

/// With round ends, so that the answer is not simply the middle.
fn temperatures(collapse: &Collapse) -> RangeInclusive<f64> {
    let end = |side: f64| collapse.fitted.critical_temperature * (1.0 + side * TEMPERATURE_REACH) * 50.0;
    end(-1.0).floor().max(1.0) / 50.0..=end(1.0).ceil() / 50.0
}

fn slider(
    ui: &mut Ui,
    label: &str,
    meaning: &str,
    value: &mut f64,
    range: RangeInclusive<f64>,
    decimals: usize,
) {
    ui.horizontal(|ui| {
        widgets::explain(ui.label(widgets::body(label)), meaning);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(format!("{value:.decimals$}")));
    });
    ui.add_space(-3.0);
    ui.spacing_mut().slider_width = ui.available_width();
    // On a copy, since a slider pulls a value into its range without being touched.
    let mut moved = value.clamp(*range.start(), *range.end());
    if widgets::slider(ui, &mut moved, range, &format!("{label} slider"), meaning).changed() {
        *value = moved;
    }
}

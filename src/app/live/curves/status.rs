//! The line under the curves: what is being measured, what is wrong, and Undo.

use egui::{Align, Layout, Rect, Ui, UiBuilder, vec2};

use super::{CurvePanel, CurvePlot};
use crate::{
    app::{session::Session, widgets},
    curves::Ramp,
    engine::{Quantity, Setting},
};

impl CurvePanel {
    /// Returns whether Undo was clicked.
    pub(super) fn show_status(
        &self,
        ui: &mut Ui,
        rect: Rect,
        session: &Session,
        plots: &[CurvePlot],
    ) -> bool {
        let line = UiBuilder::new()
            .max_rect(rect.translate(vec2(0.0, 3.0)))
            .layout(Layout::right_to_left(Align::Center));
        let mut ui = ui.new_child(line);
        ui.spacing_mut().interact_size.y = rect.height();
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        let is_undone = self.removed.is_some()
            && ui.small_button("Undo").on_hover_text("Bring back what was cleared or removed.").clicked();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            widgets::note(ui, &self.status(session, plots))
        });
        is_undone
    }

    fn status(&self, session: &Session, plots: &[CurvePlot]) -> String {
        let points = || {
            plots.iter().flat_map(|plot| {
                plot.curves.iter().flat_map(|curve| &curve.points).map(|(_, pool)| (pool, plot.quantity))
            })
        };
        let firm = points().filter(|(pool, quantity)| pool.is_firm_in(*quantity)).count();
        if let Some(Ramp { setting, from, to, .. }) = self.ramp.filter(|_| session.is_ramping()) {
            widgets::with_minus(&format!("Ramping {} from {from} to {to} and back.", setting.symbol()))
        } else if let Some((pool, _)) = points().find(|(pool, _)| !pool.agrees) {
            let is_named =
                |setting| [session.view.against, Setting::Size, Setting::Temperature].contains(&setting);
            widgets::with_minus(&format!(
                "Visits disagree at {}: one was stuck.",
                pool.settings().describe(is_named)
            ))
        } else if plots.iter().any(|plot| plot.quantity == Quantity::EffectiveTime)
            && let Some(warning) = self.curves.uneven_cores()
        {
            format!("{warning}.")
        } else if !self.is_filling_in() {
            if firm < points().count() { "Hollow points are still rough.".into() } else { String::new() }
        } else if self.spare_cores == 0 {
            "Fill in waits for a core. Pause the race to free one.".into()
        } else if self.is_sharpening() {
            "Filling in: making the largest errors smaller.".into()
        } else {
            format!("Filling in: {firm} points are firm.")
        }
    }
}

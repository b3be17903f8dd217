//! The explorer's words: each method's best radius, how far the measuring is, and the fitted model.

use egui::{Align, Button, Layout, Ui};

use super::{ExplorerTab, figures::colour_of};
use crate::{
    app::{
        session::Session,
        widgets::{self, Colours},
    },
    engine::Results,
    live::{CostModel, Explorer, METHODS},
    platform::core_speed,
    sampler::BoxField,
};

impl ExplorerTab {
    /// A button for each method, which says its best radius and chooses it.
    pub(super) fn heading(&self, ui: &mut Ui, session: &mut Session, costs: &Explorer) {
        let colours = Colours::of(ui);
        // In a narrow room the verdicts go under the names, and the state under the buttons.
        let is_narrow = widgets::small_screen::is_compact(ui.ctx()) && ui.available_width() < 760.0;
        let (joint, size, width) =
            if is_narrow { ("\n", 13.5, (ui.available_width() - 14.0) / 3.0) } else { (": ", 16.0, 172.0) };
        ui.horizontal(|ui| {
            for method in METHODS {
                let best = costs.best_radius(method);
                let verdict = match best.map(|best| best.minimum()) {
                    Some(Some(radius)) if costs.has_timed(method) => format!("{joint}best r_box {radius}"),
                    Some(Some(radius)) => format!("{joint}best near {radius}"),
                    Some(None) if costs.has_timed(method) => format!("{joint}no minimum"),
                    _ => String::new(),
                };
                let text = widgets::typeset(
                    &format!("{}{verdict}", method.title()),
                    widgets::bold(size),
                    colours.series(colour_of(method)),
                );
                let fill = if method == super::method(session) { colours.line } else { colours.panel };
                let least = egui::vec2(width, if is_narrow { 44.0 } else { 0.0 });
                let button = ui.add(Button::new(text).fill(fill).min_size(least));
                let meaning = best.map(|best| format!("The best radius is {best}."));
                if widgets::explain(button, meaning.as_deref().unwrap_or("The radii are still being timed."))
                    .clicked()
                {
                    session.set_algorithm(method);
                }
            }
            if !is_narrow {
                self.show_state(ui, session, costs);
            }
        });
        if is_narrow {
            ui.horizontal(|ui| self.show_state(ui, session, costs));
        }
    }

    /// With the switch for all the plots, at the right.
    fn show_state(&self, ui: &mut Ui, session: &mut Session, costs: &Explorer) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let all = ui.add(Button::new("All plots").selected(session.view.all_box_plots));
            session.view.all_box_plots ^=
                widgets::explain(all, "Counts, rates, times and t_eff, for all three methods.").clicked();
            let state = self.state(costs, session.view.all_box_plots);
            let text = format!("L {} · T {}{state}", costs.settings.size, costs.settings.temperature);
            let text = widgets::typeset(&text, widgets::regular(13.0), Colours::of(ui).faint);
            ui.add(egui::Label::new(text).truncate());
        });
    }

    fn state(&self, costs: &Explorer, shows_taus: bool) -> String {
        let taus = self.taus.as_ref().filter(|_| shows_taus);
        let all = || [costs].into_iter().chain(taus);
        let calibrations = all().flat_map(Explorer::points).filter_map(|point| point.calibration_seconds);
        let radii =
            |is_far_enough: fn(&Results) -> bool| taus.map_or(0, |taus| taus.radii_with_tau(is_far_enough));
        if let Some(cause) = all().find_map(|explorer| explorer.failure.as_ref()) {
            format!(" · failed: {cause}")
        } else if let Some(warning) = core_speed::warning(calibrations) {
            format!(" · {warning}")
        } else if let rough @ 1.. = radii(|point| point.knows_tau) {
            let noun = if rough == 1 { "radius" } else { "radii" };
            format!(" · t_eff of all three at {rough} {noun}, firm at {}", radii(|point| point.is_firm))
        } else if all().any(Explorer::is_running) {
            " · measuring…".into()
        } else {
            if METHODS.into_iter().all(|method| costs.has_timed(method)) { "" } else { " · stopped" }.into()
        }
    }
}

pub fn cost_model(ui: &mut Ui, explorer: &Explorer) {
    widgets::heading(ui, "The paper's cost model");
    let paid = if explorer.settings.box_field == BoxField::Cached { "P_acc·" } else { "" };
    widgets::note(ui, &format!("t_spin = t₀ + {paid}t_pw·πr²\n    + P_acc·16πβ·t_RND·(1/r − 2/L)"));
    egui::Grid::new("cost model").min_col_width(44.0).spacing([8.0, 2.0]).show(ui, |ui| {
        for heading in ["in ns", "t₀", "t_pw", "t_RND"] {
            widgets::note(ui, heading);
        }
        ui.end_row();
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            ui.colored_label(Colours::of(ui).series(colour), algorithm.title());
            if let Some(model) = CostModel::fit(explorer.points_of(algorithm)) {
                ui.label(format!("{:.0}", model.base));
                ui.label(format!("{:.3}", model.per_pair));
                ui.label(format!("{:.1}", model.per_random_number));
            }
            ui.end_row();
        }
    });
}

//! The Box size tab: costs and rates against r_box, as they are measured.

mod figures;

use egui::{Context, Ui, vec2};

use crate::{
    app::{
        session::Session,
        widgets::{
            self, Colours,
            chart::{self, Legend},
            export::{Export, plot_menu},
            settings, sliders,
        },
    },
    engine::{Setting, number::grouped},
    figure::Figure,
    files::Tab,
    live::{CostModel, Explorer, ExplorerSetup, METHODS, Purpose},
    platform::core_speed,
    sampler::BoxField,
};

#[derive(Default)]
pub struct ExplorerTab {
    pub explorer: Option<Explorer>,
    /// Whether a change of settings starts a new measurement.
    follows: bool,
    has_tau_at_full_size: bool,
}

impl ExplorerTab {
    fn setup(&self, session: &Session) -> ExplorerSetup {
        ExplorerSetup::of_lane(&session.intended_settings(), self.has_tau_at_full_size)
    }

    fn is_current(&self, session: &Session) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| explorer.setup == self.setup(session))
    }

    fn measure(&mut self, session: &Session) {
        let spins = session.lane().frame().map(|frame| frame.spins.clone());
        self.explorer = Some(Explorer::start(&session.threads, self.setup(session), spins));
        self.follows = true;
    }

    pub fn measure_unless_current(&mut self, session: &Session) {
        if !self.is_current(session) {
            self.measure(session);
        }
    }

    pub fn poll(&mut self, ctx: &Context, session: &mut Session) {
        let is_shown = session.view.tab == Tab::BoxSize;
        if let Some(explorer) = &mut self.explorer {
            explorer.poll(is_shown);
        }
        if self.follows && !self.is_current(session) {
            // Curves of other settings would mislead. New ones wait for the end of a drag.
            self.explorer = None;
            if is_shown && !ctx.input(|input| input.pointer.any_down()) {
                self.measure(session);
            }
        }
        let for_this_lane =
            self.explorer.as_ref().filter(|explorer| explorer.setup.settings == self.setup(session).settings);
        session.best_radius =
            for_this_lane.and_then(|explorer| explorer.best_radius(session.settings().algorithm)?.minimum());
    }

    pub fn controls(&mut self, ui: &mut Ui, session: &mut Session) {
        let is_running = self.explorer.as_ref().is_some_and(Explorer::is_running);
        let button =
            widgets::wide_button(ui, if is_running { "Cancel" } else { "Measure" }).selected(!is_running);
        if ui.add(button).clicked() {
            match self.explorer.as_mut().filter(|_| is_running) {
                Some(explorer) => {
                    explorer.cancel();
                    self.follows = false;
                }
                None => self.measure(session),
            }
        }
        ui.add_space(4.0);
        sliders::number(ui, session, Setting::Temperature, "");
        settings::or_ratio(ui, session);
        settings::far_options(ui, session);
        settings::size(ui, session);
        let size = self.setup(session).settings.size;
        if size > ExplorerSetup::QUICK_SIZE {
            let label = widgets::body(&format!("t_eff at L = {size} (slow)"));
            let meaning = format!(
                "The time to find τ grows as L⁴, so t_eff is otherwise measured at L = {}.",
                ExplorerSetup::QUICK_SIZE
            );
            widgets::explain(ui.checkbox(&mut self.has_tau_at_full_size, label), &meaning);
        }
        ui.separator();
        widgets::note(
            ui,
            &format!("In use: {}. Click a point to use its method and radius.", session.settings().label()),
        );
        if let Some(explorer) = &self.explorer {
            ui.separator();
            cost_model(ui, explorer);
        }
    }

    pub fn figures(&self, session: &Session) -> Vec<Figure> {
        self.explorer.as_ref().map_or(Vec::new(), |explorer| figures::all(explorer, session.settings()))
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let Some(explorer) = &self.explorer else {
            let text = "A larger box costs more pair evaluations, but leaves fewer far spins to draw and lets more moves through. \
                        Measure both sides of that bargain for clock, SCO and Tomita, on this machine.";
            if widgets::invitation(ui, "How large should the box be?", text, "Measure across radii") {
                self.measure(session);
            }
            return None;
        };
        status(ui, session, explorer);
        let figures = self.figures(session);
        let mut request = None;
        for (figure, rect) in figures.iter().zip(chart::grid(
            ui.available_rect_before_wrap(),
            figures.len(),
            3,
            vec2(16.0, 12.0),
        )) {
            let chart = chart::show(ui, rect, figure, Legend::Hidden);
            request = request.or(plot_menu(&chart.response, figure));
            if figure.is_empty() && explorer.is_running() && explorer.points(Purpose::Costs).next().is_some()
            {
                let longest = explorer.points(Purpose::Tau).map(|point| point.sweeps).max();
                let waiting = longest.map_or("τ comes after the costs".into(), |sweeps| {
                    format!("{} sweeps are still too few\nto be sure of τ", grouped(sweeps))
                });
                chart.say(ui, &waiting);
            }
            if let Some((series, point)) = chart.picked.filter(|_| chart.response.clicked()) {
                let algorithm = METHODS[figure.series[series].colour];
                session.set_algorithm(algorithm);
                session.set_number(Setting::BoxRadius, point.x);
            }
        }
        request
    }
}

fn cost_model(ui: &mut Ui, explorer: &Explorer) {
    widgets::heading(ui, "The paper's cost model");
    let paid = if explorer.setup.settings.box_field == BoxField::Cached { "P_acc·" } else { "" };
    widgets::note(ui, &format!("t_spin = t₀ + {paid}t_pw·πr²\n    + P_acc·16πβ·t_RND·(1/r − 2/L)"));
    egui::Grid::new("cost model").min_col_width(44.0).spacing([8.0, 2.0]).show(ui, |ui| {
        for heading in ["in ns", "t₀", "t_pw", "t_RND"] {
            widgets::note(ui, heading);
        }
        ui.end_row();
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            ui.colored_label(Colours::of(ui).series(colour), algorithm.title());
            if let Some(model) = CostModel::fit(explorer.points_of(Purpose::Costs, algorithm)) {
                ui.label(format!("{:.0}", model.base));
                ui.label(format!("{:.3}", model.per_pair));
                ui.label(format!("{:.1}", model.per_random_number));
            }
            ui.end_row();
        }
    });
}

fn status(ui: &mut Ui, session: &Session, explorer: &Explorer) {
    let colours = Colours::of(ui);
    ui.horizontal(|ui| {
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            let best = explorer.best_radius(algorithm);
            let verdict = best.map(|best| match best.minimum() {
                Some(radius) => format!(": best r_box {radius}"),
                None => ": no minimum".into(),
            });
            let text = format!("● {}{}", algorithm.title(), verdict.unwrap_or_default());
            let label = ui.label(widgets::typeset(&text, widgets::bold(14.0), colours.series(colour)));
            let meaning = best.map(|best| format!("The best radius is {best}."));
            widgets::explain(label, meaning.as_deref().unwrap_or("The radii are still being timed."));
            ui.add_space(10.0);
        }
        let measured = &explorer.setup.settings;
        let capped = if session.settings().size > measured.size { " (the largest measured)" } else { "" };
        let text = format!("L {}{capped} · T {} · {}", measured.size, measured.temperature, state(explorer));
        ui.add(egui::Label::new(widgets::typeset(&text, widgets::regular(13.0), colours.faint)).truncate());
    });
}

fn state(explorer: &Explorer) -> String {
    let (rough, firm) =
        (explorer.radii_with_tau(|point| point.knows_tau), explorer.radii_with_tau(|point| point.is_firm));
    let timed = explorer.points(Purpose::Costs).chain(explorer.points(Purpose::Tau));
    let uneven = core_speed::warning(timed.filter_map(|point| point.calibration_seconds));
    match (&explorer.failure, rough) {
        (Some(cause), _) => format!("failed: {cause}"),
        (None, _) if let Some(warning) = uneven => warning,
        (None, 0) if !explorer.is_running() => "cancelled".into(),
        (None, 0) if explorer.points(Purpose::Costs).next().is_none() => "equilibrating…".into(),
        (None, 0) => "measuring…".into(),
        (None, 1) => format!("t_eff of all three at 1 radius, firm at {firm}"),
        (None, _) => format!("t_eff of all three at {rough} radii, firm at {firm}"),
    }
}

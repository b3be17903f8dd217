//! The Box size tab: costs and rates against r_box, as they are measured.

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
    engine::Setting,
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::{CostModel, Explorer, ExplorerPoint},
    sampler::{Algorithm, BoxField},
    stats::Estimate,
};

const METHODS: [Algorithm; 3] = [Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];

#[derive(Default)]
pub struct ExplorerTab {
    pub explorer: Option<Explorer>,
    /// Whether a change of settings starts a new measurement.
    follows: bool,
}

impl ExplorerTab {
    fn is_current(&self, session: &Session) -> bool {
        self.explorer
            .as_ref()
            .is_some_and(|explorer| explorer.settings == Explorer::settings_for(&session.intended_settings()))
    }

    fn measure(&mut self, session: &Session) {
        let spins = session.lane().frame().map(|frame| frame.spins.clone());
        self.explorer = Some(Explorer::start(
            &session.threads,
            Explorer::settings_for(&session.intended_settings()),
            spins,
        ));
        self.follows = true;
    }

    pub fn measure_unless_current(&mut self, session: &Session) {
        if !self.is_current(session) {
            self.measure(session);
        }
    }

    pub fn poll(&mut self, ctx: &Context, session: &Session) {
        if let Some(explorer) = &mut self.explorer {
            explorer.poll();
        }
        let is_shown = session.view.tab == crate::files::Tab::BoxSize;
        if self.follows && !self.is_current(session) {
            // Curves of other settings would mislead. New ones wait for the end of a drag.
            self.explorer = None;
            if is_shown && !ctx.input(|input| input.pointer.any_down()) {
                self.measure(session);
            }
        }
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
        ui.separator();
        widgets::note(
            ui,
            &format!("In use: {}. Click a point to use its method and radius.", session.settings().label()),
        );
        let Some(explorer) = &self.explorer else { return };
        ui.separator();
        widgets::heading(ui, "The paper's cost model");
        let paid = if explorer.settings.box_field == BoxField::Cached { "P_acc·" } else { "" };
        widgets::note(ui, &format!("t_spin = t₀ + {paid}t_pw·πr²\n    + P_acc·16πβ·t_RND·(1/r − 2/L)"));
        egui::Grid::new("cost model").min_col_width(44.0).spacing([8.0, 2.0]).show(ui, |ui| {
            ["in ns", "t₀", "t_pw", "t_RND"].into_iter().for_each(|heading| drop(widgets::note(ui, heading)));
            ui.end_row();
            for (colour, algorithm) in METHODS.into_iter().enumerate() {
                ui.colored_label(Colours::of(ui).series(colour), algorithm.title());
                if let Some(model) = CostModel::fit(explorer.points_of(algorithm)) {
                    [
                        format!("{:.0}", model.base),
                        format!("{:.3}", model.per_pair),
                        format!("{:.1}", model.per_random_number),
                    ]
                    .into_iter()
                    .for_each(|time| drop(ui.label(time)));
                }
                ui.end_row();
            }
        });
    }

    /// In each figure, the first three series are the points of [`METHODS`].
    pub fn figures(&self, session: &Session) -> Vec<Figure> {
        let Some(explorer) = &self.explorer else { return Vec::new() };
        let furthest = explorer.points.iter().map(|point| point.settings.box_radius).fold(4.0, f64::max);
        let figure = |title: &str, y: Axis, value: &dyn Fn(&ExplorerPoint) -> Option<(Estimate, bool)>| {
            let mut figure =
                Figure::new(title, Axis::linear("r_box").spanning(-0.03 * furthest, 1.04 * furthest), y);
            for (colour, algorithm) in METHODS.into_iter().enumerate() {
                let point = |point: &ExplorerPoint| {
                    value(point)
                        .and_then(|(y, doubtful)| Point::estimated(point.settings.box_radius, y, doubtful))
                };
                figure.series.push(Series::new(
                    algorithm.title(),
                    colour,
                    Style::Joined,
                    explorer.points_of(algorithm).filter_map(point),
                ));
            }
            let in_use = session.settings();
            figure.marks.extend(in_use.algorithm.has_box().then(|| Mark {
                x: in_use.box_radius.min(furthest),
                label: "in use".into(),
                colour: NEUTRAL,
            }));
            figure.provenance = explorer.points.iter().map(|point| point.settings.provenance()).collect();
            figure
        };
        let sure = |estimate| Some((estimate, false));
        let mut time = figure("Time per move", Axis::logarithmic("t_spin, ns"), &|point| {
            sure(point.nanoseconds_per_move())
        });
        let mut acceptance = figure("Acceptance", Axis::linear("").spanning(0.0, 1.05), &|point| {
            sure(point.averages.random_acceptance)
        });
        let overrelaxation = figure("", Axis::default(), &|point| sure(point.averages.or_acceptance)).series;
        acceptance.y.label =
            if explorer.settings.or_ratio > 0 { "random below, OR above" } else { "of random moves" }.into();
        acceptance.series.extend(
            overrelaxation
                .into_iter()
                .map(|series| Series { name: format!("{}, OR", series.name), ..series }.unlisted()),
        );
        let mut accepted_time = figure("Time per accepted move", Axis::logarithmic("ns"), &|point| {
            sure(point.time_per_accepted_move())
        });
        let mut effective = figure("Effective time", Axis::logarithmic("t_eff, ms"), &|point| {
            Some((point.effective_time()?.scaled(1e3), !point.is_firm()))
        });
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            if let Some(model) = CostModel::fit(explorer.points_of(algorithm)) {
                let points = explorer
                    .points_of(algorithm)
                    .filter_map(|point| Some(Point::new(point.settings.box_radius, model.at(point)?)));
                time.series[colour].style = Style::Markers;
                time.series.push(
                    Series::new(format!("{}, model", algorithm.title()), colour, Style::Dashed, points)
                        .unlisted(),
                );
            }
            let best = explorer.best(algorithm).map(|best| Mark {
                x: best.settings.box_radius,
                label: "best".into(),
                colour,
            });
            accepted_time.marks.extend(best.clone());
            effective.marks.extend(best);
        }
        time.y.label += "; dashed: the model";
        vec![
            figure("Pair evaluations", Axis::logarithmic("N_pw"), &|point| {
                sure(point.averages.pair_evaluations)
            }),
            figure("Random numbers", Axis::logarithmic("N_RND"), &|point| {
                sure(point.averages.random_numbers)
            }),
            time,
            acceptance,
            accepted_time,
            effective,
        ]
    }

    fn status(&self, ui: &mut Ui, session: &Session, explorer: &Explorer) {
        let colours = Colours::of(ui);
        ui.horizontal(|ui| {
            for (colour, algorithm) in METHODS.into_iter().enumerate() {
                let best =
                    explorer.best(algorithm).map(|best| format!(": best r_box {}", best.settings.box_radius));
                let text = widgets::typeset(
                    &format!("● {}{}", algorithm.title(), best.unwrap_or_default()),
                    widgets::bold(14.0),
                    colours.series(colour),
                );
                widgets::explain(ui.label(text), "The radius with the least time per accepted move.");
                ui.add_space(10.0);
            }
            let firm = explorer.points.iter().filter(|point| point.is_firm()).count();
            let state = match &explorer.failure {
                Some(cause) => format!("failed: {cause}"),
                None if explorer.points.is_empty() && explorer.is_running() => "equilibrating…".into(),
                None => {
                    format!("t_eff is firm at {firm} of {} points", explorer.points.len())
                }
            };
            let capped =
                if session.settings().size > explorer.settings.size { " (the largest measured)" } else { "" };
            let text = format!(
                "L {}{capped} · T {} · {state}",
                explorer.settings.size, explorer.settings.temperature
            );
            ui.add(
                egui::Label::new(widgets::typeset(&text, widgets::regular(13.0), colours.faint)).truncate(),
            );
        });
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
        self.status(ui, session, explorer);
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
            if figure.is_empty() && explorer.is_running() && !explorer.points.is_empty() {
                let furthest = explorer.points.iter().map(ExplorerPoint::firmness).fold(0.0, f64::max);
                chart.say(
                    ui,
                    &format!(
                        "{:.0}% of the data for a first τ\n(quicker on a smaller lattice)",
                        100.0 * furthest
                    ),
                );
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

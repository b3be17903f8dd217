//! The plots' second mode: averages against a setting, which build up as the sliders move.

mod figure;
mod toolbar;

use egui::{Align, Layout, Ui, vec2};

use self::figure::CurvePlot;
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, Legend},
            export::{Export, plot_menu},
        },
    },
    curves::{Curves, Ramp, curve_settings},
    engine::{Kind, Quantity, Setting, Settings},
    figure::Figure,
    files::View,
    live::{CurveRequest, CurveUpdate, FillIn, lane_yields_core, spare_cores},
    platform::all_cores,
};

#[derive(Default)]
pub struct CurvePanel {
    curves: Curves,
    /// With the curves that it was started for.
    fill_in: Option<(Selection, FillIn)>,
    /// The cores that it may use at present.
    spare_cores: usize,
    /// As last set up or started.
    ramp: Option<Ramp>,
    /// The plots on show, kept until the curves or the selection change.
    shown: Option<(Selection, Vec<CurvePlot>)>,
}

/// What decides which curves are plotted. A drag along the curves leaves it as it is.
#[derive(PartialEq)]
struct Selection {
    against: Setting,
    quantities: Vec<Quantity>,
    lanes: Vec<Settings>,
}

impl Selection {
    fn of(session: &Session) -> Self {
        let against = session.view.against;
        let mut lanes = session.all_settings();
        for lane in &mut lanes {
            against.copy(&Settings::default(), lane);
        }
        Self { against, quantities: session.view.curve_quantities(), lanes }
    }

    fn plots(&self, curves: &Curves) -> Vec<CurvePlot> {
        self.quantities
            .iter()
            .map(|&quantity| CurvePlot::new(curves, &self.lanes, self.against, quantity))
            .collect()
    }
}

impl CurvePanel {
    pub fn with(curves: Curves) -> Self {
        Self { curves, ..Self::default() }
    }

    pub fn curves(&self) -> &Curves {
        &self.curves
    }

    /// Takes in what the lanes and the background have measured, whichever plots are on show.
    pub fn poll(&mut self, session: &mut Session) -> Result<(), String> {
        for update in session.take_curve_updates() {
            self.shown = None;
            match update {
                CurveUpdate::Visit(visit) => self.curves.add_visit(visit),
                CurveUpdate::Ramp(branches) => self.curves.add_ramp((*branches).clone()),
            }
        }
        session.yields_core = self.is_filling_in() && lane_yields_core(all_cores(), session.lanes().len());
        let Some((_, fill_in)) = &mut self.fill_in else { return Ok(()) };
        self.spare_cores = spare_cores(all_cores(), session.lanes().len(), session.busy_lanes());
        if fill_in.poll(self.spare_cores, &mut self.curves) {
            self.shown = None;
        }
        let Some(outcome) = fill_in.outcome() else { return Ok(()) };
        self.fill_in = None;
        outcome.map_err(|cause| format!("Fill in has failed: {cause}"))
    }

    pub fn clear(&mut self, session: &mut Session) {
        session.stop_ramp();
        *self = Self { ramp: self.ramp, ..Self::default() };
    }

    pub fn is_filling_in(&self) -> bool {
        self.fill_in.is_some()
    }

    fn fills_shown_curves(&self, session: &Session) -> bool {
        self.fill_in.as_ref().is_some_and(|(selection, _)| *selection == Selection::of(session))
    }

    /// After a change of size, say, it turns to the new curves, and does not merely stop.
    pub fn toggle_fill_in(&mut self, session: &mut Session) {
        if self.fills_shown_curves(session) {
            self.stop_fill_in();
        } else {
            self.start_fill_in(session);
        }
    }

    pub fn stop_fill_in(&mut self) {
        self.fill_in = None;
    }

    /// Of the lanes' own curves, and those of smaller lattices beside them. The quickest come first.
    pub fn start_fill_in(&mut self, session: &mut Session) {
        session.view.curves = true;
        let selection = Selection::of(session);
        let mut requests: Vec<CurveRequest> = Vec::new();
        for plot in selection.plots(&self.curves) {
            let (against, quantity) = (selection.against, plot.quantity);
            for settings in plot.curves.into_iter().map(|curve| curve.settings) {
                let is_source = |lane: &Settings| {
                    let smaller = Settings { size: settings.size.min(lane.size), ..lane.clone() };
                    curve_settings(&smaller, against, quantity).as_ref() == Some(&settings)
                };
                let Some(lane) = session.all_settings().into_iter().find(is_source) else { continue };
                let new = CurveRequest { settings, against, quantity, lane };
                match requests.iter_mut().find(|known| {
                    known.settings == new.settings && known.is_by_method() == new.is_by_method()
                }) {
                    Some(known) if quantity.needs_tau() => *known = new,
                    Some(_) => {}
                    None => requests.push(new),
                }
            }
        }
        requests.sort_by_key(|request| (request.is_by_method(), request.settings.size));
        self.fill_in = Some((selection, FillIn::start(&session.threads, requests, &self.curves)));
        session.threads.wake();
    }

    /// The one last set up along the present setting, or else the usual one.
    fn planned_ramp(&self, session: &Session) -> Option<Ramp> {
        let against = session.view.against;
        let planned = self.ramp.filter(|ramp| ramp.setting == against);
        planned
            .or_else(|| Ramp::usual(against, session.settings()))
            .filter(|_| against.is_used_by(session.settings().algorithm))
    }

    pub fn toggle_ramp(&mut self, session: &mut Session) {
        if session.is_ramping() {
            session.stop_ramp();
        } else if let Some(ramp) = self.planned_ramp(session).filter(|ramp| ramp.check().is_ok()) {
            show_what_moves(&mut session.view, ramp.setting);
            self.start_ramp(ramp, session);
        }
    }

    pub fn start_ramp(&mut self, ramp: Ramp, session: &mut Session) {
        session.view.curves = true;
        session.view.against = ramp.setting;
        self.ramp = Some(ramp);
        session.start_ramp(ramp);
    }

    /// To export.
    pub fn figures(&self, session: &Session) -> Vec<Figure> {
        let figure = |plot: &CurvePlot| Figure { provenance: plot.provenance(), ..plot.figure(session) };
        Selection::of(session).plots(&self.curves).iter().map(figure).collect()
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let selection = Selection::of(session);
        let plots = match self.shown.take() {
            Some((known, plots)) if known == selection => plots,
            _ => selection.plots(&self.curves),
        };
        let mut request = None;
        let area = ui.available_rect_before_wrap();
        let (area, status) = area.split_top_bottom_at_y(area.bottom() - 17.0);
        for (plot, rect) in plots.iter().zip(chart::grid(area, plots.len(), 1, vec2(0.0, 6.0))) {
            let figure = plot.figure(session);
            let chart = chart::show(ui, rect, &figure, Legend::Beside);
            if let Some(Export::Plot(figure, extension)) = plot_menu(&chart.response, &figure) {
                request = Some(Export::Plot(
                    Box::new(Figure { provenance: plot.provenance(), ..*figure }),
                    extension,
                ));
            }
            if plot.curves.is_empty() {
                chart.say(ui, &format!("{} has no box", session.settings().algorithm.title()));
            } else if figure.is_empty()
                && plot.quantity == Quantity::Circulation
                && session.settings().geometry().is_periodic()
            {
                chart.say(ui, "Only a free shape has one.");
            } else if figure.is_empty() && session.lane().frame().is_some_and(|frame| frame.has_edited_sites)
            {
                chart.say(ui, "A lattice with sites of your own\nleaves no points.");
            } else if figure.is_empty() && !self.is_filling_in() {
                chart.say(ui, "A point appears wherever\nthe slider rests.");
            }
            choose_quantity(
                &mut chart.controls(ui, Layout::left_to_right(Align::Center)),
                plot.quantity,
                &mut session.view,
            );
        }
        let status_text = self.status(session, &plots);
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(status.translate(vec2(0.0, 3.0))));
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        widgets::note(&mut ui, &status_text);
        self.shown = Some((selection, plots));
        request
    }

    fn status(&self, session: &Session, plots: &[CurvePlot]) -> String {
        let points = || {
            plots.iter().flat_map(|plot| {
                plot.curves.iter().flat_map(|curve| &curve.points).map(|(_, pool)| (pool, plot.quantity))
            })
        };
        let firm = points().filter(|(pool, quantity)| pool.is_firm_in(*quantity)).count();
        match self.ramp.filter(|_| session.is_ramping()) {
            Some(Ramp { setting, from, to, .. }) => {
                widgets::with_minus(&format!("Ramping {} from {from} to {to} and back.", setting.symbol()))
            }
            None if let Some((pool, _)) = points().find(|(pool, _)| !pool.agrees) => {
                let is_named =
                    |setting| [session.view.against, Setting::Size, Setting::Temperature].contains(&setting);
                widgets::with_minus(&format!(
                    "Visits disagree at {}: one was stuck.",
                    pool.settings().describe(is_named)
                ))
            }
            None if plots.iter().any(|plot| plot.quantity == Quantity::EffectiveTime)
                && let Some(warning) = self.curves.uneven_cores() =>
            {
                format!("{warning}.")
            }
            None if self.is_filling_in() && self.spare_cores == 0 => {
                "Fill in waits for a core. Pause the race to free one.".into()
            }
            None if self.is_filling_in() && firm == points().count() => "Filling in…".into(),
            None if self.is_filling_in() => {
                format!("Filling in: {firm} of {} points are firm.", points().count())
            }
            None if firm < points().count() => "Hollow points are still rough.".into(),
            None => String::new(),
        }
    }
}

/// Makes sure that a plot has something to draw during a ramp: for a field, its hysteresis loop.
fn show_what_moves(view: &mut View, along: Setting) {
    let telling = if along.is_in_label() { Some(Quantity::Acceptance) } else { along.moment() };
    let shown = view.curve_quantities();
    match telling {
        Some(quantity) if !shown.contains(&quantity) => view.upper_curve = quantity,
        None if !shown.iter().any(|quantity| quantity.channel().is_some()) => {
            view.upper_curve = Quantity::Magnetization
        }
        _ => {}
    }
}

/// Choosing the other plot's quantity swaps the two.
fn choose_quantity(ui: &mut Ui, present: Quantity, view: &mut View) {
    let is_upper = present == view.upper_curve;
    let name = if is_upper { "Upper quantity" } else { "Lower quantity" };
    widgets::chooser(ui, name, "Choose what this plot shows.", |ui| {
        for quantity in Quantity::all(&[Kind::Equilibrium, Kind::Slow, Kind::Dynamics, Kind::Rate]) {
            let spec = quantity.spec();
            let item = ui.selectable_label(
                quantity == present,
                widgets::body(&format!("{}  {}", spec.title, spec.symbol)),
            );
            if widgets::explain(item, spec.meaning).clicked() {
                let (own, other) = if is_upper {
                    (&mut view.upper_curve, &mut view.lower_curve)
                } else {
                    (&mut view.lower_curve, &mut view.upper_curve)
                };
                if *other == quantity {
                    *other = present;
                }
                *own = quantity;
            }
        }
    });
}

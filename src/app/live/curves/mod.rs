//! The plots' second mode: averages against a setting, which build up as the sliders move.

mod colours;
mod figure;
mod filling;
mod findings;
mod status;
mod toolbar;

use egui::{Align, Layout, Ui, vec2};

use self::{colours::CurveColours, figure::CurvePlot};
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, Chart, Legend},
            export::Export,
        },
    },
    curves::{Curves, Ramp},
    engine::{Kind, Quantity, Setting, Settings},
    figure::Figure,
    files::View,
    live::{CurveUpdate, FillIn, Smoother},
};

#[derive(Default)]
pub struct CurvePanel {
    curves: Curves,
    /// What the last Clear or Remove took out.
    removed: Option<Curves>,
    /// With the curves that it was started for.
    fill_in: Option<(Selection, FillIn)>,
    /// The cores that it may use at present.
    spare_cores: usize,
    smoother: Smoother,
    /// As last set up or started.
    ramp: Option<Ramp>,
    colours: CurveColours,
    /// The plots on show, kept until the curves or the selection change.
    shown: Option<(Selection, Vec<CurvePlot>)>,
}

/// What decides which curves are plotted. A drag along the curves leaves it as it is.
#[derive(PartialEq)]
struct Selection {
    against: Setting,
    quantities: Vec<Quantity>,
    lanes: Vec<Settings>,
    smaller_sizes: bool,
}

impl Selection {
    fn of(session: &Session) -> Self {
        let against = session.view.against;
        let mut lanes = session.all_settings();
        for lane in &mut lanes {
            against.copy(&Settings::default(), lane);
        }
        Self {
            against,
            quantities: session.view.curve_quantities(),
            lanes,
            smaller_sizes: session.view.smaller_sizes,
        }
    }

    fn plots(&self, curves: &Curves) -> Vec<CurvePlot> {
        self.quantities
            .iter()
            .map(|&quantity| CurvePlot::new(curves, &self.lanes, self.against, quantity))
            .collect()
    }

    fn drawn_plots(&self, curves: &Curves, colours: &mut CurveColours) -> Vec<CurvePlot> {
        let mut plots = self.plots(curves);
        let shown: Vec<_> =
            plots.iter().flat_map(|plot| &plot.curves).map(|curve| curve.settings.clone()).collect();
        let own: Vec<_> = plots.iter().flat_map(CurvePlot::own_curves).collect();
        colours.update(&shown, &own, self.lanes.len(), self.against);
        plots.iter_mut().for_each(|plot| plot.draw_with(colours, curves));
        plots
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
        let has_lines = self
            .smoother
            .poll(&mut self.curves)
            .map_err(|cause| format!("Reweighting has failed: {cause}"))?;
        if self.poll_fill_in(session)? || has_lines {
            self.shown = None;
        }
        Ok(())
    }

    pub fn clear(&mut self, session: &mut Session) {
        session.stop_ramp();
        let removed = Some(std::mem::take(&mut self.curves)).filter(|curves| !curves.is_empty());
        *self = Self { ramp: self.ramp, removed, ..Self::default() };
    }

    fn undo_removal(&mut self) {
        self.curves.restore(self.removed.take().unwrap_or_default());
        self.shown = None;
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
        let plots = Selection::of(session).drawn_plots(&self.curves, &mut self.colours.clone());
        plots.iter().map(|plot| plot.figure(session)).collect()
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Export> {
        let selection = Selection::of(session);
        let plots = match self.shown.take() {
            Some((known, plots)) if known == selection => plots,
            _ => selection.drawn_plots(&self.curves, &mut self.colours),
        };
        if let Some(plot) = plots.iter().find(|plot| plot.is_of_equilibrium_against_temperature()) {
            self.smoother.follow(&session.threads, &plot.curves, &self.curves);
        }
        let (mut request, mut to_remove) = (None, None);
        let in_sight = &plots[widgets::small_screen::plots_in_sight(ui, plots.len(), 1)];
        let area = ui.available_rect_before_wrap();
        let (area, status) = area.split_top_bottom_at_y(area.bottom() - 17.0);
        for (plot, rect) in in_sight.iter().zip(chart::grid(area, in_sight.len(), 1, vec2(0.0, 6.0))) {
            let figure = plot.figure(session);
            let chart = chart::show(ui, rect, &figure, Legend::Beside);
            request = request.or(chart.menu_with(|ui, curve, point| {
                if let Some(curve) = plot.curves.get(curve)
                    && ui.button("Remove this point").clicked()
                {
                    to_remove = Some((curve.settings.clone(), plot.quantity, point.x));
                }
            }));
            if figure.is_empty() {
                self.explain_empty(ui, &chart, plot, session);
            }
            let mut controls = chart.controls(ui, Layout::left_to_right(Align::Center));
            choose_quantity(&mut controls, plot.quantity, &mut session.view);
            if plot.crossing.is_some() {
                let zoom = controls.add(egui::Button::new("Zoom").selected(session.view.at_crossing));
                session.view.at_crossing ^= widgets::explain(zoom, "Zoom to the crossing.").clicked();
            }
        }
        let is_undone = self.show_status(ui, status, session, &plots);
        let against = selection.against;
        self.shown = Some((selection, plots));
        if let Some((curve, quantity, x)) = to_remove {
            self.removed = Some(self.curves.remove_point(&curve, against, quantity, x));
            (self.shown, self.smoother) = (None, Smoother::default());
        } else if is_undone {
            self.undo_removal();
        }
        request
    }

    fn explain_empty(&self, ui: &Ui, chart: &Chart, plot: &CurvePlot, session: &Session) {
        if plot.curves.is_empty() {
            chart.say(ui, &format!("{} has no box", session.settings().algorithm.title()));
        } else if plot.quantity == Quantity::Circulation && session.settings().geometry().is_periodic() {
            chart.say(ui, "Only a free shape has one.");
        } else if !(plot.quantity.spec().is_defined)(session.settings()) {
            chart.say(ui, "These settings have none.");
        } else if session.lane().frame().is_some_and(|frame| frame.has_edited_sites) {
            chart.say(ui, "A lattice with sites of your own\nleaves no points.");
        } else if !self.is_filling_in() {
            chart.say(ui, "A point appears wherever\nthe slider rests.");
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

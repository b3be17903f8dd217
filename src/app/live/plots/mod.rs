//! The plots of the running lanes, beside the lattice.

mod autocorrelation;
mod correlations;
mod distributions;
mod traces;

use egui::{Align, Layout, Ui};

use super::rewind;
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, Legend},
            export::Export,
            small_screen,
        },
    },
    figure::{Figure, Series},
    files::{Plot, Scales, TimeAxis, View},
    support::named::Named,
    views::Show,
};

/// More plots than this would be too low to read.
const MOST_PLOTS: usize = 4;
/// Between two plots, in points.
const GAP: f32 = 6.0;

impl Plot {
    /// Its name in the list, and what it shows.
    fn texts(self) -> (&'static str, &'static str) {
        match self {
            Self::Energy => ("Energy", "e over the last half minute."),
            Self::Magnetization => ("Magnetization", "m over the last half minute."),
            Self::Autocorrelation => {
                ("Autocorrelation", "How alike two states are, against the time between them.")
            }
            Self::Binning => (
                "Error against bin size",
                "The error of the mean, if bins of successive cycles were independent. It rises from the naive error to the true one.",
            ),
            Self::Histogram => ("Histogram", "The distribution of m or e since the last change."),
            Self::Acceptance => ("Acceptance", "The shares of moves accepted."),
            Self::Correlation => {
                ("Correlation G(r)", "How alike two spins are, against the distance between them.")
            }
            Self::StructureFactor => (
                "Structure factor S(k)",
                "The strength of each wave in the spins, as scattering would see it.",
            ),
            Self::Overlap => ("Overlap with the mark", "Σ S·S(mark)/N, in the Memory view."),
        }
    }

    fn figure(self, session: &Session) -> Figure {
        match self {
            Self::Energy => traces::energy(session),
            Self::Magnetization => traces::magnetization(session),
            Self::Autocorrelation => autocorrelation::figure(session),
            Self::Binning => distributions::binning(session),
            Self::Histogram => distributions::histogram(session),
            Self::Acceptance => traces::acceptance(session),
            Self::Correlation => correlations::correlation_function(session),
            Self::StructureFactor => correlations::structure_factor(session),
            Self::Overlap => traces::overlap(session),
        }
    }

    fn is_over_time(self) -> bool {
        matches!(self, Self::Energy | Self::Magnetization | Self::Acceptance)
    }

    /// Its share of the height. A square needs more.
    fn weight(self) -> f32 {
        if self == Self::StructureFactor { 1.7 } else { 1.0 }
    }

    /// The small controls beside its title, from right to left.
    fn switches(self, ui: &mut Ui, view: &mut View) {
        match self {
            Self::Energy => {
                let options = [
                    (TimeAxis::CpuTime, "by CPU time", "Plot against each lane's CPU time."),
                    (TimeAxis::Sweeps, "by sweeps", "Plot against sweeps."),
                ];
                view.time_axis = widgets::choice(ui, view.time_axis, &options).unwrap_or(view.time_axis);
            }
            Self::Autocorrelation => {
                let meaning = "A logarithmic axis, on which an exponential decay is a straight line.";
                view.semi_log ^=
                    widgets::explain(ui.add(egui::Button::new("semi-log").selected(view.semi_log)), meaning)
                        .clicked();
            }
            Self::Binning | Self::Histogram => {
                let options = [(true, "of e", "Of the energy."), (false, "of m", "Of the magnetization.")];
                view.of_energy = widgets::choice(ui, view.of_energy, &options).unwrap_or(view.of_energy);
            }
            Self::Correlation => {
                let options = [
                    (Scales::LogLog, "log–log", "A power law is a straight line."),
                    (Scales::SemiLog, "semi-log", "An exponential decay is a straight line."),
                    (Scales::Linear, "linear", "Plain axes."),
                ];
                let scales = &mut view.correlation_scales;
                *scales = widgets::choice(ui, *scales, &options).unwrap_or(*scales);
            }
            _ => {}
        }
    }
}

/// Those that were chosen, or else the usual two or four. In the Memory view, the overlap takes the place of the last.
fn on_show(view: &View, few: bool) -> Vec<Plot> {
    let mut plots = match few {
        _ if !view.plots.is_empty() => {
            Plot::VALUES.iter().copied().filter(|plot| view.plots.contains(plot)).collect()
        }
        true => vec![Plot::Magnetization, Plot::Autocorrelation],
        false => vec![Plot::Energy, Plot::Magnetization, Plot::Autocorrelation, Plot::Acceptance],
    };
    plots.truncate(MOST_PLOTS);
    if view.show == Show::Memory && !plots.contains(&Plot::Overlap) {
        plots.pop();
        plots.push(Plot::Overlap);
    }
    plots
}

/// A new plot beyond [`MOST_PLOTS`] takes the place of the one that was chosen first.
pub fn chooser(ui: &mut Ui, view: &mut View, few: bool) {
    let arrow = widgets::menu_arrow(ui, "Plots to show", "Choose the plots.");
    egui::Popup::menu(&arrow).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        small_screen::scrolling(ui, |ui| {
            let mut chosen = if view.plots.is_empty() { on_show(view, few) } else { view.plots.clone() };
            for &plot in Plot::VALUES.iter().filter(|&&plot| plot != Plot::Overlap) {
                let (mut is_shown, (label, meaning)) = (chosen.contains(&plot), plot.texts());
                if widgets::explain(ui.checkbox(&mut is_shown, widgets::body(label)), meaning).changed() {
                    chosen.retain(|&other| other != plot && other != Plot::Overlap);
                    chosen.extend(is_shown.then_some(plot));
                    view.plots = chosen[chosen.len().saturating_sub(MOST_PLOTS)..].to_vec();
                }
            }
            if ui.add_enabled(!view.plots.is_empty(), egui::Button::new("The usual plots")).clicked() {
                view.plots.clear();
            }
        })
    });
}

/// Unless it has its own.
fn with_caption(figure: Figure, session: &Session) -> Figure {
    if !figure.caption.is_empty() {
        return figure;
    }
    let all: Vec<_> = session.lanes().iter().map(|lane| lane.settings()).collect();
    Figure { caption: widgets::shared_name(&all, |_| true), ..figure }
}

/// The top plot says what changed; the others only mark when.
fn figures_of(plots: &[Plot], session: &Session) -> Vec<Figure> {
    let mut figures: Vec<_> = plots.iter().map(|plot| with_caption(plot.figure(session), session)).collect();
    for (_, figure) in plots.iter().zip(&mut figures).skip(1).filter(|(plot, _)| plot.is_over_time()) {
        figure.marks.iter_mut().for_each(|mark| mark.label.clear());
        figure.spans.iter_mut().for_each(|span| span.label.clear());
    }
    figures
}

pub fn figures(session: &Session) -> Vec<Figure> {
    figures_of(&on_show(&session.view, false), session)
}

pub fn cloud(session: &Session) -> Figure {
    with_caption(traces::cloud(session), session)
}

/// With `few`, the usual plots are only the magnetization and the autocorrelation.
pub fn show(ui: &mut Ui, session: &mut Session, few: bool) -> Option<Export> {
    let mut request = None;
    let plots = on_show(&session.view, few);
    let plots = &plots[small_screen::plots_in_sight(ui, plots.len(), 1)];
    let mut free = ui.available_rect_before_wrap();
    let unit = (free.height() + GAP) / plots.iter().map(|plot| plot.weight()).sum::<f32>();
    for (&plot, figure) in plots.iter().zip(figures_of(plots, session)) {
        let rect = free.with_max_y(free.top() + unit * plot.weight() - GAP);
        free.min.y = rect.bottom() + GAP;
        let legend = if figure.series.iter().any(Series::is_key) { Legend::KeyOnly } else { Legend::Hidden };
        let chart = chart::show(ui, rect, &figure, legend);
        request = request.or(chart.menu());
        if plot == Plot::Overlap {
            chart.footnote(ui, "It also decays as the whole pattern\nturns, so its time is not τ.");
        } else if !plot.is_over_time() && figure.is_empty() {
            chart.say(ui, "waiting for equilibrium");
        } else if let Some(drag) = chart.drag().filter(|_| plot.is_over_time()) {
            rewind::follow_drag(session, drag, plot == Plot::Magnetization);
        }
        plot.switches(&mut chart.controls(ui, Layout::right_to_left(Align::Center)), &mut session.view);
    }
    request
}

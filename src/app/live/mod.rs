//! The Live tab: the lattices, their settings, plots, curves and averages, slow motion, and lessons.

pub mod controls;
mod curves;
mod doubts;
pub mod lattice;
pub mod lesson_panel;
pub mod lessons;
mod plots;
pub mod race_sheet;
mod rewind;
pub mod running;
pub mod scoreboard;
mod slow_motion;
mod stage_bar;

use egui::{CentralPanel, Context, Panel, Ui};

use self::{curves::CurvePanel, lattice::Annotation, rewind::Rewinder, slow_motion::SlowMotion};
use crate::{
    app::{
        session::Session,
        widgets::{Colours, export::Export},
    },
    curves::Curves,
    figure::Figure,
    views::Show,
};

pub struct LiveTab {
    pub slow_motion: Option<SlowMotion>,
    pub curves: CurvePanel,
    rewinder: Rewinder,
    /// Whether a presented race of three or four has the plots over time beside it, at the cost of its lattices.
    wants_plots: bool,
}

impl LiveTab {
    pub fn new(curves: Curves) -> Self {
        Self {
            slow_motion: None,
            curves: CurvePanel::with(curves),
            rewinder: Rewinder::default(),
            wants_plots: false,
        }
    }

    /// Shows a move of the first lane's middle spin, once the lattice is warm.
    pub fn watch_middle_spin(&mut self, session: &mut Session) {
        let settings = session.lanes()[0].settings();
        let (geometry, vacant) = (settings.geometry(), settings.vacant().sites(settings.geometry()));
        let mut onward =
            geometry.places().skip_while(|&site| site != geometry.middle()).chain(geometry.places());
        if let Some(site) = onward.find(|site| !vacant.contains(site)) {
            SlowMotion::open_once_warm(&mut self.slow_motion, session, 0, site);
        }
    }

    pub fn leave_slow_motion(&mut self, session: &mut Session) {
        SlowMotion::close(&mut self.slow_motion, session);
    }

    /// Call after all that can remove or resize a lane, and before anything draws.
    pub fn follow(&mut self, ctx: &Context, session: &mut Session) {
        SlowMotion::follow(&mut self.slow_motion, ctx, session);
        self.rewinder.follow(ctx, session);
    }

    /// What can be exported.
    pub fn figures(&self, session: &Session) -> Vec<Figure> {
        let mut figures =
            if session.view.curves { self.curves.figures(session) } else { plots::figures(session) };
        figures.push(plots::cloud(session));
        figures
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, is_presenting: bool) -> Option<Export> {
        let (colours, view, lanes) = (Colours::of(ui), &session.view, session.lanes().len());
        let needs_plots =
            view.curves || view.show == Show::Memory || !view.plots.is_empty() || self.slow_motion.is_some();
        let may_hide_plots = is_presenting && lanes > 2 && !needs_plots;
        let board = match lanes {
            _ if self.slow_motion.is_some() => Board::Hidden,
            1 if is_presenting && !view.curves => Board::UnderPlots,
            1 => Board::UnderLattice,
            _ => Board::UnderBoth,
        };
        let show_board = |ui: &mut Ui, session: &Session, place: Board, margin: i8| {
            if board == place {
                scoreboard::panel(ui, session, margin);
            }
        };

        show_board(ui, session, Board::UnderBoth, 12);
        let mut export = None;
        if !may_hide_plots || self.wants_plots {
            let width = self.plots_width(ui.available_size(), session, is_presenting);
            Panel::right("plots").frame(colours.panel_frame(10, 6)).exact_size(width).resizable(false).show(
                ui,
                |ui| {
                    show_board(ui, session, Board::UnderPlots, 0);
                    export = self.side_panel(ui, session, is_presenting);
                },
            );
        }
        show_board(ui, session, Board::UnderLattice, 12);
        self.stage(ui, session, is_presenting, may_hide_plots);
        export
    }

    /// The lattices and the row above them, in all the room that is left.
    pub fn stage(&mut self, ui: &mut Ui, session: &mut Session, is_presenting: bool, may_hide_plots: bool) {
        let annotation = self.slow_motion.as_ref().map(|motion| motion as &dyn Annotation);
        let stage = CentralPanel::default().frame(Colours::of(ui).panel_frame(8, 6)).show(ui, |ui| {
            if annotation.is_none() {
                stage_bar::show(ui, session, is_presenting, may_hide_plots.then_some(&mut self.wants_plots));
            }
            lattice::show(ui, session, annotation, is_presenting)
        });
        if let Some(click) = stage.inner {
            SlowMotion::open(&mut self.slow_motion, session, click.lane, click.site);
        }
    }

    fn plots_width(&self, room: egui::Vec2, session: &Session, is_presenting: bool) -> f32 {
        /// The stage's bar and margins, in points.
        const AROUND_LATTICE: egui::Vec2 = egui::vec2(16.0, 40.0);
        let curves = session.view.curves;
        if self.slow_motion.is_some() {
            (0.37 * room.x).clamp(300.0, 560.0)
        } else if is_presenting && session.lanes().len() == 1 {
            // The lattice takes what its height can fill, unless the curves are the point.
            let lattice =
                (room.y - AROUND_LATTICE.y) / lattice::aspect(session.settings()) + AROUND_LATTICE.x;
            room.x - lattice.clamp(0.36 * room.x, if curves { 0.36 } else { 0.6 } * room.x)
        } else if curves {
            (0.45 * room.x).clamp(400.0, 860.0)
        } else {
            (0.315 * room.x).clamp(if is_presenting { 380.0 } else { 300.0 }, 560.0)
        }
    }

    pub fn side_panel(&mut self, ui: &mut Ui, session: &mut Session, is_presenting: bool) -> Option<Export> {
        if self.slow_motion.is_some() {
            SlowMotion::panel(&mut self.slow_motion, ui, session);
            return None;
        }
        let few = is_presenting || ui.available_height() < 500.0;
        self.curves.toolbar(ui, session, few);
        ui.add_space(3.0);
        let mut export = None;
        if session.view.paused {
            let bar = Panel::bottom("rewind")
                .frame(Colours::of(ui).panel_frame(0, 3))
                .exact_size(rewind::height(ui, session));
            export = bar.resizable(false).show(ui, |ui| self.rewinder.show(ui, session)).inner;
        }
        export.or(if session.view.curves {
            self.curves.show(ui, session)
        } else {
            plots::show(ui, session, few)
        })
    }
}

/// Where the scoreboard stands.
#[derive(Clone, Copy, PartialEq)]
enum Board {
    Hidden,
    UnderLattice,
    UnderPlots,
    UnderBoth,
}

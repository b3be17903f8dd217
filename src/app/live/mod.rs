//! The Live tab: the lattices, their settings, plots, curves and averages, slow motion, and lessons.

pub mod controls;
mod curves;
pub mod lattice;
pub mod lesson_panel;
pub mod lessons;
mod plots;
mod rewind;
mod scoreboard;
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
};

pub struct LiveTab {
    pub slow_motion: Option<SlowMotion>,
    pub curves: CurvePanel,
    rewinder: Rewinder,
}

impl LiveTab {
    pub fn new(curves: Curves) -> Self {
        Self { slow_motion: None, curves: CurvePanel::with(curves), rewinder: Rewinder::default() }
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
        let colours = Colours::of(ui);
        let width = match self.slow_motion {
            Some(_) => (0.37 * ui.available_width()).clamp(300.0, 560.0),
            None if session.view.curves => (0.39 * ui.available_width()).clamp(400.0, 720.0),
            None => (0.315 * ui.available_width()).clamp(300.0, 560.0),
        };
        let side = Panel::right("plots").frame(colours.panel_frame(10, 8)).exact_size(width).resizable(false);
        let side = side.show(ui, |ui| {
            if self.slow_motion.is_some() {
                SlowMotion::panel(&mut self.slow_motion, ui, session);
                return None;
            }
            self.curves.toolbar(ui, session);
            ui.add_space(3.0);
            let few = is_presenting || ui.available_height() < 440.0;
            let mut export = None;
            if session.view.paused {
                let bar = Panel::bottom("rewind").frame(colours.panel_frame(0, 3)).exact_size(rewind::HEIGHT);
                export = bar.resizable(false).show(ui, |ui| self.rewinder.show(ui, session)).inner;
            }
            export.or(if session.view.curves {
                self.curves.show(ui, session)
            } else {
                plots::show(ui, session, few)
            })
        });
        if self.slow_motion.is_none() {
            Panel::bottom("scoreboard")
                .frame(colours.panel_frame(12, 4))
                .exact_size(scoreboard::height(session) + 10.0)
                .resizable(false)
                .show(ui, |ui| scoreboard::show(ui, session, is_presenting));
        }
        let annotation = self.slow_motion.as_ref().map(|motion| motion as &dyn Annotation);
        let stage = CentralPanel::default().frame(colours.panel_frame(8, 6));
        let stage = stage.show(ui, |ui| {
            if annotation.is_none() {
                stage_bar::show(ui, session);
            }
            lattice::show(ui, session, annotation)
        });
        if let Some(click) = stage.inner {
            SlowMotion::open(&mut self.slow_motion, session, click.lane, click.site);
        }
        side.inner
    }
}

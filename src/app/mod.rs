//! The window.

mod chart;
mod controls;
mod dialogs;
mod explorer_tab;
mod exports;
mod help;
mod lattice;
mod launch;
mod lessons;
mod live_plots;
mod notices;
mod preferences;
mod scoreboard;
mod session;
mod shortcuts;
mod sliders;
mod slow_motion;
mod storage;
mod studies_tab;
#[cfg(test)]
mod tests;
mod theme;
mod top_bar;
mod widgets;

use std::{path::PathBuf, time::Duration};

use egui::{CentralPanel, Context, Panel, ScrollArea, Ui};

pub use self::launch::open;
use self::{
    explorer_tab::ExplorerTab, lessons::Lesson, notices::Notices, preferences::Preferences, session::Session,
    slow_motion::SlowMotion, storage::Storage, studies_tab::StudiesTab, theme::Colours,
};
use crate::{
    engine::Setting,
    files::{Opening, Palette, Tab, View},
    live::Threads,
};

const CONTROLS_WIDTH: f32 = 256.0;
/// Without a GPU, drawing as often as possible would take the CPU from the simulation.
const SOFTWARE_FRAME_DELAY: Duration = Duration::from_millis(70);
/// Presentation mode enlarges everything until the screen is about this many points in size.
const PRESENTATION_SIZE: egui::Vec2 = egui::vec2(975.0, 548.0);

/// What the window may touch outside itself.
#[derive(Clone, Debug, Default)]
pub struct Surroundings {
    pub preferences_file: Option<PathBuf>,
    pub studies_folder: PathBuf,
    pub has_native_dialogs: bool,
}

pub struct App {
    session: Session,
    slow_motion: Option<SlowMotion>,
    explorer: ExplorerTab,
    studies: StudiesTab,
    lesson: Option<Lesson>,
    storage: Storage,
    notices: Notices,
    preferences: Preferences,
    is_presenting: bool,
    shows_help: bool,
}

/// A file can switch to the colour-blind-safe colours, but never away from them.
fn in_colours(view: Option<View>, chosen: Palette) -> View {
    let view = view.unwrap_or_default();
    View { palette: if view.palette == Palette::Wheel { chosen } else { view.palette }, ..view }
}

impl App {
    pub fn new(context: &eframe::CreationContext<'_>, opening: Opening, surroundings: Surroundings) -> Self {
        let ctx = context.egui_ctx.clone();
        theme::install(&ctx);
        context.wgpu_render_state.iter().for_each(lattice::install);
        let preferences = Preferences::load(surroundings.preferences_file);
        ctx.set_theme(preferences.theme());
        let is_software = context.wgpu_render_state.as_ref().is_some_and(lattice::is_software);
        let delay = if is_software { SOFTWARE_FRAME_DELAY } else { Duration::ZERO };
        let threads = Threads::new(move || ctx.request_repaint_after(delay));
        let notes: Vec<_> = opening.setups.iter().flat_map(|setup| setup.notes.clone()).collect();
        let view = in_colours(opening.view, preferences.palette);
        let mut app = Self {
            session: Session::new(threads, opening.setups, view),
            slow_motion: None,
            explorer: ExplorerTab::default(),
            studies: StudiesTab::new(surroundings.studies_folder),
            lesson: opening.lesson.map(Lesson::already_set_up),
            storage: Storage::new(surroundings.has_native_dialogs),
            notices: Notices::default(),
            preferences,
            is_presenting: false,
            shows_help: false,
        };
        app.finish_opening(opening.path, notes);
        app
    }

    /// Replaces the lanes with those of a file or a lesson.
    fn take_up(&mut self, opening: Opening) {
        let notes = opening.setups.iter().flat_map(|setup| setup.notes.clone()).collect();
        self.slow_motion = None;
        self.session.replace(opening.setups, in_colours(opening.view, self.session.view.palette));
        self.lesson = opening.lesson.map(Lesson::already_set_up);
        self.finish_opening(opening.path, notes);
    }

    fn finish_opening(&mut self, path: Option<PathBuf>, mut notes: Vec<String>) {
        path.into_iter().for_each(|path| self.preferences.add_recent(&path));
        notes.dedup();
        notes.into_iter().for_each(|note| self.notices.inform(note));
        self.stage_lesson_step();
    }

    fn set_presenting(&mut self, ctx: &Context, is_presenting: bool) {
        if is_presenting != std::mem::replace(&mut self.is_presenting, is_presenting) {
            ctx.set_zoom_factor(1.0);
            ctx.send_viewport_cmd(egui::ViewportCommand::Fullscreen(is_presenting));
        }
    }

    fn settings_panel(&mut self, ui: &mut Ui) {
        let frame = Colours::of(ui).panel_frame(12, 10);
        if self.is_presenting && self.session.view.tab != Tab::Studies {
            Panel::bottom("few controls")
                .frame(Colours::of(ui).panel_frame(12, 4))
                .exact_size(76.0)
                .resizable(false)
                .show(ui, |ui| {
                    ui.spacing_mut().item_spacing.x = 24.0;
                    ui.columns_const(|[left, middle, right]| {
                        [&mut *left, middle, right]
                            .into_iter()
                            .for_each(|column| column.spacing_mut().item_spacing.x = 7.0);
                        sliders::number(left, &mut self.session, Setting::Temperature, "");
                        controls::box_radius(middle, &mut self.session);
                        controls::or_ratio(right, &mut self.session);
                    });
                });
            return;
        }
        Panel::left("controls").frame(frame).exact_size(CONTROLS_WIDTH).resizable(false).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match self.session.view.tab {
                Tab::Live => controls::live(ui, &mut self.session),
                Tab::BoxSize => self.explorer.controls(ui, &mut self.session),
                Tab::Studies => self.studies.controls(ui, &self.session.threads),
            });
        });
    }

    fn live_tab(&mut self, ui: &mut Ui) -> Option<exports::Export> {
        let colours = Colours::of(ui);
        let share = if self.slow_motion.is_some() { 0.37 } else { 0.315 };
        let width = (share * ui.available_width()).clamp(300.0, 560.0);
        let side = Panel::right("plots")
            .frame(colours.panel_frame(10, 8))
            .exact_size(width)
            .resizable(false)
            .show(ui, |ui| {
                if self.slow_motion.is_some() {
                    SlowMotion::panel(&mut self.slow_motion, ui, &mut self.session);
                    return None;
                }
                live_plots::show(ui, &mut self.session, self.is_presenting || ui.available_height() < 440.0)
            });
        if self.slow_motion.is_none() {
            let height = scoreboard::height(&self.session) + 10.0;
            let panel = Panel::bottom("scoreboard")
                .frame(colours.panel_frame(12, 4))
                .exact_size(height)
                .resizable(false);
            panel.show(ui, |ui| scoreboard::show(ui, &self.session, self.is_presenting));
        }
        CentralPanel::default()
            .frame(colours.panel_frame(8, 6))
            .show(ui, |ui| lattice::show(ui, &mut self.session, &mut self.slow_motion));
        side.inner
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.session.sync();
        self.explorer.poll(&ctx, &self.session);
        self.studies.poll();
        self.poll_storage(&ctx);
        shortcuts::handle(self, &ctx);

        let colours = Colours::of(ui);
        Panel::top("top bar")
            .frame(colours.panel_frame(10, 6))
            .resizable(false)
            .show(ui, |ui| top_bar::show(self, ui));
        self.settings_panel(ui);
        self.lesson_panel(ui);
        // After all that can remove or resize a lane, and before anything draws the move.
        SlowMotion::follow(&mut self.slow_motion, &ctx, &mut self.session);
        let central = CentralPanel::default().frame(colours.panel_frame(14, 10));
        let export = match self.session.view.tab {
            Tab::Live => self.live_tab(ui),
            Tab::BoxSize => central.show(ui, |ui| self.explorer.show(ui, &mut self.session)).inner,
            Tab::Studies => central.show(ui, |ui| self.studies.show(ui)).inner,
        };
        export.into_iter().for_each(|export| self.ask(storage::Purpose::Export(export)));

        self.show_dialog(&ctx);
        help::show(&ctx, &mut self.shows_help);
        self.notices.show(&ctx);
        self.session.sync();
        if self.is_presenting {
            let fitting = (ctx.viewport_rect().size() * ctx.zoom_factor() / PRESENTATION_SIZE).min_elem();
            ctx.set_zoom_factor(((10.0 * fitting).floor() / 10.0).clamp(1.0, 4.0));
        } else {
            self.preferences.observe(&ctx, self.session.view.palette);
        }
    }

    fn on_exit(&mut self) {
        self.preferences.save();
        self.storage.finish();
    }
}

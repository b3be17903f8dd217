//! The window, in rooms. Each module imports only from those above it.

mod session;

mod widgets;

mod explorer;
mod live;
mod studies;

mod frame;

mod actions;
mod compact;
mod launch;
mod links;
#[cfg(test)]
mod tests;

use std::{path::PathBuf, time::Duration};

use egui::{CentralPanel, Context, Panel, ScrollArea, Ui};

#[cfg(not(target_family = "wasm"))]
pub use self::launch::open;
use self::{
    compact::Compact,
    explorer::ExplorerTab,
    frame::{
        Action, Dialogs, Notices, Purpose, Recovery, Screen, Storage, Taps, TopBar, help,
        preferences::Preferences, shortcuts,
    },
    live::{LiveTab, controls, lattice, lesson_panel::LessonButton, lessons::Lesson, running},
    session::Session,
    studies::StudiesTab,
    widgets::{Colours, export::Export, glossary, small_screen, theme, touch, wide_button},
};
use crate::{
    files::{Opening, Tab},
    platform::{IS_BROWSER, Threads},
};

const CONTROLS_WIDTH: f32 = 256.0;
/// Without a GPU, drawing as often as possible would take the CPU from the simulation.
const SOFTWARE_FRAME_DELAY: Duration = Duration::from_millis(70);
/// Presentation mode enlarges everything until the screen is about this many points in size.
const PRESENTATION_SIZE: egui::Vec2 = egui::vec2(975.0, 548.0);

/// What the window may touch outside itself.
#[derive(Clone, Debug, Default)]
pub struct AppConfig {
    pub preferences_file: Option<PathBuf>,
    pub studies_folder: PathBuf,
    pub recovery_folder: Option<PathBuf>,
    /// Whether it may ask the desktop for a file dialog or a web browser.
    pub has_native_dialogs: bool,
    /// Whether lanes and background work move only with the frames, as in tests.
    pub is_unthreaded: bool,
    /// The program's own address, in a browser. Links lead there, and the user is not asked for a site.
    pub site: Option<String>,
}

pub struct App {
    session: Session,
    live: LiveTab,
    explorer: ExplorerTab,
    studies: StudiesTab,
    lesson: Option<Lesson>,
    dialogs: Dialogs,
    storage: Storage,
    recovery: Option<Recovery>,
    notices: Notices,
    preferences: Preferences,
    has_browser: bool,
    own_site: Option<String>,
    /// Whether it stands in a course page's frame, and so has no top bar.
    is_embedded: bool,
    is_presenting: bool,
    /// While presenting, whether the panel of settings is out.
    shows_all_controls: bool,
    compact: Compact,
    help: Option<help::Page>,
    is_asked_to_close: bool,
    screen: Screen,
    taps: Taps,
}

impl App {
    pub fn new(context: &eframe::CreationContext<'_>, opening: Opening, config: AppConfig) -> Self {
        let ctx = context.egui_ctx.clone();
        theme::install(&ctx);
        if let Some(state) = &context.wgpu_render_state {
            lattice::install(state);
        }
        let preferences = Preferences::load(config.preferences_file);
        ctx.set_theme(preferences.theme());
        let is_software = context.wgpu_render_state.as_ref().is_some_and(lattice::is_software);
        let delay = if is_software { SOFTWARE_FRAME_DELAY } else { Duration::ZERO };
        let threads =
            Threads::new(move || ctx.request_repaint_after(delay)).with_threads(!config.is_unthreaded);
        let Opening { document, setups, path, address } = opening;
        let mut notices = Notices::default();
        notices.show_notes_of(&setups);
        let view = document.view_of_step(0).keeping(preferences.palette);
        let mut app = Self {
            recovery: config.recovery_folder.map(|folder| Recovery::start(folder, &threads)),
            session: Session::new(threads, setups, view),
            live: LiveTab::new(Default::default()),
            explorer: ExplorerTab::default(),
            studies: StudiesTab::new(config.studies_folder),
            lesson: None,
            dialogs: Dialogs::new(config.has_native_dialogs),
            storage: Storage::default(),
            notices,
            preferences,
            has_browser: config.has_native_dialogs,
            own_site: config.site,
            is_embedded: false,
            is_presenting: false,
            shows_all_controls: false,
            compact: Compact::default(),
            help: None,
            is_asked_to_close: false,
            screen: Screen::default(),
            taps: Taps::default(),
        };
        app.finish_opening(document, path);
        if let Some(address) = address {
            app.open_address(&context.egui_ctx, &address);
        }
        app
    }

    fn top_bar(&mut self, ui: &mut Ui) {
        let figures = |session: &Session| match session.view.tab {
            Tab::Live => self.live.figures(session),
            Tab::BoxSize => self.explorer.figures(session),
            Tab::Studies => self.studies.figure().into_iter().cloned().collect(),
        };
        let mut actions = Vec::new();
        let bar = TopBar {
            session: &mut self.session,
            preferences: &self.preferences,
            is_presenting: self.is_presenting,
            has_lesson: self.lesson.is_some(),
            figures: &figures,
            actions: &mut actions,
        };
        Panel::top("top bar")
            .frame(Colours::of(ui).panel_frame(10, 6))
            .resizable(false)
            .show(ui, |ui| bar.show(ui));
        for action in actions {
            self.act(ui.ctx(), action);
        }
    }

    fn settings_panel(&mut self, ui: &mut Ui) {
        let frame = Colours::of(ui).panel_frame(12, 10);
        if IS_BROWSER && self.session.view.tab == Tab::Studies {
            return;
        }
        if self.is_presenting && self.session.view.tab != Tab::Studies {
            Panel::bottom("few controls")
                .frame(Colours::of(ui).panel_frame(12, 4))
                .exact_size(47.0)
                .resizable(false)
                .show(ui, |ui| controls::show_line(ui, &mut self.session, &mut self.shows_all_controls));
            if !self.shows_all_controls {
                return;
            }
        }
        Panel::left("controls").frame(frame).exact_size(CONTROLS_WIDTH).resizable(false).show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.controls(ui));
        });
    }

    /// Those of the tab on show.
    fn controls(&mut self, ui: &mut Ui) {
        let view = &mut self.session.view;
        if self.is_embedded
            && view.tab != Tab::Live
            && ui.add(wide_button(ui, "Back to the lattice")).clicked()
        {
            view.tab = Tab::Live;
        }
        match self.session.view.tab {
            Tab::Live => {
                let is_compact = small_screen::is_compact(ui.ctx());
                if is_compact || self.is_embedded {
                    running::show_rows(ui, &mut self.session, !is_compact);
                }
                controls::show(ui, &mut self.session);
            }
            Tab::BoxSize => self.explorer.controls(ui, &mut self.session),
            Tab::Studies if IS_BROWSER => {}
            Tab::Studies => self.studies.controls(ui, &self.session.threads),
        }
    }

    /// In all the room that is left.
    fn show_tab(&mut self, ui: &mut Ui) -> Option<Export> {
        let central = CentralPanel::default().frame(Colours::of(ui).panel_frame(14, 10));
        match self.session.view.tab {
            Tab::Live => self.live.show(ui, &mut self.session, self.is_presenting),
            Tab::BoxSize => central.show(ui, |ui| self.explorer.show(ui, &mut self.session)).inner,
            Tab::Studies if IS_BROWSER => {
                central.show(ui, studies::point_to_desktop);
                None
            }
            Tab::Studies => central.show(ui, |ui| self.studies.show(ui)).inner,
        }
    }

    fn lesson_panel(&mut self, ui: &mut Ui) {
        let Some(lesson) = &mut self.lesson else { return };
        // A browser draws the characters that the fonts lack.
        if !IS_BROWSER && let Some(warning) = lesson.panel.check_fonts_once(ui) {
            self.notices.show_error(warning);
        }
        match lesson.show(ui) {
            Some(LessonButton::Turn(by)) => self.turn_lesson_page(by),
            Some(LessonButton::Leave) => self.act(ui.ctx(), Action::LeaveLesson),
            Some(LessonButton::HandIn) => self.act(ui.ctx(), Action::HandIn),
            Some(LessonButton::Link(address)) => self.open_link(ui.ctx(), address),
            None => {}
        }
    }

    fn fit_presentation(ctx: &Context) {
        let fitting = (ctx.viewport_rect().size() * ctx.zoom_factor() / PRESENTATION_SIZE).min_elem();
        ctx.set_zoom_factor(((10.0 * fitting).floor() / 10.0).clamp(1.0, 4.0));
    }
}

impl eframe::App for App {
    /// Runs before each frame, and also while the window is hidden. So movies, curves and saving go on then.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.is_asked_to_close {
            if self.has_unsaved_answers() {
                ctx.send_viewport_cmd(egui::ViewportCommand::CancelClose);
                self.act(ctx, Action::Quit);
            } else {
                self.is_asked_to_close = true;
            }
        }
        // A stroke ends only after the frame in which the button is let go, or its click would begin another.
        self.session.is_pointer_down |= ctx.input(|input| input.pointer.primary_down());
        if let Some(wait) = self.session.threads.step_unthreaded() {
            ctx.request_repaint_after(wait);
        }
        self.session.take_in_frames();
        self.explorer.poll(ctx, &mut self.session);
        self.studies.poll();
        if let Err(failure) = self.live.curves.poll(&mut self.session) {
            self.notices.show_error(failure);
        }
        self.session.has_background_work =
            self.studies.is_running() || self.live.curves.is_working(&self.session);
        self.poll_files();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.compact.fit_style(&ctx);
        touch::follow_fingers(&ctx);
        if let Some(dropped) =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
        {
            self.act(&ctx, Action::Open(dropped));
        }
        if !self.dialogs.is_open() {
            self.follow_pasted_link(&ctx);
            for action in shortcuts::pressed(&ctx) {
                self.act(&ctx, action);
            }
        }

        self.session.hides_critical_point = self.lesson.as_ref().is_some_and(Lesson::hides_critical_point);
        if (self.session.hides_critical_point || self.is_embedded) && self.session.view.tab == Tab::Studies {
            self.session.view.tab = Tab::Live;
        }
        if !self.is_embedded {
            self.top_bar(ui);
        }
        if let Some(recovery) = &mut self.recovery {
            recovery.show_offer(ui);
        }
        let is_compact = small_screen::is_compact(&ctx);
        let export = if is_compact {
            self.show_compact(ui)
        } else {
            self.settings_panel(ui);
            self.lesson_panel(ui);
            self.live.follow(&ctx, &mut self.session);
            self.show_tab(ui)
        };
        if let Some(export) = export {
            self.dialogs.ask(Purpose::Export(export), &self.session.threads);
        }

        let was_confirming = self.dialogs.is_confirming();
        if let Some(action) = self.dialogs.show(&ctx, &self.session.threads) {
            // Only the dialog that asks about unsaved answers may go past that question.
            if was_confirming { self.carry_out(&ctx, action) } else { self.act(&ctx, action) }
        }
        for refusal in self.session.refusals.drain(..) {
            self.notices.inform(format!("Nothing has changed: {refusal}"));
        }
        help::show(&ctx, &mut self.help, self.session.hides_critical_point);
        self.notices.show(&ctx, if is_compact { compact::bar_height(&ctx) } else { 0.0 });
        if self.help != Some(help::Page::Glossary) {
            glossary::explain_word_under_pointer(&ctx, self.session.hides_critical_point);
        }
        self.session.is_pointer_down = ctx.input(|input| input.pointer.primary_down());
        self.session.pass_on_view();
        if self.is_presenting {
            Self::fit_presentation(&ctx);
        } else {
            self.screen.fit(&ctx);
            self.preferences.observe(&ctx, self.session.view.palette);
        }
    }

    fn raw_input_hook(&mut self, ctx: &Context, input: &mut egui::RawInput) {
        ctx.options_mut(|options| options.input_options.max_click_duration = self.taps.longest_click());
        self.taps.spread(&mut input.events, ctx.cumulative_frame_nr());
    }

    fn on_exit(&mut self) {
        self.preferences.save();
        self.storage.finish();
        // This is also called when the display goes away. On macOS, Quit comes with no request to close.
        let has_quit = self.is_asked_to_close || cfg!(target_os = "macos");
        if let Some(recovery) = self.recovery.take_if(|_| has_quit) {
            recovery.quit();
        }
    }
}

/// A lost graphics device unwinds through here, past `on_exit`, while the lanes still run.
impl Drop for App {
    fn drop(&mut self) {
        if let Some(recovery) = self.recovery.take() {
            recovery.save_and_end(&mut self.session, self.live.curves.curves(), self.lesson.as_ref());
        }
        self.storage.finish();
    }
}

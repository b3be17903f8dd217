//! Carrying out what keys, menus and dialogs ask for. Only here do the tabs and the frame act on each other.

use std::path::PathBuf;

use egui::{Context, Theme, ViewportCommand};

use super::{
    App,
    frame::{Action, Outcome, Purpose, preferences::ThemeChoice},
    live::{
        LiveTab,
        lessons::{self, Lesson},
    },
    widgets::{chart, export::Export},
};
use crate::{
    engine::{Draft, Setting},
    files::{Document, Opening, SpinFile, Tab, has_extension},
    support::shell,
    views::Show,
};

impl App {
    pub(super) fn act(&mut self, ctx: &Context, action: Action) {
        let session = &mut self.session;
        match action {
            Action::Ask(purpose) => self.dialogs.ask(purpose, &session.threads),
            Action::Open(path) => self.storage.open(path, &session.threads),
            Action::CopyCommand => {
                let command = shell::command(
                    std::iter::once("run".to_owned()).chain(session.settings().flags().flatten()),
                );
                self.notices.inform(format!("Copied: {command}"));
                ctx.copy_text(command);
            }
            Action::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),

            Action::GoToCriticalPoint if session.hides_critical_point => {
                self.notices.inform("This lesson leaves the critical temperature for you to find.");
            }
            Action::GoToCriticalPoint => match session.settings().known_transition() {
                Some(known) => session.set_number(Setting::Temperature, known.temperature),
                None => self.notices.inform(
                    "The transition is known only for triangular dipoles and for the XY model, periodic, whole and with no field.",
                ),
            },
            Action::Nudge(setting, step) => {
                let value = setting.number(session.settings()).unwrap_or_default() + step;
                session.set_number(setting, (value * 1e6).round() / 1e6);
            }
            Action::SetAlgorithm(algorithm) => session.set_algorithm(algorithm),
            Action::Edit(edit) => edit(session),

            Action::ToggleFillIn | Action::ToggleRamp if session.view.tab != Tab::Live => {}
            Action::ToggleFillIn => self.live.curves.toggle_fill_in(session),
            Action::ToggleRamp => self.live.curves.toggle_ramp(session),
            Action::SetTheme(theme) => self.preferences.set_theme(ctx, theme),
            Action::SwitchTheme => {
                let other = if ctx.theme() == Theme::Dark { ThemeChoice::Light } else { ThemeChoice::Dark };
                self.preferences.set_theme(ctx, other);
            }
            Action::TogglePresentation => self.toggle_presentation(ctx),
            Action::ToggleHelp => self.shows_help ^= true,

            Action::StartLesson(index) => {
                match Opening::new(lessons::BUILT_IN[index].clone(), None, &Draft::default()) {
                    Ok(opening) => self.open(opening),
                    Err(error) => self.notices.show_error(error),
                }
            }
            Action::Turn(by) => {
                if !self.live.slow_motion.as_mut().is_some_and(|motion| motion.turn(by)) {
                    self.turn_lesson_page(by);
                }
            }
            Action::Escape if self.shows_help => self.shows_help = false,
            Action::Escape if chart::close_enlarged(ctx) => {}
            Action::Escape if self.live.slow_motion.is_some() => self.live.leave_slow_motion(session),
            Action::Escape if session.rewound().is_some() => session.return_to_present(),
            Action::Escape if self.is_presenting => self.toggle_presentation(ctx),
            Action::Escape => {}
        }
    }

    fn toggle_presentation(&mut self, ctx: &Context) {
        self.is_presenting ^= true;
        ctx.set_zoom_factor(1.0);
        ctx.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_presenting));
    }

    /// Does what a dialog was for, with the path that it gave.
    pub(super) fn use_path(&mut self, ctx: &Context, path: PathBuf, purpose: Purpose) {
        match purpose {
            Purpose::Open | Purpose::Import => self.storage.open(path, &self.session.threads),
            Purpose::Save { with_spins } => {
                let curves = self.live.curves.curves().clone();
                self.storage.save_session(path, &mut self.session, curves, with_spins);
            }
            Purpose::Export(export) => {
                let is_movie = matches!(export, Export::Movie);
                let sizes = self.dialogs.sizes;
                match self.storage.export(path, export, &self.session, sizes, ctx.theme() == Theme::Dark) {
                    Ok(()) if is_movie => {
                        self.session.view.paused = false;
                        self.session.view.tab = Tab::Live;
                        let frames = sizes.movie_frames;
                        self.notices
                            .inform(format!("Recording the next {frames} frames. The controls still work."));
                    }
                    Ok(()) => {}
                    Err(reason) => self.notices.show_error(reason),
                }
            }
        }
    }

    pub(super) fn poll_files(&mut self) {
        let curves = self.live.curves.curves();
        match self.recovery.as_mut().and_then(|recovery| recovery.poll(&mut self.session, curves)) {
            Some(Ok(restored)) => self.open(restored),
            Some(Err(failure)) => self.notices.show_error(failure),
            None => {}
        }
        for outcome in self.storage.poll(&self.session) {
            match outcome {
                Ok(Outcome::Opened(opening)) => self.open(*opening),
                Ok(Outcome::Imported(file)) => match self.session.import(&file) {
                    Ok(notes) => self.finish_importing(&file, notes),
                    Err(error) => self.notices.show_error(error),
                },
                Ok(Outcome::Saved(path)) => {
                    self.notices.inform(format!("Saved {}", path.display()));
                    if has_extension(&path, "ron") {
                        self.preferences.add_recent(&path);
                    }
                }
                Err(error) => self.notices.show_error(error),
            }
        }
    }

    fn finish_importing(&mut self, file: &SpinFile, notes: Vec<String>) {
        self.preferences.add_recent(&file.path);
        if notes.is_empty() {
            self.notices.inform(format!("Imported {}", file.path.display()));
        }
        notes.into_iter().for_each(|note| self.notices.inform(note));
        file.warning().into_iter().for_each(|warning| self.notices.show_error(warning));
    }

    /// Replaces the lanes with those of a file or a lesson.
    fn open(&mut self, Opening { document, setups, path }: Opening) {
        self.notices.show_notes_of(&setups);
        self.session.replace(setups, document.view_of_step(0).keeping(self.session.view.palette));
        self.finish_opening(document, path);
    }

    /// Takes what a document holds beside its lanes and its view.
    pub(super) fn finish_opening(&mut self, mut document: Document, path: Option<PathBuf>) {
        self.live = LiveTab::new(std::mem::take(&mut document.curves));
        self.lesson = (!document.steps.is_empty()).then(|| Lesson::already_set_up(document));
        if let Some(path) = path {
            self.preferences.add_recent(&path);
        }
        self.start_lesson_step();
    }

    pub(super) fn turn_lesson_page(&mut self, by: isize) {
        let Some(lesson) = &mut self.lesson else { return };
        let Some(page) = lesson.page_after(by) else { return };
        self.live.leave_slow_motion(&mut self.session);
        match lesson.go_to(page, &mut self.session) {
            Ok(()) => self.start_lesson_step(),
            Err(error) => self.notices.show_error(error),
        }
    }

    /// Starts whatever the present step shows beyond its lanes.
    fn start_lesson_step(&mut self) {
        let Some(lesson) = &self.lesson else { return };
        let step = lesson.step();
        if step.clear_curves {
            self.live.curves.clear(&mut self.session);
        }
        // An earlier page's Fill in would hold the cores that this page needs.
        self.live.curves.stop_fill_in();
        if step.fill_in {
            self.live.curves.start_fill_in(&mut self.session);
        }
        if let Some(ramp) = step.ramp {
            self.live.curves.start_ramp(ramp, &mut self.session);
        }
        if self.session.view.show == Show::Memory {
            self.session.mark_now();
        }
        if let Some(stroke) = step.stroke.clone() {
            self.session.apply_stroke(stroke);
        }
        if step.slow_motion {
            self.live.watch_middle_spin(&mut self.session);
        }
        if self.session.view.tab == Tab::BoxSize {
            self.explorer.measure_unless_current(&self.session);
        }
    }
}

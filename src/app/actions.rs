//! Carrying out what keys, menus and dialogs ask for. Only here do the tabs and the frame act on each other.

use std::path::PathBuf;

use egui::{Context, Theme, ViewportCommand};

use super::{
    App,
    compact::Pane,
    frame::{Action, Outcome, Purpose, Snapshot, preferences::ThemeChoice},
    live::{
        LiveTab,
        lessons::{self, Lesson},
    },
    widgets::{chart, export::Export},
};
use crate::{
    engine::{Draft, Setting},
    files::{Document, Opening, SpinFile, Tab, Worksheet, has_extension},
    platform::{IS_BROWSER, disk},
    support::shell,
    views::Show,
};

impl App {
    /// Asks first, if the action would lose a student's answers.
    pub(super) fn act(&mut self, ctx: &Context, action: Action) {
        let stays_in_lesson = matches!(&action, Action::FollowLink(link) if self.is_at_lesson_of(link));
        if action.ends_lesson() && !stays_in_lesson && self.has_unsaved_answers() {
            self.dialogs.confirm_loss_of_answers(action);
        } else {
            self.carry_out(ctx, action);
        }
    }

    pub(super) fn has_unsaved_answers(&self) -> bool {
        self.lesson.as_ref().is_some_and(Lesson::has_unsaved_answers)
    }

    pub(super) fn carry_out(&mut self, ctx: &Context, action: Action) {
        let session = &mut self.session;
        match action {
            Action::Ask(purpose) => self.dialogs.ask(purpose, &session.threads),
            Action::Open(path) => self.storage.open(path, &session.threads),
            Action::UseFile(path, purpose) => self.use_path(ctx, path, purpose),
            Action::CopyCommand => {
                let command = shell::command(
                    std::iter::once("run".to_owned()).chain(session.settings().flags().flatten()),
                );
                self.notices.inform(format!("Copied: {command}"));
                ctx.copy_text(command);
            }
            Action::CopyLink => self.copy_link(ctx),
            Action::AskForSite => self.dialogs.ask_for_site(self.preferences.site.clone().unwrap_or_default()),
            Action::UseSite(site) => {
                self.preferences.set_site(site);
                self.copy_link(ctx);
            }
            Action::AskForLink => self.dialogs.ask_for_link(),
            Action::FollowLink(link) => self.follow_link(&link),
            Action::Quit => {
                self.is_asked_to_close = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }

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
            Action::ToggleHelp(page) => self.help = self.help.xor(Some(page)),

            Action::StartLesson(index) => {
                match Opening::new(lessons::BUILT_IN[index].clone(), None, &Draft::default()) {
                    Ok(opening) => self.open(opening),
                    Err(error) => self.notices.show_error(error),
                }
            }
            Action::LeaveLesson => self.lesson = None,
            Action::HandIn => {
                if let Some(lesson) = &self.lesson {
                    self.dialogs.ask_for_name(lesson.student.clone(), lesson.unanswered());
                }
            }
            Action::Turn(by) => {
                if !self.live.slow_motion.as_mut().is_some_and(|motion| motion.turn(by)) {
                    self.turn_lesson_page(by);
                }
            }
            Action::Escape if self.help.is_some() => self.help = None,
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

    fn use_path(&mut self, ctx: &Context, path: PathBuf, purpose: Purpose) {
        match purpose {
            Purpose::Open | Purpose::Import => self.storage.open(path, &self.session.threads),
            Purpose::Save { with_spins } => {
                let snapshot = self.snapshot(with_spins);
                self.storage.save_session(path, snapshot, &self.session.threads);
            }
            Purpose::HandIn { student } => {
                if let Some(lesson) = &mut self.lesson {
                    lesson.student = student;
                }
                let snapshot = self.snapshot(false).without_start_files();
                self.storage.save_session(path, snapshot, &self.session.threads);
            }
            Purpose::Export(export) => {
                let is_movie = matches!(export, Export::Movie | Export::RaceMovie);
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

    fn snapshot(&mut self, with_spins: bool) -> Snapshot {
        Snapshot::of(&mut self.session, self.live.curves.curves(), self.lesson.as_ref(), with_spins)
    }

    pub(super) fn open_link(&mut self, ctx: &Context, address: String) {
        if self.has_browser {
            self.storage.open_link(address, &self.session.threads);
        } else {
            self.notices.inform(format!("Copied: {address}"));
            ctx.copy_text(address);
        }
    }

    pub(super) fn poll_files(&mut self) {
        let (curves, lesson) = (self.live.curves.curves(), self.lesson.as_ref());
        match self.recovery.as_mut().and_then(|recovery| recovery.poll(&mut self.session, curves, lesson)) {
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
                    let done = if IS_BROWSER { "Downloaded" } else { "Saved" };
                    self.notices.inform(format!("{done} {}", path.display()));
                    if has_extension(&path, "ron") {
                        self.preferences.add_recent(&path);
                        self.lesson.iter_mut().for_each(Lesson::mark_as_saved);
                    }
                }
                Ok(Outcome::LinkOpened(address)) => {
                    self.notices.inform(format!("Your browser opens {address}"))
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
    pub(super) fn open(&mut self, Opening { document, setups, path, .. }: Opening) {
        self.notices.show_notes_of(&setups);
        self.session.replace(setups, document.view_of_step(0).keeping(self.session.view.palette));
        self.finish_opening(document, path);
    }

    /// Takes what a document holds beside its lanes and its view.
    pub(super) fn finish_opening(&mut self, mut document: Document, path: Option<PathBuf>) {
        self.live = LiveTab::new(std::mem::take(&mut document.curves));
        // A saved lesson is found as it was left, so its page does not start anything again.
        self.lesson = document.worksheet.take().map(|sheet| Lesson::new(*sheet));
        if let Some(first) = document.steps.first() {
            let clears_curves = first.clear_curves;
            // It may be saved into another folder.
            document.find_start_files_in(&disk::absolute(".".as_ref()).unwrap_or_default());
            self.lesson = Some(Lesson::new(Worksheet { student: String::new(), page: 1, lesson: document }));
            self.start_lesson_step(clears_curves);
        }
        self.compact.pane = Some(if self.lesson.is_some() { Pane::Lesson } else { Pane::Plots });
        if let Some(path) = path {
            self.preferences.add_recent(&path);
            self.lesson.iter_mut().for_each(Lesson::mark_as_saved);
        }
    }

    pub(super) fn turn_lesson_page(&mut self, by: isize) {
        let Some(lesson) = &mut self.lesson else { return };
        let Some(page) = lesson.page_after(by) else { return };
        self.live.leave_slow_motion(&mut self.session);
        let clears_curves = lesson.clears_curves_at(page);
        match lesson.go_to(page, &mut self.session) {
            Ok(()) => self.start_lesson_step(clears_curves),
            Err(error) => self.notices.show_error(error),
        }
    }

    /// Starts whatever the present step shows beyond its lanes.
    fn start_lesson_step(&mut self, clears_curves: bool) {
        let Some(lesson) = &self.lesson else { return };
        let step = lesson.step();
        if clears_curves {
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
    }
}

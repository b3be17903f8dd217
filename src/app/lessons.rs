//! Lessons: pages of text that set up the lanes.

use std::sync::LazyLock;

use egui::{Align, Button, Layout, Panel, ScrollArea, Ui};

use super::{App, session::Session, slow_motion::SlowMotion, theme::Colours, widgets};
use crate::{
    engine::Draft,
    files::{Document, Opening, Setup, SetupError, Step, Tab, View},
    model::Site,
};

macro_rules! embedded {
    ($($name:literal),+) => { [$(include_str!(concat!("../../assets/lessons/", $name, ".ron"))),+] };
}

pub const SOURCES: [&str; 7] = embedded!(
    "order-and-disorder",
    "critical-slowing-down",
    "overrelaxation",
    "one-move",
    "plain-clock",
    "choosing-the-box",
    "scaling"
);

/// A test checks that each of them parses.
pub static BUILT_IN: LazyLock<Vec<Document>> = LazyLock::new(|| {
    SOURCES.into_iter().flat_map(|source| Document::parse(Box::new(source.as_bytes()))).collect()
});

pub struct Lesson {
    document: Document,
    pub page: usize,
}

impl Lesson {
    /// For a lesson whose first lanes are running.
    pub fn already_set_up(document: Document) -> Self {
        Self { document, page: 0 }
    }

    /// Going forward to a step with no lanes keeps the spins, as its text expects.
    fn go_to(&mut self, page: usize, session: &mut Session) -> Result<(), SetupError> {
        let step = &self.document.steps[page];
        if step.lanes.is_empty() && page == self.page + 1 {
            session.apply(&step.settings, true)?;
            if step.view.is_some() {
                session.set_view(self.view_at(page, &session.view));
            }
        } else {
            let (shared, lanes) = self.document.scene_of_step(page);
            session.replace(
                Setup::of_lanes(&shared, lanes, &Draft::default())?,
                self.view_at(page, &session.view),
            );
        }
        self.page = page;
        Ok(())
    }

    /// The latest view given up to a page.
    fn view_at(&self, page: usize, present: &View) -> View {
        super::in_colours(Some(self.document.view_of_step(page)), present.palette)
    }
}

pub fn menu(app: &mut App, ui: &mut Ui) {
    for (number, document) in (1..).zip(BUILT_IN.iter()) {
        if ui.button(format!("{number}  {}", document.title)).clicked() {
            match Opening::new(document.clone(), None, &Draft::default()) {
                Ok(opening) => app.take_up(opening),
                Err(error) => app.notices.complain(error),
            }
        }
    }
}

impl App {
    pub(super) fn turn_lesson_page(&mut self, by: isize) {
        let Some(lesson) = &mut self.lesson else { return };
        let Some(page) =
            lesson.page.checked_add_signed(by).filter(|&page| page < lesson.document.steps.len())
        else {
            return;
        };
        SlowMotion::close(&mut self.slow_motion, &mut self.session);
        if let Err(error) = lesson.go_to(page, &mut self.session) {
            self.notices.complain(error);
            return;
        }
        self.stage_lesson_step();
    }

    /// Starts whatever the present step shows beyond its lanes.
    pub(super) fn stage_lesson_step(&mut self) {
        let Some(lesson) = &self.lesson else { return };
        if lesson.document.steps[lesson.page].slow_motion {
            let middle = self.session.lanes[0].settings().size / 2;
            SlowMotion::open_once_warm(
                &mut self.slow_motion,
                &mut self.session,
                0,
                Site { x: middle, y: middle },
            );
        }
        if self.session.view.tab == Tab::BoxSize {
            self.explorer.measure_unless_current(&self.session);
        }
    }

    pub(super) fn lesson_panel(&mut self, ui: &mut Ui) {
        let Some(Lesson { document, page }) = &self.lesson else { return };
        let (colours, step, pages) = (Colours::of(ui), &document.steps[*page], document.steps.len());
        let frame = colours.panel_frame(14, 7).fill(colours.panel.lerp_to_gamma(colours.series(0), 0.1));
        let (mut turn, mut is_closed) = (0, false);
        let width = ui.available_width() - frame.total_margin().sum().x;
        let text_of = |step: &Step| {
            let mut text = widgets::typeset(
                &step.text.split_whitespace().collect::<Vec<_>>().join(" "),
                widgets::regular(15.0),
                colours.text,
            );
            text.wrap.max_width = width;
            ui.painter().layout_job(text)
        };
        // One height for every page, so that the lattice does not jump. A very long text scrolls.
        let height = document
            .steps
            .iter()
            .take(50)
            .map(|step| text_of(step).size().y)
            .fold(0.0, f32::max)
            .min(0.2 * ui.available_height());
        let text = text_of(step);
        Panel::top("lesson").frame(frame).exact_size(height + 46.0).resizable(false).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    is_closed =
                        ui.button(if page + 1 == pages { "Finish lesson" } else { "Leave lesson" }).clicked();
                    turn += isize::from(
                        ui.add_enabled(page + 1 < pages, Button::new("Next page").selected(page + 1 < pages))
                            .clicked(),
                    );
                    turn -= isize::from(ui.add_enabled(*page > 0, Button::new("Previous page")).clicked());
                    ui.weak(format!("{} of {pages}", page + 1));
                    let heading = [&document.title, &step.heading]
                        .into_iter()
                        .filter(|part| !part.is_empty())
                        .cloned()
                        .collect::<Vec<_>>()
                        .join(": ");
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(
                            egui::Label::new(widgets::typeset(&heading, widgets::bold(15.5), colours.text))
                                .truncate(),
                        )
                    });
                });
            });
            ScrollArea::vertical()
                .id_salt(page)
                .auto_shrink(false)
                .min_scrolled_height(0.0)
                .show(ui, |ui| ui.label(text));
        });
        if is_closed {
            self.lesson = None;
        } else if turn != 0 {
            self.turn_lesson_page(turn);
        }
    }
}

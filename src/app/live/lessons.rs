//! Lessons: pages of text that set up the lanes.

use std::sync::LazyLock;

use super::lesson_panel::{LessonButton, LessonPanel};
use crate::{
    app::session::Session,
    engine::Draft,
    files::{Document, Setup, SetupError, Step, Worksheet},
};

macro_rules! embedded {
    ($($name:literal),+) => {
        /// Links name a lesson by the stem of its file, so these never change.
        const NAMES: &[&str] = &[$($name),+];
        pub const SOURCES: &[&str] = &[$(include_str!(concat!("../../../assets/lessons/", $name, ".ron"))),+];
    };
}

embedded!(
    "order-and-disorder",
    "critical-slowing-down",
    "the-race",
    "choosing-the-box",
    "zooming-out",
    "seeing-tau",
    "overrelaxation",
    "healing",
    "one-move",
    "plain-clock",
    "scaling",
    "shape-matters",
    "correlation-length",
    "vortices-unbind",
    "clusters",
    "homework"
);

/// A test checks that each of them parses.
pub static BUILT_IN: LazyLock<Vec<Document>> = LazyLock::new(|| {
    SOURCES.iter().flat_map(|source| Document::parse(Box::new(source.as_bytes()))).collect()
});

pub fn by_name() -> Vec<(&'static str, &'static Document)> {
    NAMES.iter().copied().zip(BUILT_IN.iter()).collect()
}

pub struct Lesson {
    /// With the answers so far.
    document: Document,
    /// From 0.
    pub page: usize,
    pub student: String,
    pub panel: LessonPanel,
    furthest_page: usize,
    /// The answers as a file holds them.
    saved_answers: Vec<String>,
}

impl Lesson {
    /// For a lesson whose lanes are running.
    pub fn new(Worksheet { student, page, lesson }: Worksheet) -> Self {
        let (page, panel) = (page - 1, LessonPanel::new(&lesson));
        Self { document: lesson, page, student, panel, furthest_page: page, saved_answers: Vec::new() }
    }

    pub fn worksheet(&self) -> Worksheet {
        Worksheet { student: self.student.clone(), page: self.page + 1, lesson: self.document.clone() }
    }

    fn answers(&self) -> Vec<String> {
        self.document.questions().map(|question| question.student_answer.clone()).collect()
    }

    pub fn mark_as_saved(&mut self) {
        self.saved_answers = self.answers();
    }

    pub fn has_unsaved_answers(&self) -> bool {
        self.document.questions().any(|question| question.is_answered())
            && self.answers() != self.saved_answers
    }

    /// The numbers of the questions that have no answer.
    pub fn unanswered(&self) -> Vec<usize> {
        let numbered = self.document.questions().zip(1..);
        numbered.filter(|(question, _)| !question.is_answered()).map(|(_, number)| number).collect()
    }

    /// A student who turns back to an earlier question must not lose the curves that are to be handed in.
    pub fn clears_curves_at(&self, page: usize) -> bool {
        self.document.steps[page].clear_curves
            && (page > self.furthest_page || self.document.questions().next().is_none())
    }

    pub fn hides_critical_point(&self) -> bool {
        self.document.hide_tc
    }

    pub fn step(&self) -> &Step {
        &self.document.steps[self.page]
    }

    /// The page that lies `by` pages on, if there is one.
    pub fn page_after(&self, by: isize) -> Option<usize> {
        self.page.checked_add_signed(by).filter(|&page| page < self.document.steps.len())
    }

    /// Going forward to a step with no lanes keeps the spins, as its text expects. The page turns even if its
    /// lanes cannot start, as when their start file is on another machine.
    pub fn go_to(&mut self, page: usize, session: &mut Session) -> Result<(), SetupError> {
        let is_next = page == self.page + 1;
        (self.page, self.furthest_page) = (page, page.max(self.furthest_page));
        let step = &self.document.steps[page];
        let view = self.document.view_of_step(page).keeping(session.view.palette);
        if step.lanes.is_empty() && is_next {
            session.apply(&step.settings)?;
            if step.view.is_some() {
                session.set_view(view);
            }
        } else {
            session
                .replace(Setup::of_lanes(self.document.lanes_of_step(page), None, &Draft::default())?, view);
        }
        Ok(())
    }

    pub fn show(&mut self, ui: &mut egui::Ui) -> Option<LessonButton> {
        self.panel.show(ui, self.page, &mut self.document.steps[self.page].questions)
    }
}

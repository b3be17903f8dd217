//! A lesson on the screen: a strip above the lattices, or a column beside them if it has questions or much text.
//! On a small screen it fills a pane.

use std::collections::BTreeSet;

use egui::{Align, Button, Frame, Label, Layout, Panel, RadioButton, ScrollArea, TextEdit, Ui};
use unicode_script::{Script, UnicodeScript};

use crate::{
    app::widgets::{
        self, Colours,
        prose::{Prose, job},
    },
    files::{
        AnswerKind, Document, Question, Step,
        prose::{self, Paragraph},
    },
};

const TYPE_SIZE: f32 = 15.0;
const COLUMN_WIDTH: f32 = 300.0;
/// A column needs this much room beside it, for the lattice and the plots.
const LEAST_WIDTH_BESIDE: f32 = 640.0;
/// A strip takes at most this share of the height for its text.
const STRIP_SHARE: f32 = 0.24;
/// In characters.
const LONGEST_ANSWER: usize = 2_000;

/// What was clicked in a lesson's panel.
pub enum LessonButton {
    Turn(isize),
    Leave,
    HandIn,
    Link(String),
}

/// The texts of a lesson, parsed once.
pub struct LessonPanel {
    title: Paragraph,
    pages: Vec<Page>,
    has_checked_fonts: bool,
}

struct Page {
    heading: Paragraph,
    text: Vec<Paragraph>,
    questions: Vec<QuestionText>,
}

struct QuestionText {
    /// Counted through the lesson, from 1.
    number: usize,
    text: Vec<Paragraph>,
    choices: Vec<Paragraph>,
}

impl LessonPanel {
    pub fn new(lesson: &Document) -> Self {
        let mut number = 0;
        let mut question = |question: &Question| {
            number += 1;
            let mut text = prose::paragraphs(&question.text);
            text.iter_mut().for_each(|paragraph| paragraph.depth += 1);
            text.iter_mut().take(1).for_each(|first| first.marker = format!("{number}."));
            QuestionText {
                number,
                text,
                choices: question.choices.iter().map(|text| prose::line(text)).collect(),
            }
        };
        let page = |step: &Step| Page {
            heading: prose::line(&step.heading),
            text: prose::paragraphs(&step.text),
            questions: step.questions.iter().map(&mut question).collect(),
        };
        let pages = lesson.steps.iter().map(page).collect();
        Self { title: prose::line(&lesson.title), pages, has_checked_fonts: false }
    }

    /// A warning that names the scripts and symbols which cannot be drawn, on any page.
    pub fn check_fonts_once(&mut self, ui: &Ui) -> Option<String> {
        const MOST_NAMED: usize = 12;
        if std::mem::replace(&mut self.has_checked_fonts, true) {
            return None;
        }
        let questions = self.pages.iter().flat_map(|page| &page.questions);
        let paragraphs = (self.pages.iter().flat_map(|page| page.text.iter().chain([&page.heading])))
            .chain(questions.flat_map(|question| question.text.iter().chain(&question.choices)))
            .chain([&self.title]);
        let spans = paragraphs.flat_map(|paragraph| &paragraph.spans);
        let mut characters: BTreeSet<_> = spans.flat_map(|span| span.text.chars()).collect();
        let font = widgets::regular(TYPE_SIZE);
        ui.fonts_mut(|fonts| characters.retain(|&c| !c.is_whitespace() && !fonts.has_glyph(&font, c)));
        let name = |c: char| match c.script() {
            Script::Common | Script::Inherited | Script::Unknown => format!("U+{:04X}", u32::from(c)),
            script => script.full_name().replace('_', " "),
        };
        let names: BTreeSet<_> = characters.into_iter().map(name).collect();
        let more = if names.len() > MOST_NAMED { " and more" } else { "" };
        let names = names.into_iter().take(MOST_NAMED).collect::<Vec<_>>().join(", ");
        (!names.is_empty()).then(|| {
            format!(
                "Characters of this lesson show as boxes, because dipolab's fonts lack them: {names}{more}."
            )
        })
    }

    /// `questions` are those of the page, and take the answers.
    pub fn show(&self, ui: &mut Ui, page: usize, questions: &mut [Question]) -> Option<LessonButton> {
        if widgets::small_screen::is_compact(ui.ctx()) {
            return self.pane(ui, page, questions);
        }
        let colours = Colours::of(ui);
        let frame = colours.panel_frame(12, 7).fill(colours.panel.lerp_to_gamma(colours.series(0), 0.1));
        let width = ui.available_width() - frame.total_margin().sum().x;
        // One size for every page, so that the lattice does not jump.
        let height_of = |page: &Page| Prose::new(ui, &page.text, TYPE_SIZE, width).height();
        let tallest = if self.has_questions() {
            f32::INFINITY
        } else {
            self.pages.iter().take(50).map(height_of).fold(0.0, f32::max)
        };
        let most = STRIP_SHARE * ui.available_height();
        if tallest > most && ui.available_width() >= COLUMN_WIDTH + LEAST_WIDTH_BESIDE {
            self.column(ui, frame, page, questions)
        } else {
            let strip =
                Panel::top("lesson").frame(frame).exact_size(tallest.min(most) + 46.0).resizable(false);
            strip.show(ui, |ui| self.strip(ui, page, questions)).inner
        }
    }

    fn has_questions(&self) -> bool {
        self.pages.iter().any(|page| !page.questions.is_empty())
    }

    /// The title of the lesson and the heading of the page, as one line.
    fn full_heading(&self, ui: &Ui, page: usize) -> egui::text::LayoutJob {
        let mut heading = self.title.clone();
        let own = &self.pages[page].heading.spans;
        if !heading.spans.is_empty() && !own.is_empty() {
            heading.spans.push(prose::Span { text: ": ".into(), style: prose::Style::default() });
        }
        heading.spans.extend_from_slice(own);
        job(ui, &heading, &widgets::bold(15.5), Colours::of(ui).text)
    }

    fn pane(&self, ui: &mut Ui, page: usize, questions: &mut [Question]) -> Option<LessonButton> {
        let top = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let clicked = self.buttons(ui, page, true);
            let place = format!("{} of {}", page + 1, self.pages.len());
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.weak(place));
            clicked
        };
        let clicked =
            ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), top).inner).inner;
        let mut heading = self.full_heading(ui, page);
        heading.wrap =
            egui::text::TextWrapping { max_rows: 2, max_width: ui.available_width(), ..Default::default() };
        ui.label(ui.painter().layout_job(heading));
        self.contents(ui, page, questions).or(clicked)
    }

    fn strip(&self, ui: &mut Ui, page: usize, questions: &mut [Question]) -> Option<LessonButton> {
        let heading = self.full_heading(ui, page);
        let top = |ui: &mut Ui| {
            let clicked = self.buttons(ui, page, false);
            ui.weak(format!("{} of {}", page + 1, self.pages.len()));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(heading).truncate()));
            clicked
        };
        let clicked =
            ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), top).inner).inner;
        self.contents(ui, page, questions).or(clicked)
    }

    fn column(
        &self,
        ui: &mut Ui,
        frame: Frame,
        page: usize,
        questions: &mut [Question],
    ) -> Option<LessonButton> {
        let colours = Colours::of(ui);
        let column = Panel::left("lesson column").frame(frame).exact_size(COLUMN_WIDTH).resizable(false);
        let contents = |ui: &mut Ui| {
            // At the top, since notices cover the bottom.
            let buttons = |ui: &mut Ui| self.buttons(ui, page, true);
            let clicked =
                ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner;
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    widgets::note(ui, &format!("{} of {}", page + 1, self.pages.len()));
                    let title = Label::new(job(ui, &self.title, &widgets::regular(12.5), colours.faint));
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(title.truncate()));
                })
            });
            ui.add_space(-6.0);
            ui.add(
                Label::new(job(ui, &self.pages[page].heading, &widgets::bold(17.0), colours.text)).truncate(),
            );
            self.contents(ui, page, questions).or(clicked)
        };
        column.show(ui, contents).inner
    }

    /// Laid out from right to left.
    fn buttons(&self, ui: &mut Ui, page: usize, is_narrow: bool) -> Option<LessonButton> {
        let has_more = page + 1 < self.pages.len();
        let mut clicked = None;
        let mut button = |[short, long]: [&str; 2], is_enabled, is_next_step, meaning| {
            let button = Button::new(if is_narrow { short } else { long }).selected(is_next_step);
            let response = ui.add_enabled(is_enabled, button);
            widgets::name(&response, long);
            if response.clicked() {
                clicked = Some(meaning);
            }
        };
        let leave = if has_more { ["Leave", "Leave lesson"] } else { ["Finish", "Finish lesson"] };
        button(leave, true, false, LessonButton::Leave);
        if self.has_questions() {
            button(["Hand in…"; 2], true, !has_more, LessonButton::HandIn);
        }
        button(["Next", "Next page"], has_more, has_more, LessonButton::Turn(1));
        button(["Back", "Previous page"], page > 0, false, LessonButton::Turn(-1));
        clicked
    }

    fn contents(&self, ui: &mut Ui, page: usize, questions: &mut [Question]) -> Option<LessonButton> {
        // A bar that is always in sight, where one is needed, tells that there are more questions below.
        ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
        let contents = |ui: &mut Ui| {
            let Page { text, questions: texts, .. } = &self.pages[page];
            let mut link = Prose::new(ui, text, TYPE_SIZE, ui.available_width()).show(ui);
            for (question, text) in questions.iter_mut().zip(texts) {
                ui.add_space(6.0);
                link = Prose::new(ui, &text.text, TYPE_SIZE, ui.available_width()).show(ui).or(link);
                let indented =
                    Frame::new().inner_margin(egui::Margin { left: 21, right: 2, top: 0, bottom: 2 });
                indented.show(ui, |ui| answer(ui, question, text));
            }
            link.map(LessonButton::Link)
        };
        ScrollArea::vertical()
            .id_salt(page)
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, contents)
            .inner
    }
}

fn answer(ui: &mut Ui, question: &mut Question, QuestionText { number, choices, .. }: &QuestionText) {
    let (kind, colours) = (question.kind(), Colours::of(ui));
    let field = match kind {
        // Enter must not end the typing, or the next letters would be shortcuts.
        AnswerKind::Number => {
            TextEdit::singleline(&mut question.student_answer).return_key(None).hint_text("A number")
        }
        AnswerKind::Words => {
            TextEdit::multiline(&mut question.student_answer).desired_rows(2).hint_text("A few words")
        }
        AnswerKind::Choice => {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (choice, text) in question.choices.iter().zip(choices) {
                let text = job(ui, text, &widgets::regular(TYPE_SIZE), colours.text);
                if ui.add(RadioButton::new(question.student_answer == *choice, text)).clicked() {
                    question.student_answer.clone_from(choice);
                }
            }
            return;
        }
    };
    let id = egui::Id::unique("answer").with(number);
    let field = field.id(id).font(widgets::regular(TYPE_SIZE)).char_limit(LONGEST_ANSWER);
    let response = ui.add(field.desired_width(f32::INFINITY));
    widgets::name(&response, &format!("Answer {number}"));
    if kind == AnswerKind::Number
        && question.is_answered()
        && question.number().is_none()
        && !response.has_focus()
    {
        let advice = "Type a number, such as 1.5, 1.5 ± 0.2 or 1.5(2).";
        ui.label(widgets::typeset(advice, widgets::regular(12.5), colours.caution));
    }
}

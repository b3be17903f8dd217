//! Lessons with questions, handing in, and the glossary.

use egui::{Event, Key, Pos2, Shape, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::{Harness, kittest::Queryable};

use super::Window;
use crate::{
    app::live::lessons,
    engine::{Quantity, Setting},
    files::{AnswerKind, Document, Tab, prose::tex},
};

pub const HOMEWORK: &str = r#"(size: 8, seed: 1, title: "Quiz", hide_tc: true, steps: [
    (text: "Read [this](https://example.org/a_b), and mind t_MCS.", view: (curves: true), temperature: 1.5,
     questions: [(text: "T_c?", kind: number), (text: "Which?", choices: ["\tau falls", "It rises"])]),
    (text: "Now\n\u{75}p", clear_curves: true, questions: [(text: "Why?")]),
])"#;

impl Window {
    /// As a keyboard sends it: each key, and then its text.
    fn write_answer(&mut self, number: usize, text: &str) {
        self.click(&format!("Answer {number}"));
        for c in text.chars().map(String::from) {
            if let Some(key) = Key::from_name(if c == "\n" { "Enter" } else { &c }) {
                self.harness.key_press(key);
            }
            self.harness.event(Event::Text(c));
            self.step();
        }
    }

    pub(super) fn answers(&self) -> Vec<String> {
        let lesson = self.app().lesson.as_ref().unwrap().worksheet().lesson;
        lesson.questions().map(|question| question.student_answer.clone()).collect()
    }

    /// Each text on the screen, with the middle of each character.
    fn painted(&self) -> Vec<(String, Vec<Pos2>)> {
        let of_shape = |clipped: &egui::epaint::ClippedShape| {
            let Shape::Text(text) = &clipped.shape else { return None };
            let glyphs = text.galley.rows.iter().flat_map(|row| {
                let origin = text.pos + row.pos.to_vec2();
                row.glyphs
                    .iter()
                    .map(move |glyph| (glyph.chr, origin + glyph.logical_rect().center().to_vec2()))
            });
            Some(glyphs.unzip())
        };
        self.harness.output().shapes.iter().filter_map(of_shape).collect()
    }

    pub(super) fn paints(&self, words: &str) -> bool {
        self.painted().iter().any(|(text, _)| text.contains(words))
    }

    /// At the first character of `words`, until any tooltip has come.
    fn point_at(&mut self, words: &str) {
        let place =
            |(text, places): (String, Vec<Pos2>)| Some(places[text[..text.find(words)?].chars().count()]);
        self.harness.event(Event::PointerMoved(self.painted().into_iter().find_map(place).unwrap()));
        (0..20).for_each(|_| self.step());
    }
}

#[test]
fn a_hand_in_is_small_and_reopens_at_its_page_with_its_answers_and_curves() {
    let mut window = Window::open(HOMEWORK);
    window.write_answer(1, "0,85(1)");
    window.choose(&["τ falls", "Next page"]);
    window.wait("a point", |window| !window.app().live.curves.curves().is_empty());
    window.click("Pause");
    let curves = window.app().live.curves.curves().clone();
    window.choose(&["Previous page", "Pause", "Next page", "Hand in…"]);
    assert!(window.shows("You have not answered question 3."));
    window.choose(&["Choose a file…", "Cancel"]);
    let words = "=\"a\" \\nu\nu $T_c$ *é*";
    window.write_answer(3, words);
    window.click("Hand in…");
    window.type_into("Your name", "A. Student");
    let path = window.folder.path().join("a.ron");
    window.type_into("Path", path.to_str().unwrap());
    window.wait_for_text("Saved ");
    assert!(path.metadata().unwrap().len() < 20_000);

    let saved = Document::read(&path).unwrap();
    let mut teacher = Window::show(Harness::builder(), saved, tempfile::tempdir().unwrap());
    let sheet = teacher.app().lesson.as_ref().unwrap().worksheet();
    assert_eq!(sheet, window.app().lesson.as_ref().unwrap().worksheet());
    assert_eq!(teacher.answers(), ["0,85(1)", "\\tau falls", words]);
    assert!(sheet.student == "A. Student" && teacher.shows("2 of 2") && teacher.shows("Now up"));
    let points =
        |curves: &crate::curves::Curves| curves.all(Setting::Temperature, Quantity::Energy)[0].points.len();
    assert_eq!(points(teacher.app().live.curves.curves()), points(&curves));
    assert_eq!(teacher.app().live.curves.curves(), window.app().live.curves.curves());
    teacher.click("Previous page");
    assert!(teacher.paints("0,85(1)"));
    window.click("Finish lesson");
    assert!(window.app().lesson.is_none());
}

#[test]
fn typing_an_answer_fires_no_shortcut() {
    let mut window = Window::open(HOMEWORK);
    window.press(Key::F5);
    (0..5).for_each(|_| window.step());
    let state = |window: &Window| (window.app().session.view.clone(), window.app().session.all_settings());
    let before = state(&window);
    window.write_answer(1, "7, go\n3 w");
    window.press(Key::ArrowRight);
    window.press(Key::Escape);
    assert_eq!((window.answers()[0].as_str(), state(&window)), ("7, go3 w", before));
    assert!(window.app().is_presenting && window.shows("1 of 2") && window.shows("Type a number"));
}

#[test]
fn answers_are_not_lost_unasked() {
    let mut window = Window::open(HOMEWORK);
    window.click("It rises");
    window.choose(&[
        "Leave lesson",
        "Cancel",
        "Lessons",
        &format!("1  {}", lessons::BUILT_IN[0].title),
        "Cancel",
    ]);
    window
        .harness
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.step();
    assert!(
        window.harness.output().viewport_output[&ViewportId::ROOT]
            .commands
            .contains(&ViewportCommand::CancelClose)
    );
    window.step();
    window.click("Cancel");
    assert_eq!(window.answers(), ["", "It rises", ""]);

    let saved = Document::read(&window.save(&["Save with spins…"], "session.ron")).unwrap();
    assert_eq!(saved.worksheet.unwrap().lesson.steps[0].questions[1].student_answer, "It rises");
    window.choose(&["τ falls", "Leave lesson", "Lose the answers"]);
    assert!(window.app().lesson.is_none());
}

#[test]
fn a_crashed_window_gives_back_the_lesson_and_its_answers() {
    let root = tempfile::tempdir().unwrap();
    let mut window = Window::saving_in(root.path(), HOMEWORK);
    window.choose(&["It rises", "Next page"]);
    drop(window);
    let mut next = Window::saving_in(root.path(), "(size: 8)");
    next.wait_for_text("Restore it");
    next.click("Restore it");
    next.wait_for_text("2 of 2");
    assert!(next.answers() == ["", "It rises", ""] && next.app().has_unsaved_answers());
}

#[test]
fn a_lesson_hides_the_critical_temperature_until_it_is_left() {
    let mut window = Window::open(
        "(size: 8, hide_tc: true, view: (curves: true, tab: studies), steps: [(text: \"Look.\")])",
    );
    let signs = |window: &mut Window| {
        window.press(Key::F1);
        let in_glossary = window.shows("0.849");
        window.press(Key::Escape);
        let is_marked = window.painted().iter().any(|(text, _)| text == "Tc");
        window.point_at("Temperature");
        assert!(window.shows("the spins order") && !window.paints("0.849"));
        window.press(Key::C);
        [
            in_glossary,
            is_marked,
            window.shows("Studies"),
            window.app().session.settings().temperature == 0.849,
        ]
    };
    assert_eq!(window.app().session.view.tab, Tab::Live);
    assert_eq!(signs(&mut window), [false; 4]);
    window.click("Finish lesson");
    assert_eq!(signs(&mut window), [true; 4]);
}

#[test]
fn words_are_explained_from_f1_and_where_they_stand_and_links_are_followed() {
    let mut window = Window::open(HOMEWORK);
    let meaning = |quantity: Quantity| quantity.spec().meaning.replace('_', "");
    window.point_at("tMCS.");
    assert!(window.shows(&meaning(Quantity::SweepTime)));
    window.point_at("Magnetization");
    assert!(window.shows(&meaning(Quantity::Magnetization)) && !window.shows(&meaning(Quantity::SweepTime)));
    window.click("Link: this");
    assert!(window.shows("Copied: https://example.org/a_b"));

    window.press(Key::F1);
    for heading in [", OR", ", rbox", "SCO", ", U₄", ", τ", ", τm", ", τe", ", teff", ", tMCS", ", z"] {
        let mut labels = window.harness.query_all_by_label_contains(heading);
        assert!(labels.next().is_some(), "{heading}");
    }
    window.click("Keys and mouse");
    assert!(window.shows("Pause or play"));
}

#[test]
fn every_question_of_the_example_is_in_sight_in_both_views() {
    let mut window = Window::open(lessons::SOURCES.last().unwrap());
    window.click("Pause");
    for is_presenting in [false, true] {
        for page in 0..4 {
            let last = window.app().lesson.as_ref().unwrap().step().questions.last().unwrap();
            let hint = if last.kind() == AnswerKind::Number { "A number" } else { "A few words" };
            let words = last.choices.last().map_or(hint, String::as_str);
            let is_whole = |clipped: &egui::epaint::ClippedShape| {
                matches!(&clipped.shape, Shape::Text(text) if text.galley.text() == words
                    && clipped.clip_rect.contains_rect(text.visual_bounding_rect()))
            };
            assert!(window.harness.output().shapes.iter().any(is_whole), "{is_presenting}, {page}");
            window.click(if is_presenting { "Previous page" } else { "Next page" });
        }
        window.press(Key::F5);
        (0..5).for_each(|_| window.step());
    }
}

#[test]
fn the_fonts_have_every_symbol_of_tex() {
    let commands: String = tex::SYMBOLS.split(' ').step_by(2).map(|name| format!("\\{name} ")).collect();
    let lesson = format!("(size: 8, steps: [(heading: \"{commands}\", text: \"- {commands}\")])");
    let window = Window::open(lesson.leak());
    assert!(window.shows("α β γ") && !window.paints("\\") && !window.shows("fonts lack"));
}

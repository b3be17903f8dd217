//! The built-in lessons.

use egui::Key;
use egui_kittest::Harness;

use super::{Window, slow_motion::walk_through_move};
use crate::{
    app::live::lessons,
    files::{Document, Tab, prose},
};

#[test]
fn every_lesson_can_be_walked_to_its_end_and_back() {
    let mut window = Window::open("(size: 8)");
    for (number, source) in (1..).zip(lessons::SOURCES) {
        let lesson = Document::parse(Box::new(source.as_bytes())).unwrap();
        window.choose(&["Lessons", &format!("{number}  {}", lesson.title.replace('_', ""))]);
        assert!(!window.shows("fonts lack"));
        for (page, step) in lesson.steps.iter().enumerate() {
            window.catch_up();
            assert!(
                window.shows(&format!("{} of {}", page + 1, lesson.steps.len()))
                    && window.shows(&prose::plain(&step.heading).replace(['_', '^'], ""))
            );
            let lanes = lesson.lanes_of_step(page);
            assert_eq!(window.lanes().len(), lanes.len());
            for (lane, entry) in window.lanes().iter().zip(lanes) {
                assert_eq!(entry.settings.applied_to(lane.settings()).as_ref(), Ok(lane.settings()));
            }
            assert_eq!(window.app().session.is_ramping(), step.ramp.is_some());
            assert_eq!(window.app().live.curves.is_filling_in(), step.fill_in, "{}", step.heading);
            if step.slow_motion {
                walk_through_move(&mut window);
            }
            assert_eq!(window.app().session.view.tab == Tab::BoxSize, window.shows("All plots"));
            window.click("Next page");
        }
        window.click("Previous page");
        assert_eq!(window.app().lesson.as_ref().unwrap().page, lesson.steps.len() - 2);
        window.click("Next page");
        window.click("Finish lesson");
        assert!(window.app().lesson.is_none());
        window.press(Key::Escape);
    }
}

#[test]
fn a_lesson_in_scripts_that_the_fonts_lack_names_them() {
    let lesson = r#"(size: 8, title: "온도", steps: [
        (heading: "Größe, łańcuch", text: "температура ⟨m⟩ ≈ ξ → ∞"),
        (heading: "温度が下がる", text: "دما پایین می\u{200c}آید. तापमान ⨌"),
    ])"#;
    let builder = Harness::builder().allow_missing_glyphs();
    let window = Window::open_with(builder, lesson, tempfile::tempdir().unwrap());
    let notice = window.text_with("fonts lack");
    assert!(notice.ends_with(": Arabic, Devanagari, Han, Hangul, Hiragana, U+2A0C."), "{notice}");
}

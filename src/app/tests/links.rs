//! Copying and following links.

use egui::{Event, Key, OutputCommand};

use super::{Window, homework::HOMEWORK};
use crate::{
    app::{frame::preferences::Preferences, live::lessons},
    files::link::{self, Link},
};

const SITE: &str = "https://example.org/lab/";

impl Window {
    /// As in a browser, which knows its site.
    pub(super) fn on_site(document: &'static str) -> Self {
        let mut window = Self::open(document);
        window.harness.state_mut().own_site = Some(format!("{SITE}#size=5"));
        window
    }

    pub(super) fn go_to(&mut self, address: &str) {
        let ctx = self.harness.ctx.clone();
        self.harness.state_mut().open_address(&ctx, address);
        self.catch_up();
    }

    /// Presses the key, closes the dialog, and returns what was copied.
    fn copy_link(&mut self) -> String {
        let down = Event::Key {
            key: Key::Q,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Default::default(),
        };
        self.harness.event(down);
        self.step();
        let [OutputCommand::CopyText(address)] = self.harness.output().platform_output.commands.as_slice()
        else {
            panic!("nothing was copied")
        };
        let address = address.clone();
        (0..3).for_each(|_| self.step());
        address
    }
}

#[test]
fn the_desktop_asks_once_for_its_site_and_shows_a_code_for_a_hall() {
    let mut window = Window::open("(size: 8, seed: 3)");
    window.choose(&["File", "Copy link"]);
    window.type_into("Site", "my site");
    assert!(window.shows("must begin with https://"));
    window.type_into("Site", &format!(" {SITE}#size=5"));
    window.step();
    assert!(window.shows(&format!("{SITE}#size=8&seed=3")) && window.rect_of("QR code").height() > 650.0);
    window.click("Done");
    assert_eq!(window.copy_link(), format!("{SITE}#size=8&seed=3"));
    assert_eq!(Preferences::load(Some(window.folder.path().join("window.ron"))).site.unwrap(), SITE);
    window.click("Another site…");
    window.type_into("Site", "http://localhost:8000");
    assert!(window.shows("http://localhost:8000#size=8"));
}

#[test]
fn a_race_and_its_view_reopen_from_the_menu_and_from_a_paste() {
    let mut teacher =
        Window::on_site("(size: 8, lanes: [(), (algorithm: sco, box_radius: 2)], view: (zoom: 1.5))");
    let address = teacher.copy_link();
    assert!(address.starts_with(&format!("{SITE}#doc=1.")) && !teacher.shows("Another site"));
    let state = |window: &Window| (window.app().session.all_settings(), window.app().session.view.clone());

    let mut student = Window::open("(size: 6)");
    student.choose(&["File", "Open a link…"]);
    student.type_into("Link", &address[..address.len() - 9]);
    assert!(student.shows("damaged or cut short") && student.app().session.settings().size == 6);
    student.type_into("Link", &address);
    assert_eq!(state(&student), state(&teacher));
    student.harness.event(Event::Paste(format!("{SITE}#size=12&embed=1\n")));
    student.catch_up();
    assert!(
        student.lanes().len() == 1 && student.app().session.settings().size == 12 && student.shows("File")
    );
}

#[test]
fn a_link_to_a_lesson_carries_no_answers_and_loses_none_unasked() {
    let mut window = Window::on_site(HOMEWORK);
    window.choose(&["It rises", "Next page"]);
    let address = window.copy_link();
    window.choose(&["Done", "Previous page"]);
    let mut student = Window::on_site("(size: 6)");
    student.go_to(&address);
    assert!(student.shows("2 of 2") && student.shows("Now up") && student.answers() == ["", "", ""]);

    window.go_to(&address);
    assert!(window.shows("2 of 2") && !window.shows("not saved"));
    window.go_to("#doc=1.broken");
    window.go_to("#size=12");
    window.click("Cancel");
    window.choose(&["File", "Open a link…"]);
    window.type_into("Link", "#size=12");
    assert_eq!(window.answers(), ["", "It rises", ""]);
    window.step();
    window.click("Lose the answers");
    assert!(window.app().lesson.is_none() && window.app().session.settings().size == 12);
}

#[test]
fn built_in_lessons_go_by_name_and_any_of_them_fits_a_link_whole() {
    let mut window = Window::on_site("(size: 6)");
    window.go_to("#lesson=critical-slowing-down&page=3");
    assert!(window.shows("3 of 8") && window.app().session.settings().temperature == 0.849);
    assert_eq!(window.copy_link(), format!("{SITE}#lesson=critical-slowing-down&page=3"));
    for (name, lesson) in lessons::by_name() {
        let address = format!("#{}", link::to_lesson(lesson, 0, &[]).unwrap());
        assert_eq!(&Link::read(&address, &[]).unwrap().unwrap().document, lesson, "{name}");
    }
}

#[test]
fn a_lesson_that_is_too_long_for_a_code_says_so() {
    let text: String = (0..2_000_u64).map(|n| format!("{} ", n.pow(5) % 99_991)).collect();
    let mut window = Window::on_site(format!("(size: 6, steps: [(text: \"{text}\")])").leak());
    assert!(window.copy_link().len() > 3_000 && window.shows("too long for a QR code"));
}

#[test]
fn embedding_keeps_the_state_and_a_damaged_link_gives_the_default_one() {
    let mut window = Window::on_site("(size: 6)");
    window.go_to("#embed=1");
    assert!(!window.shows("Lessons") && window.app().session.settings().size == 6);
    window.go_to("#algorithm=<b>&size=8");
    assert!(
        window.shows("Lessons") && window.shows("not \"<b>\"") && window.app().session.settings().size == 32
    );
}

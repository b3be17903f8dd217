//! What a window leaves behind, and what the next one offers. Dropping a window stands for a crash.

use std::{
    fs,
    path::{Path, PathBuf},
};

use egui::{ViewportEvent, ViewportId};
use egui_kittest::Harness;

use super::Window;
use crate::{engine::Setting, files::Document};

const OFFER: &str = "did not close properly";

fn sessions_in(root: &Path) -> Vec<PathBuf> {
    let folders = root.read_dir().unwrap().map(|entry| entry.unwrap().path());
    folders.map(|folder| folder.join("session.ron")).filter(|file| file.exists()).collect()
}

impl Window {
    pub(super) fn saving_in(root: &Path, document: &'static str) -> Self {
        let document = Document::parse(Box::new(document.as_bytes())).unwrap();
        Self::launch(Harness::builder(), document, tempfile::tempdir().unwrap(), Some(root.to_owned()))
    }

    /// A window looks for an offer before its first save.
    fn wait_for_sessions(&mut self, root: &Path, count: usize) {
        self.wait("the sessions on the disk", |_| sessions_in(root).len() == count);
        self.step();
    }

    fn quit(mut self) {
        let viewport = self.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.events.push(ViewportEvent::Close);
        self.step();
        eframe::App::on_exit(self.harness.state_mut());
    }
}

#[test]
fn the_curves_spins_and_last_settings_of_a_crashed_window_are_restored() {
    let root = tempfile::tempdir().unwrap();
    let mut window = Window::saving_in(root.path(), "(size: 8, seed: 1, temperature: 1.5)");
    let has_curves = |file: &PathBuf| !Document::read(file).unwrap().curves.is_empty();
    window.wait("curves on the disk", |_| sessions_in(root.path()).iter().any(has_curves));
    window.click("Pause");
    let (curves, spins) = (window.app().live.curves.curves().clone(), window.frame(0).spins.clone());
    // No frame follows this, so only a last save can hold it.
    window.harness.state_mut().session.set_number(Setting::Temperature, 2.5);
    drop(window);

    let mut next = Window::saving_in(root.path(), "(size: 12)");
    next.wait_for_text(OFFER);
    next.click("Restore it");
    next.wait("the session", |window| window.lanes()[0].settings().size == 8);
    next.catch_up();
    assert_eq!((next.app().live.curves.curves(), &next.frame(0).spins), (&curves, &spins));
    assert_eq!(next.frame(0).settings.temperature, 2.5);
    assert!(!next.shows(OFFER) && next.app().preferences.recent.is_empty());
    next.quit();
    assert_eq!(root.path().read_dir().unwrap().count(), 0);
}

#[test]
fn open_windows_leave_each_other_alone_and_an_offer_stands_until_it_is_answered() {
    let root = tempfile::tempdir().unwrap();
    let open = |sessions| {
        let mut window = Window::saving_in(root.path(), "(size: 8)");
        window.wait_for_sessions(root.path(), sessions);
        window
    };
    let (first, second) = (open(1), open(2));
    assert!(!first.shows(OFFER) && !second.shows(OFFER));
    second.quit();
    assert_eq!(sessions_in(root.path()).len(), 1);
    drop(first);

    let (offering, beside) = (open(2), open(3));
    assert!(offering.shows(OFFER) && !beside.shows(OFFER));
    offering.quit();
    beside.quit();
    let mut last = open(2);
    last.click("Discard it");
    assert!(!last.shows(OFFER));
    last.quit();
    assert_eq!(root.path().read_dir().unwrap().count(), 0);
}

#[test]
fn abandoned_sessions_are_few_and_one_that_cannot_be_read_is_kept() {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir(root.path().join("empty")).unwrap();
    for number in 0..12 {
        let folder = root.path().join(number.to_string());
        fs::create_dir(&folder).unwrap();
        fs::write(folder.join("session.ron"), "(format: 99)").unwrap();
    }
    let mut window = Window::saving_in(root.path(), "(size: 8)");
    window.wait_for_text(OFFER);
    window.click("Restore it");
    window.wait_for_text("The session cannot be restored");
    window.quit();
    assert_eq!(root.path().read_dir().unwrap().count(), 8);
}

#[test]
fn a_window_that_cannot_save_says_so() {
    let file = tempfile::NamedTempFile::new().unwrap();
    Window::saving_in(file.path(), "(size: 8)").wait_for_text("cannot be kept against a crash");
}

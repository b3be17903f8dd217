//! Saving, opening and exporting from the window.

use std::{
    fs,
    path::PathBuf,
    time::{Duration, Instant},
};

use egui_kittest::Harness;

use super::{PATIENCE, Window};
use crate::{
    Algorithm,
    app::frame::preferences::{Preferences, ThemeChoice},
    engine::Draft,
    files::{self, Document, Setup},
};

impl Window {
    /// Goes through the File menu and the dialog, and returns the path.
    fn use_file(&mut self, items: &[&str], name: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        self.click("File");
        self.choose(items);
        self.type_into("Path", path.to_str().unwrap());
        path
    }

    fn use_desktop_dialog(&mut self, items: &[&str], answer: PathBuf) {
        self.click("File");
        self.choose(items);
        self.harness.state_mut().dialogs.answer_natively(answer);
        (0..3).for_each(|_| self.step());
    }

    pub(super) fn save(&mut self, items: &[&str], name: &str) -> PathBuf {
        let path = self.use_file(items, name);
        self.wait_for_text(&format!("Saved {}", path.display()));
        path
    }

    fn drop_file(&mut self, name: &str, contents: &[u8]) {
        #[derive(Debug)]
        struct Dropped(PathBuf);

        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &std::path::Path {
                &self.0
            }

            fn bytes(&self) -> Result<Vec<u8>, String> {
                fs::read(&self.0).map_err(|error| error.to_string())
            }
        }

        let path = self.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        self.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
        self.step();
    }
}

#[test]
fn a_saved_session_opens_whole_here_and_on_the_command_line() {
    let mut window = Window::open(
        "(size: 8, temperature: 1.1, lanes: [(), (algorithm: tomita, box_radius: 2)], view: (vortices: true, zoom: 1.5))",
    );
    window.wait("some sweeps", |window| window.frame(1).time.sweeps > 500.0);
    window.click("Pause");
    window.catch_up();
    let state = |window: &Window| {
        let lanes = [0, 1]
            .map(|lane| window.frame(lane))
            .map(|frame| (frame.settings.clone(), frame.spins.clone(), frame.time));
        (lanes, window.app().session.view.clone())
    };
    let before = state(&window);
    let path = window.save(&["Save with spins…"], "session.ron");
    let light = window.save(&["Save settings only…"], "light.ron");
    assert!(Document::read(&light).unwrap().lanes.iter().all(|lane| lane.spins.is_none()));

    window.choose(&["Remove", "Ordered", "File", "Open recent", "session.ron"]);
    window.wait("both lanes", |window| window.lanes().len() == 2);
    window.catch_up();
    assert_eq!(state(&window), before);
    let run = Setup::of_document(Document::read(&path).unwrap(), &Draft::default())
        .unwrap()
        .remove(0)
        .start(0, 0)
        .unwrap();
    assert_eq!((run.simulation.spins(), run.simulation.position()), (&before.0[0].1, before.0[0].2.sweeps));
}

#[test]
fn dropped_files_open_and_bad_ones_leave_the_simulation_alone() {
    let mut window = Window::open("(size: 8, seed: 1, view: (paused: true))");
    let id = window.frame(0).id;
    window.drop_file("typo.ron", b"(\n  size: 16,\n  temprature: 1,\n)");
    window.wait_for_text("typo.ron, line 3: unknown field `temprature`; did you mean `temperature`?");
    window.drop_file("short.csv", b"x,y,angle\n0,0,1\n3,3,1\n");
    window.wait_for_text("short.csv: site (1, 0) is missing");
    let checkpoint = include_str!("../../../tests/fixtures/checkpoint-1.ron");
    window.drop_file("mixed.ron", checkpoint.replace(" y: 0,", " y: 9,").as_bytes());
    window.wait_for_text("a sweep cannot stop at site (0, 9)");
    assert_eq!(window.frame(0).id, id);

    window.drop_file("spins.ovf", include_bytes!("../../../tests/fixtures/spins-1.ovf"));
    window.wait("the imported spins", |window| {
        window.lanes()[0].frame().is_some_and(|frame| frame.settings.size == 5)
    });
    assert_eq!(
        window.frame(0).spins,
        files::SpinFile::read("tests/fixtures/spins-1.ovf".as_ref()).unwrap().found.spins
    );
    window.drop_file("run.ron", checkpoint.as_bytes());
    window.wait("the checkpoint", |window| {
        window.lanes()[0].frame().is_some_and(|frame| frame.settings.algorithm == Algorithm::Sco)
    });
    assert!(window.frame(0).time.sweeps >= 330.0);
}

#[test]
fn a_released_session_and_a_released_lesson_open_whole() {
    let path = std::path::Path::new("tests/fixtures/session-1.ron");
    let saved = Document::read(path).unwrap();
    let mut window = Window::show(Harness::builder(), saved.clone(), tempfile::tempdir().unwrap());
    assert_eq!(Some(&window.app().session.view), saved.view.as_ref());
    assert!(
        window.lanes().len() == saved.lanes.len()
            && window.shows("Plot: Autocorrelation")
            && !window.shows("Fill in")
    );
    for (lane, entry) in window.lanes().iter().zip(&saved.lanes) {
        assert_eq!(Draft::from(lane.settings()), entry.settings);
    }

    window.drop_file("lesson.ron", include_bytes!("../../../tests/fixtures/lesson-1.ron"));
    window.wait_for_text("A quench: hot");
    window.click("Next page");
    assert!(
        window.lanes().len() == 2 && window.lanes().iter().all(|lane| lane.settings().temperature == 0.3)
    );
}

#[test]
fn every_export_is_written_and_records_its_seed() {
    let mut window = Window::open("(size: 8, seed: 4242)");
    let sizes = &mut window.harness.state_mut().dialogs.sizes;
    sizes.picture_width = 300;
    sizes.movie_width = 100;
    sizes.movie_frames = 5;
    let exports: [(&[&str], &str); 5] = [
        (&["Export picture…", "Choose a file…"], "a.png"),
        (&["Export movie…", "Choose a file…"], "a.gif"),
        (&["Export spins as OVF…"], "a.ovf"),
        (&["Export plot", "Energy", "Save as SVG…"], "a.svg"),
        (&["Export plot", "Acceptance", "Save as CSV…"], "a.csv"),
    ];
    for (items, name) in exports {
        let bytes = fs::read(window.save(items, name)).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains("--seed 4242"), "{name}");
    }
    let mut movie = gif::Decoder::new(fs::File::open(window.folder.path().join("a.gif")).unwrap()).unwrap();
    assert_eq!(
        std::iter::from_fn(|| movie.read_next_frame().unwrap().map(|frame| frame.width)).collect::<Vec<_>>(),
        [100; 5]
    );

    window.use_file(&["Export spins as CSV…"], "nowhere/a.csv");
    window.wait_for_text("its folder does not exist");
    window.choose(&["File", "Copy as command"]);
    assert!(
        window.shows(
            "dipolab run --algorithm clock --size 8 --temperature 0.849 --box-radius 11 --or-ratio 10"
        )
    );
}

#[test]
fn no_file_is_replaced_unasked_when_its_extension_is_added() {
    let mut window = Window::open("(size: 8)");
    window.harness.state_mut().dialogs.sizes.movie_frames = 2;
    let writers: [(&[&str], &str); 8] = [
        (&["Save with spins…"], "a.ron"),
        (&["Save settings only…"], "b.ron"),
        (&["Export picture…", "Choose a file…"], "c.png"),
        (&["Export movie…", "Choose a file…"], "d.gif"),
        (&["Export spins as CSV…"], "e.csv"),
        (&["Export spins as OVF…"], "f.ovf"),
        (&["Export plot", "Energy", "Save as SVG…"], "g.svg"),
        (&["Export plot", "Energy", "Save as CSV…"], "h.csv"),
    ];
    for (items, name) in writers {
        let path = window.folder.path().join(name);
        let question = format!("{} already exists", path.display());
        fs::write(&path, "earlier work").unwrap();
        window.use_file(items, &name[..1]);
        assert!(window.shows(&question), "{name}");
        window.click("Cancel");

        window.use_desktop_dialog(items, path.with_extension(""));
        assert!(window.shows(&question), "{name}");
        assert_eq!(fs::read(&path).unwrap(), b"earlier work");
        window.click("Replace file");
        window.wait_for_text(&format!("Saved {}", path.display()));
        assert_ne!(fs::read(&path).unwrap(), b"earlier work");
    }

    // About a whole name, the desktop has asked already.
    window.use_desktop_dialog(&["Save with spins…"], window.folder.path().join("a.ron"));
    assert!(!window.app().dialogs.is_open());
}

#[test]
fn a_movie_goes_on_while_the_window_is_minimised() {
    let mut window = Window::open("(size: 8)");
    let sizes = &mut window.harness.state_mut().dialogs.sizes;
    (sizes.movie_width, sizes.movie_frames) = (100, 30);
    let path = window.use_file(&["Export movie…", "Choose a file…"], "a.gif");
    let (ctx, deadline) = (window.harness.ctx.clone(), Instant::now() + PATIENCE);
    // A hidden window draws nothing, and eframe calls only this.
    while !path.exists() {
        assert!(Instant::now() < deadline, "the movie has stopped");
        window.pass(Duration::from_millis(20));
        eframe::App::logic(window.harness.state_mut(), &ctx, &mut eframe::Frame::_new_kittest());
        std::thread::sleep(Duration::from_millis(4));
    }
    let mut movie = gif::Decoder::new(fs::File::open(path).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| movie.read_next_frame().unwrap().map(drop)).count(), 30);
}

#[test]
fn the_theme_and_the_size_are_remembered() {
    let mut window = Window::open("(size: 8)");
    window.choose(&["View", "Light theme", "View", "Colour-blind-safe colours"]);
    window.harness.set_size(egui::vec2(1200.0, 700.0));
    let file = window.folder.path().join("window.ron");
    window.wait("the size saved", |_| Preferences::load(Some(file.clone())).size == (1200.0, 700.0));
    let again = Window::open_with(Harness::builder(), "(size: 8, view: (cloud: true))", window.folder);
    assert_eq!(again.app().session.view.palette, files::Palette::ColourBlind);
    assert_eq!(again.app().preferences.theme, ThemeChoice::Light);

    let released = Preferences::load(Some("tests/fixtures/window-1.ron".into()));
    assert_eq!(
        (released.size, released.theme, released.palette, released.recent),
        ((1600.0, 900.0), ThemeChoice::Dark, files::Palette::ColourBlind, vec!["lectures/week-3.ron".into()])
    );
    fs::write(&file, "(format: 99)").unwrap();
    Preferences::load(Some(file.clone())).save();
    assert_eq!(fs::read_to_string(&file).unwrap(), "(format: 99)");
}

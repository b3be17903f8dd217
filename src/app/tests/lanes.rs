//! Several lanes at once.

use egui::Key;
use egui_kittest::kittest::Queryable;
use rand::{RngExt, SeedableRng, seq::IndexedRandom};

use super::Window;
use crate::{
    Algorithm,
    engine::Setting,
    files::{Tab, TimeAxis},
    random::Generator,
    support::named::Named,
    views::{Brush, Stroke},
};

#[test]
fn added_lanes_start_from_the_same_spins_and_share_temperature_until_unlinked() {
    let mut window = Window::open("(size: 8, seed: 1)");
    window.wait("some sweeps", |window| window.frame(0).time.sweeps > 100.0);
    window.click("Pause");
    window.catch_up();
    let spins = window.frame(0).spins.clone();
    ["Metropolis", "SCO", "Heat bath"]
        .into_iter()
        .for_each(|algorithm| window.choose(&["Compare with…", algorithm]));
    window.catch_up();
    assert!((0..4).all(|lane| window.frame(lane).spins == spins && window.frame(lane).time.sweeps == 0.0));

    let temperatures =
        |window: &Window| window.lanes().iter().map(|lane| lane.settings().temperature).collect::<Vec<_>>();
    window.type_into("Temperature value", "2");
    window.choose(&["Same T", "Same L", "Lane B"]);
    window.type_into("Temperature value", "3");
    window.type_into("Size value", "12");
    assert_eq!(temperatures(&window), [2.0, 3.0, 2.0, 2.0]);
    window.catch_up();
    assert_eq!([0, 1, 2].map(|lane| window.frame(lane).spins.geometry().size()), [8, 12, 8]);
    assert!(window.shows("different systems"));
    window.choose(&["Same T", "Remove"]);
    assert_eq!(temperatures(&window), [3.0; 3]);
    assert_eq!(window.lanes()[1].settings().algorithm, Algorithm::Sco);
}

#[test]
fn four_lanes_stay_level_however_few_the_cores() {
    let mut window = Window::open(
        "(size: 32, lanes: [(algorithm: sco, box_radius: 0), (algorithm: heat-bath), (algorithm: metropolis), (algorithm: clock)])",
    );
    let spread = |window: &mut Window, axis: TimeAxis, enough: f64| {
        window.wait("the race", |window| {
            window
                .lanes()
                .iter()
                .any(|lane| lane.frame().is_some_and(|frame| frame.time.along(axis) > enough))
        });
        window.click("Pause");
        window.catch_up();
        let times = [0, 1, 2, 3].map(|lane| window.frame(lane).time.along(axis));
        times.into_iter().fold(0.0, f64::max) / times.into_iter().fold(f64::INFINITY, f64::min)
    };
    assert!(spread(&mut window, TimeAxis::CpuTime, 0.5) < 1.15);

    window.choose(&["sweeps", "by CPU time", "Play"]);
    assert!(spread(&mut window, TimeAxis::Sweeps, 1_500.0) < 1.15);
}

#[test]
fn the_scoreboard_names_a_winner_once_every_lane_has_enough_data() {
    let mut window = Window::open(
        "(size: 6, seed: 1, temperature: 1.2, lanes: [(box_radius: 0), (algorithm: heat-bath, or_ratio: 1)], view: (paused: true))",
    );
    assert!(window.shows("No winner yet"));
    window.click("Play");
    window.wait_for_text("The winner is B");
    let speed_ups = window.harness.get_all_by_label_contains(")×").count();
    assert!(speed_ups == 1 && window.shows("1×"));
}

#[test]
fn a_storm_of_changes_strokes_and_rewinds_leaves_no_panic_no_stale_frame_and_no_thread() {
    let mut window = Window::open("(size: 8, seed: 1)");
    let threads = window.app().session.threads.clone();
    let mut random = Generator::seed_from_u64(1);
    let algorithms: Vec<_> = Algorithm::all().map(Algorithm::title).collect();
    let keys = [
        Key::Space,
        Key::S,
        Key::H,
        Key::O,
        Key::V,
        Key::A,
        Key::M,
        Key::K,
        Key::L,
        Key::Plus,
        Key::Minus,
        Key::Num1,
        Key::Num3,
        Key::OpenBracket,
        Key::ArrowUp,
        Key::Escape,
        Key::G,
        Key::F,
        Key::R,
        Key::W,
        Key::T,
        Key::N,
        Key::B,
        Key::B,
    ];
    let fields = [
        ("Size value", &["4", "5", "17", "32", "48", "0"][..]),
        ("Temperature value", &["0.01", "0.849", "100", "x"]),
        ("Box radius value", &["0", "1", "3", "1000"]),
        ("OR ratio value", &["0", "1", "1000"]),
    ];
    for _ in 0..1_000 {
        let (lanes, algorithm) = (window.lanes().len(), *algorithms.choose(&mut random).unwrap());
        match random.random_range(0..18) {
            0 | 1 if lanes < 4 => window.choose(&["Compare with…", algorithm]),
            2 if lanes > 1 => window.click("Remove"),
            3 => window.choose(&["Algorithm list", algorithm]),
            4 if lanes > 1 => {
                window.click(["Same T", "Same L", "sweeps", "CPU time"].choose(&mut random).unwrap())
            }
            5..=7 => {
                let (field, values) = fields.choose(&mut random).unwrap();
                let settings = window.app().session.settings();
                let is_enabled = (*field != "Box radius value" || settings.algorithm.has_box())
                    && (*field != "OR ratio value" || settings.can_overrelax());
                let value = values.choose(&mut random).unwrap();
                if is_enabled { window.type_into(field, value) } else { window.press(Key::Num2) }
            }
            8 => window
                .click_at(egui::pos2(random.random_range(300.0..900.0), random.random_range(100.0..500.0))),
            12 => {
                let session = &mut window.harness.state_mut().session;
                let changes = [
                    (Setting::Lattice, &["triangular", "square", "honeycomb", "kagome"][..]),
                    (Setting::Shape, &["periodic", "cell", "disc"]),
                    (Setting::Vacancies, &["0", "0", "0.3", "0.9"]),
                ];
                let (setting, values) = changes.choose(&mut random).unwrap();
                session.set_text(*setting, values.choose(&mut random).unwrap()).unwrap();
                session.refusals.clear();
            }
            9 | 10 => {
                let session = &mut window.harness.state_mut().session;
                session.view.brush = *Brush::VALUES.choose(&mut random).unwrap();
                session.view.brush_radius = random.random_range(Stroke::RADII);
                session.view.painting = true;
                let mut place =
                    || egui::pos2(random.random_range(280.0..900.0), random.random_range(110.0..480.0));
                window.drag_through([place(), place(), place()], |_| {});
            }
            11 => {
                // Along the plot of m, or across the curves.
                let end = egui::pos2(random.random_range(1_000.0..1_360.0), 330.0);
                window.drag(egui::pos2(1_200.0, 330.0), end);
                let button = *["Replay", "Carry on", "Present", "Undo"].choose(&mut random).unwrap();
                if window.harness.query_by_label(button).is_some() {
                    window.click(button);
                }
            }
            _ => window.press(*keys.choose(&mut random).unwrap()),
        }
        for lane in window.lanes() {
            assert_eq!(lane.failure(), None);
            assert!(lane.picture().is_none_or(|frame| frame.spins.geometry().size() == lane.settings().size));
        }
    }
    let app = window.harness.state_mut();
    app.live.curves.clear(&mut app.session);
    window.catch_up();
    assert_eq!(window.app().session.view.tab, Tab::Live);
    assert!(window.lanes().iter().all(|lane| lane.frame().unwrap().settings == *lane.settings()));
    // One handle is ours, one the session's, and one each lane's.
    window.wait("removed lanes end", |window| threads.handles() == 2 + window.lanes().len());
    drop(window);
    threads.step_unthreaded();
    assert_eq!(threads.handles(), 1, "a lane outlived the window");
}

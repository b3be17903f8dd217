//! Curves against a setting: their points, Fill in, ramps, and files.

use std::fs;

use egui::{Key, vec2};
use egui_kittest::Harness;

use super::Window;
use crate::{
    Algorithm, Simulation,
    curves::VisitCurve,
    engine::{KNOWN_TAUS, Quantity, Setting},
    figure::{Point, Style},
    files::Document,
    live::spare_cores,
    platform::all_cores,
};

impl Window {
    pub(super) fn curves(&self, quantity: Quantity) -> Vec<VisitCurve> {
        self.app().live.curves.curves().all(self.app().session.view.against, quantity)
    }

    /// Of the first curve in a plot.
    pub(super) fn points(&self, title: &str) -> Vec<Point> {
        self.figure(title).series[0].points.clone()
    }

    #[track_caller]
    fn wait_for_firm_point(&mut self, x: f64) {
        self.wait("a firm point", |window| {
            let lane = window.lanes()[0].current_frame();
            lane.is_some_and(|frame| frame.watch.results.is_firm)
                && window
                    .curves(Quantity::Energy)
                    .iter()
                    .any(|curve| curve.point_at(x).is_some_and(|point| point.is_firm_in(Quantity::Energy)))
        });
    }

    fn fill_in(&mut self) {
        self.click("Fill in");
        self.wait("the curves filled in", |window| window.app().live.curves.is_sharpening());
    }
}

/// The error of m that a firm point has at most: √(2τ·var/n), where var(m) = χ·T/N.
fn expected_error(susceptibility: f64, temperature: f64, size: f64) -> f64 {
    (2.0 / KNOWN_TAUS * susceptibility * temperature).sqrt() / size
}

#[test]
fn a_resting_lane_leaves_a_point_that_turns_solid_and_grows_on_a_return() {
    let mut window =
        Window::open("(size: 8, seed: 1, algorithm: heat-bath, or_ratio: 1, view: (paused: true))");
    window.click("Against T");
    while window.points("Magnetization").is_empty() {
        window.do_sweeps(60);
    }
    let rough = window.points("Magnetization")[0];
    assert!(rough.x == 0.849 && rough.doubtful && rough.spread.is_some());
    assert!(window.shows("Hollow points") && window.points("Autocorrelation time of m").is_empty());

    window.click("Play");
    window.wait_for_firm_point(0.849);
    window.type_into("Temperature value", "1.4");
    window.wait_for_firm_point(1.4);
    let points = window.points("Magnetization");
    // From tests/reference/equilibrium.csv.
    assert!(points.len() == 2 && !points[0].doubtful);
    assert!((points[0].y - 0.729_018).abs() < 4.0 * expected_error(1.4627, 0.849, 8.0));

    let first = window.curves(Quantity::Energy)[0].points[0].1.sweeps();
    window.type_into("Temperature value", "0.849");
    window.wait_for_firm_point(0.849);
    window.click("Pause");
    let both_visits = first + window.frame(0).watch.results.sweeps as f64;
    assert_eq!(window.curves(Quantity::Energy)[0].points[0].1.sweeps(), both_visits);
    assert_eq!(window.points("Magnetization").len(), 2);

    window.click("Clear");
    assert!(window.figure("Magnetization").is_empty());
}

#[test]
fn sizes_and_algorithms_get_their_own_curves_against_the_slider_last_moved() {
    let mut window = Window::open("(size: 6, seed: 1, temperature: 1.4, or_ratio: 1, view: (curves: true))");
    window.wait_for_firm_point(1.4);
    window.choose(&["Algorithm list", "Heat bath"]);
    window.wait_for_firm_point(1.4);
    window.type_into("Size value", "8");
    window.wait_for_firm_point(1.4);
    let names = |window: &Window, title| {
        window.figure(title).series.into_iter().map(|series| series.name).collect::<Vec<_>>()
    };
    assert_eq!(names(&window, "Magnetization"), ["L 6", "L 8"]);
    assert_eq!(
        names(&window, "Autocorrelation time of m"),
        ["Clock · L 6", "Heat bath · L 6", "Heat bath · L 8"]
    );

    window.press(Key::Period);
    assert!(window.shows("Against OR") && window.figure("Magnetization").x.label == "OR ratio");
    window.choose(&["Setting along the curves", "Size", "Upper quantity", "Binder cumulant"]);
    window.press(Key::Comma);
    assert_eq!(window.points("Binder cumulant").iter().map(|point| point.x).collect::<Vec<_>>(), [6.0, 8.0]);
}

#[test]
fn the_dot_rides_along_during_a_drag() {
    let mut window = Window::open("(size: 8, seed: 1, view: (curves: true))");
    let rail = window.rect_of("Temperature slider");
    let mut places = Vec::new();
    window.drag_through((1..5).map(|step| rail.center() + vec2(15.0 * step as f32, 0.0)), |window| {
        let cursor = window.figure("Magnetization").cursors[0];
        assert!(cursor.x == window.lanes()[0].settings().temperature && cursor.y.is_some());
        places.push(cursor.x);
    });
    assert!(places.is_sorted_by(|a, b| a < b), "{places:?}");
}

#[test]
fn fill_in_gives_twenty_firm_temperatures_goes_on_sharpening_them_and_leaves_the_chain_alone() {
    let mut window = Window::open(
        "(size: 16, seed: 1, view: (curves: true, lower_curve: binder, smaller_sizes: false, speed_limit: 200))",
    );
    window.fill_in();
    for quantity in [Quantity::Magnetization, Quantity::Susceptibility, Quantity::Binder] {
        let points = window.curves(quantity).remove(0).points;
        assert!(points.iter().filter(|point| point.1.is_firm_in(quantity)).count() >= 20);
    }
    let curve = window.curves(Quantity::Magnetization).remove(0);
    assert!(
        curve.points.iter().filter(|point| (0.8..=1.1).contains(&point.0)).count() >= 10,
        "finer near the peak"
    );
    assert!(
        curve
            .runs()
            .map(|visit| &visit.settings)
            .filter(|source| source.algorithm == Algorithm::Sublattice)
            .count()
            >= 20
    );
    assert!(window.curves(Quantity::Tau).iter().all(|curve| curve.points.len() <= 1));
    // From tests/reference/equilibrium.csv.
    for (temperature, m, susceptibility) in [(0.6, 0.862_780, 0.3471), (1.0, 0.344_997, 6.07)] {
        let found = curve.value_at(temperature, Quantity::Magnetization).unwrap();
        assert!((found - m).abs() < 4.0 * expected_error(susceptibility, temperature, 16.0), "{found}");
    }

    while !window.one_sweep().is_multiple_of(11) {}
    let mut alone = Simulation::new(window.frame(0).settings.clone()).unwrap();
    alone.warm_up(window.frame(0).time.sweeps as u64);
    assert_eq!(*alone.spins(), window.frame(0).spins);

    let worst = |window: &Window| {
        let points = window.curves(Quantity::Magnetization).remove(0).points;
        points
            .iter()
            .filter(|point| point.0 != 0.849)
            .filter_map(|point| point.1.of(Quantity::Magnetization).error)
            .fold(0.0, f64::max)
    };
    let before = worst(&window);
    window.wait_long("a smaller error", |window| worst(window) < 0.75 * before);
    assert!(window.app().live.curves.is_filling_in());

    // Out of sight it rests, and started again it finds nothing missing.
    window.press(Key::G);
    window.pass(std::time::Duration::from_millis(50));
    assert!(!window.pass(std::time::Duration::from_millis(500)));
    window.press(Key::F);
    assert!(window.app().live.curves.is_sharpening());
}

#[test]
fn fill_in_turns_to_a_new_size_and_stops_only_when_asked_again() {
    let mut window = Window::open("(size: 128, seed: 1, view: (paused: true, smaller_sizes: false))");
    window.press(Key::F);
    window.type_into("Size value", "96");
    window.press(Key::F);
    assert!(window.app().live.curves.is_filling_in());
    window.wait("a point at L = 96", |window| {
        window.curves(Quantity::Energy).iter().any(|curve| curve.settings.size == 96)
    });
    window.press(Key::F);
    assert!(!window.app().live.curves.is_filling_in());
}

#[test]
fn a_lane_has_all_cores_only_with_no_race_and_no_fill_in() {
    let has_all_cores = |window: &mut Window| window.app().session.pace(8).has_all_cores;
    assert!(!has_all_cores(&mut Window::open("(size: 8, seed: 1, lanes: [(), ()], view: (paused: true))")));
    let mut window = Window::open("(size: 8, seed: 1, view: (curves: true, paused: true))");
    assert!(has_all_cores(&mut window));
    window.click("Fill in");
    window.wait("Fill in take the cores", |window| !window.app().session.pace(8).has_all_cores);
}

#[test]
fn fill_in_leaves_a_race_its_cores() {
    let mut window = Window::open(
        "(size: 8, seed: 1, lanes: [(), (), (), ()], view: (curves: true, lower_curve: energy, speed_limit: 100))",
    );
    window.click("Fill in");
    window.wait("the race go on", |window| window.frame(0).time.sweeps > 50.0);
    let must_wait = spare_cores(all_cores(), 4, 4) == 0;
    assert_eq!(window.shows("waits for a core"), must_wait);
    assert!(!must_wait || window.points("Energy").is_empty());
    window.click("Pause");
    window.wait("the curve", |window| window.points("Energy").len() >= 20);
}

#[test]
fn a_ramp_moves_the_slider_there_and_back_and_draws_a_hysteresis_loop() {
    // Paused, so that the seed fixes the loop. On a colder lattice so fast a ramp may not reverse the moment.
    let mut window = Window::open(
        "(size: 16, seed: 1, temperature: 0.6, start: ordered, or_ratio: 0, view: (curves: true, paused: true))",
    );
    window.choose(&["Setting along the curves", "Field hx", "Ramp", "Fast", "Start the ramp", "Pause"]);
    window.catch_up();
    assert!(window.shows("Ramping hx from 0.5 to −0.5") && window.shows("Field h_x slider"));
    let mut fields = Vec::new();
    while window.app().session.is_ramping() {
        window.do_sweeps(10);
        fields.push(window.lanes()[0].settings().field_x);
    }
    assert!(fields.contains(&-0.5) && fields.last() == Some(&0.5));
    let figure = window.figure("Moment along x");
    let branch = |style| figure.series.iter().find(|series| series.style == style).unwrap();
    let (down, up) = (&branch(Style::Line).points, &branch(Style::Dashed).points);
    assert_eq!((down.len(), up.len(), down[25].x, up[25].x), (51, 51, 0.0, 0.0));
    // Over 600 seeds the remanence is 0.86, with a standard deviation of 0.02.
    assert!(down[25].y > 0.7 && up[25].y < -0.7, "{down:?} {up:?}");
}

#[test]
fn a_change_by_hand_ends_a_ramp_and_leaves_linked_lanes_at_one_temperature() {
    let mut window = Window::open("(size: 8, seed: 1, lanes: [(), (algorithm: sco)])");
    window.press(Key::R);
    window.wait("the slider move", |window| (1.0..1.5).contains(&window.lanes()[1].settings().temperature));
    window.press(Key::CloseBracket);
    window.catch_up();
    assert!(!window.app().session.is_ramping() && !window.frame(0).is_ramping && !window.frame(1).is_ramping);
    assert_eq!(window.frame(0).settings.temperature, window.frame(1).settings.temperature);
    assert_eq!(window.frame(1).settings.box_radius, 12.0);
}

#[test]
fn curves_are_saved_with_the_lanes_and_exported() {
    let mut window = Window::open("(size: 6, seed: 4242, temperature: 1.4, view: (curves: true))");
    window.wait_for_firm_point(1.4);
    window.choose(&["Ramp", "Quench", "Start the ramp", "Pause"]);
    window.catch_up();
    window.do_sweeps(420);
    let before = window.app().live.curves.curves().clone();
    assert_eq!(before.ramps_along(Setting::Temperature).count(), 1);

    let table =
        fs::read_to_string(window.save(&["Export plot", "Magnetization", "Save as CSV…"], "m.csv")).unwrap();
    let point = window.points("Magnetization")[0];
    assert!(
        table.contains(&format!("L 6,1.4,{},", point.y)) && table.contains("50 sweeps up,1.6,"),
        "{table}"
    );
    let picture =
        fs::read_to_string(window.save(&["Export plot", "Magnetization", "Save as SVG…"], "m.svg")).unwrap();
    assert!(
        picture.contains("L 6 · measured with Clock<")
            && picture.contains("<circle")
            && picture.contains("--seed 4242")
            && table.contains("--seed 4242")
    );

    let saved = window.save(&["Save with spins…"], "session.ron");
    assert_eq!(Document::read(&saved).unwrap().curves, before);
    window.choose(&["Clear", "File", "Open recent", "session.ron"]);
    window.wait("the curves", |window| !window.app().live.curves.curves().is_empty());
    window.catch_up();
    assert_eq!(*window.app().live.curves.curves(), before);
}

#[test]
fn saved_curves_open_whole_and_damaged_ones_are_refused() {
    let saved = fs::read_to_string("tests/fixtures/curves-1.ron").unwrap();
    let parse = |text: String| Document::parse(Box::new(std::io::Cursor::new(text.into_bytes())));
    let window =
        Window::show(Harness::builder(), parse(saved.clone()).unwrap(), tempfile::tempdir().unwrap());
    let figure = window.figure("Magnetization");
    assert_eq!(figure.series.iter().map(|series| series.points.len()).collect::<Vec<_>>(), [2, 50, 50, 0]);
    for (sound, damaged, reason) in [
        ("temperature: 1.4", "temperature: 0", "visit 1 of the curves: temperature must be"),
        ("error: 0.", "error: -0.", "values that are numbers with errors"),
        ("sweeps: 50,", "sweeps: 0,", "ramp 1 of the curves: a ramp takes from 10"),
    ] {
        assert!(parse(saved.replace(sound, damaged)).unwrap_err().cause.contains(reason), "{damaged}");
    }
}

#[test]
fn fill_in_measures_tau_with_the_lanes_own_algorithm_and_sharpens_the_points_that_lanes_have_left() {
    let mut window = Window::open(
        "(size: 6, seed: 1, temperature: 0.93, box_radius: 2, or_ratio: 1, view: (curves: true))",
    );
    window.wait_for_firm_point(0.93);
    window.click("Pause");
    window.fill_in();
    window.wait_long("a second visit", |window| {
        window.curves(Quantity::TauM)[0].point_at(0.93).unwrap().runs.len() > 1
    });
    let curve = window.curves(Quantity::TauM).remove(0);
    assert!(
        curve.points.len() == 15 && curve.runs().all(|visit| visit.settings.label() == "Clock · r 2 · OR 1")
    );
}

#[test]
fn saved_smooth_lines_are_drawn_without_their_samples() {
    let document = Document::read("tests/fixtures/curves-3.ron".as_ref()).unwrap();
    let window = Window::show(Harness::builder(), document, tempfile::tempdir().unwrap());
    let figure = window.figure("Magnetization");
    let band = &figure.series.iter().find(|series| series.style == Style::Band).unwrap().points;
    // Each point lies on the line, within its error.
    for point in &figure.series[0].points {
        let after = band.iter().position(|own| own.x >= point.x).unwrap().max(1);
        let on_line =
            egui::remap(point.x, band[after - 1].x..=band[after].x, band[after - 1].y..=band[after].y);
        assert!((point.y - on_line).abs() < 4.0 * (point.spread.unwrap()[1] - point.y), "{point:?}");
    }
    assert!(figure.series[0].points.len() > 1 && band.len() > 2);
}

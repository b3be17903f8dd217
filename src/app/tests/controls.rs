//! One lane and its controls.

use egui::{Event, Key, vec2};
use egui_kittest::{
    Harness,
    kittest::{NodeT, Queryable},
};

use super::{Window, button};
use crate::{
    Algorithm, BoxField, FarSampler, Simulation, Start,
    engine::Quantity,
    engine::{Draft, Setting},
    files::{Document, Opening},
    support::named::Named,
};

#[test]
fn the_window_runs_the_chain_of_the_command_line() {
    let mut window = Window::open("(size: 12, seed: 5, box_radius: 2, or_ratio: 3)");
    window.wait("some sweeps", |window| window.frame(0).time.sweeps > 100.0);
    while !window.one_sweep().is_multiple_of(4) {}
    let mut simulation = Simulation::new(window.frame(0).settings.clone()).unwrap();
    simulation.warm_up(window.frame(0).time.sweeps as u64);
    assert_eq!(*simulation.spins(), window.frame(0).spins);
}

#[test]
fn settings_act_on_the_running_spins_and_are_marked() {
    let mut window = Window::open("(size: 16, seed: 1, view: (paused: true))");
    let spins = window.frame(0).spins.clone();
    window.type_into("Temperature value", "1,25");
    window.type_into("Box radius value", "2");
    window.type_into("OR ratio value", "3");
    window.choose(&[
        "Algorithm list",
        "Tomita",
        "Overlays",
        "More",
        "Far sampler list",
        "Thinning",
        "Box field list",
        "Cached",
    ]);
    window.type_into("Exchange J value", "-0.5");
    window.catch_up();
    let frame = window.frame(0);
    let settings = &frame.settings;
    assert_eq!(
        (settings.temperature, settings.box_radius, settings.or_ratio, settings.exchange),
        (1.25, 2.0, 3, -0.5)
    );
    assert_eq!(
        (settings.algorithm, settings.far_sampler, settings.box_field),
        (Algorithm::Tomita, FarSampler::Thinning, BoxField::Cached)
    );
    assert_eq!(frame.spins, spins);
    let mut marks: Vec<_> = frame.history.changes.iter().map(|change| change.label.as_str()).collect();
    // Changes that reach the thread together are marked in no particular order.
    marks.sort_unstable();
    assert_eq!(marks, ["J -0.5", "OR 3", "T 1.25", "Tomita", "cached", "r 2", "thinning"]);
    assert!(window.shows("Nbox 18") && window.shows("Tomita α value"));
}

#[test]
fn every_algorithm_has_its_key_its_place_in_the_list_and_its_sliders() {
    let mut window = Window::open("(size: 8, view: (paused: true))");
    window.choose(&["Overlays", "More"]);
    for &algorithm in Algorithm::VALUES {
        let description = algorithm.description();
        window.press(Key::from_name(&description.key.to_string()).unwrap());
        assert_eq!(window.lanes()[0].settings().algorithm, algorithm);
        let radius = window.harness.query_by_label("Box radius slider");
        assert_eq!(radius.is_none(), algorithm.moves_clusters());
        let has_radius = radius.is_some_and(|slider| !slider.accesskit_node().is_disabled());
        assert!(window.rect_of("Dipolar g slider").bottom() < window.rect_of("Exchange J slider").top());
        assert_eq!(
            (has_radius, window.shows("Far sampler list")),
            (algorithm.has_box(), algorithm.has_box())
        );
        assert_eq!(window.shows("Tomita α slider"), description.uses_alpha);
        window.click("Algorithm list");
        let item = window.harness.get_all_by_label(description.title).last().unwrap().rect();
        assert_eq!(item.top() < window.rect_of("Additions to the paper").top(), description.is_in_paper);
        window.click(description.title);
    }
    window.click("Help");
    assert!(window.shows(&format!("1 to {}", Algorithm::VALUES.len())));
}

#[test]
fn the_temperature_slider_is_fine_near_the_critical_point_snaps_to_it_and_has_no_cliff() {
    let mut window = Window::open("(size: 8, temperature: 2, view: (paused: true))");
    let rail = window.rect_of("Temperature slider");
    let mut seen = Vec::new();
    let pixels = (0..rail.width() as usize).map(|pixel| rail.left_center() + vec2(pixel as f32, 0.0));
    window.drag_through(pixels, |window| seen.push(window.lanes()[0].settings().temperature));
    assert!(seen.contains(&0.849) && (seen[0], seen[seen.len() - 1]) == (0.1, 2.4), "{seen:?}");
    for pair in seen.windows(2) {
        let is_near = (0.8..0.9).contains(&pair[0]) && !pair.contains(&0.849);
        assert!((0.0..if is_near { 0.006 } else { 0.05 }).contains(&(pair[1] - pair[0])), "{pair:?}");
    }
    assert!(3 * seen.iter().filter(|&own| (0.4..=1.6).contains(own)).count() > 2 * seen.len());
}

#[test]
fn a_tap_that_is_shorter_than_a_frame_moves_a_slider_and_lets_go_of_it() {
    let mut window = Window::open("(size: 8, temperature: 2)");
    let middle = window.rect_of("Temperature slider").center();
    let away = Event::PointerMoved(middle + vec2(80.0, 0.0));
    let mut events = vec![Event::PointerMoved(middle), button(middle, true), button(middle, false), away];
    for frame in 1..=3 {
        // The harness does not call the app's hook.
        window.harness.state_mut().taps.spread(&mut events, frame);
        window.harness.input_mut().events.append(&mut events);
        window.step();
    }
    let temperature = window.lanes()[0].settings().temperature;
    assert!((0.9..1.0).contains(&temperature) && !window.app().session.is_pointer_down, "{temperature}");
}

#[test]
fn a_slider_of_whole_numbers_stays_where_it_is_let_go_and_steps_by_an_arrow_key() {
    let mut window = Window::open("(size: 8, view: (paused: true))");
    let ratio = |window: &Window| window.lanes()[0].settings().or_ratio;
    let rail = window.rect_of("OR ratio slider");
    for share in [0.2, 0.25, 0.3] {
        let mut while_held = 0;
        window.drag_through([rail.center(), rail.lerp_inside([share, 0.5])], |window| {
            while_held = ratio(window)
        });
        assert_eq!(ratio(&window), while_held);
    }
    let before = ratio(&window);
    window.harness.get_by_label("OR ratio slider").focus();
    window.step();
    window.press(Key::ArrowRight);
    assert_eq!(ratio(&window), before + 1);
}

#[test]
fn a_refused_value_says_what_is_allowed_and_changes_nothing() {
    let mut window = Window::open("(size: 8)");
    window.type_into("Temperature value", "NaN");
    assert!(window.shows("Temperature must be a number from 0.01 to 100"));
    window.type_into("Size value", "3");
    assert!(window.shows("Size must be a whole number from 4 to 2048"));
    assert_eq!((window.lanes()[0].settings().temperature, window.lanes()[0].settings().size), (0.849, 8));
}

#[test]
fn a_refusal_goes_once_a_valid_value_is_given_even_the_present_one() {
    let mut window = Window::open("(size: 8, view: (paused: true))");
    let corrections: [fn(&mut Window); 3] = [
        |window| window.type_into("Size value", "8"),
        |window| window.choose(&["Size list", "8 × 8"]),
        |window| window.type_into("Size value", "12"),
    ];
    for correct in corrections {
        window.type_into("Size value", "3");
        assert!(window.shows("Size must be"));
        correct(&mut window);
        assert!(!window.shows("Size must be"));
    }
}

#[test]
fn controls_that_do_not_apply_are_disabled_with_the_reason() {
    let mut window = Window::open("(size: 8)");
    let is_disabled =
        |window: &Window, label| window.harness.get_by_label(label).accesskit_node().is_disabled();
    window.type_into("Box radius value", "0");
    assert!(is_disabled(&window, "OR ratio slider") && window.shows("needs a box"));
    assert_eq!(window.lanes()[0].settings().or_ratio, 0);
    window.click("Algorithm list");
    assert!(window.shows("Additions to the paper"));
    window.click("Heat bath");
    assert!(is_disabled(&window, "Box radius slider") && window.shows("not used"));
    assert_eq!(window.lanes()[0].settings().or_ratio, 10);
}

#[test]
fn after_a_change_the_present_values_and_the_earlier_curves_stand_in_until_there_are_enough_data() {
    let mut window = Window::open("(size: 8, seed: 1, temperature: 1.5, or_ratio: 0)");
    window.wait_for_text("independent samples");
    let watch = window.frame(0).watch.clone();
    assert!(watch.results.is_firm && (watch.results.sweeps as f64) < window.frame(0).time.sweeps);
    assert!(!window.shows("faded") && !window.shows("now "));

    window.press(Key::Space);
    window.press(Key::ArrowUp);
    window.catch_up();
    assert_eq!((window.frame(0).settings.temperature, window.frame(0).watch.results.sweeps), (1.51, 0));
    let [x, y] =
        window.frame(0).spins.as_slice().iter().fold([0.0; 2], |[x, y], spin| [x + spin.x, y + spin.y]);
    window.wait_for_text(&format!("now {:.2}", x.hypot(y) / 64.0));
    assert!(window.shows("now −"));
    assert!(window.shows("Still settling") && window.shows("faded: T 1.5"));
    let curves = window.figure("Autocorrelation").series;
    assert_eq!(curves.iter().filter(|curve| curve.is_faded && curve.points.len() > 5).count(), 2);

    // Until it is past the transient, and still far short of 200τ.
    while !window.shows("Rough averages") {
        window.do_sweeps((3.0 * watch.results.get(Quantity::Tau).mean.unwrap()) as u64);
        assert!(!window.shows("independent samples"));
    }
    assert!(window.shows("τ > ") && window.shows("≈ −1."));
    assert_eq!(window.figure("Autocorrelation").series.iter().filter(|curve| curve.is_faded).count(), 1);
}

#[test]
fn a_relaxation_is_shown_as_neither_an_average_nor_an_autocorrelation() {
    // The first page of the overrelaxation lesson. In equilibrium m is 0.62, and τ is in the hundreds.
    let mut window = Window::open(
        "(size: 24, seed: 1, algorithm: fft-metropolis, or_ratio: 0, start: ordered, view: (paused: true))",
    );
    for _ in 0..100 {
        window.do_sweeps(4);
        assert!(
            window.shows("Still settling")
                && !window.shows("≈ 0.")
                && window.figure("Autocorrelation").is_empty()
        );
    }
}

#[test]
fn a_slow_drag_is_one_span_with_one_label() {
    let mut window = Window::open("(size: 8, seed: 1)");
    let rail = window.rect_of("Temperature slider");
    window.drag_through((0..3).map(|step| rail.center() + vec2(20.0 + 10.0 * step as f32, 0.0)), |window| {
        // A longer rest than that between two changes of one quick drag.
        window.pass(std::time::Duration::from_millis(1_200));
    });
    window.catch_up();
    let energy = window.figure("Energy");
    let labels: Vec<_> = energy.spans.iter().map(|span| span.label.clone()).collect();
    assert_eq!(labels, [format!("T 0.849 → {}", window.frame(0).settings.temperature)]);
    assert!(energy.marks.is_empty());
}

#[test]
fn restarts_sizes_and_seeds_start_afresh() {
    let mut window = Window::open("(size: 8, seed: 1, view: (paused: true))");
    let hot = window.frame(0).spins.clone();
    window.click("Ordered");
    window.catch_up();
    assert!(window.frame(0).spins.as_slice().iter().all(|spin| spin.x == 1.0));
    window.press(Key::H);
    window.catch_up();
    assert_eq!((&window.frame(0).spins, &window.frame(0).settings.start), (&hot, &Start::Random));
    window.choose(&["More"]);
    window.harness.get_by_label("Seed value").scroll_to_me();
    window.type_into("Seed value", "2");
    window.catch_up();
    assert_ne!(window.frame(0).spins, hot);
    window.type_into("Size value", "31");
    window.catch_up();
    assert_eq!(window.frame(0).spins.geometry().size(), 31);
}

#[test]
fn a_paused_window_asks_for_no_frames() {
    let mut window = Window::open("(size: 8)");
    window.click("Pause");
    window.harness.remove_cursor();
    window.wait("the window come to rest", |window| {
        window.lanes()[0].is_caught_up()
            && window
                .harness
                .output()
                .viewport_output
                .values()
                .all(|viewport| viewport.repaint_delay == std::time::Duration::MAX)
    });
    let id = window.frame(0).id;
    (0..20).for_each(|_| window.step());
    assert_eq!(window.frame(0).id, id);
}

#[test]
fn a_failed_simulation_says_so_and_can_be_restarted() {
    let mut window = Window::open("(size: 8, lanes: [(), (algorithm: sco)])");
    window.harness.state_mut().session.fail(1);
    window.wait_for_text("The simulation has failed");
    let sweeps = window.frame(0).time.sweeps;
    window.wait("the other lane go on", |window| window.frame(0).time.sweeps > sweeps + 20_000.0);
    assert!(window.shows("a fault on purpose"));
    window.click("Restart the simulation");
    window.wait("both lanes run", |window| {
        window.lanes().iter().all(|lane| lane.frame().is_some_and(|frame| frame.time.sweeps > 10.0))
    });
    assert!(!window.shows("The simulation has failed"));
}

#[test]
fn help_lists_the_shortcuts_and_presentation_mode_enlarges_the_lattice_and_keeps_every_control() {
    let mut window = Window::open("(size: 8)");
    window.click("Help");
    assert!(window.shows("Pause or play") && window.shows("Ismailzadeh"));
    window.click("Close help");
    let usual = window.rect_of("Lattice A").height();
    window.press(Key::F5);
    window.wait("large type", |window| window.harness.ctx.zoom_factor() > 1.3);
    (0..3).for_each(|_| window.step());
    let lattice = window.rect_of("Lattice A");
    assert!(
        lattice.height() * window.harness.ctx.zoom_factor() >= usual
            && (lattice.aspect_ratio() * 0.866 - 1.0).abs() < 0.01
    );
    assert!(!window.shows("Compare with") && window.shows("Temperature slider"));
    window.choose(&["Overlays", "Vortices"]);
    window.click_at(window.rect_of("Plot: Autocorrelation").center());
    window.choose(&["Compare…", "Heat bath"]);
    assert!(window.app().session.view.vortices && window.lanes().len() == 2);
    window.click("More");
    assert!(window.shows("Lattice and shape"));
    window.press(Key::Escape);
    window.wait("the usual window", |window| {
        window.harness.ctx.zoom_factor() == 1.0 && window.shows("Compare with")
    });
}

#[test]
fn all_of_the_help_is_in_sight_on_a_small_screen() {
    let mut window = Window::open("(size: 8)");
    // 1366×768, less a title bar and a task bar.
    window.harness.set_size(vec2(1366.0, 690.0));
    window.click("Help");
    let screen = window.harness.ctx.viewport_rect();
    for words in ["Close help", "Open, save, quit", "or the presentation", "Ismailzadeh"] {
        let is_whole = |clipped: &egui::epaint::ClippedShape| match &clipped.shape {
            egui::Shape::Text(text) if text.galley.text().contains(words) => {
                clipped.clip_rect.intersect(screen).contains_rect(text.visual_bounding_rect())
            }
            _ => false,
        };
        assert!(window.harness.output().shapes.iter().any(is_whole), "{words}");
    }
}

#[test]
fn a_bare_launch_is_small_and_gives_tau_with_an_error() {
    let size_of = |document: Document, flags: &Draft| {
        Opening::new(document, None, flags).unwrap().setups[0].settings.size
    };
    let mut flags = Draft::default();
    assert_eq!(size_of(Document::default(), &flags), 64);
    flags.set(Setting::Size, "48").unwrap();
    assert_eq!(size_of(Document::for_bare_launch(&flags), &flags), 48);

    let mut document = Document::for_bare_launch(&Draft::default());
    document.settings.set(Setting::Seed, "1").unwrap();
    let mut window = Window::show(Harness::builder(), document, tempfile::tempdir().unwrap());
    window.wait("τ", |window| window.frame(0).watch.results.knows_tau);
    let tau = window.frame(0).watch.results.get(Quantity::Tau);
    assert!(window.frame(0).settings.size == 32 && window.shows(&tau.to_string()) && tau.error.is_some());
    // An independent program finds 160(12). From 200τ of data, ln τ is good to √(2·12/200).
    assert!((tau.mean.unwrap() / 160.0).ln().abs() < 4.0 * (24.0_f64 / 200.0).sqrt(), "{tau}");
}

#[test]
fn overlays_arrive_when_they_are_switched_on() {
    let mut window =
        Window::open("(size: 24, seed: 1, or_ratio: 0, temperature: 100, algorithm: clock, box_radius: 0)");
    assert!(window.frame(0).overlays.vortices.is_none());
    window.choose(&["Vortices", "Accepted moves", "Cloud of (mx, my)", "Structure factor"]);
    window.wait("the overlays", |window| {
        let overlays = &window.frame(0).overlays;
        overlays.vortices.is_some()
            && overlays.accepted.is_some()
            && overlays.structure_factor.is_some()
            && overlays.cloud.len() > 9
    });
    window.one_sweep();
    let before = window.frame(0).spins.clone();
    window.one_sweep();
    let frame = window.frame(0);
    let moved = before.as_slice().iter().zip(frame.spins.as_slice()).map(|(a, b)| a != b);
    assert!(moved.eq(frame.overlays.accepted.as_ref().unwrap().iter().map(|&flag| flag > 0)));
}

#[test]
fn the_frame_that_the_app_holds_is_the_one_that_it_has_drawn() {
    let mut window = Window::open("(size: 8, seed: 1)");
    for _ in 0..40 {
        let id = window.frame(0).id;
        window.wait("a new frame", |window| window.frame(0).id != id);
        let described = window.text_with("Lattice A");
        assert!(
            described.ends_with(&format!(", sweep {}", window.frame(0).time.sweeps as u64)),
            "{described}"
        );
    }
}

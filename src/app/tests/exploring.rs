//! Slow motion, the box-size explorer, lessons and studies.

use egui::Key;

use super::Window;
use crate::{
    Algorithm,
    app::lessons,
    files::{Document, Tab},
    live::StudyState,
    sampler::Move,
    support::named::Named,
};

fn walk_through_move(window: &mut Window) {
    window.wait("the move", |window| {
        let inspection = window.app().slow_motion.as_ref().and_then(|motion| motion.inspection.as_ref());
        inspection.is_some() && window.lanes().iter().all(|lane| lane.is_caught_up())
    });
    window.step();
    for _ in 0..5 {
        window.click("Next stage");
    }
    assert!(window.shows("The verdict") && window.shows("P = "));
}

#[test]
fn a_clicked_spin_makes_a_real_move_by_every_algorithm() {
    let mut window = Window::open("(size: 16, seed: 1, box_radius: 1, view: (paused: true))");
    for &algorithm in Algorithm::VALUES {
        window.choose(&["Algorithm list", algorithm.title()]);
        window.catch_up();
        let mut before = window.frame(0).spins.clone();
        window.click_at(window.rect_of("Lattice A").center());
        for kind in [Move::Random, Move::Overrelaxation] {
            walk_through_move(&mut window);
            let inspection = window.frame(0).inspection.clone().unwrap();
            let (trace, site) = (&inspection.trace, inspection.site);
            assert_eq!((inspection.kind, trace.spin), (kind, before[site]));
            before[site] = if trace.accepted { trace.proposal } else { trace.spin };
            assert_eq!(window.frame(0).spins, before);
            assert_eq!(window.shows("The far spins"), algorithm.has_box());
            assert!(window.shows(if trace.accepted { "Accepted" } else { "Rejected" }));
            assert!(trace.far.iter().all(|far| window.shows(inspection.fate(far).name())));
            window.click(if kind == Move::Random { "OR" } else { "Done" });
        }
        assert!(window.app().slow_motion.is_none() && window.app().session.view.zoom == 1.0);
    }
}

#[test]
fn the_plain_clock_is_mostly_vetoed_by_nearest_neighbours_as_its_lesson_says() {
    let settings = crate::Settings {
        size: 24,
        algorithm: Algorithm::HeatBath,
        start: crate::Start::Ordered,
        seed: 1,
        ..Default::default()
    };
    let mut simulation = crate::Simulation::new(settings.clone()).unwrap();
    simulation.warm_up(1_000);
    simulation
        .reconfigure(crate::Settings {
            algorithm: Algorithm::Clock,
            box_radius: 0.0,
            or_ratio: 0,
            ..settings.clone()
        })
        .unwrap();
    let traces = settings.lattice().sites().map(|site| simulation.inspect(site, Move::Random));
    let vetoes = traces
        .filter(|trace| !trace.accepted)
        .map(|trace| settings.lattice().shortest(trace.far.last().unwrap().offsets[0]));
    let (nearest, further): (Vec<_>, Vec<_>) = vetoes.partition(|offset| offset.length_squared() == 1);
    assert!(nearest.len() > further.len(), "{} and {}", nearest.len(), further.len());
}

#[test]
fn the_explorer_measures_follows_the_settings_applies_a_point_and_cancels() {
    let mut window = Window::open("(size: 12, seed: 1, or_ratio: 0)");
    window.choose(&["Box size", "Measure across radii"]);
    let points = |window: &Window| {
        window.app().explorer.explorer.as_ref().map_or(Vec::new(), |explorer| explorer.points.clone())
    };
    // Radii 0 to 5.
    window.wait("every point", |window| points(window).len() == 3 * 6);
    let sco: Vec<_> =
        points(&window).into_iter().filter(|point| point.settings.algorithm == Algorithm::Sco).collect();
    assert!(
        sco.windows(2)
            .all(|pair| pair[1].averages.random_numbers.mean < pair[0].averages.random_numbers.mean)
    );
    assert!(window.shows("SCO: best rbox"));
    window.click("Cancel");
    assert!(!window.app().explorer.explorer.as_ref().unwrap().is_running());

    // With no box, Tomita draws the most random numbers: the top left point of that plot.
    let plot = window.rect_of("Plot: Random numbers");
    window.click_at(plot.lerp_inside([0.03, 0.045]));
    let settings = window.lanes()[0].settings();
    assert_eq!((settings.algorithm, settings.box_radius), (Algorithm::Tomita, 0.0));

    window.click("Measure");
    window.type_into("Temperature value", "3");
    window.wait("points at the new T", |window| {
        points(window).first().is_some_and(|point| point.settings.temperature == 3.0)
    });
    window.wait("t_eff", |window| points(window).iter().any(|point| point.is_firm()));
}

#[test]
fn every_lesson_can_be_walked_to_its_end_and_back() {
    let mut window = Window::open("(size: 8)");
    for (number, source) in (1..).zip(lessons::SOURCES) {
        let lesson = Document::parse(Box::new(source.as_bytes())).unwrap();
        window.choose(&["Lessons", &format!("{number}  {}", lesson.title)]);
        for (page, step) in lesson.steps.iter().enumerate() {
            window.catch_up();
            assert!(
                window.shows(&format!("{} of {}", page + 1, lesson.steps.len()))
                    && window.shows(&step.heading)
            );
            let (shared, lanes) = lesson.scene_of_step(page);
            assert_eq!(window.lanes().len(), lanes.len());
            for (lane, entry) in window.lanes().iter().zip(lanes) {
                assert_eq!(
                    shared.overridden_by(&entry.settings).applied_to(lane.settings()).as_ref(),
                    Ok(lane.settings())
                );
            }
            if step.slow_motion {
                walk_through_move(&mut window);
            }
            assert_eq!(window.app().session.view.tab == Tab::BoxSize, window.shows("Plot: Pair evaluations"));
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
fn a_study_draws_its_points_as_they_arrive_and_carries_on_after_a_stop() {
    let mut window = Window::open("(size: 8)");
    window.choose(&["Studies", "Run this study"]);
    window.wait_for_text("Plot: Binder crossing");
    window.click("Stop");
    let finished = |window: &Window| window.app().studies.runner.as_ref().unwrap().progress.finished;
    window.wait("the study stop", |window| {
        window.app().studies.runner.as_ref().unwrap().state == StudyState::Stopped
    });
    let done = finished(&window);
    assert!(done >= 2 && window.shows("0.849(1)"));
    window.click("Carry on");
    window.wait("the finished points", |window| finished(window) > 0);
    assert!(finished(&window) >= done);
    window.click("Stop");
    window.wait_for_text("Carry on");
}

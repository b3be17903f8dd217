//! The Studies tab.

use std::sync::Arc;

use super::Window;
use crate::{live::StudyState, study::report::tests::synthetic_report};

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

#[test]
fn sliders_pull_the_collapse_apart_and_together_again() {
    let mut window = Window::open("(size: 8)");
    window.choose(&["Studies", "Run this study"]);
    window.wait_for_text("Stop");
    window.click("Stop");
    window.wait_for_text("Carry on");
    window.harness.state_mut().studies.runner.as_mut().unwrap().report = Arc::new(synthetic_report());
    window.step();
    window.choose(&["Collapse by hand", "χ"]);
    let figure = |window: &Window| window.app().studies.figure().unwrap().clone();
    let fitted = figure(&window);
    assert_eq!(fitted.title, "Data collapse of χ");

    // The peak of the largest size over that of the smallest, which is 8^(7/4) = 38 before scaling.
    let peak_ratio = |window: &Window| {
        let peak =
            |series: &crate::figure::Series| series.points.iter().map(|point| point.y).fold(0.0, f64::max);
        let series = figure(window).series;
        peak(&series[3]) / peak(&series[0])
    };
    window.click("Start unscaled");
    assert!(peak_ratio(&window) > 30.0);
    let slider = window.rect_of("γ/ν slider");
    window.drag(slider.left_center() + egui::vec2(8.0, 0.0), slider.lerp_inside([0.7, 0.5]));
    assert!((0.8..1.3).contains(&peak_ratio(&window)), "{}", peak_ratio(&window));
    for label in ["T_c slider", "1/ν slider"] {
        let before = figure(&window);
        window.click_at(window.rect_of(label).center());
        assert_ne!(figure(&window).series, before.series, "{label}");
    }
    assert!(figure(&window).provenance.last().unwrap().starts_with("scaled by hand with T_c = 0."));
    window.click("Use the fit");
    assert_eq!(figure(&window), fitted);

    // A click on a button that is scrolled out of sight would miss it.
    window.press(egui::Key::F5);
    window.wait("large type", |window| window.harness.ctx.zoom_factor() > 1.3);
    (0..3).for_each(|_| window.step());
    window.click("Start unscaled");
    assert!(peak_ratio(&window) > 30.0);
    window.click("Use the fit");
    assert_eq!(figure(&window), fitted);
}

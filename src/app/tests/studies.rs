//! The Studies tab.

use super::Window;
use crate::live::StudyState;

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

//! The box-size explorer.

use super::Window;
use crate::Algorithm;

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

//! The box-size explorer.

use super::Window;
use crate::{
    Algorithm,
    engine::{Quantity, Results},
    live::{Explorer, METHODS, Purpose},
};

fn explorer(window: &Window) -> &Explorer {
    window.app().explorer.explorer.as_ref().unwrap()
}

fn points(window: &Window, purpose: Purpose) -> Vec<Results> {
    window.app().explorer.explorer.iter().flat_map(|explorer| explorer.points(purpose)).cloned().collect()
}

/// No t_eff is drawn from too little data, and no radius is marked before all nine are timed.
fn check_claims(window: &Window) {
    let figure = window.app().explorer.figures(&window.app().session).pop().unwrap();
    for (series, algorithm) in figure.series.iter().zip(METHODS) {
        assert!(series.points.len() >= explorer(window).radii_with_tau(|point| point.knows_tau));
        for drawn in &series.points {
            let mut measured = explorer(window).points_of(Purpose::Tau, algorithm);
            let results = measured.find(|point| point.settings.box_radius == drawn.x).unwrap();
            assert!(results.tau_is_reliable() && results.sweeps >= 20_000 && drawn.spread.is_some());
            assert!(drawn.doubtful || results.length_in_taus() >= 200.0);
        }
    }
    let costs = explorer(window).points_of(Purpose::Costs, Algorithm::Clock);
    let timed = costs.filter(|point| point.is_firm).count();
    assert_eq!(explorer(window).best_radius(Algorithm::Clock).is_some(), timed == 9);
}

/// Above T_c, where it is quicker; `benches/explorer.rs` does the same at T_c.
#[test]
fn the_explorer_finds_t_eff_at_six_radii_on_a_small_lattice_and_marks_the_best_radius() {
    let mut window = Window::open("(size: 32, temperature: 1.1, seed: 1)");
    window.choose(&["Box size", "Measure across radii"]);
    for radii in 1..=6 {
        window.wait("t_eff at one more radius", |window| {
            check_claims(window);
            window.pass(std::time::Duration::from_millis(200));
            explorer(window).radii_with_tau(|point| point.knows_tau) >= radii
        });
    }
    let best = explorer(&window).best_radius(Algorithm::Clock).unwrap().minimum();
    window.wait_for_text(if best.is_some() { "Clock: best rbox" } else { "Clock: no minimum" });
    assert!(window.shows("Plot: Effective time at L = 16") && window.shows("of all three at"));
    assert!(points(&window, Purpose::Costs).iter().all(|point| point.settings.size == 32));

    window.click("Live");
    assert_eq!(window.app().session.best_radius, best);
    window.type_into("Temperature value", "3");
    assert_eq!(window.app().session.best_radius, None);

    window.click("Box size");
    window.click("teff at L = 32 (slow)");
    assert!(window.shows("Plot: Effective time at L = 32"));
}

#[test]
fn the_explorer_measures_follows_the_settings_applies_a_point_and_cancels() {
    let mut window = Window::open("(size: 12, seed: 1, or_ratio: 0)");
    window.choose(&["Box size", "Measure across radii"]);
    // Radii 0 to 6.
    window.wait("every point", |window| points(window, Purpose::Costs).len() == 3 * 7);
    let sco: Vec<_> = points(&window, Purpose::Costs)
        .into_iter()
        .filter(|point| point.settings.algorithm == Algorithm::Sco)
        .collect();
    assert!(sco.windows(2).all(|pair| pair[1].get(Quantity::RandomNumbers).mean
        < pair[0].get(Quantity::RandomNumbers).mean));
    window.wait_for_text("SCO: ");
    window.click("Cancel");
    assert!(!explorer(&window).is_running());

    // With no box, Tomita draws the most random numbers: the top left point of that plot.
    let plot = window.rect_of("Plot: Random numbers");
    window.click_at(plot.lerp_inside([0.03, 0.045]));
    let settings = window.lanes()[0].settings();
    assert_eq!((settings.algorithm, settings.box_radius), (Algorithm::Tomita, 0.0));

    window.click("Measure");
    window.type_into("Temperature value", "3");
    window.wait("points at the new T", |window| {
        points(window, Purpose::Costs).first().is_some_and(|point| point.settings.temperature == 3.0)
    });
    window.wait("t_eff", |window| points(window, Purpose::Tau).iter().any(|point| point.knows_tau));
}

//! The box-size explorer.

use super::Window;
use crate::{
    Algorithm,
    engine::{Quantity, Results},
    figure::{Figure, Point},
    live::{Explorer, METHODS},
};

impl Window {
    fn costs(&self) -> &Explorer {
        self.app().explorer.costs.as_ref().unwrap()
    }

    fn taus(&self) -> Vec<Results> {
        self.app().explorer.taus.iter().flat_map(|taus| taus.points()).cloned().collect()
    }

    /// The last of those on show.
    fn box_figure(&self) -> Figure {
        self.app().explorer.figures(&self.app().session).pop().unwrap()
    }

    fn wait_for_best_radii(&mut self, temperature: f64) -> [f64; 3] {
        self.wait("every radius timed", |window| {
            window.costs().settings.temperature == temperature && !window.costs().is_running()
        });
        METHODS.map(|method| self.costs().best_radius(method).unwrap().minimum().unwrap())
    }
}

#[test]
fn every_method_has_a_minimum_that_moves_out_in_the_cold_and_the_box_follows_the_pointer() {
    let mut window = Window::open("(size: 32, seed: 1, algorithm: sco)");
    window.click("Box size");
    let warm @ [_, best, _] = window.wait_for_best_radii(0.849);
    for (method, best) in METHODS.into_iter().zip(warm) {
        let radii = || window.costs().radii(method);
        assert!(
            radii().filter(|&own| own < best).count() >= 2 && radii().filter(|&own| own > best).count() >= 2
        );
    }
    assert!(window.shows(&format!("SCO: best rbox {best}")) && window.taus().is_empty());
    let figure = window.box_figure();
    let heights = |name: &str| -> Vec<_> {
        let series = figure.series.iter().find(|series| series.name == name).unwrap();
        series.points.iter().filter(|point| point.x >= 1.0).map(|point: &Point| point.y).collect()
    };
    let (near, far, both) = (heights("the box"), heights("far spins"), heights("both"));
    assert!(near.is_sorted() && far[0] > 2.0 * far[7] && heights("the paper's model").len() == both.len());
    assert!((0..both.len()).all(|i| (near[i] + far[i] - both[i]).abs() < 1e-9 * both[i]));

    // The axis runs from −0.64 to 34.24, and physics.md gives the sites of a box.
    let place = window.rect_of("Plot: The cost of a move").lerp_inside([7.64 / 34.88, 0.9]);
    window.harness.hover_at(place);
    window.wait_for_text("rbox 7: 186 in the box");
    assert_eq!(window.lanes()[0].settings().box_radius, 11.0);
    let lattice = window.rect_of("The box on the lattice");
    window.click_at(lattice.lerp_inside([0.5 + 4.0 / 64.0, 0.5]));
    assert!(window.shows("rbox 4: 60 in the box") && window.lanes()[0].settings().box_radius == 4.0);

    // Neither the radius, the method nor a size under 64 changes what was measured.
    let before = window.costs().points().to_vec();
    window.type_into("Size value", "24");
    window.click("Tomita:");
    assert!(window.costs().points() == before && window.lanes()[0].settings().algorithm == Algorithm::Tomita);
    window.click("Live");
    assert_eq!(
        window.app().session.best_radius,
        window.costs().best_radius(Algorithm::Tomita).unwrap().minimum()
    );
    window.type_into("Temperature value", "0.25");
    assert_eq!(window.app().session.best_radius, None);

    window.click("Box size");
    let cold = |window: &Window| {
        window.costs().best_radius(Algorithm::Tomita).filter(|_| window.costs().settings.temperature == 0.25)
    };
    window.wait("a first curve", |window| cold(window).is_some());
    assert!(cold(&window).unwrap().minimum().unwrap() > warm[2]);
    assert!(
        window
            .box_figure()
            .marks
            .iter()
            .any(|mark| mark.label == "best before, T 0.849" && mark.x == warm[2])
    );
}

/// Above T_c, where it is quicker.
#[test]
fn all_plots_are_a_click_away_and_draw_no_t_eff_from_too_little_data() {
    let mut window = Window::open("(size: 32, temperature: 1.3, seed: 1, or_ratio: 0)");
    window.choose(&["Box size", "All plots"]);
    window.wait("t_eff at two radii", |window| {
        let (measured, figure) = (window.taus(), window.box_figure());
        for (series, method) in
            figure.series.iter().zip(METHODS).filter(|_| figure.title.starts_with("Effective"))
        {
            for drawn in &series.points {
                let is_drawn = |point: &&Results| {
                    (point.settings.algorithm, point.settings.box_radius) == (method, drawn.x)
                };
                let results = measured.iter().find(is_drawn).unwrap();
                assert!(results.tau_is_reliable() && results.sweeps >= 20_000 && drawn.spread.is_some());
                assert!(drawn.doubtful || results.length_in_taus() >= 200.0);
            }
        }
        window.pass(std::time::Duration::from_millis(200));
        window.app().explorer.taus.as_ref().unwrap().radii_with_tau(|point| point.knows_tau) >= 2
    });
    window.wait_for_text("of all three at");
    assert!(window.shows("Plot: Effective time at L = 16"));
    let randoms: Vec<_> = window
        .costs()
        .points_of(Algorithm::Sco)
        .map(|point| point.get(Quantity::RandomNumbers).mean)
        .collect();
    assert!(randoms.len() == 13 && randoms.is_sorted_by(|a, b| a > b));

    window.click("Stop");
    let before = window.taus();
    // With no box, Tomita draws the most random numbers: the top left point of that plot.
    window.click_at(window.rect_of("Plot: Random numbers").lerp_inside([0.02, 0.045]));
    let settings = window.lanes()[0].settings();
    assert_eq!((settings.algorithm, settings.box_radius), (Algorithm::Tomita, 0.0));
    window.type_into("Size value", "96");
    assert!(window.taus() == before && window.costs().settings.size == 96);
    window.click("teff at L = 96 (slow)");
    assert!(window.shows("Plot: Effective time at L = 96"));
}

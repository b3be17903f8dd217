//! One move in slow motion.

use super::Window;
use crate::{Algorithm, sampler::Move};

pub(super) fn walk_through_move(window: &mut Window) {
    window.wait("the move", |window| {
        let inspection = window.app().live.slow_motion.as_ref().and_then(|motion| motion.inspection.as_ref());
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
    for algorithm in Algorithm::all() {
        window.choose(&["Algorithm list", algorithm.title()]);
        window.catch_up();
        let mut before = window.frame(0).spins.clone();
        window.click_at(window.rect_of("Lattice A").center());
        let kinds = &[Move::Random, Move::Overrelaxation][..if algorithm.moves_clusters() { 1 } else { 2 }];
        for &kind in kinds {
            walk_through_move(&mut window);
            let inspection = window.frame(0).inspection.clone().unwrap();
            let (trace, site) = (&inspection.trace, inspection.site);
            assert_eq!((inspection.kind, trace.spin), (kind, before[site]));
            before[site] = if trace.accepted { trace.proposal } else { trace.spin };
            if let Some(record) = &trace.sublattice {
                let in_step = |a: usize, b: usize| a % record.period == b % record.period;
                let members = before
                    .geometry()
                    .sites()
                    .filter(|other| in_step(other.x, site.x) && in_step(other.y, site.y));
                for (member, companion) in members.zip(&record.members) {
                    before[member] = companion.moved;
                }
                assert!(record.members.iter().all(|companion| companion.moved != companion.spin));
                assert!(window.shows("The auxiliary field"));
            }
            if let Some(record) = &trace.clusters {
                for (other, &turned) in before.geometry().sites().zip(&record.clusters.turned) {
                    if turned && other != site {
                        before[other] = before[other].reflected_along(record.axis);
                    }
                }
                assert!(window.shows("The bonds"));
            }
            assert_eq!(window.frame(0).spins, before);
            assert_eq!(window.shows("The far spins"), algorithm.has_box());
            assert!(window.shows(if trace.accepted { "Accepted" } else { "Rejected" }));
            let notes = window.app().live.slow_motion.as_ref().unwrap().story.far.clone();
            assert_eq!(notes.len(), trace.far.len());
            assert!(notes.iter().all(|note| window.shows(note.fate.name())));
            window.click(if kinds.last() == Some(&kind) { "Done" } else { "OR" });
        }
        assert!(window.app().live.slow_motion.is_none() && window.app().session.view.zoom == 1.0);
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
    let traces = settings.geometry().sites().map(|site| simulation.inspect(site, Move::Random));
    let vetoes = traces
        .filter(|trace| !trace.accepted)
        .map(|trace| settings.geometry().distance_squared(trace.far.last().unwrap().offsets[0]));
    let (nearest, further): (Vec<_>, Vec<_>) = vetoes.partition(|&distance| distance == 1);
    assert!(nearest.len() > further.len(), "{} and {}", nearest.len(), further.len());
}

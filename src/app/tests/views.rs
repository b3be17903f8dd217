//! Strips, memory, domains, rewind and the brush.

use std::fs;

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::{Simulation, model::Spins, views::StripImage};

impl Window {
    fn strip(&self, lane: usize) -> Option<&StripImage> {
        self.frame(lane).views.strip.as_ref().map(|(_, image)| image)
    }

    fn change_labels(&self, lane: usize) -> Vec<&str> {
        self.frame(lane).history.changes.iter().map(|change| change.label.as_str()).collect()
    }
}

fn largest_difference(a: &Spins, b: &Spins) -> f32 {
    a.as_slice().iter().zip(b.as_slice()).map(|(&a, &b)| (a - b).length()).fold(0.0, f32::max)
}

#[test]
fn no_view_changes_a_chain() {
    let mut window = Window::open(
        "(size: 12, seed: 5, or_ratio: 3, lanes: [(box_radius: 2), (algorithm: sublattice)], view: (race: sweeps))",
    );
    for key in [Key::W, Key::W, Key::N, Key::T, Key::T] {
        let sweeps = window.frame(0).time.sweeps;
        window.press(key);
        window.wait("more sweeps", |window| window.frame(0).time.sweeps > sweeps + 100.0);
    }
    window.click("Pause");
    let plot = window.rect_of("Plot: Energy");
    window.drag(plot.center(), plot.center() - vec2(40.0, 0.0));
    window.catch_up();
    assert!(window.frame(0).rewound.is_some() && window.frame(1).rewound.is_some());
    window.one_sweep();
    window.catch_up();
    for lane in 0..2 {
        window.wait("a whole sweep", |window| window.frame(lane).time.sweeps.fract() == 0.0);
        let mut alone = Simulation::new(window.frame(lane).settings.clone()).unwrap();
        while alone.position() < window.frame(lane).time.sweeps {
            if alone.advance(crate::engine::EndOf::Sweep) == crate::engine::EndOf::Cycle {
                alone.discard_cycle();
            }
        }
        assert_eq!(*alone.spins(), window.frame(lane).spins);
    }
}

#[test]
fn a_race_has_strips_on_one_scale_and_the_slow_lane_leaves_the_longer_streaks() {
    let mut window = Window::open("(size: 16, seed: 1, box_radius: 0, start: ordered, view: (race: sweeps))");
    assert!(window.strip(0).is_none() && !window.shows("Strip A"));
    window.choose(&["Compare with…", "Heat bath"]);
    window.wait("τ of the fast lane", |window| {
        window.lanes()[1].frame().is_some_and(|frame| frame.watch.results.knows_tau)
    });
    window.click("Pause");
    window.catch_up();
    let [slow, fast] = [0, 1].map(|lane| window.strip(lane).unwrap());
    assert!(slow.span == fast.span && window.shows("Strip A: the last") && window.shows("Strip B: the last"));
    let grain = |strip: &StripImage| -> u32 {
        let turn = |column: usize| strip.at(column, 8).turn.wrapping_sub(strip.at(column - 4, 8).turn) as i8;
        (256..StripImage::COLUMNS).map(|column| u32::from(turn(column).unsigned_abs())).sum()
    };
    assert!(grain(fast) > grain(slow), "{} and {}", grain(fast), grain(slow));

    // The strip is in the exported picture, under the lattice.
    window.harness.state_mut().dialogs.sizes.picture_width = 200;
    let file = fs::read(window.save(&["Export picture…", "Choose a file…"], "a.png")).unwrap();
    assert_eq!(
        png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap().info().size(),
        (200, 173 + 48)
    );
    window.choose(&["Show list", "Space–time strip"]);
    window.catch_up();
    assert!(window.strip(0).is_none() && !window.shows("Strip A"));
}

#[test]
fn memory_is_whole_at_the_mark_and_its_overlap_is_that_of_the_spins() {
    let mut window = Window::open("(size: 16, seed: 1, temperature: 2, or_ratio: 0, view: (paused: true))");
    window.choose(&["Show list", "Memory"]);
    window.catch_up();
    let is_whole =
        |window: &Window| window.frame(0).views.layers.brightness.as_ref().unwrap().iter().all(|&b| b == 255);
    assert!(is_whole(&window) && window.shows("its time is not τ"));
    let marked = window.frame(0).spins.clone();
    window.do_sweeps(3);
    let pairs = marked.as_slice().iter().zip(window.frame(0).spins.as_slice());
    let overlap = pairs.map(|(&a, &b)| f64::from(a.dot(b))).sum::<f64>() / 256.0;
    let points = window.points("Overlap with the mark");
    assert!(
        points.len() == 3 && points[2].x == 3.0 && (points[2].y - overlap).abs() < 1e-9 && !is_whole(&window)
    );
    window.click("Mark now");
    window.catch_up();
    assert!(is_whole(&window) && window.points("Overlap with the mark").is_empty());
}

#[test]
fn a_rewound_state_is_the_recorded_one_and_can_be_replayed_filmed_and_carried_on_from() {
    let mut window = Window::open("(size: 12, seed: 1, or_ratio: 0, view: (paused: true))");
    let mut states = vec![window.frame(0).spins.clone()];
    for _ in 0..10 {
        window.do_sweeps(1);
        states.push(window.frame(0).spins.clone());
    }
    // The plot spans ten sweeps.
    let plot = window.rect_of("Plot: Energy");
    window.drag(plot.center(), plot.lerp_inside([0.3, 0.5]));
    window.catch_up();
    assert!(largest_difference(&window.frame(0).spins, &states[3]) < 1e-4);

    window.harness.state_mut().dialogs.sizes.movie_width = 50;
    window.choose(&["Movie…", "Choose a file…"]);
    let path = window.folder.path().join("past.gif");
    window.type_into("Path", path.to_str().unwrap());
    window.wait_for_text("Saved");
    let mut movie = gif::Decoder::new(fs::File::open(path).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| movie.read_next_frame().unwrap().map(drop)).count(), 8);

    window.click("Replay");
    window.wait("the replay end", |window| {
        let shown = window.frame(0).rewound.as_ref().map_or(10, |state| state.time.sweeps as usize);
        assert!(largest_difference(&window.frame(0).spins, &states[shown]) < 1e-4);
        shown == 10
    });
    assert_eq!(window.frame(0).spins, states[10]);

    let rail = window.rect_of("Rewind slider");
    window.drag(rail.center(), rail.left_center());
    window.harness.state_mut().session.carry_on();
    window.harness.state_mut().session.view.paused = true;
    window.harness.state_mut().session.return_to_present();
    window.catch_up();
    let frame = window.frame(0);
    assert!(largest_difference(&frame.spins, &states[0]) < 1e-4 && frame.rewound.is_none());
    assert_eq!((window.change_labels(0), frame.watch.results.sweeps), (vec!["back to 0"], 0));
}

#[test]
fn a_stroke_goes_to_one_lane_or_all_is_marked_and_can_be_undone() {
    let mut window = Window::open(
        "(size: 16, seed: 1, start: ordered, lanes: [(), (algorithm: sublattice)], view: (paused: true))",
    );
    window.do_sweeps(22);
    window.wait("lane B", |window| window.frame(1).time.sweeps == 22.0);
    let before = [0, 1].map(|lane| window.frame(lane).spins.clone());
    let upward = |window: &Window, lane| {
        window.frame(lane).spins.as_slice().iter().filter(|spin| spin.y > 0.999_999).count()
    };
    let centre = window.rect_of("Lattice A").center();
    window.click("Brush");
    window.drag(centre, centre - vec2(0.0, 60.0));
    window.catch_up();
    assert!(upward(&window, 0) > 15 && upward(&window, 0) == upward(&window, 1));
    assert_eq!((window.change_labels(1), window.frame(1).watch.results.sweeps), (vec!["brush"], 0));
    assert!(window.app().session.view.centre == (0.5, 0.5) && window.app().live.slow_motion.is_none());

    let painted = [0, 1].map(|lane| window.frame(lane).spins.clone());
    window.choose(&["Brush options", "In every lane", "Scramble"]);
    window.click_at(centre);
    window.catch_up();
    assert!(window.frame(0).spins != painted[0] && window.frame(1).spins == painted[1]);
    for expected in [painted, before] {
        window.click("Undo");
        window.catch_up();
        assert_eq!([0, 1].map(|lane| window.frame(lane).spins.clone()), expected);
    }
    assert!(window.harness.query_by_label("Undo").is_none());

    window.harness.event(egui::Event::ModifiersChanged(Modifiers::SHIFT));
    window.drag(centre, centre + vec2(50.0, 0.0));
    window.click_at(centre);
    assert!(window.app().session.view.centre.0 < 0.45 && window.app().live.slow_motion.is_some());
}

#[test]
fn a_running_lane_holds_still_under_the_brush() {
    let mut window = Window::open("(size: 8, seed: 1, view: (painting: true))");
    let centre = window.rect_of("Lattice A").center();
    let mut times = Vec::new();
    window.drag_through([0.0, 40.0, 80.0].map(|dx| centre + vec2(dx, 0.0)), |window| {
        window.catch_up();
        times.push(window.frame(0).time.sweeps);
    });
    assert_eq!(times, [times[0]; 3]);
    window.wait("it go on", |window| window.frame(0).time.sweeps > times[0]);
}

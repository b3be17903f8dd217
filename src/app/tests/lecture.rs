//! The ten-minute lecture of docs/teaching.md, with each of its claims. Those about the box are in `explorer.rs`.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::{
    engine::{Quantity, Setting},
    figure::{Point, Style},
};

/// The first `0.532(4)` in a text.
fn estimate_in(text: &str) -> (f64, f64) {
    let (value, rest) = text.split_once('(').unwrap();
    let value = value.rsplit(' ').next().unwrap();
    let decimals = value.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    (
        value.parse().unwrap(),
        rest.split_once(')').unwrap().0.parse::<f64>().unwrap() / 10.0_f64.powi(decimals as i32),
    )
}

fn error_of(point: &Point) -> f64 {
    point.spread.unwrap()[1] - point.y
}

impl Window {
    fn headline(&self, plot: &str) -> String {
        self.figure(plot).headline.map(|headline| headline.text).unwrap_or_default()
    }

    fn wait_for_headline(&mut self, plot: &str, words: &str, largest_error: f64) -> (f64, f64) {
        self.wait_long(words, |window| {
            window.headline(plot).contains(words) && estimate_in(&window.headline(plot)).1 <= largest_error
        });
        estimate_in(&self.headline(plot))
    }
}

#[test]
fn without_overrelaxation_tau_peaks_higher_on_the_larger_lattice_and_with_it_the_memory_shortens() {
    const PLOT: &str = "Autocorrelation time of m";
    let mut window = Window::open("(size: 16, seed: 1, algorithm: sublattice, or_ratio: 0)");
    window.wait_for_text("independent samples");
    window.press(Key::F);
    let peaks = |window: &Window| -> Vec<Point> {
        let highest = |points: Vec<Point>| points.into_iter().max_by(|a, b| a.y.total_cmp(&b.y));
        window.figure(PLOT).series.into_iter().filter_map(|series| highest(series.points)).collect()
    };
    window.wait_long("sharp peaks", |window| {
        window.app().live.curves.is_sharpening()
            && peaks(window).iter().all(|peak| error_of(peak) < 0.15 * peak.y)
    });
    let ([small, large], figure) = (<[Point; 2]>::try_from(peaks(&window)).unwrap(), window.figure(PLOT));
    assert!(large.y > 2.0 * small.y && large.y - small.y > 3.0 * error_of(&large).hypot(error_of(&small)));
    let points = &figure.series[1].points;
    assert!(
        (0.8..=0.95).contains(&large.x) && large.y > 2.0 * points[0].y.max(points[points.len() - 1].y),
        "{points:?}"
    );
    assert!(
        points.len() >= 14
            && window.curves(Quantity::TauM)[1].runs().all(|visit| visit.settings.label() == "Sublattice")
    );
    let key = |title| {
        window.figure(title).series[..2].iter().map(|own| (own.name.clone(), own.colour)).collect::<Vec<_>>()
    };
    assert!(key(PLOT) == key("Magnetization") && key(PLOT)[0].0 == "L 8" && key(PLOT)[0].1 != key(PLOT)[1].1);

    window.press(Key::G);
    window.choose(&["Plots to show", "Error against bin size", "Histogram"]);
    window.press(Key::Escape);
    window.wait_long("a long run", |window| window.frame(0).watch.results.length_in_taus() > 3_000.0);
    let (binning, histogram) = (window.figure("Error"), window.figure("Histogram"));
    let (errors, plateau) = (&binning.series[0].points, binning.series[1].points[0].y);
    let last = errors[errors.len() - 1];
    // √(2τ) is 13 for the τ_m of physics.md, and a run of this length gives it to 5%.
    assert!((errors[0].y - 1.0).abs() < 1e-12 && plateau > 10.0, "{plateau}");
    assert!((last.y - plateau).abs() < 4.0 * plateau * error_of(&last) / last.y, "{last:?} {plateau}");
    let bars = histogram.series[0].points.chunks(2).map(|ends| (ends[1].x - ends[0].x) * ends[0].y);
    assert!((bars.sum::<f64>() - 1.0).abs() < 1e-9);

    let axis = window.figure("Autocorrelation").x;
    window.type_into("OR ratio value", "10");
    let (with, error) = window.wait_for_headline("Autocorrelation", "with no OR", 5.0);
    let (without, old_error) = estimate_in(window.headline("Autocorrelation").split_once(';').unwrap().1);
    assert!(without - with > 3.0 * error.hypot(old_error), "{without} and {with}");
    let figure = window.figure("Autocorrelation");
    assert!(
        figure.x == axis && figure.series.iter().any(|series| series.is_faded && series.points.len() > 5)
    );
}

#[test]
fn tau_grows_as_a_power_of_the_size() {
    const PLOT: &str = "Autocorrelation time of m";
    let mut window = Window::open(
        "(size: 16, seed: 1, algorithm: sublattice, or_ratio: 0, view: (curves: true, paused: true))",
    );
    window.choose(&["Setting along the curves", "Size", "Fill in"]);
    let (z, error) = window.wait_for_headline(PLOT, "for L 8 to 32", 0.2);
    // Scaling with z ≈ 2 is slow to set in: physics.md has τ_m = 90 and 290 at L = 16 and 32, a slope of 1.7.
    assert!(window.headline(PLOT).starts_with("z = ") && (z - 1.7).abs() < 4.0 * error, "{z}");
    let figure = window.figure(PLOT);
    assert_eq!(figure.x.ticks_at, [8.0, 12.0, 16.0, 24.0, 32.0]);
    let guide = &figure.series.iter().find(|series| series.name == "L²").unwrap().points;
    assert!((guide[1].y / guide[0].y - 16.0).abs() < 1e-9);

    window.type_into("Temperature value", "1.5");
    window.click("Fill in");
    window.wait_for_headline(PLOT, "slope ", 1.0);
}

#[test]
fn three_sizes_give_smooth_curves_whose_binder_cumulants_cross_near_the_critical_point() {
    const PLOT: &str = "Binder cumulant";
    let mut window = Window::open("(size: 32, seed: 1, view: (curves: true, paused: true))");
    window.choose(&["Lower quantity", PLOT, "Fill in"]);
    let (crossing, error) = window.wait_for_headline(PLOT, "L 16 and 32 cross", 0.005);
    // In tests/reference/equilibrium.csv their U₄ differ by 0.0013(7) at 0.849, where their slopes differ by about 0.5.
    assert!((crossing - 0.846).abs() < 4.0 * error.hypot(0.0014), "{crossing}");
    assert!(window.figure(PLOT).cursors[0].y.is_none() && window.figure(PLOT).spans.len() == 1);

    // The same file, at a temperature that has no point of its own.
    for (size, reference) in [(8, [0.729_018, 1.1951]), (16, [0.658_221, 1.4265]), (32, [0.592_361, 1.6594])]
    {
        let shares = [(Quantity::Magnetization, 0.01), (Quantity::SpecificHeat, 0.05)];
        for ((quantity, share), expected) in shares.into_iter().zip(reference) {
            let reweighted = |window: &Window| {
                let curves = window.app().live.curves.curves();
                let mut all = curves.all(Setting::Temperature, Quantity::Energy).into_iter();
                let curve = all.find(|curve| curve.settings.size == size).unwrap();
                assert!(curve.point_at(0.849).is_none());
                curves
                    .smooth(&curve.settings)
                    .unwrap()
                    .bands(quantity)
                    .find_map(|band| band.at(0.849))
                    .unwrap()
            };
            window.wait_long("a sharp band", |window| reweighted(window)[1] < share * expected);
            let [value, error] = reweighted(&window);
            assert!(
                (value - expected).abs() < 4.0 * error.hypot(0.2 * share * expected),
                "{quantity} {value} {error}"
            );
        }
    }
    assert!(
        window.figure("Magnetization").series.iter().filter(|series| series.style == Style::Band).count()
            >= 3
    );

    window.choose(&["Fill in", "Zoom"]);
    let [low, high] = window.figure(PLOT).x.range.unwrap();
    assert!(low < crossing && crossing < high && high - low < 0.15);
    let (before, saved) = (window.headline(PLOT), window.save(&["Save settings only…"], "ready.ron"));
    let reopened = Window::show(
        egui_kittest::Harness::builder(),
        crate::files::Document::read(&saved).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    assert!(
        reopened.headline(PLOT).starts_with(&before[..20])
            && estimate_in(&reopened.headline(PLOT)).1 <= 0.005
    );
}

#[test]
fn a_race_of_four_has_bars_speed_ups_against_the_slowest_and_exports_whole() {
    let mut window = Window::open("(size: 16, seed: 1, algorithm: sublattice)");
    for algorithm in ["Metropolis", "Clock", "Heat bath"] {
        window.choose(&["Compare with…", algorithm]);
    }
    window.press(Key::F5);
    let time = |window: &Window, lane: usize| {
        let results = &window.frame(lane).watch.results;
        results
            .get(Quantity::EffectiveTime)
            .pair()
            .filter(|&(time, error)| results.knows_tau && error <= 0.25 * time)
    };
    window.catch_up();
    window.wait_long("each t_eff", |window| (0..4).all(|lane| time(window, lane).is_some()));
    window.press(Key::Space);
    window.catch_up();
    assert!(
        window.shows("The winner is A, Sublattice · OR 10") && window.shows("Bars of the effective time")
    );
    let times: Vec<_> =
        (0..4).map(|lane| window.frame(lane).watch.results.get(Quantity::EffectiveTime)).collect();
    let slowest = times.iter().copied().reduce(|a, b| if b.mean > a.mean { b } else { a }).unwrap();
    assert!(
        window.shows(&format!("{}×", slowest.over(times[0])))
            && slowest.mean.unwrap() > 10.0 * times[0].mean.unwrap()
    );
    assert_eq!(window.harness.query_all_by_label_contains(") ms").count(), 4, "one unit for all");
    // Each strip holds its lane's whole τ.
    assert!((0..4).all(
        |lane| window.frame(lane).views.strip.as_ref().unwrap().1.span >= 0.5 * times[lane].mean.unwrap()
    ));

    window.press(Key::Escape);
    window.wait("the usual window", |window| window.shows("Compare with"));
    let svg =
        std::fs::read_to_string(window.save(&["Export plot", "Autocorrelation", "Save as SVG…"], "race.svg"))
            .unwrap();
    assert!(
        [">C: Clock · r 11 · OR 10, m<", ">A: Sublattice · OR 10, e<", "L 16 · T 0.849<"]
            .iter()
            .all(|words| svg.contains(words))
    );
    let picture =
        std::fs::read(window.save(&["Export the race as a picture…", "Choose a file…"], "race.png")).unwrap();
    let mut picture = png::Decoder::new(std::io::Cursor::new(picture)).read_info().unwrap();
    let mut pixels = vec![0; picture.output_buffer_size().unwrap()];
    picture.next_frame(&mut pixels).unwrap();
    // The lower third holds the bars, each with a long run of its lane's colour.
    let board = &pixels[pixels.len() / 9 * 6..];
    let dark = window.harness.ctx.theme() == egui::Theme::Dark;
    assert!((0..4).all(|lane| {
        board
            .windows(3 * 60)
            .step_by(3)
            .any(|run| run.chunks(3).all(|pixel| pixel == crate::figure::colour(lane, dark)))
    }));

    window.harness.state_mut().dialogs.sizes.movie_frames = 3;
    let movie = window.save(&["Export the race as a movie…", "Choose a file…"], "race.gif");
    let frames: Vec<_> = gif::Decoder::new(std::fs::File::open(movie).unwrap())
        .unwrap()
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(frames.len() == 3 && frames[0].width == 1200 && frames[0].buffer != frames[2].buffer);
}

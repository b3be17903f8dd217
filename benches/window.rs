//! What the window costs and how quickly it answers. It runs the real app without a screen.
//!
//! `cargo bench --bench window` runs every part, and `-- NAME` only one: `costs`, `views`, `race`, `tau`,
//! `fill` or `peak`.
#![allow(clippy::disallowed_methods, reason = "it is no part of the program")]

use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};
use egui::Key;
use egui_kittest::{
    Harness,
    kittest::{NodeT, Queryable},
};

const FRAME: Duration = Duration::from_millis(16);
const LONGEST_WAIT: Duration = Duration::from_secs(80);

struct Window(Box<dyn eframe::App>);

impl eframe::App for Window {
    fn logic(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame) {
        self.0.logic(ctx, frame);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.0.ui(ui, frame);
    }
}

fn open(flags: &str) -> Harness<'static, Window> {
    let flags: Vec<_> = flags.split(' ').collect();
    let builder =
        Harness::builder().with_size([1366.0, 768.0]).with_max_steps(2).with_accessibility_check(false);
    let mut harness = builder.build_eframe(|context| {
        Window(dipolab::cli::window_to_benchmark(context, &flags).expect("valid flags"))
    });
    wait_for(&mut harness, ", sweep");
    harness
}

/// The description of the lattice comes from the simulation thread's latest frame.
fn wait_for(harness: &mut Harness<'_, Window>, text: &str) {
    while harness
        .query_all_by_label_contains("Lattice A")
        .all(|node| !node.accesskit_node().label().is_some_and(|label| label.contains(text)))
    {
        std::thread::sleep(Duration::from_millis(1));
        harness.step();
    }
}

/// Draws at 60 Hz for a while, and returns the CPU time of each frame's layout and tessellation.
fn draw(harness: &mut Harness<'_, Window>, seconds: u32) -> Vec<Duration> {
    let frame = |_| {
        std::thread::sleep(FRAME);
        let began = ThreadTime::now();
        harness.step();
        std::hint::black_box(harness.ctx.tessellate(harness.output().shapes.clone(), 1.0));
        began.elapsed()
    };
    let mut times: Vec<_> = (0..60 * seconds).map(frame).collect();
    times.sort_unstable();
    times
}

fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some((kilobytes / 1e3).round())
}

fn costs() {
    let mut harness = open("--size 256");
    draw(&mut harness, 20);
    let times = draw(&mut harness, 5);
    println!(
        "CPU a frame at L = 256: median {:.2?}, 99th percentile {:.2?}",
        times[times.len() / 2],
        times[times.len() * 99 / 100]
    );

    harness.key_press(Key::Space);
    draw(&mut harness, 2);
    let asks_for_frames =
        harness.output().viewport_output.values().any(|viewport| viewport.repaint_delay != Duration::MAX);
    let began = ProcessTime::now();
    std::thread::sleep(Duration::from_secs(3));
    println!("paused for 3 s: {:.2?} of CPU; asks for frames: {asks_for_frames}", began.elapsed());

    let mut harness = open("--size 512 --algorithm metropolis");
    let controls = [
        ("T", Key::ArrowUp, "T 0.859"),
        ("OR ratio", Key::Period, "OR 11"),
        ("Metropolis to clock", Key::Num2, "Clock"),
        ("r_box", Key::CloseBracket, "r 12"),
        ("clock to heat bath", Key::Num6, "Heat bath"),
        ("heat bath to Metropolis", Key::Num1, ": Metropolis"),
    ];
    for (control, key, effect) in controls {
        draw(&mut harness, 1);
        let began = Instant::now();
        harness.key_press(key);
        wait_for(&mut harness, effect);
        println!("{control} at L = 512, from the key to a frame that shows it: {:.0?}", began.elapsed());
    }
    drop(harness);

    // The smallest lattice with no OR fills its statistics fastest.
    let mut harness = open("--size 8 --or-ratio 0");
    for round in 1..=4 {
        draw(&mut harness, 15);
        println!(
            "resident memory after {} frames: {:?} MB",
            900 * round,
            resident_megabytes().unwrap_or(f64::NAN)
        );
    }
}

fn shows(harness: &Harness<'_, Window>, text: &str) -> bool {
    harness.query_all_by_label_contains(text).next().is_some()
}

fn sweeps(harness: &Harness<'_, Window>, lattice: &str) -> f64 {
    let label = harness.get_by_label_contains(lattice).accesskit_node().label().unwrap_or_default();
    label.rsplit(' ').next().and_then(|count| count.parse().ok()).unwrap_or(f64::NAN)
}

/// What each view costs the window and the lane at L = 256. The views take turns, so that a slow spell of the
/// machine falls on all alike.
fn views() {
    const ROUNDS: usize = 7;
    let mut harness = open("--size 256 --algorithm sublattice --start ordered");
    // The keys lead from each view to the next.
    let views: [(&str, &[Key]); 4] =
        [("none", &[Key::W]), ("strip", &[Key::T]), ("domains", &[Key::T, Key::W]), ("memory", &[Key::W])];
    harness.key_press(Key::N);
    let (mut speeds, mut frames) = (views.map(|_| Vec::new()), views.map(|_| Vec::new()));
    for _ in 0..ROUNDS {
        for (index, (_, keys)) in views.iter().enumerate() {
            keys.iter().for_each(|&key| harness.key_press(key));
            harness.run_steps(3);
            let (first, process, window) =
                (sweeps(&harness, "Lattice A"), ProcessTime::now(), ThreadTime::now());
            frames[index].extend(draw(&mut harness, 1));
            let lane_seconds = (process.elapsed() - window.elapsed()).as_secs_f64();
            speeds[index].push((sweeps(&harness, "Lattice A") - first) / lane_seconds);
        }
    }
    for (index, (name, _)) in views.iter().enumerate() {
        let mut shares: Vec<_> =
            speeds[index].iter().zip(&speeds[0]).map(|(own, plain)| own / plain).collect();
        shares.sort_by(f64::total_cmp);
        frames[index].sort_unstable();
        let percentile = |percent: usize| frames[index][frames[index].len() * percent / 100];
        println!(
            "view {name}: {:.2?} a frame, and {:.2?} at the 95th percentile; the lane keeps {:.0}% of its speed",
            percentile(50),
            percentile(95),
            100.0 * shares[ROUNDS / 2]
        );
    }
}

/// How far two lanes come in the same CPU time.
fn race() {
    let mut harness = open("--size 32 --algorithm sco --box-radius 0");
    for control in ["Compare with…", "Heat bath"] {
        harness.get_by_label(control).click();
        harness.run_steps(3);
    }
    draw(&mut harness, 3);
    let ratio = sweeps(&harness, "Lattice B") / sweeps(&harness, "Lattice A");
    println!("in a race by CPU time, the heat bath does {ratio:.1} sweeps for each of SCO with no box");
}

/// A point of a curve.
struct Point {
    temperature: f64,
    value: f64,
    error: f64,
}

/// The solid points of a plot, from what it tells a screen reader: `0.532(4) at T = 0.9; …`.
fn firm_points(harness: &Harness<'_, Window>, plot: &str) -> Vec<Point> {
    let words =
        harness.query_by_label(plot).and_then(|plot| plot.accesskit_node().description()).unwrap_or_default();
    let point = |reading: &str| {
        let (value, rest) = reading.split_once('(')?;
        let (digits, temperature) = rest.split_once(") at T = ")?;
        let decimals = value.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        Some(Point {
            // A rough point says so after its temperature, and so is left out.
            temperature: temperature.trim().parse().ok()?,
            value: value.trim().parse().ok()?,
            error: digits.parse::<f64>().ok()? / 10.0_f64.powi(decimals as i32),
        })
    };
    words.split([':', ';']).filter_map(point).collect()
}

/// At least 14 solid points, of which the highest is near T_c. There ln τ must lie two standard errors
/// above both the cold and the hot side, as the scoreboard asks of a winner.
fn has_clear_peak(points: &[Point]) -> bool {
    let mean_over = |range: std::ops::RangeInclusive<f64>| {
        let inside: Vec<_> = points.iter().filter(|point| range.contains(&point.temperature)).collect();
        let count = inside.len() as f64;
        let error =
            inside.iter().map(|point| (point.error / point.value).powi(2)).sum::<f64>().sqrt() / count;
        (inside.iter().map(|point| point.value.ln()).sum::<f64>() / count, error)
    };
    let (top, top_error) = mean_over(0.82..=0.92);
    let stands_out = |(side, side_error): (f64, f64)| top - side > 2.0 * top_error.hypot(side_error);
    let highest = points.iter().max_by(|a, b| a.value.total_cmp(&b.value));
    points.len() >= 14
        && highest.is_some_and(|point| (0.8..=0.95).contains(&point.temperature))
        && stands_out(mean_over(0.0..=0.75))
        && stands_out(mean_over(1.0..=2.0))
}

/// The CPU time of every thread but this one, from a launch with only a seed until there is an answer.
fn time_to_answer(what: &str, seeds: u64, keys: &[Key], has_answer: impl Fn(&Harness<'_, Window>) -> bool) {
    let seconds = |seed: u64| {
        let (process, window) = (ProcessTime::now(), ThreadTime::now());
        let simulating = || process.elapsed().saturating_sub(window.elapsed());
        let mut harness = open(&format!("--seed {seed}"));
        keys.iter().for_each(|&key| harness.key_press(key));
        while !has_answer(&harness) {
            if simulating() > LONGEST_WAIT {
                return format!("over {LONGEST_WAIT:?}");
            }
            std::thread::sleep(3 * FRAME);
            harness.step();
        }
        format!("{:.1?}", simulating())
    };
    println!("{what}, for seeds 1 to {seeds}: {}", (1..=seeds).map(seconds).collect::<Vec<_>>().join(", "));
}

fn tau() {
    let has_tau = |harness: &Harness<'_, Window>| {
        shows(harness, "Their errors follow") || shows(harness, "independent samples")
    };
    time_to_answer("τ with an error", 9, &[], has_tau);
}

/// A lane that runs beside Fill in spends as much CPU time again, however quick that is. So both are timed.
fn fill() {
    // χ and U₄ are solid where m is. The lane's own point is not counted.
    let is_filled = |harness: &Harness<'_, Window>| {
        let points = firm_points(harness, "Plot: Magnetization");
        points.iter().filter(|point| point.temperature != dipolab::CRITICAL_TEMPERATURE).count() >= 20
    };
    time_to_answer("20 firm temperatures, with the lane paused", 5, &[Key::Space, Key::F], is_filled);
    time_to_answer("20 firm temperatures, with the running lane's time too", 5, &[Key::F], is_filled);
}

fn peak() {
    let has_peak =
        |harness: &Harness<'_, Window>| has_clear_peak(&firm_points(harness, "Plot: Autocorrelation time"));
    time_to_answer("a clear peak of τ(T), with the running lane's time too", 9, &[Key::F], has_peak);
}

fn main() {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 6] =
        [("costs", costs), ("views", views), ("race", race), ("tau", tau), ("fill", fill), ("peak", peak)];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            part();
        }
    }
}

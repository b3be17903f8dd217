//! What the window costs and how quickly it answers. It runs the real app without a screen.
//!
//! `cargo bench --bench window` runs every part, and `-- NAME` only one: `costs`, `views`, `race`, `tau`,
//! `fill`, `peak`, `crossing`, `exponent`, `standings` or `box`.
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

/// `0.532(4)` as a value and its error.
fn estimate(text: &str) -> Option<(f64, f64)> {
    let (value, rest) = text.split_once('(')?;
    let value = value.rsplit(' ').next()?;
    let decimals = value.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Some((value.parse().ok()?, rest.split_once(')')?.0.parse::<f64>().ok()? / 10.0_f64.powi(decimals as i32)))
}

/// The solid points of each curve in a plot, from what it tells a screen reader: `L 16: 0.532(4) at T = 0.9; …`.
fn firm_points(harness: &Harness<'_, Window>, plot: &str) -> Vec<Vec<(f64, f64)>> {
    let words =
        harness.query_by_label(plot).and_then(|plot| plot.accesskit_node().description()).unwrap_or_default();
    let curve = |line: &str| {
        line.split(';').filter(|reading| !reading.contains("rough")).filter_map(estimate).collect()
    };
    words.lines().map(curve).collect()
}

/// Of each label that holds `part`.
fn estimates(harness: &Harness<'_, Window>, part: &str) -> Vec<(f64, f64)> {
    let text = |node: egui_kittest::Node<'_>| node.accesskit_node().value().or(node.accesskit_node().label());
    harness.query_all_by_label_contains(part).filter_map(text).filter_map(|text| estimate(&text)).collect()
}

/// The CPU time of every thread but this one, from a launch with only a seed until there is an answer.
/// A step is the name of a control to click, or `name=text` for a field to type in.
fn time_to_answer(what: &str, steps: &[&str], has_answer: impl Fn(&Harness<'_, Window>) -> bool) {
    const SEEDS: u64 = 5;
    let seconds = |seed: u64| {
        let (process, window) = (ProcessTime::now(), ThreadTime::now());
        let simulating = || process.elapsed().saturating_sub(window.elapsed());
        let mut harness = open(&format!("--seed {seed}"));
        for step in steps {
            if let Some((field, text)) = step.split_once('=') {
                harness.get_by_label(field).focus();
                harness.step();
                harness.get_by_label(field).type_text(text);
                harness.key_press(Key::Enter);
            } else {
                harness.get_all_by_label(step).last().expect("a control of that name").click();
            }
            harness.run_steps(3);
        }
        while !has_answer(&harness) {
            if simulating() > LONGEST_WAIT {
                return format!("over {LONGEST_WAIT:?}");
            }
            std::thread::sleep(3 * FRAME);
            harness.step();
        }
        format!("{:.1?}", simulating())
    };
    println!("{what}, for seeds 1 to {SEEDS}: {}", (1..=SEEDS).map(seconds).collect::<Vec<_>>().join(", "));
}

fn tau() {
    time_to_answer("τ with an error", &[], |harness| shows(harness, "independent samples"));
}

fn fill() {
    time_to_answer("m at 20 temperatures for three sizes", &["Against T", "Fill in"], |harness| {
        firm_points(harness, "Plot: Magnetization").iter().filter(|curve| curve.len() >= 20).count() == 3
    });
}

fn peak() {
    let steps = [
        "Size value=16",
        "Algorithm list",
        "Sublattice",
        "Against T",
        "Setting along the curves",
        "Temperature",
        "OR ratio value=0",
        "Fill in",
    ];
    time_to_answer("peaks of τ_m at two sizes, apart by 3σ and a factor of 2", &steps, |harness| {
        let curves = firm_points(harness, "Plot: Autocorrelation time of m");
        let top =
            |curve: &Vec<(f64, f64)>| curve.iter().copied().reduce(|a, b| if b.0 > a.0 { b } else { a });
        let tops: Vec<_> = curves.iter().filter(|curve| curve.len() >= 14).filter_map(top).collect();
        matches!(tops[..], [small, large] if large.0 > 2.0 * small.0 && large.0 - small.0 > 3.0 * large.1.hypot(small.1))
    });
}

fn crossing() {
    let steps = ["Against T", "Lower quantity", "Binder cumulant  U₄", "Fill in"];
    time_to_answer("a Binder crossing to ±0.005, with three sizes", &steps, |harness| {
        firm_points(harness, "Plot: Binder cumulant").len() == 3
            && estimates(harness, "L 16 and 32 cross at").iter().any(|&(_, error)| error <= 0.005)
    });
}

fn exponent() {
    let steps = [
        "Size value=16",
        "Algorithm list",
        "Sublattice",
        "OR ratio value=0",
        "Against OR",
        "Setting along the curves",
        "Size",
        "Fill in",
    ];
    time_to_answer("z to ±0.2, up to L = 32", &steps, |harness| {
        shows(harness, "for L 8 to 32") && estimates(harness, "z = ").iter().any(|&(_, error)| error <= 0.2)
    });
}

fn standings() {
    let mut steps = vec!["Size value=16"];
    steps.extend(
        ["Metropolis", "Heat bath", "Sublattice"].into_iter().flat_map(|lane| ["Compare with…", lane]),
    );
    time_to_answer("a race of four, with each t_eff to 25%", &steps, |harness| {
        estimates(harness, ") ms").iter().filter(|&&(time, error)| error <= 0.25 * time).count() == 4
    });
}

fn box_minimum() {
    // These have two radii or more on each side.
    let is_inside = |harness: &Harness<'_, Window>, method: &str| {
        [3, 4, 5, 6, 8, 11, 14, 18]
            .iter()
            .any(|radius| harness.query_by_label(&format!("{method}: best rbox {radius}")).is_some())
    };
    time_to_answer("the best radius of all three methods", &["Box size"], |harness| {
        ["Clock", "SCO", "Tomita"].iter().all(|method| is_inside(harness, method))
    });
}

fn main() {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, fn()); 10] = [
        ("costs", costs),
        ("views", views),
        ("race", race),
        ("tau", tau),
        ("fill", fill),
        ("peak", peak),
        ("crossing", crossing),
        ("exponent", exponent),
        ("standings", standings),
        ("box", box_minimum),
    ];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            part();
        }
    }
}

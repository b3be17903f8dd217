//! What the window costs and how quickly it answers. It runs the real app without a screen.
//!
//! `cargo bench --bench window`

use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};
use egui_kittest::{Harness, kittest::Queryable};

const FRAME: Duration = Duration::from_millis(16);

struct Window(Box<dyn eframe::App>);

impl eframe::App for Window {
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
    while harness.query_all_by_label_contains("Lattice A").all(|node| {
        !egui_kittest::kittest::NodeT::accesskit_node(&node).label().is_some_and(|label| label.contains(text))
    }) {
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

fn main() {
    let mut harness = open("--size 256");
    draw(&mut harness, 20);
    let times = draw(&mut harness, 5);
    println!(
        "CPU a frame at L = 256: median {:.2?}, 99th percentile {:.2?}",
        times[times.len() / 2],
        times[times.len() * 99 / 100]
    );

    harness.key_press(egui::Key::Space);
    draw(&mut harness, 2);
    let asks_for_frames =
        harness.output().viewport_output.values().any(|viewport| viewport.repaint_delay != Duration::MAX);
    let began = ProcessTime::now();
    std::thread::sleep(Duration::from_secs(3));
    println!("paused for 3 s: {:.2?} of CPU; asks for frames: {asks_for_frames}", began.elapsed());

    let mut harness = open("--size 512 --algorithm metropolis");
    let controls = [
        ("T", egui::Key::ArrowUp, "T 0.859"),
        ("OR ratio", egui::Key::Period, "OR 11"),
        ("Metropolis to clock", egui::Key::Num2, "Clock"),
        ("r_box", egui::Key::CloseBracket, "r 12"),
        ("clock to heat bath", egui::Key::Num6, "Heat bath"),
        ("heat bath to Metropolis", egui::Key::Num1, ": Metropolis"),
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

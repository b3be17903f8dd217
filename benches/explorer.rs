//! How soon the box-size explorer answers after a bare launch. It runs the real app without a screen.
//!
//! `cargo bench --bench explorer`
#![allow(clippy::disallowed_methods, reason = "it is no part of the program")]

use std::time::Duration;

use cpu_time::{ProcessTime, ThreadTime};
use egui_kittest::{Harness, kittest::Queryable};

struct Window(Box<dyn eframe::App>);

impl eframe::App for Window {
    fn logic(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame) {
        self.0.logic(ctx, frame);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.0.ui(ui, frame);
    }
}

fn main() {
    let (process, interface) = (ProcessTime::now(), ThreadTime::now());
    let builder =
        Harness::builder().with_size([1366.0, 768.0]).with_max_steps(2).with_accessibility_check(false);
    let mut harness = builder
        .build_eframe(|context| Window(dipolab::cli::window_to_benchmark(context, &[]).expect("no flags")));
    for control in ["Box size", "Measure across radii"] {
        harness.get_by_label(control).click();
        harness.run_steps(3);
    }

    let at_least = |least: usize| (least..=12).map(|radii| format!("all three at {radii} rad")).collect();
    let answers: [(_, Vec<_>); 3] = [
        ("the verdict on the radius for clock", vec!["Clock: ".into()]),
        ("a first t_eff for all three methods", at_least(1)),
        ("a first t_eff at six radii for all three methods", at_least(6)),
    ];
    for (answer, texts) in answers {
        while texts.iter().all(|text| harness.query_all_by_label_contains(text).next().is_none()) {
            std::thread::sleep(Duration::from_millis(50));
            harness.step();
        }
        let simulating = process.elapsed().saturating_sub(interface.elapsed());
        println!("{answer}: {simulating:.1?} of CPU in the simulating threads");
    }
}

//! The speed of this build beside that of another binary, such as a release. The two run in turn, so that the
//! noise of the machine falls on both alike.
//!
//! `cargo bench --bench against -- PATH`, perhaps with a filter after it, such as `sublattice`.
#![allow(clippy::disallowed_methods, reason = "it is no part of the program")]

use std::{process::Command, time::Instant};

use serde_json::Value;

const OWN: &str = env!("CARGO_BIN_EXE_dipolab");
/// Of the measured sweeps of one run, roughly. The shorter the runs, the more alike is the noise in a pair.
const SECONDS: f64 = 0.04;

/// The flags of each case. r_box is 11 and R is 10 unless they say otherwise.
fn cases() -> Vec<String> {
    let mut cases = Vec::new();
    for size in [4, 6, 8, 10, 16, 22, 32, 38, 48, 63, 64, 94, 96, 127, 128, 192, 254, 256, 512] {
        cases.push(format!("sublattice --size {size}"));
    }
    cases.push("sublattice --or-ratio 1000".into());
    for algorithm in ["clock", "sco", "tomita"] {
        let options =
            ["", "--box-radius 0 --or-ratio 0", "--far-sampler thinning", "--box-field cached", "--size 400"];
        cases.extend(options.map(|option| format!("{algorithm} {option}")));
    }
    cases.extend(["metropolis", "fft-metropolis", "heat-bath", "heat-bath --size 127"].map(String::from));
    for algorithm in ["sublattice", "clock", "heat-bath"] {
        let samples = ["--shape cell", "--shape disc", "--lattice square", "--lattice kagome"];
        cases.extend(samples.map(|sample| format!("{algorithm} {sample}")));
    }
    cases
}

struct Times {
    /// Nanoseconds of CPU time a move.
    cpu: f64,
    /// The same on the wall, with the measuring but without the set-up.
    wall: f64,
    seconds_per_sweep: f64,
}

fn time(binary: &str, case: &str, sweeps: f64) -> Times {
    let flags = format!("run --json --seed 1 --start ordered --algorithm {case}");
    let lengths = format!("--warmup {} --sweeps {}", (sweeps / 4.0).ceil(), sweeps.ceil());
    let began = Instant::now();
    let output = Command::new(binary).args(flags.split_whitespace()).args(lengths.split(' ')).output();
    let seconds = began.elapsed().as_secs_f64();
    let output = output.unwrap_or_else(|cause| panic!("cannot run {binary}: {cause}"));
    let summary: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{binary} {flags}: {}", String::from_utf8_lossy(&output.stderr)));
    let number = |path| summary.pointer(path).and_then(Value::as_f64).expect("a number in the summary");
    let moves = number("/spins") * (number("/warmup") + number("/sweeps"));
    Times {
        cpu: number("/cost/ns_per_update"),
        wall: 1e9 * (seconds - number("/cost/setup_seconds")) / moves,
        seconds_per_sweep: number("/cost/seconds_per_sweep"),
    }
}

/// Prints the least of both times, their ratio, and the median of the ratios within the pairs. A busy host only
/// ever adds time, so the first ratio is that of a calm machine.
fn compare(name: &str, count: usize, mut pair: impl FnMut() -> [f64; 2]) {
    let pairs: Vec<_> = (0..count).map(|_| pair()).collect();
    let [other, own] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).fold(f64::INFINITY, f64::min));
    let mut ratios: Vec<_> = pairs.iter().map(|[other, own]| other / own).collect();
    ratios.sort_by(f64::total_cmp);
    println!("{name:48} {other:7.1} ns {own:7.1} ns {:5.2}×, median {:.2}×", other / own, ratios[count / 2]);
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let Some(other) = arguments.first() else {
        return println!("against: no binary to compare with is named");
    };
    let is_wanted = |case: &&str| arguments.get(1).is_none_or(|filter| case.contains(filter));
    for case in cases().iter().map(String::as_str).filter(is_wanted) {
        let sweeps = SECONDS / time(OWN, case, 1.0).seconds_per_sweep;
        compare(case, 25, || [other, OWN].map(|binary| time(binary, case, sweeps).cpu));
    }
    // Here both are this build, with one thread and with two, by the time on the wall.
    let threads = |count| format!("sublattice --size 512 --threads {count}");
    if is_wanted(&threads(2).as_str()) {
        let sweeps = 50.0 * SECONDS / time(OWN, &threads(1), 1.0).seconds_per_sweep;
        compare(&threads(2), 9, || [1, 2].map(|count| time(OWN, &threads(count), sweeps).wall));
    }
}

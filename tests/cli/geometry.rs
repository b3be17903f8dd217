//! Lattices, shapes and vacancies on the command line.

use serde_json::Value;

use crate::{Desk, without_timings};

const FROZEN: &str = "--warmup 0 --sweeps 0";

#[test]
fn sizes_that_do_not_fit_are_refused_and_the_default_snaps() {
    let desk = Desk::new();
    let (_, error) = desk.expect(2, "run --lattice honeycomb --size 16");
    assert!(
        error.contains("--size must be a multiple of 3 for a periodic honeycomb lattice, such as 15 or 18"),
        "{error}"
    );
    assert!(desk.expect(2, "scan --lattice square --size 8,9 --out a").1.contains("such as 8 or 10"));
    assert!(desk.expect(2, "scan --chain vacancies --vacancies 0,0.1 --out b").1.contains("cannot pass"));
    let summary = desk.json(&format!("run --lattice honeycomb {FROZEN}"));
    assert!(
        summary["settings"]["size"] == 63 && summary["spins"] == 2_646 && summary["circulation"].is_null()
    );
}

#[test]
fn spin_files_carry_empty_sites() {
    let desk = Desk::new();
    let sample = "--lattice square --shape disc";
    let made = |file: &str| {
        desk.json(&format!("run {sample} --size 9 --vacancies 0.1 --seed 1 --sweeps 22 --save-spins {file}"))
    };
    let energy = |summary: &Value| summary["final"]["energy"].as_f64().expect("an energy");
    for (file, flags) in [("a.csv", sample), ("a.ovf", "")] {
        let (first, again) = (made(file), desk.json(&format!("run --start {file} {flags} {FROZEN}")));
        assert!((energy(&first) - energy(&again)).abs() < 1e-6 && again["spins"] == 44, "{again}");
        assert_eq!(again["settings"]["shape"], "disc");
    }
    let table = desk.read("a.csv");
    assert!(table.starts_with("x,y,angle,occupied\n0,0,0,0\n") && table.lines().count() == 82);
    assert!(desk.expect(0, &format!("run --start a.csv {FROZEN}")).1.contains("37 sites have no spin"));
    assert!(desk.expect(2, "run --start a.ovf --lattice kagome").1.contains("whose lattice is square"));
    desk.write("short.csv", &table.replace("\n0,0,0,0\n", "\n"));
    assert!(desk.expect(2, "run --start short.csv").1.contains("site (0, 0) is missing"));
}

#[test]
fn a_run_on_a_free_shape_resumes_bit_for_bit_and_another_sample_starts_afresh() {
    let desk = Desk::new();
    for algorithm in ["sco", "metropolis", "heat-bath", "sublattice"] {
        let run = format!(
            "run --algorithm {algorithm} --lattice honeycomb --shape cell --size 7 --box-radius 2 --vacancies 0.1 --seed 1 --warmup 110"
        );
        desk.json(&format!("{run} --sweeps 220 --checkpoint a.ron"));
        let [resumed, whole] =
            ["run a.ron --sweeps 330".into(), format!("{run} --sweeps 550")].map(|line| desk.json(&line));
        assert_eq!(without_timings(resumed), without_timings(whole));
    }
    let (_, note) = desk.expect(0, &format!("run a.ron --vacancies 0 {FROZEN}"));
    assert!(note.contains("saved spins are not used"), "{note}");
}

#[test]
fn saved_files_with_a_geometry_open_whole() {
    let (desk, fixtures) =
        (Desk::new(), std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    for name in ["disc-checkpoint-1.ron", "spins-2.ovf"] {
        std::fs::copy(fixtures.join(name), desk.path(name)).expect("a fixture");
    }
    let [checkpoint, spins] =
        ["disc-checkpoint-1.ron --sweeps 0".into(), format!("--start spins-2.ovf {FROZEN}")]
            .map(|flags: String| desk.json(&format!("run {flags}")));
    assert!(
        checkpoint["sweeps"] == 33 && checkpoint["spins"] == 15 && checkpoint["circulation"]["mean"].is_f64()
    );
    assert_eq!((&checkpoint["final"], &spins["settings"]["lattice"]), (&spins["final"], &"square".into()));
}

#[test]
fn a_report_averages_over_vacancy_seeds_with_errors_from_their_scatter() {
    let desk = Desk::new();
    let grid =
        "--algorithm sublattice --size 8 --temperature 0.5 --vacancies 0,0.2 --vacancy-seed 1:10:1 --seed 1";
    desk.expect(0, &format!("scan {grid} --sweeps 5e4 --out a"));
    let report = desk.json("report a");
    let runs = report["runs"].as_array().expect("runs");
    let energies: Vec<_> = runs[1..].iter().flat_map(|run| run["energy"]["mean"].as_f64()).collect();
    let mean = energies.iter().sum::<f64>() / 10.0;
    let scatter = (energies.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / 90.0).sqrt();
    let average = &report["vacancy_averages"][0]["energy"];
    let [found, error] = ["mean", "error"].map(|key| average[key].as_f64().expect("a number"));
    // Student's t widens the error of ten samples by 16%.
    assert!(
        runs.len() == 11 && (found - mean).abs() < 1e-12 && (error / scatter - 1.16).abs() < 0.01,
        "{average}"
    );
    assert!(desk.path("a/report/energy-against-vacancies.svg").exists());
}

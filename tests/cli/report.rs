//! What reports say, and refuse to say.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Desk;

/// The one warning of a report that has this text.
#[track_caller]
fn warning<'a>(report: &'a Value, text: &str) -> &'a str {
    let warnings = report["warnings"].as_array().expect("a list of warnings");
    let found = warnings.iter().filter_map(Value::as_str).find(|warning| warning.contains(text));
    found.unwrap_or_else(|| panic!("no warning says {text:?}: {warnings:?}"))
}

#[test]
fn a_coarse_scan_gives_no_critical_temperature_but_the_scan_that_finds_it() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm sublattice --size 8,16 --temperature 0.5,1 --sweeps 1e5 --seed 1 --out a",
    );
    let report = desk.json("report a");
    assert!(report["critical_temperature"].is_null() && report["critical_exponents"]["z"].is_null());
    let reason = warning(&report, "cross between T = 0.5 and 1,");
    assert!(
        desk.expect(0, "report a").1.contains(reason) && desk.read("a/report/report.html").contains(reason)
    );

    let (_, advice) = reason.split_once("dipolab ").expect("a command");
    desk.expect(0, &format!("{advice} --seed 1"));
    let report = desk.json("report crossing");
    let (found, transition) = (&report["critical_temperature"], &report["transitions"][0]);
    assert!(transition["kind"] == "power-law" && transition["extrapolated"] == false, "{transition}");
    // One crossing does not show its drift, so the transition's error is about T/L.
    assert!(transition["temperature"]["error"].as_f64() > Some(0.8 / 16.0), "{transition}");
    // L = 8 and 16 cross near 0.844, which runs of this length give to about ±0.005.
    assert!((found["mean"].as_f64().unwrap() - 0.844).abs() < 4.0 * 0.005, "{found}");
}

#[test]
fn a_scan_over_temperatures_without_a_critical_one_says_why() {
    let desk = Desk::new();
    let cases = [
        ("--size 4 --temperature 1,2 --sweeps 1000", "two sizes or more"),
        ("--size 4,8 --temperature 1,2 --field-x 1 --sweeps 1000", "in a field"),
        ("--size 4,8 --temperature 0.8,0.9 --sweeps 100", "too short to be reweighted"),
        ("--size 4,8 --temperature 2,3 --sweeps 20000", "only below T = 2"),
    ];
    for (folder, (flags, reason)) in cases.into_iter().enumerate() {
        desk.expect(0, &format!("scan --algorithm heat-bath {flags} --seed 1 --out {folder}"));
        let report = desk.json(&format!("report {folder}"));
        assert!(
            report["critical_temperature"].is_null() && warning(&report, "there is no T_c").contains(reason)
        );
    }
}

#[test]
fn of_two_cuts_of_one_run_the_better_is_kept_in_any_order_and_the_other_named() {
    let desk = Desk::new();
    let scan = "scan --algorithm heat-bath --size 8 --temperature 0.1 --seed 1";
    for (folder, lengths) in [
        ("short", "--sweeps 2200"),
        ("long", "--sweeps 4400"),
        ("warmer", "--sweeps 4400 --warmup 3300"),
        ("drifting", "--sweeps 8800 --warmup 0"),
    ] {
        desk.expect(0, &format!("{scan} {lengths} --out {folder}"));
    }
    for (better, worse) in [("long", "short"), ("warmer", "long"), ("short", "drifting")] {
        let kept = &desk.json(&format!("report {better}"))["runs"];
        for folders in [[better, worse], [worse, better]] {
            let report = desk.json(&format!("report {}", folders.join(" ")));
            assert_eq!(&report["runs"], kept);
            assert!(warning(&report, "more than once").contains(&format!("T0.1 of {worse} (")));
        }
    }
}

#[test]
fn a_loop_is_listed_in_its_order_and_drawn_with_its_branches_apart() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm heat-bath --size 8 --temperature 0.3 --chain field-x --field-x 1:-1:-1,-1:1:1 --warmup 500 --sweeps 500 --seed 1 --out a",
    );
    let report = desk.json("report a");
    let runs = report["runs"].as_array().unwrap();
    let fields: Vec<_> = runs.iter().map(|run| run["settings"]["field_x"].as_f64().unwrap()).collect();
    assert_eq!(fields, [1.0, 0.0, -1.0, -1.0, 0.0, 1.0]);
    assert!(runs[0]["moment"]["x"]["mean"].as_f64().unwrap() > 0.8);
    assert!(runs[3]["moment"]["x"]["mean"].as_f64().unwrap() < -0.8);
    let figure = desk.read("a/report/moment-along-x-against-h-x.svg");
    assert!(figure.contains(" falling<") && figure.contains(" rising<"));
    assert!(warning(&report, "under 100τ").contains("(h_x = 0 · h_x rising)"));
}

#[test]
fn whatever_varies_is_drawn() {
    let desk = Desk::new();
    let cases = [
        ("--field-y -1:1:1", "moment-along-y-against-h-y"),
        ("--exchange 0,1", "energy-against-j"),
        ("--exchange 1 --dipolar 0,1", "energy-against-g"),
        ("--algorithm tomita --tomita-alpha 0.5,1", "acceptance-of-or-moves-against-alpha"),
        ("--algorithm clock,heat-bath", "energy-against-algorithm"),
        ("--seed 1,2", "magnetization-against-seed"),
    ];
    for (folder, (flags, figure)) in cases.into_iter().enumerate() {
        desk.expect(0, &format!("scan --size 4 {flags} --warmup 0 --sweeps 100 --out {folder}"));
        desk.expect(0, &format!("report {folder}"));
        assert!(desk.read(&format!("{folder}/report/{figure}.svg")).contains("<circle"), "{flags}");
    }
    assert!(desk.read("0/report/report.html").contains("h<sub>y</sub> = -1"));
}

#[test]
fn replicas_that_disagree_are_named_and_drawn_hollow_with_a_bar_that_covers_them() {
    let desk = Desk::new();
    // Stripes are the ground state, and so cold a ferromagnet never finds them.
    desk.expect(
        0,
        "scan --algorithm heat-bath --or-ratio 0 --size 6 --exchange -0.2 --field-x 0.05 --temperature 0.01,3 \
         --start random,ordered --warmup 5000 --sweeps 20000 --seed 1 --out a",
    );
    let report = desk.json("report a");
    let named = warning(&report, "disagree");
    assert!(named.starts_with("1 of the points") && named.contains("L 6 · T 0.01 · J -0.2"), "{named}");
    assert!(warning(&report, "not their ground state").starts_with("2 of the points"));
}

#[test]
fn honeycomb_dipoles_get_their_crossings_but_no_power_law() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm sublattice --lattice honeycomb --size 6,12,24 --temperature 0.36:0.6:0.04 --or-ratio 3 \
         --sweeps 6e4 --seed 1 --out a",
    );
    let report = desk.json("report a");
    assert!(!report["binder_crossings"].as_array().unwrap().is_empty());
    assert_ne!(report["transitions"][0]["kind"].as_str().unwrap(), "power-law");
    for result in ["", "_infinite_lattice", "_from_derivatives"] {
        assert!(report[format!("critical_temperature{result}")].is_null());
    }
    assert!(report["critical_exponents"].as_object().unwrap().values().all(Value::is_null));
}

#[test]
fn where_m_is_blind_the_advice_leads_to_the_peak_of_c_and_runs_each_time() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm sublattice --lattice square --exchange 1 --size 4,8 --temperature 0.6,0.9 --seed 1 --out a",
    );
    let (mut folder, mut reasons) = ("a".to_owned(), Vec::new());
    for _ in 0..2 {
        let reason = warning(&desk.json(&format!("report {folder}")), "m is blind").to_owned();
        let (_, advice) = reason.split_once("dipolab ").expect("a command");
        desk.expect(0, &format!("{advice} --seed 1"));
        folder = advice.rsplit(' ').next().unwrap().to_owned();
        reasons.push(reason);
    }
    assert!(reasons[0].contains("no peak of C") && reasons[1].contains("peaks near T = 2"), "{reasons:?}");
    assert_eq!(folder, "peak-2");
}

#[test]
fn a_scan_over_algorithms_is_ranked_and_each_figure_has_its_table_until_it_is_outdated() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm metropolis,heat-bath --size 4,6 --temperature 2 --sweeps 2e4 --seed 1 --out a",
    );
    let (out, warnings) = desk.expect(0, "report a --out report");
    assert!(out.contains("Algorithms by t_eff: L 6 · T 2") && !warnings.contains("T_c"), "{out}{warnings}");
    assert_eq!(desk.read("report/rankings.csv").lines().count(), 5);
    let stems = |extension: &str| {
        let files = std::fs::read_dir(desk.path("report")).unwrap().map(|entry| entry.unwrap().path());
        let names =
            files.filter_map(|file| Some(file.file_name()?.to_str()?.strip_suffix(extension)?.to_owned()));
        names.collect::<BTreeSet<_>>()
    };
    let tables = || stems(".csv").difference(&stems(".svg")).cloned().collect::<Vec<_>>();
    assert!(stems(".svg").contains("effective-time-against-l") && stems(".svg").is_subset(&stems(".csv")));
    assert_eq!(tables(), ["findings", "rankings", "results"]);

    desk.write("report/time-per-sweep-against-l.csv", "my own notes");
    desk.expect(0, "scan --size 4 --seed 1,2 --sweeps 100 --out b");
    desk.expect(0, "report b --out report");
    assert_eq!(tables(), ["results", "time-per-sweep-against-l"]);
}

/// T_BKT and its error, from the only transition of a report.
#[track_caller]
fn bkt_temperature(report: &Value) -> (f64, f64) {
    let transition = &report["transitions"][0];
    assert!(transition["kind"] == "bkt" && report["critical_temperature"].is_null(), "{transition}");
    let [mean, error] =
        ["mean", "error"].map(|part| transition["temperature"][part].as_f64().expect("a number"));
    (mean, error)
}

#[test]
fn the_xy_model_has_a_bkt_transition() {
    let desk = Desk::new();
    desk.expect(
        0,
        "scan --algorithm sublattice --lattice square --dipolar 0 --exchange 1 --size 16,32 --temperature 0.83:0.98:0.03 \
         --or-ratio 4 --start ordered --sweeps 6e4 --seed 1 --out a",
    );
    let (mean, error) = bkt_temperature(&desk.json("report a"));
    // Υ to ±0.003 gives c to ±0.02 at each temperature, and its slope is about 4.
    assert!((mean - 0.8929).abs() < 4.0 * 0.005 && error < 0.01, "{mean} ± {error}");
    for figure in ["eta-against-t", "xi-l-against-t", "the-jump-of-the-helicity-modulus"] {
        assert!(desk.read(&format!("a/report/{figure}.svg")).contains("BKT</tspan>"), "{figure}");
    }
}

#[test]
#[ignore = "three CPU-minutes"]
fn the_quick_study_finds_the_bkt_temperature() {
    let (mean, error) = bkt_temperature(&Desk::new().json("study bkt --seed 1 --out a"));
    assert!((mean - 0.893).abs() < (3.0 * error).min(0.01), "{mean} ± {error}");
}

use std::fs;

use serde_json::{Value, json};

use crate::{Desk, wait_for, without_timings};

const GRID: &str = "scan --algorithm clock,heat-bath --size 6,12 --temperature 0.9:1.1:0.1 --box-radius 2 --sweeps 20000 --seed 7";

pub fn runs(desk: &Desk, folders: &str) -> Vec<Value> {
    let report = desk.json(&format!("report {folders}"));
    assert_eq!([&report["missing"], &report["damaged"]], [&json!([]); 2]);
    report["runs"].as_array().expect("runs").iter().cloned().map(without_timings).collect()
}

#[test]
fn shards_other_jobs_and_a_killed_scan_all_equal_a_plain_scan() {
    let desk = Desk::new();
    desk.expect(0, &format!("{GRID} --out plain --jobs 2"));
    let plain = runs(&desk, "plain");
    assert_eq!(plain.len(), 12);

    for shard in 0..3 {
        desk.expect(0, &format!("{GRID} --out shards/{shard} --shard {shard}/3"));
    }
    assert_eq!(desk.json("report shards/1")["missing"].as_array().unwrap().len(), 8);
    assert_eq!(runs(&desk, "shards/2 shards/0 shards/1 shards/0"), plain);
    assert_eq!(runs(&desk, "shards"), plain);

    let mut child = desk.spawn(&format!("{GRID} --out killed --jobs 1"));
    let first = "killed/points/00000-clock-L6-T0.9.json";
    wait_for(&desk.path(first));
    child.kill().and_then(|()| child.wait()).unwrap();
    // The file holds timings, so a second run of the point would change it.
    let finished = desk.read(first);
    desk.expect(0, &format!("{GRID} --out killed"));
    assert_eq!((runs(&desk, "killed"), desk.read(first)), (plain.clone(), finished));

    let point = &plain[4]["settings"];
    let alone = desk.json(&format!("run --size 12 --temperature 1 --box-radius 2 --seed {}", point["seed"]));
    assert_eq!(without_timings(alone), plain[4]);
    desk.expect(0, "scan --size 12 --temperature 1 --box-radius 2 --sweeps 20000 --seed 7 --out one");
    assert_eq!(runs(&desk, "one"), plain[4..5]);
}

#[test]
fn a_folder_refuses_other_settings_and_keeps_its_own_seed() {
    let desk = Desk::new();
    let scan = "scan --size 4,5 --sweeps 100 --out a";
    desk.expect(0, scan);
    assert!(desk.expect(0, scan).1.contains("0 of 2 points to run"));
    assert!(desk.expect(2, &format!("{scan} --warmup 5")).1.contains("made with --warmup 2000, not 5"));
    assert!(desk.expect(2, &format!("{scan} --exchange 1")).1.contains("--exchange its default, not 1"));
    assert!(desk.expect(2, "study scaling --out a").1.contains("another scan"));
    let seed = serde_json::from_str::<Value>(&desk.read("a/scan.json")).unwrap()["seed"].clone();
    assert!(
        desk.expect(
            0,
            &format!("scan --size 4 --size 5 --algorithm clock --sweeps 100 --out a --seed {seed}")
        )
        .1
        .contains("0 of 2 points")
    );
    fs::remove_file(desk.path("a/scan.json")).unwrap();
    assert!(desk.expect(2, scan).1.contains("has points but no scan.json"));
    assert!(desk.expect(2, "report a").1.contains("a: no scan.json is here"));

    let from_file = "scan --start s.csv --sweeps 11 --out b";
    desk.expect(0, "run --size 4 --sweeps 0 --save-spins s.csv");
    desk.expect(0, from_file);
    desk.expect(0, "run --size 4 --sweeps 0 --save-spins s.csv");
    assert!(desk.expect(2, from_file).1.contains("a start file that has changed"));
}

#[test]
fn impossible_points_are_skipped_and_ignored_settings_add_none() {
    let desk = Desk::new();
    let (_, notes) = desk.expect(
        0,
        "scan --algorithm clock,metropolis --size 4 --box-radius 0,1 --or-ratio 2 --sweeps 9 --out a",
    );
    assert!(
        notes.contains("skipped --box-radius 0 --or-ratio 2") && notes.contains("2 of 2 points"),
        "{notes}"
    );
}

#[test]
fn a_count_in_place_of_a_step_is_warned_of() {
    let (_, notes) = Desk::new().expect(0, "scan --size 4 --temperature 0.5:1.0:11 --sweeps 0 --out a");
    assert!(notes.starts_with("warning: --temperature 0.5:1:11") && notes.contains("0.5:1:0.05"), "{notes}");
}

#[test]
fn a_report_names_damage_and_a_rerun_mends_it() {
    let desk = Desk::new();
    let scan = "scan --size 4,6,8 --temperature 1,2 --sweeps 30000 --seed 1 --out a";
    desk.expect(0, scan);
    let whole = runs(&desk, "a");
    desk.write("a/points/00000-clock-L4-T1.json", "{\"format\": 1, \"summ");
    desk.write(
        "a/points/00001-clock-L4-T2.csv",
        &desk.read("a/points/00001-clock-L4-T2.csv").replacen(",-1.", ",-3.", 1),
    );
    fs::remove_file(desk.path("a/points/00002-clock-L6-T1.json")).unwrap();
    let (_, warnings) = desk.expect(0, "report a");
    let page = desk.read("a/report/report.html");
    for name in ["00000-clock-L4-T1.json", "00001-clock-L4-T2.csv", "00002-clock-L6-T1"] {
        assert!(warnings.contains(name) && page.contains(name), "{warnings}");
    }

    assert!(desk.expect(0, scan).1.contains("3 of 6 points"));
    assert_eq!(runs(&desk, "a"), whole);
    let (table, page) = (desk.read("a/report/results.csv"), desk.read("a/report/report.html"));
    assert!(table.lines().count() == 7 && table.contains(",energy,energy_error,energy_tau,"));
    assert!(page.contains("<svg") && !page.contains("src=") && !page.contains("href="));
    assert!(desk.read("a/report/autocorrelation-time-against-l.svg").contains("exponent"));
}

#[test]
fn a_scan_of_format_1_still_reads_and_studies_are_listed_and_shard() {
    let desk = Desk::new();
    let report =
        desk.json(&format!("report {}/tests/fixtures/scan-1 --out report", env!("CARGO_MANIFEST_DIR")));
    assert_eq!(
        (report["runs"].as_array().unwrap().len(), report.get("critical_temperature")),
        (2, Some(&Value::Null))
    );

    let (list, _) = desk.expect(0, "study");
    assert!(
        ["critical-point", "scaling", "box-size", "or-ratio", "far-samplers", "tuned-vs-plain"]
            .iter()
            .all(|name| list.contains(name))
    );
    assert!(desk.expect(0, "study Box-Size --shard 3/1000 --out s").1.contains("That will take about"));
    assert!(desk.expect(0, "report s").0.contains("11 to 17"));
}

#[test]
fn the_name_of_a_start_file_may_hold_a_comma_or_a_semicolon() {
    let desk = Desk::new();
    for name in ["T0,85.csv", "a.csv;b.csv"] {
        desk.write(name, include_str!("../fixtures/spins.csv"));
    }
    desk.expect(
        0,
        "scan --size 5 --start T0,85.csv --start a.csv;b.csv --start random,ordered --sweeps 0 --out a",
    );
    let starts: Vec<_> = runs(&desk, "a").iter().map(|run| run["settings"]["start"].clone()).collect();
    assert_eq!(starts, ["T0,85.csv", "a.csv;b.csv", "random", "ordered"]);
}

//! Scans that are interrupted within a point, extended, or chained.

use serde_json::Value;

use crate::{Desk, scan::runs};

#[test]
#[cfg(unix)]
fn a_point_that_outlasts_every_time_limit_still_gets_on() {
    let desk = Desk::new();
    let scan = "scan --size 8 --seed 1 --warmup 0 --sweeps 1e12 --checkpoint-every 0.01 --out a";
    let checkpoint = "a/points/00000-clock-L8-T0.849.ron";
    let mut cpu_seconds = String::new();
    for signal in ["-TERM", "-KILL", "-INT"] {
        let saved = || std::fs::read(desk.path(checkpoint)).ok();
        let (before, child) = (saved(), desk.spawn(scan));
        crate::wait_until(|| saved() != before);
        crate::signalled(child, signal);
        // The clock of a point that began again would not have this mark.
        let text = desk.read(checkpoint);
        assert!(text.contains(&format!("cpu_seconds: {cpu_seconds}")));
        desk.write(checkpoint, &text.replacen("cpu_seconds: ", "cpu_seconds: 777", 1));
        cpu_seconds += "777";
    }
    let resumed = desk.json(&format!("run {checkpoint} --sweeps 11"));
    let (seed, total) = (&resumed["settings"]["seed"], &resumed["sweeps"]);
    let whole = desk.json(&format!("run --size 8 --warmup 0 --seed {seed} --sweeps {total}"));
    assert_eq!(crate::without_timings(resumed), crate::without_timings(whole));
}

#[test]
fn shards_that_extend_a_folder_at_once_give_a_plain_scan() {
    let desk = Desk::new();
    let large = "scan --size 4,5,6 --temperature 0.5,1,2 --sweeps 4400 --seed 1";
    desk.expect(0, &format!("{large} --out plain"));
    desk.expect(0, "scan --size 5,6 --temperature 1 --sweeps 2200 --seed 1 --out a");
    let finished = desk.read("a/points/00000-clock-L5-T1.json");
    let (_, notes) = desk.expect(0, "scan --size 4,5,6 --temperature 1 --sweeps 2200 --seed 1 --out a");
    assert!(notes.contains("1 of 3 points") && desk.read("a/points/00000-clock-L5-T1.json") == finished);

    // Half way, a report has the points that are not yet longer as they were.
    desk.expect(0, &format!("{large} --out a --shard 0/9"));
    let report = desk.json("report a");
    assert_eq!(
        (report["runs"].as_array().unwrap().len(), report["damaged"].as_array().unwrap().len()),
        (4, 0)
    );

    let shards =
        ["0/2", "1/2", "0/3", "0/1"].map(|shard| desk.spawn(&format!("{large} --out a --shard {shard}")));
    for shard in shards {
        crate::ended(shard.wait_with_output().unwrap(), 0);
    }
    assert_eq!(runs(&desk, "a"), runs(&desk, "plain"));
    assert_eq!(desk.names("a/points").len(), 3 * 9);
    for (flags, expected) in
        [("--sweeps 2200", "--sweeps 4400, not 2200"), ("--warmup 0", "--warmup 2000, not 0")]
    {
        assert!(desk.expect(2, &format!("{large} {flags} --out a")).1.contains(expected));
    }
    let (_, error) = desk.expect(2, "scan --size 4,5,6,7 --temperature 3 --sweeps 4400 --out a");
    assert!(error.contains("--temperature 0.5,1,2, not 3"), "{error}");
}

#[test]
fn folders_of_each_format_carry_on_and_extend_with_their_seeds_and_files() {
    let chain = "--chain temperature --temperature 2,1,2 --size 4";
    for (fixture, own, more) in [("scan-1", "--size 4,5", "--size 6"), ("scan-2", chain, "--temperature 1")] {
        let desk = Desk::new();
        desk.copy_fixture(fixture, "a");
        let files = |desk: &Desk, names: &[String]| -> Vec<_> {
            names.iter().map(|name| desk.read(&format!("a/points/{name}"))).collect()
        };
        let (names, own) = (desk.names("a/points"), format!("scan {own} --warmup 11 --sweeps 110"));
        let (before, plan) = (files(&desk, &names), desk.read("a/scan.json"));
        assert!(desk.expect(0, &format!("{own} --out a")).1.starts_with("0 of "));
        assert_eq!(desk.read("a/scan.json"), plan);
        assert!(desk.expect(0, &format!("{own} {more} --out a")).1.starts_with("1 of "));
        assert_eq!(files(&desk, &names), before);

        let seed = runs(&desk, "a")[0]["settings"]["seed"].clone();
        let (_, notes) = desk.expect(0, &format!("{own} {more} --sweeps 220 --out a"));
        assert_eq!(notes.contains("no checkpoint are run again"), fixture == "scan-1");
        let longer = runs(&desk, "a");
        assert!(longer.iter().all(|run| run["sweeps"] == 220) && longer[0]["settings"]["seed"] == seed);
    }
}

#[test]
fn a_chain_is_a_hysteresis_loop_and_is_sharded_whole() {
    let desk = Desk::new();
    // So cold and so short that the spins lag far behind the field.
    let scan = "scan --chain field-x --field-x 3:-3:-0.5,-2.5:3:0.5 --size 8,10 --temperature 0.05 \
                --or-ratio 0 --start ordered --warmup 0 --sweeps 30 --seed 1";
    desk.expect(0, &format!("{scan} --out plain"));
    let plain = runs(&desk, "plain");
    let setting = |name: &str| -> Vec<&Value> { plain.iter().map(|run| &run["settings"][name]).collect() };
    let fields: Vec<_> = (0..25).map(|step| f64::from((step - 12_i32).abs()) / 2.0 - 3.0).collect();
    assert_eq!(setting("field_x"), fields.repeat(2));
    assert_eq!(
        [setting("start")[0], setting("start")[24]],
        ["ordered", "continued from point 24 of its chain"]
    );
    assert_eq!(
        setting("seed").iter().map(|seed| seed.as_u64()).collect::<std::collections::HashSet<_>>().len(),
        50
    );
    let moment_at_zero_field = [6, 18].map(|place| plain[place]["moment"]["x"]["mean"].as_f64().unwrap());
    assert!(moment_at_zero_field[0] > 0.9 && moment_at_zero_field[1] < 0.0, "{moment_at_zero_field:?}");

    for shard in 0..2 {
        assert!(
            desk.expect(0, &format!("{scan} --shard {shard}/2 --out s/{shard}"))
                .1
                .contains("25 of 25 points")
        );
    }
    assert_eq!(runs(&desk, "s"), plain);
}

#[test]
fn a_chain_takes_its_size_from_a_start_file_and_skips_what_is_impossible() {
    let desk = Desk::new();
    desk.write("five.csv", include_str!("../fixtures/spins.csv"));
    let scan = "scan --chain Box_Radius --box-radius 2,0,2 --or-ratio 1 --start five.csv --sweeps 10 --out a";
    assert!(desk.expect(0, scan).1.contains("skipped --box-radius 0"));
    assert_eq!(runs(&desk, "a").iter().map(|run| &run["settings"]["size"]).collect::<Vec<_>>(), [5, 5]);
    assert!(desk.expect(0, scan).1.contains("0 of 2 points"));
}

#[test]
#[cfg(unix)]
fn a_study_saves_and_then_dies_of_ctrl_c() {
    let desk = Desk::new();
    let child = desk.spawn("study critical-point --full --jobs 1 --checkpoint-every 0.01 --out a");
    crate::wait_for(&desk.path("a/scan.json"));
    crate::wait_until(|| desk.names("a/points").iter().any(|name| name.ends_with(".ron")));
    assert!(crate::signalled(child, "-INT").contains("the same command carries on"));
}

//! Checkpoints: new stages, requeued jobs, and commands that are typed again.

use serde_json::Value;

use crate::{Desk, without_timings};

#[test]
fn two_visits_to_one_point_of_a_loop_are_different_samples_with_their_true_start() {
    // The heat bath forgets its first spins within a few sweeps if it draws the same numbers.
    let flags =
        "--algorithm heat-bath --size 6 --or-ratio 0 --seed 1 --start ordered --warmup 200 --sweeps 50";
    let visit_twice = |desk: &Desk, name: &str| -> [Value; 2] {
        desk.expect(0, &format!("run {flags} --temperature 1 --checkpoint {name}"));
        [(); 2].map(|()| {
            let stage = |t| desk.json(&format!("run {name} {flags} --temperature {t} --checkpoint {name}"));
            let hot = stage(5);
            assert_eq!(stage(1)["settings"]["start"], format!("continued from {name}"));
            hot
        })
    };
    let desk = Desk::new();
    let [first, second] = visit_twice(&desk, "c.ron");
    let energy = |summary: &Value| summary["final"]["energy"].as_f64().unwrap();
    assert!((energy(&first) - energy(&second)).abs() > 1e-4);
    assert_eq!([&first["settings"]["seed"], &first["sweeps"]], [1, 50]);
    assert_eq!(visit_twice(&desk, "bob's")[1]["final"], second["final"]);

    // A stage goes on as any checkpoint does, and its record of the start stays.
    let stage = "run c.ron --temperature 2 --warmup 10";
    desk.expect(0, &format!("{stage} --sweeps 20 --checkpoint d.ron"));
    assert_eq!(
        without_timings(desk.json("run d.ron --sweeps 30")),
        without_timings(desk.json(&format!("{stage} --sweeps 50")))
    );
    assert_eq!(desk.json("run bob's --sweeps 1")["settings"]["start"], "continued from bob's");
    assert_eq!(desk.json("run d.ron --size 4 --sweeps 0")["settings"]["start"], "random");
    assert_eq!(desk.json("run d.ron --start random --sweeps 0")["settings"]["start"], "random");
}

#[test]
fn a_loop_over_one_spin_file_with_one_seed_is_warned_of() {
    let desk = Desk::new();
    desk.expect(0, "run --size 4 --sweeps 0 --save-spins s.csv");
    let pass = "run --start s.csv --save-spins s.csv --sweeps 0";
    let (summary, printed) = desk.expect(0, &format!("{pass} --seed 1 --json"));
    assert!(summary.contains("same sample twice") && printed.matches("same sample twice").count() == 1);
    assert!(!desk.expect(0, pass).1.contains("same sample twice"));
}

#[test]
fn resume_goes_on_to_the_same_total_and_refuses_another_run() {
    let desk = Desk::new();
    let job = "run --size 6 --checkpoint c.ron --resume --series s.csv --movie m.gif --width 16";
    let seed = desk.json(&format!("{job} --sweeps 110"))["settings"]["seed"].clone();
    let whole =
        without_timings(desk.json(&format!("run --size 6 --sweeps 330 --seed {seed} --series w.csv")));
    assert_eq!(without_timings(desk.json(&format!("{job} --sweeps 330"))), whole);
    let movie = std::fs::read(desk.path("m.gif")).unwrap();
    assert_eq!(without_timings(desk.json(&format!("{job} --sweeps 330"))), whole);
    assert_eq!((desk.read("s.csv"), std::fs::read(desk.path("m.gif")).unwrap()), (desk.read("w.csv"), movie));
    assert_eq!(without_timings(desk.json("run c.ron --checkpoint c.ron --resume --sweeps 330")), whole);

    let saved = desk.read("c.ron");
    for (flags, expected) in [
        ("--sweeps 330 --temperature 2", "was made with --temperature 0.849, not 2"),
        ("--sweeps 330 --seed 4294967296", "was made with --seed"),
        ("--sweeps 330 --start ordered", "was made with --start random, not ordered"),
        ("--sweeps 330 --warmup 11", "a warm-up of 2002 sweeps, not 11"),
        ("--sweeps 110", "already past 110 measured sweeps, with 330"),
    ] {
        let (_, error) = desk.expect(2, &format!("{job} {flags}"));
        assert!(error.contains(expected) && desk.read("c.ron") == saved, "{error}");
    }

    for _ in 0..2 {
        assert_eq!(desk.json("run c.ron --sweeps 110 --checkpoint more.ron --resume")["sweeps"], 440);
        assert_eq!(
            desk.json("run c.ron --temperature 2 --sweeps 110 --checkpoint hot.ron --resume")["sweeps"],
            110
        );
    }
    desk.write("c.ron", &saved[..saved.len() / 2]);
    assert!(desk.expect(2, job).1.contains("cut short"));
    assert!(desk.expect(2, "run --resume").1.contains("--checkpoint"));
}

#[test]
fn no_number_of_fresh_starts_overwrites_an_unfinished_run() {
    let desk = Desk::new();
    let unfinished = [1, 2, 3].map(|seed| {
        desk.expect(0, &format!("run --size 4 --sweeps 11 --seed {seed} --checkpoint c.ron"));
        let interrupted = desk.read("c.ron").replace(" cycles_left: 0", " cycles_left: 5");
        desk.write("c.ron", &interrupted);
        interrupted
    });
    desk.expect(0, "run --size 4 --sweeps 0 --checkpoint c.ron");
    assert_eq!(
        ["c.previous-1.ron", "c.previous-2.ron", "c.previous.ron"].map(|name| desk.read(name)),
        unfinished
    );
}

#[test]
#[cfg(unix)]
fn a_requeued_job_carries_on_after_every_signal() {
    let desk = Desk::new();
    let job = "run --size 8 --warmup 0 --sweeps 1e12 --checkpoint c.ron --checkpoint-every 0.01 --resume";
    let mut sweeps = 0;
    for signal in ["-TERM", "-KILL", "-INT"] {
        let saved = || std::fs::read(desk.path("c.ron")).ok();
        let child = desk.spawn(job);
        for _ in 0..2 {
            let before = saved();
            crate::wait_until(|| saved() != before);
        }
        let notes = crate::signalled(child, signal).replace(',', "");
        assert!(sweeps == 0 || notes.contains(&format!("c.ron has {sweeps} of")), "{notes}");
        let summary = desk.json("run c.ron --sweeps 0");
        assert!(summary["sweeps"].as_u64().unwrap() > sweeps);
        sweeps = summary["sweeps"].as_u64().unwrap();
    }
    let resumed = desk.json("run c.ron --sweeps 11");
    let (seed, total) = (&resumed["settings"]["seed"], &resumed["sweeps"]);
    let whole = desk.json(&format!("run --size 8 --warmup 0 --seed {seed} --sweeps {total}"));
    assert_eq!(without_timings(resumed), without_timings(whole));
    assert!(!desk.path("c.previous.ron").exists());
}

#[test]
#[cfg(unix)]
fn the_hint_after_ctrl_c_has_every_output_flag_and_runs_when_pasted() {
    let desk = Desk::new();
    let flags = "--json --series=-s.csv --save-spins s.ovf --picture p.png --movie m.gif --plots plots \
                 --checkpoint=-dash.ron --checkpoint-every 0.01 --width 32 --frames 2 --palette colour-blind \
                 --domains 1 --by-order --light --threads 2";
    let child = desk.spawn(&format!("run --size 4 --sweeps 1e12 {flags}"));
    crate::wait_for(&desk.path("-dash.ron"));
    let printed = crate::signalled(child, "-INT");
    let hint = printed.split('`').nth(1).unwrap();
    assert_eq!(hint, format!("dipolab run ./-dash.ron {flags}"));
    let (summary, _) = desk.expect_in_shell(0, &format!("{hint} --sweeps 11"));
    assert_eq!(serde_json::from_str::<Value>(&summary).unwrap()["settings"]["size"], 4);
}

#[test]
fn a_checkpoint_with_the_name_of_a_spin_file_is_continued_as_any_other() {
    let desk = Desk::new();
    for name in ["c.csv", "c.ovf"] {
        desk.expect(0, &format!("run --size 4 --sweeps 11 --checkpoint {name}"));
        desk.expect(0, &format!("run {name} --temperature 2 --sweeps 11 --checkpoint d.ron"));
        assert_eq!(desk.json("run d.ron --sweeps 11")["settings"]["start"], format!("continued from {name}"));
        assert_eq!(desk.json("run d.ron --size 5 --sweeps 0")["settings"]["start"], "random");
    }
}

#[test]
#[cfg(unix)]
fn a_second_run_is_refused_a_checkpoint_under_any_name_while_the_first_lives() {
    let desk = Desk::new();
    let first = desk.spawn("run --size 4 --sweeps 1e12 --checkpoint c.ron --checkpoint-every 0.01");
    crate::wait_for(&desk.path("c.ron"));
    std::os::unix::fs::symlink("c.ron", desk.path("link.ron")).unwrap();
    let seconds = ["--checkpoint c.ron", "--checkpoint ./c.ron --resume", "c.ron --checkpoint link.ron"]
        .map(|flags| desk.command(&format!("run --sweeps 0 {flags}")).output().unwrap());
    let reader = desk.command("run c.ron --sweeps 0").output().unwrap();
    crate::signalled(first, "-KILL");
    for second in seconds {
        assert!(crate::ended(second, 2).1.contains("in use by another dipolab"));
    }
    crate::ended(reader, 0);
    desk.expect(0, "run c.ron --sweeps 0 --checkpoint c.ron");
    assert!(!desk.path("c.previous.ron").exists() && !desk.path(".c.ron.lock").exists());
}

/// A checkpoint holds 65,536 rows.
const LONG: &str = "run --size 4 --algorithm sublattice --or-ratio 0 --seed 1 --warmup 10";

#[test]
fn a_series_too_long_for_its_checkpoint_goes_on_in_its_file_or_in_another() {
    let desk = Desk::new();
    desk.expect(0, &format!("{LONG} --sweeps 140000 --series whole.csv"));
    let bytes_after = |sweeps: u64| {
        desk.expect(0, &format!("{LONG} --sweeps {sweeps} --series s.csv --checkpoint job.ron --resume"));
        desk.read("job.ron").len()
    };
    // Both lengths leave 35,000 bins.
    assert!(bytes_after(70_000).abs_diff(bytes_after(140_000)) < 1_000);
    assert!(desk.read("s.csv") == desk.read("whole.csv"));
    desk.expect(0, "run job.ron --sweeps 1 --series other.csv");
    assert!(desk.read("other.csv").starts_with(&desk.read("whole.csv")));
}

#[test]
fn a_series_whose_rows_are_lost_starts_anew_with_a_warning_and_replaces_nothing() {
    let desk = Desk::new();
    desk.expect(0, &format!("{LONG} --sweeps 70000 --checkpoint job.ron"));
    desk.write("s.csv", "of another run");
    for (sweeps, lines) in [(70_000, 1), (70_010, 11), (70_030, 31)] {
        let line = format!("{LONG} --sweeps {sweeps} --series s.csv --checkpoint job.ron --resume");
        assert!(desk.expect(0, &line).1.contains("the series is shorter"));
        assert_eq!(desk.read("s.csv").lines().count(), lines);
    }
    assert_eq!(desk.read("s.previous.csv"), "of another run");
}

#[test]
fn files_of_format_3_go_on_with_their_rows() {
    let desk = Desk::new();
    desk.write("c.ron", include_str!("../fixtures/checkpoint-3.ron"));
    assert_eq!(desk.json("run c.ron --sweeps 11 --series s.csv")["sweeps"], 231);
    assert_eq!(desk.read("s.csv").lines().count(), 22);
    desk.copy_fixture("scan-3", "scan");
    let (_, notes) =
        desk.expect(0, "scan --size 4 --temperature 1 --seed 1 --warmup 11 --sweeps 231 --out scan");
    assert!(!notes.contains("note"), "{notes}");
    assert_eq!(desk.json("report scan")["runs"][0]["sweeps"], 231);
}

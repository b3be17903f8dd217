use serde_json::{Value, json};

use crate::{Desk, ended, without_timings};

fn paths(value: &Value, prefix: &str) -> Vec<String> {
    match value.as_object() {
        Some(fields) => {
            fields.iter().flat_map(|(key, value)| paths(value, &format!("{prefix}.{key}"))).collect()
        }
        None => vec![prefix.to_owned()],
    }
}

#[test]
fn the_summary_keeps_every_released_name_and_matches_its_series() {
    let desk = Desk::new();
    let summary = desk.json("run --algorithm SCO --size 6 --temperature 1,5 --box-radius 2 --or-ratio 2 --warmup 10 --sweeps 100 --field-x -0.5 --series s.csv");
    let released: Value = serde_json::from_str(include_str!("../fixtures/summary-1.json")).unwrap();
    let (released, present) = (paths(&released, ""), paths(&summary, ""));
    assert!(released.len() > 40 && released.iter().all(|path| present.contains(path)));
    assert_eq!(
        [&summary["sweeps"], &summary["box_size"], &summary["settings"]["temperature"]],
        [&json!(102), &json!(18), &json!(1.5)]
    );

    let series = desk.read("s.csv");
    let (header, rows) = series.split_once('\n').unwrap();
    let rows: Vec<Vec<f64>> =
        rows.lines().map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
    assert_eq!((header, rows.len(), rows[0][0]), ("sweep,energy,magnetization,mx,my", 34, 15.0));
    assert!(
        (rows.iter().map(|row| row[1]).sum::<f64>() / 34.0 - summary["energy"]["mean"].as_f64().unwrap())
            .abs()
            < 1e-12
    );
    assert_eq!(summary["final"]["magnetization"], rows[33][2]);

    let again = desk.json(&format!("run --algorithm sco --size 6 --temperature 1.5 --box-radius 2 --or-ratio 2 --warmup 10 --sweeps 100 --field-x -0.5 --seed {}", summary["settings"]["seed"]));
    assert_eq!(without_timings(again), without_timings(summary));
}

#[test]
fn what_cannot_be_estimated_is_null() {
    let desk = Desk::new();
    let summary = desk.json("run --size 4 --box-radius 0 --start ordered --warmup 0 --sweeps 0");
    // Indexing would give null for a name that is missing, too.
    for name in ["/energy/mean", "/tau", "/acceptance/random"] {
        assert_eq!(summary.pointer(name), Some(&Value::Null), "{name}");
    }
    assert_eq!([&summary["settings"]["or_ratio"], &summary["tau_reliable"]], [&json!(0), &json!(false)]);
    assert!((summary["final"]["energy"].as_f64().unwrap() + 2.758_543_933_729 * 63.0 / 64.0).abs() < 1e-10);
    let (table, warning) = desk.expect(0, "run --size 8 --sweeps 50");
    assert!(table.contains("Binder cumulant") && warning.contains("too short to measure τ"));
}

#[test]
fn the_printed_warnings_are_those_of_the_summary() {
    let (summary, printed) = Desk::new().expect(0, "run --size 8 --sweeps 50 --json");
    let summary: Value = serde_json::from_str(&summary).unwrap();
    let listed = summary["warnings"].as_array().unwrap().iter();
    assert!(printed.contains("sweeps"));
    assert_eq!(
        printed,
        listed.map(|text| format!("warning: {}\n", text.as_str().unwrap())).collect::<String>()
    );
}

#[test]
fn bad_input_gets_status_2_and_names_the_flag_and_what_it_allows() {
    let desk = Desk::new();
    desk.write("typo.ron", "(\n sise: 8)");
    desk.write("sized.ron", "(size: 16, start: five.csv)");
    desk.write("empty.csv", "");
    desk.write("five.csv", include_str!("../fixtures/spins.csv"));
    let cases = [
        ("run --size 3", "--size must be a whole number from 4 to 2048"),
        ("--temperature NaN", "--temperature must be a number from 0.01 to 100"),
        ("run --temperature -1", "--temperature must be a number from 0.01 to 100"),
        ("run --box-radius inf", "--box-radius must be a number from 0"),
        (
            "run --algorithm wolff",
            "--algorithm must be one of metropolis, clock, sco, tomita, fft-metropolis, heat-bath, sublattice",
        ),
        ("run --algorithm metropolis --far-block 17", "--far-block must be a whole number from 1 to 16"),
        ("run --seed -1", "--seed must be a whole number"),
        ("run --box-radius 0 --or-ratio 1", "--or-ratio must be 0 when clock has no box, because"),
        ("run --sweeps 20,000", "'--sweeps <N>': it must be a whole number"),
        ("run --picture a.jpg", "the name must end in .png"),
        ("run --series a.csv --save-spins a.csv", "--save-spins a.csv would replace"),
        ("run --start five.csv --series ./five.csv", "would replace an input"),
        ("run sized.ron", "five.csv holds 5×5 spins, but the size is set to 16"),
        ("run --start hot", "--start must be random, ordered, or a file of spins"),
        ("run --start empty.csv", "empty.csv: the file is empty"),
        ("run --start five.csv --size 6", "five.csv holds 5×5 spins, but the size is set to 6"),
        ("run typo.ron", "typo.ron, line 2: unknown field `sise`"),
        ("run absent.ron", "absent.ron: cannot be read"),
        ("rnu", "neither a file nor a command"),
        ("scan --out x --temperature 0.01:100:0.00001 --size 4:2048", "the grid has 20,447,957,045 points"),
        ("scan --out x --shard 2/2", "I from 0 to N − 1"),
        ("scan --out x --temperature 1:0.5:0.1", "below 0 to go down"),
        ("scan --out x --chain size --size 4,8", "--chain size is impossible"),
        ("scan --out x --chain field-x", "needs the values to visit"),
        ("scan --out x --chain heat", "one of algorithm, lattice, shape, size"),
        ("report .", "no scan.json"),
        ("study magic --out x", "critical-point, scaling"),
    ];
    for (line, expected) in cases {
        let (out, err) = desk.expect(2, line);
        assert!(out.is_empty() && err.contains(expected), "{line}: {err}");
    }
    assert!(!desk.path("x").exists());
}

#[test]
fn an_unwritable_output_is_reported_before_the_run() {
    for flag in [
        "--series no/a.csv",
        "--checkpoint no/a.ron",
        "--movie no/a.gif",
        "--picture no/a.png",
        "--save-spins no/a.ovf",
    ] {
        assert!(Desk::new().expect(1, &format!("run --sweeps 1e12 {flag}")).1.contains("cannot write no/a."));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_costs_no_other_result() {
    let (out, err) = Desk::new().expect(1, "run --size 4 --sweeps 11 --series /dev/full");
    assert!(out.contains("energy") && err.contains("No space left"));
}

#[test]
fn a_resumed_run_equals_the_uninterrupted_one() {
    let desk = Desk::new();
    for algorithm in dipolab::Algorithm::all() {
        let run = format!("run --algorithm {algorithm} --size 9 --box-radius 2 --seed 1 --warmup 100");
        let whole = desk.json(&format!("{run} --sweeps 3300 --series whole.csv --save-spins whole.ovf"));
        desk.expect(0, &format!("{run} --sweeps 1100 --checkpoint c.ron"));
        let resumed = desk.json("run c.ron --sweeps 2200 --series resumed.csv --save-spins resumed.ovf");
        assert_eq!(without_timings(resumed), without_timings(whole));
        assert_eq!(desk.read("resumed.csv"), desk.read("whole.csv"));
        assert_eq!(
            std::fs::read(desk.path("resumed.ovf")).unwrap(),
            std::fs::read(desk.path("whole.ovf")).unwrap()
        );
    }
    let (_, note) = desk.expect(0, "run c.ron --temperature 2 --sweeps 0");
    assert!(note.contains("keeps only its spins"));
    desk.write("edited.ron", &desk.read("c.ron").replace("temperature: 0.849", "temperature: 5"));
    assert_eq!(desk.json("run edited.ron --sweeps 11")["sweeps"], 11);
}

#[test]
fn threads_change_no_result_of_a_run_or_of_the_last_point_of_a_scan() {
    let (desk, flags) = (Desk::new(), "--algorithm sublattice --size 384 --warmup 11 --sweeps 44");
    desk.expect(0, &format!("scan {flags} --seed 1 --jobs 2 --out one"));
    let point = crate::scan::runs(&desk, "one").remove(0);
    let run = format!("run {flags} --seed {}", point["settings"]["seed"]);
    for threads in [1, 2, 64] {
        assert_eq!(without_timings(desk.json(&format!("{run} --threads {threads}"))), point);
    }
    desk.expect(0, &format!("{} --threads 2 --checkpoint c.ron", run.replace("--sweeps 44", "--sweeps 22")));
    assert_eq!(without_timings(desk.json("run c.ron --sweeps 22")), point);
    assert!(desk.expect(2, "run --threads 0").1.contains("--threads"));
}

#[test]
#[cfg(unix)]
fn a_run_survives_ctrl_c_and_a_kill() {
    let desk = Desk::new();
    for signal in ["-INT", "-KILL"] {
        let run = "run --size 16 --box-radius 3 --seed 1 --warmup 0";
        let child = desk.spawn(&format!("{run} --sweeps 1e12 --checkpoint c.ron --checkpoint-every 0.01"));
        crate::wait_for(&desk.path("c.ron"));
        let printed = crate::signalled(child, signal);
        if signal == "-INT" {
            assert!(
                printed.contains("`dipolab run c.ron --checkpoint c.ron --checkpoint-every 0.01` carries on")
            );
        }
        let resumed = desk.json("run c.ron --sweeps 110");
        assert_eq!(
            without_timings(desk.json(&format!("{run} --sweeps {}", resumed["sweeps"]))),
            without_timings(resumed)
        );
        let unfinished = desk.read("c.ron");
        desk.expect(0, &format!("{run} --sweeps 0 --checkpoint c.ron"));
        assert_eq!(desk.read("c.previous.ron"), unfinished);
        std::fs::remove_file(desk.path("c.ron")).unwrap();
    }
}

#[test]
fn saved_spins_start_a_run_and_flags_override_a_file() {
    let desk = Desk::new();
    let first = desk.json("run --size 7 --sweeps 33 --save-spins s.csv --picture p.png --movie m.gif --width 64 --frames 2 --plots plots");
    std::fs::create_dir(desk.path("sub")).unwrap();
    desk.write("sub/a.ron", "(start: \"../s.csv\", temperature: 3, algorithm: sco)");
    let second = desk.json("run sub/a.ron --temperature 2 --warmup 0 --sweeps 0");
    assert!(
        (second["final"]["energy"].as_f64().unwrap() - first["final"]["energy"].as_f64().unwrap()).abs()
            < 1e-6
    );
    assert_eq!(
        ["size", "temperature", "algorithm"].map(|key| second["settings"][key].clone()),
        [json!(7), json!(2.0), json!("sco")]
    );
    for file in ["p.png", "m.gif", "plots/energy.svg", "plots/magnetization.csv"] {
        assert!(
            String::from_utf8_lossy(&std::fs::read(desk.path(file)).unwrap())
                .contains(&format!("--seed {}", first["settings"]["seed"])),
            "{file}"
        );
    }
}

#[test]
fn help_version_completions_and_a_closed_pipe() {
    let desk = Desk::new();
    assert!(desk.expect(0, "--version").0.contains(env!("CARGO_PKG_VERSION")));
    assert!(desk.expect(0, "--help").0.contains("Examples:"));
    assert!(desk.expect(0, "completions bash").0.contains("fft-metropolis"));
    for line in ["completions zsh", "run --size 4 --temperature 9", "study"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(ended(desk.command(line).stdout(writer).output().unwrap(), 0).1, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn without_its_feature_a_display_or_an_adapter_the_window_says_what_is_missing() {
    use std::io::BufRead;

    let desk = Desk::new();
    let (_, err) = desk.expect(1, "--size 8");
    if !cfg!(feature = "gui") || std::env::var_os(crate::WITHOUT_WINDOW).is_some() {
        return assert!(err.contains("built without the window") && err.contains("`dipolab run`"), "{err}");
    }
    assert!(err.contains("no display") && err.contains("`dipolab run`"), "{err}");

    let mut xvfb = std::process::Command::new("Xvfb");
    let mut server = xvfb
        .args(["-displayfd", "1", "-nolisten", "tcp"])
        .stdout(std::process::Stdio::piped())
        .spawn()
        .expect("Xvfb is installed");
    let display = std::io::BufReader::new(server.stdout.take().unwrap()).lines().next();
    let mut command = desk.command("--size 8");
    let output = command
        .env("DISPLAY", format!(":{}", display.unwrap().unwrap()))
        .env("WGPU_BACKEND", "metal")
        .output();
    server.kill().and_then(|()| server.wait()).unwrap();
    let (_, err) = ended(output.unwrap(), 1);
    assert!(err.contains("no usable graphics adapter") && err.contains("`dipolab run`"), "{err}");
}

#[test]
fn a_start_file_in_degrees_without_a_unit_is_warned_of_wherever_it_is_used() {
    let desk = Desk::new();
    desk.write("spins.dat", &"90 90 90 90\n".repeat(4));
    let summary = desk.json("run --start spins.dat --warmup 0 --sweeps 0");
    assert!(summary["warnings"][0].as_str().is_some_and(|warning| warning.contains("degrees")), "{summary}");
    let (_, err) = desk.expect(0, "scan --start spins.dat --warmup 0 --sweeps 11 --out a");
    assert!(
        err.contains("warning: spins.dat: the angles") && err.contains("note: spins.dat: there is no"),
        "{err}"
    );
}

#[test]
fn suggested_commands_quote_their_paths_and_help_gives_the_units() {
    let desk = Desk::new();
    let quoted = |path: &str| if cfg!(windows) { format!("\"{path}\"") } else { format!("'{path}'") };
    let said = |line, path, status| ended(desk.command(line).arg(path).output().unwrap(), status).1;
    let err = said("scan --size 4 --warmup 0 --sweeps 11 --out", "my scan", 0);
    assert!(err.contains(&format!("`dipolab report {}`", quoted("my scan"))), "{err}");
    desk.write("my spins.omf", include_str!("../fixtures/spins.csv"));
    let err = said("run", "my spins.omf", 2);
    assert!(err.contains(&format!("--start {}", quoted("my spins.omf"))), "{err}");
    for line in ["--help", "run --help", "scan -h"] {
        assert!(desk.expect(0, line).0.contains("reduced units"), "{line}");
    }
}

#[test]
fn a_short_run_has_a_time_above_zero_or_none() {
    let cost = &Desk::new().json("run --size 8 --warmup 0 --sweeps 110")["cost"];
    let time = cost["ns_per_update"].as_f64();
    assert!(time.map_or(cfg!(windows), |time| time > 0.0), "{cost}");
    assert!(cost["setup_seconds"].as_f64().is_some_and(|seconds| seconds > 0.0), "{cost}");
}

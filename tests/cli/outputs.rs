//! Streams, places that cannot be written, and a lack of memory.

use crate::Desk;

const RUN: &str = "run --size 4 --sweeps 33 --seed 1";

#[test]
fn a_dash_is_standard_output() {
    let desk = Desk::new();
    desk.expect(
        0,
        &format!("{RUN} --series s.csv --save-spins spins.csv --picture p.png --movie m.gif --width 32"),
    );
    for (flag, file) in [("--series", "s.csv"), ("--save-spins", "spins.csv")] {
        let (printed, _) = desk.expect(0, &format!("{RUN} {flag} -"));
        assert!(printed.strip_prefix(&desk.read(file)).unwrap().contains("Binder cumulant"));
    }
    for (flag, file) in [("--picture", "p.png"), ("--movie", "m.gif")] {
        let output = desk.command(&format!("{RUN} {flag} - --width 32")).output().unwrap();
        assert_eq!(output.stdout, std::fs::read(desk.path(file)).unwrap());
        assert!(crate::ended(output, 0).1.contains("Binder cumulant"));
    }
    let (printed, _) = desk.expect(0, "run --size 8 --sweeps 1e5 --checkpoint - --checkpoint-every 0");
    assert_eq!(printed.matches("made_with").count(), 1);
    assert!(desk.expect(2, &format!("{RUN} --plots -")).1.contains("must be a folder"));
    assert!(desk.expect(2, &format!("{RUN} --series - --movie -")).1.contains("another output"));
    assert!(!desk.path("-").exists());

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    crate::ended(desk.command(&format!("{RUN} --series -")).stdout(writer).output().unwrap(), 0);
}

#[test]
#[cfg(unix)]
fn an_open_log_is_added_to_under_any_of_its_names() {
    let desk = Desk::new();
    desk.expect(0, &format!("{RUN} --series s.csv"));
    std::os::unix::fs::symlink("/dev/fd/3", desk.path("link")).unwrap();
    for (name, redirection) in [
        ("/dev/stdout", ">> log"),
        ("/dev/fd/1", ">> log"),
        ("log", ">> log"),
        ("/dev/stderr", "2>> log"),
        ("/dev/fd/3", "3>> log"),
        ("link", "3>> log"),
    ] {
        desk.write("log", "before\n");
        desk.expect_in_shell(0, &format!("dipolab {RUN} --series {name} {redirection}"));
        let log = desk.read("log");
        let rest = log.strip_prefix(&format!("before\n{}", desk.read("s.csv"))).expect(name);
        assert_eq!(rest.contains("Binder cumulant"), redirection == ">> log", "{name}");
    }
    // Without >>, the series and the summary must still share one position in the file.
    desk.expect_in_shell(0, &format!("dipolab {RUN} --series /dev/stdout > log"));
    assert!(desk.read("log").strip_prefix(&desk.read("s.csv")).unwrap().contains("Binder cumulant"));
}

#[test]
#[cfg(unix)]
fn results_whose_places_were_taken_during_the_run_are_kept_and_named() {
    let desk = Desk::new();
    desk.expect(0, &format!("{RUN} --save-spins whole.csv --movie whole.gif --width 32"));
    // The run cannot end before the pipe has a reader, and its movie is begun after every check.
    desk.expect_in_shell(0, "mkfifo pipe");
    let child = desk.spawn(&format!("{RUN} --checkpoint pipe --save-spins s.csv --movie m.gif --width 32"));
    let is_filming = |name: &String| {
        name.ends_with(".unfinished") && desk.path(name).metadata().is_ok_and(|file| file.len() == 0)
    };
    crate::wait_until(|| {
        let before: Vec<_> = desk.names("").into_iter().filter(is_filming).collect();
        std::thread::sleep(std::time::Duration::from_millis(200));
        before.iter().any(is_filming)
    });
    for name in ["s.csv", "m.gif"] {
        std::fs::create_dir(desk.path(name)).unwrap();
    }
    desk.read("pipe");
    let (summary, error) = crate::ended(child.wait_with_output().unwrap(), 1);
    assert!(summary.contains("Binder cumulant"));
    for (start, whole) in [("s.kept-", "whole.csv"), ("m.kept-", "whole.gif")] {
        let kept = desk.names("").into_iter().find(|name| name.starts_with(start)).expect(start);
        assert!(error.contains(&kept), "{error}");
        assert_eq!(std::fs::read(desk.path(&kept)).unwrap(), std::fs::read(desk.path(whole)).unwrap());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_gives_a_message_and_status_1_and_leaves_no_file() {
    let desk = Desk::new();
    let capped = |status, line| desk.expect_in_shell(status, &format!("ulimit -v 56000; dipolab {line}")).1;
    capped(0, "run --size 8 --sweeps 11");
    desk.write("long.ron", &format!("(title: \"{}\")", "x".repeat(40_000_000)));
    for line in [
        "run --size 2048 --checkpoint c.ron",
        "run --size 8 --sweeps 1e12 --width 8192 --picture p.png",
        "run --size 8 --sweeps 11 --width 8192 --series s.csv --movie m.gif",
        "run --size 2048 --sweeps 11 --series s.csv --movie m.gif",
        "run long.ron",
        "scan --size 2048 --temperature 1,2 --jobs 2 --out scan",
    ] {
        let error = capped(1, line);
        assert!(error.contains("error: ") && error.contains("out of memory"), "{line}: {error}");
    }
    assert_eq!(desk.names(""), ["long.ron", "scan"]);
    assert_eq!(desk.names("scan/points"), [""; 0]);
}

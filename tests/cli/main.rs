//! The program as scripts see it.
#![allow(clippy::disallowed_methods, reason = "it is no part of the program")]

mod correlations;
mod extend;
#[cfg(target_os = "linux")]
mod file_systems;
mod geometry;
mod hand_ins;
mod outputs;
mod report;
mod resume;
mod run;
mod scan;

use std::{
    path::{Path, PathBuf},
    process::{Child, Command, Output, Stdio},
    time::{Duration, Instant},
};

use serde_json::Value;

/// Names a build with no window to test instead. Building the tests for it too would take minutes more.
const WITHOUT_WINDOW: &str = "DIPOLAB_WITHOUT_WINDOW";

fn program() -> PathBuf {
    std::env::var_os(WITHOUT_WINDOW).unwrap_or(env!("CARGO_BIN_EXE_dipolab").into()).into()
}

/// A folder to run the program in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect("a file of text")
    }

    fn write(&self, name: &str, contents: &str) {
        std::fs::write(self.path(name), contents).expect("a writable file");
    }

    /// What a folder holds, in order.
    fn names(&self, folder: &str) -> Vec<String> {
        let entries = self.path(folder).read_dir().expect("a folder").flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    fn copy_fixture(&self, scan: &str, to: &str) {
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(scan);
        std::fs::create_dir_all(self.path(to).join("points")).expect("a new folder");
        let points = from.join("points").read_dir().expect("a fixture").flatten();
        for file in
            points.map(|entry| Path::new("points").join(entry.file_name())).chain(["scan.json".into()])
        {
            let contents = std::fs::read(from.join(&file)).expect("a fixture");
            std::fs::write(self.path(to).join(file), contents).expect("a writable file");
        }
    }

    fn command(&self, line: &str) -> Command {
        let mut command = self.prepared(Command::new(program()));
        command.args(line.split_whitespace());
        command
    }

    fn prepared(&self, mut command: Command) -> Command {
        command.current_dir(self.0.path()).env("XDG_CONFIG_HOME", self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn spawn(&self, line: &str) -> Child {
        self.command(line).spawn().expect("the program starts")
    }

    /// Standard output and standard error, of a run that must end with `status`.
    #[track_caller]
    fn expect(&self, status: i32, line: &str) -> (String, String) {
        ended(self.command(line).output().expect("the program starts"), status)
    }

    /// The same for a line of `sh`, in which `dipolab` is the program.
    #[cfg(unix)]
    #[track_caller]
    fn expect_in_shell(&self, status: i32, line: &str) -> (String, String) {
        let mut shell = self.prepared(Command::new("sh"));
        shell.args(["-c", &line.replace("dipolab", "\"$0\"")]).arg(program());
        ended(shell.output().expect("a shell"), status)
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.expect(0, &format!("{line} --json")).0).expect("one JSON object")
    }
}

#[track_caller]
fn ended(output: Output, status: i32) -> (String, String) {
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(output.status.code(), Some(status), "{out}{err}");
    (out, err)
}

/// Standard error, of a program that must die of `-INT` or `-KILL`, and end with status 1 after `-TERM`.
#[cfg(unix)]
#[track_caller]
fn signalled(child: Child, signal: &str) -> String {
    use std::os::unix::process::ExitStatusExt;

    let sent = Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status();
    assert!(sent.is_ok_and(|status| status.success()));
    let Output { status, stderr, .. } = child.wait_with_output().expect("the program ends");
    let printed = String::from_utf8_lossy(&stderr).into_owned();
    let expected = match signal {
        "-INT" => (None, Some(2)),
        "-KILL" => (None, Some(9)),
        _ => (Some(1), None),
    };
    assert_eq!((status.code(), status.signal()), expected, "{printed}");
    printed
}

/// The deadline only turns a hang into a failure.
#[track_caller]
fn wait_until(has_happened: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !has_happened() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
fn wait_for(path: &Path) {
    wait_until(|| path.exists());
}

fn without_timings(mut summary: Value) -> Value {
    let cost = summary["cost"].as_object_mut().expect("a summary's cost");
    cost.retain(|key, _| !key.contains("second") && !key.contains("ns_per"));
    summary
}

//! What shared and network drives refuse, as strace injects it.

use std::process::{Command, Output};

use crate::{Desk, ended, program, scan::runs};

const RUN: &str = "run --size 4 --sweeps 33 --seed 1";
const SCAN: &str = "scan --size 4,5 --sweeps 33 --seed 1";

impl Desk {
    /// Each fault is as strace takes it, such as `fsync:error=EIO`.
    fn with_faults(&self, faults: &[&str], line: &str) -> Output {
        let mut strace = self.prepared(Command::new("strace"));
        strace.args(["-f", "-o", "strace.log"]).args(faults.iter().map(|fault| format!("--inject={fault}")));
        strace.arg(program()).args(line.split_whitespace()).output().expect("strace is installed")
    }

    /// Standard error, of a run that must meet a fault and end with `status`.
    #[track_caller]
    fn expect_despite(&self, faults: &[&str], status: i32, line: &str) -> String {
        let (_, printed) = ended(self.with_faults(faults, line), status);
        assert!(self.read("strace.log").contains("(INJECTED)"), "{faults:?}");
        printed
    }
}

#[test]
fn a_file_is_replaced_where_chmod_or_a_full_sync_is_refused_but_not_where_the_disk_fails() {
    let desk = Desk::new();
    desk.expect(0, &format!("{RUN} --series whole.csv"));
    let run = format!("{RUN} --series s.csv");
    for fault in ["fchmod:error=EPERM", "fsync:error=EINVAL", "fsync:error=EOPNOTSUPP:when=1"] {
        desk.write("s.csv", "before");
        desk.expect_despite(&[fault], 0, &run);
        assert_eq!(desk.read("s.csv"), desk.read("whole.csv"), "{fault}");
    }
    assert_eq!(desk.read("strace.log").matches("fsync(").count(), 2);
    desk.write("s.csv", "before");
    assert!(desk.expect_despite(&["fsync:error=EIO"], 1, &run).contains("cannot write s.csv"));
    assert_eq!(desk.read("s.csv"), "before");
    assert_eq!(desk.names(""), ["s.csv", "strace.log", "whole.csv"]);
}

#[test]
fn a_scan_needs_neither_hard_links_nor_a_rename_that_does_not_replace() {
    let desk = Desk::new();
    desk.expect(0, &format!("{SCAN} --out plain"));
    let faults = ["?link,linkat:error=EPERM", "renameat2:error=EINVAL"];
    desk.expect_despite(&faults, 0, &format!("{SCAN} --out a"));
    assert_eq!(desk.names("a"), desk.names("plain"));
    assert_eq!(runs(&desk, "a"), runs(&desk, "plain"));
}

#[test]
fn locks_are_those_that_a_cluster_shares_and_their_failure_is_warned_of_once() {
    let desk = Desk::new();
    for line in [format!("{RUN} --checkpoint c.ron"), format!("{SCAN} --out a")] {
        let printed = desk.expect_despite(&["fcntl:error=ENOLCK"], 0, &line);
        assert!(
            printed.matches("warning: cannot lock").count() == 1 && printed.contains("No locks"),
            "{printed}"
        );
        let calls = desk.read("strace.log");
        assert!(calls.contains("F_SETLK") && !calls.contains("flock("));
    }
}

//! The locks of a folder, by which processes share it: one for the plan, and one for each point or chain.

use std::{fs, path::Path, time::Duration};

use crate::files::{Lock, unfinished};

pub const FOLDER: &str = ".locks";
pub const POLL: Duration = Duration::from_millis(50);

/// `None` if another has it.
pub fn take(folder: &Path, name: &str) -> Option<Lock> {
    // Without the folder, the lock itself reports a failure.
    fs::create_dir_all(folder.join(FOLDER)).ok();
    Lock::take(&folder.join(FOLDER), name)
}

pub fn wait_for(folder: &Path, name: &str) -> Lock {
    loop {
        match take(folder, name) {
            Some(lock) => return lock,
            None => crate::platform::sleep(POLL),
        }
    }
}

/// Removes the hidden files of killed scans, unless a live one may be writing. Each is written under
/// a lock, so if every lock is free at some time after they are listed, none has a writer left.
pub fn remove_leftovers(folder: &Path) {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let leftovers: Vec<_> =
        entries(&folder.join("points")).filter(|entry| unfinished::is_named(&entry.file_name())).collect();
    let is_free = |entry: fs::DirEntry| {
        take(folder, &entry.file_name().to_string_lossy()).is_some_and(|lock| lock.failure().is_none())
    };
    if !leftovers.is_empty() && entries(&folder.join(FOLDER)).all(is_free) {
        for leftover in leftovers {
            fs::remove_file(leftover.path()).ok();
        }
    }
}

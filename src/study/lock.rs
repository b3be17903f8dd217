//! The locks of a folder, by which processes share it: one for the plan, and one for each point or chain.

use std::{path::Path, time::Duration};

use crate::platform::disk::{self, Lock, unfinished};

pub const FOLDER: &str = ".locks";
pub const POLL: Duration = Duration::from_millis(50);

/// `None` if another has it.
pub fn take(folder: &Path, name: &str) -> Option<Lock> {
    // Without the folder, the lock itself reports a failure.
    disk::create_folder(&folder.join(FOLDER)).ok();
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
    let entries = |inner: &str| disk::entries(&folder.join(inner)).unwrap_or_default();
    let mut leftovers = entries("points");
    leftovers.retain(|file| file.file_name().is_some_and(unfinished::is_named));
    let is_free = |file: &Path| {
        take(folder, &file.file_name().unwrap_or_default().to_string_lossy())
            .is_some_and(|lock| lock.failure().is_none())
    };
    if !leftovers.is_empty() && entries(FOLDER).iter().all(|file| is_free(file)) {
        leftovers.iter().for_each(|file| disk::remove(file));
    }
}

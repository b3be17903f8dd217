//! The locks of a folder, by which processes share it: one for the plan, and one for each point or chain.

use std::{
    fs,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use crate::files::Lock;

pub const FOLDER: &str = ".locks";
const POLL: Duration = Duration::from_millis(50);

/// `None` if another has it.
pub fn take(folder: &Path, name: &str) -> Option<Lock> {
    // Without the folder, the lock itself reports a failure.
    fs::create_dir_all(folder.join(FOLDER)).ok();
    Lock::take(&folder.join(FOLDER), name)
}

/// `None` if `stop` was set first.
pub fn wait_for(folder: &Path, name: &str, stop: &AtomicBool) -> Option<Lock> {
    while !stop.load(Relaxed) {
        if let Some(lock) = take(folder, name) {
            return Some(lock);
        }
        std::thread::sleep(POLL);
    }
    None
}

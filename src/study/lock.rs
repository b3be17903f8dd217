//! Keeps processes that share a folder from working on the same thing at once.

use std::{
    fs::{self, File, TryLockError},
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

const POLL: Duration = Duration::from_millis(50);

/// The system releases it when it is dropped or the process dies, so none is ever stale.
pub struct Lock {
    /// `None` on a file system without locks, where disjoint shards are the only safeguard.
    _file: Option<File>,
}

impl Lock {
    /// `None` if another has it.
    pub fn take(folder: &Path, name: &str) -> Option<Self> {
        let locks = folder.join(".locks");
        let open = |()| File::options().write(true).create(true).truncate(false).open(locks.join(name));
        let file = fs::create_dir_all(&locks).and_then(open).ok();
        match file.as_ref().map(File::try_lock) {
            Some(Err(TryLockError::WouldBlock)) => None,
            _ => Some(Self { _file: file }),
        }
    }

    /// `None` if `stop` was set first.
    pub fn wait_for(folder: &Path, name: &str, stop: &AtomicBool) -> Option<Self> {
        while !stop.load(Relaxed) {
            if let Some(lock) = Self::take(folder, name) {
                return Some(lock);
            }
            std::thread::sleep(POLL);
        }
        None
    }
}

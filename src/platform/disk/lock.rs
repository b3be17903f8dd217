//! Keeps processes and threads from working on the same files at once, on any node of a cluster.

use std::{
    collections::BTreeSet,
    fs::{File, TryLockError},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use super::{stream::is_same_file, unfinished::Unfinished};

/// A POSIX lock belongs to a whole process, and closing any descriptor of its file releases it.
/// So threads keep each other out by this list, before they open the file.
static HELD: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// An entry in [`HELD`].
struct Held(PathBuf);

impl Drop for Held {
    fn drop(&mut self) {
        HELD.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.0);
    }
}

/// The system releases it when it is dropped or the process dies, so none is ever stale.
pub struct Lock {
    // Dropped in this order.
    _temporary: Option<Unfinished>,
    file: io::Result<File>,
    held: Held,
}

impl Lock {
    /// Locks an empty file, which it makes if need be. `None` if another has it.
    pub fn take(folder: &Path, name: &str) -> Option<Self> {
        let path = folder.canonicalize().unwrap_or_else(|_| folder.to_owned()).join(name);
        let is_free = HELD.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        let held = is_free.then(|| Held(path))?;
        let attempt = || {
            let opened = File::options().write(true).create(true).truncate(false).open(&held.0);
            opened.map_err(TryLockError::Error).and_then(|file| try_lock(&file).map(|()| file))
        };
        let mut locked = attempt();
        // Its last holder may have removed the file between the opening and the locking.
        if locked.as_ref().is_ok_and(|file| !is_at(file, &held.0)) {
            drop(locked);
            locked = attempt();
        }
        let file = match locked {
            Err(TryLockError::WouldBlock) => return None,
            locked => locked.map_err(io::Error::from),
        };
        Some(Self { _temporary: None, file, held })
    }

    /// For a file that is replaced again and again: locks `.NAME.lock` beside it, and removes that at the end.
    pub fn beside(file: &Path) -> Option<Self> {
        let name = format!(".{}.lock", file.file_name().unwrap_or_default().display());
        let lock = Self::take(file.parent().unwrap_or(file), &name)?;
        Some(Self { _temporary: Some(Unfinished::at(lock.held.0.clone())), ..lock })
    }

    /// Why it keeps no other process out, as on a file system without locks.
    pub fn failure(&self) -> Option<&io::Error> {
        self.file.as_ref().err()
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    file.metadata().is_ok_and(|own| path.metadata().is_ok_and(|named| is_same_file(&own, &named)))
}

/// By `fcntl`, because the standard library's `flock` is local to a node on GPFS, and often on Lustre.
#[cfg(unix)]
fn try_lock(file: &File) -> Result<(), TryLockError> {
    use rustix::{fs::FlockOperation, io::Errno};
    rustix::fs::fcntl_lock(file, FlockOperation::NonBlockingLockExclusive).map_err(|cause| match cause {
        Errno::AGAIN | Errno::ACCESS => TryLockError::WouldBlock,
        _ => TryLockError::Error(cause.into()),
    })
}

#[cfg(not(unix))]
fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_keeps_out_its_own_process_under_any_name_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let lock = Lock::beside(&folder.path().join("c.ron")).unwrap();
        assert!(lock.failure().is_none());
        assert!(Lock::take(&folder.path().join("."), ".c.ron.lock").is_none());
        drop(lock);
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        assert!(Lock::take(folder.path(), ".c.ron.lock").is_some());
    }
}

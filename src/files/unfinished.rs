//! Files that are still being written, listed so that a process that must end at once can remove them.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tempfile::TempPath;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it removes the file.
pub struct Unfinished {
    pub path: TempPath,
    _entry: Entry,
}

struct Entry(PathBuf);

impl Drop for Entry {
    fn drop(&mut self) {
        paths().retain(|path| *path != self.0);
    }
}

impl Unfinished {
    /// A new file under a hidden name.
    pub fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        // Opened by hand, to get the usual permissions and not those of a temporary file.
        let create = |path: &Path| {
            let (entry, mut paths) = (Entry(path.to_owned()), paths());
            paths.push(path.to_owned());
            let file = OpenOptions::new().write(true).create_new(true).open(path);
            drop(paths);
            Ok((file?, entry))
        };
        let named =
            tempfile::Builder::new().prefix(".dipolab-").suffix(".unfinished").make_in(folder, create)?;
        let ((file, entry), path) = named.into_parts();
        Ok((file, Self { path, _entry: entry }))
    }
}

/// Removes them all, and lets no thread begin another. It allocates only for a very long path.
pub fn abandon_all() {
    // The thread that holds the list may be one that will never go on.
    for _ in 0..200 {
        if let Ok(paths) = PATHS.try_lock() {
            for path in paths.iter() {
                fs::remove_file(path).ok();
            }
            std::mem::forget(paths);
            return;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

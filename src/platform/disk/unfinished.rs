//! Files that are still being written, listed so that a process that must end at once can remove them.

use std::{
    ffi::OsStr,
    fs::{self, File, OpenOptions},
    io,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

const PREFIX: &str = ".dipolab-";
const SUFFIX: &str = ".unfinished";

/// Dropping it removes the file.
pub struct Unfinished {
    pub path: PathBuf,
    pub is_kept: bool,
}

impl Unfinished {
    /// A new file under a hidden name.
    pub fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let path = folder.join(format!("{PREFIX}{:016x}{SUFFIX}", crate::platform::entropy()));
        // Listed first, so that it is never on the disk unknown to `abandon_all`.
        let unfinished = Self::at(path);
        let _not_abandoned = paths();
        Ok((OpenOptions::new().write(true).create_new(true).open(&unfinished.path)?, unfinished))
    }

    pub fn at(path: PathBuf) -> Self {
        paths().push(path.clone());
        Self { path, is_kept: false }
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if !self.is_kept {
            fs::remove_file(&self.path).ok();
        }
        paths().retain(|path| *path != self.path);
    }
}

/// Whether [`Unfinished::create_in`] gives such names.
pub fn is_named(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX))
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

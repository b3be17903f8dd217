//! Files and folders.

mod atomic_file;
mod lock;
mod stream;
pub mod unfinished;

use std::{
    fs::{self, File, Metadata},
    io,
    path::{Path, PathBuf},
};

pub use atomic_file::{kept_as, spare_name, sync};
pub use lock::Lock;
pub use stream::Stream;

// Sessions and exports need only these, and a browser has its own. It refuses all the rest.
cfg_select! {
    target_family = "wasm" => {
        pub use super::web::disk::{AtomicFile, create_folder, exists, length, reader};
    }
    _ => {
        pub use atomic_file::AtomicFile;

        pub fn create_folder(path: &Path) -> io::Result<()> {
            fs::create_dir_all(path)
        }

        pub fn exists(path: &Path) -> bool {
            path.exists()
        }

        /// `None` unless it is a plain file.
        pub fn length(path: &Path) -> io::Result<Option<u64>> {
            fs::metadata(path).map(|found| found.is_file().then_some(found.len()))
        }

        pub fn reader(path: &Path) -> io::Result<impl io::Read + use<>> {
            File::open(path)
        }
    }
}

pub fn metadata(path: &Path) -> io::Result<Metadata> {
    fs::metadata(path)
}

/// A browser has no working folder, and there every name stands for itself.
pub fn absolute(path: &Path) -> io::Result<PathBuf> {
    if super::IS_BROWSER { Ok(path.to_owned()) } else { std::path::absolute(path) }
}

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Not in append mode, in which Windows cannot shorten a file.
pub fn open_to_edit(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path)
}

/// The paths of what a folder holds.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    Ok(folder.read_dir()?.flatten().map(|entry| entry.path()).collect())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// A file, or a folder with all that it holds. What cannot be removed is left.
pub fn remove(path: &Path) {
    fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).ok();
}

/// One name for a file, however it was written and whether or not it exists yet.
pub fn resolved(path: &Path) -> PathBuf {
    if Stream::at(path) == Some(Stream::Output) {
        return "-".into();
    }
    let in_folder =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// This program's folders for the user's preferences and for the user's data.
#[cfg(all(feature = "gui", not(target_family = "wasm")))]
pub fn user_folders() -> [Option<PathBuf>; 2] {
    [dirs::config_dir(), dirs::data_local_dir()].map(|base| Some(base?.join("dipolab")))
}

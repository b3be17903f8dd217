//! Saving a whole file or none of it, with errors that name it.

use std::{
    io::{self, Write},
    path::Path,
};

use super::FileError;
pub use crate::platform::disk::AtomicFile;
use crate::platform::disk::{self, Stream, kept_as, spare_name};

pub fn failure(path: &Path) -> impl Fn(io::Error) -> FileError {
    |cause| FileError::Output { path: path.to_owned(), cause }
}

pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    filled(path, contents).and_then(AtomicFile::commit).map_err(failure(path))
}

/// As [`write`], but a file that is already there stays as it is.
pub fn write_if_new(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    filled(path, contents).and_then(AtomicFile::commit_if_new).map_err(failure(path))
}

fn filled(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<AtomicFile> {
    let mut file = AtomicFile::create(path)?;
    contents(&mut file).map(|()| file)
}

/// For the result of long work, whose place may have been taken or locked meanwhile: it is then
/// saved beside it, and the error says where.
pub fn save_or_keep(path: &Path, save: impl FnOnce(&Path) -> Result<(), FileError>) -> Result<(), FileError> {
    let Err(obstacle) = try_writing(path) else { return save(path) };
    let spare = spare_name(path);
    let cause = if save(&spare).is_ok() { kept_as(&obstacle, &spare) } else { obstacle };
    Err(failure(path)(cause))
}

/// Finds out now whether [`write`] could succeed later, and changes nothing.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    try_writing(path).map_err(failure(path))
}

fn try_writing(path: &Path) -> io::Result<()> {
    // Opening a pipe would end its reader's input.
    if Stream::at(path).is_some() {
        return Ok(());
    }
    filled(path, |out| out.write_all(b"\n"))?.flush()
}

pub fn create_folder(path: &Path) -> Result<(), FileError> {
    disk::create_folder(path).map_err(failure(path))
}

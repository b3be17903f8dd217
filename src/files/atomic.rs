//! Writing a file so that a kill or a full disk leaves the previous one whole.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use super::FileError;

/// The ending of a file that is still being written.
const UNFINISHED: &str = ".unfinished";

/// A file under a hidden name beside its target. Dropping it leaves no trace.
pub struct AtomicFile {
    writer: BufWriter<File>,
    /// `None` for a device or a pipe, which must be written in place.
    rename: Option<(TempPath, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Self {
                writer: BufWriter::new(OpenOptions::new().write(true).open(path)?),
                rename: None,
            });
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder"));
        }
        // A name that is too long would otherwise show only at the rename.
        if let Err(cause) = fs::symlink_metadata(path)
            && cause.kind() == io::ErrorKind::InvalidFilename
        {
            return Err(cause);
        }
        // Through a link, the file that it points to is replaced.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().filter(|folder| folder.is_dir());
        let folder =
            folder.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
        // Opened by hand, to get the usual permissions and not those of a temporary file.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".dipolab-")
            .suffix(UNFINISHED)
            .make_in(folder, create)?
            .into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(file), rename: Some((temporary, target)) })
    }

    /// Puts the file in its place, once all of it is on the disk.
    pub fn commit(self) -> io::Result<()> {
        self.finish(|temporary, target| temporary.persist(target).map_err(|failure| failure.error))
    }

    fn finish(mut self, rename: impl FnOnce(TempPath, PathBuf) -> io::Result<()>) -> io::Result<()> {
        self.writer.flush()?;
        let Some((temporary, target)) = self.rename else { return Ok(()) };
        self.writer.get_ref().sync_all()?;
        drop(self.writer);
        rename(temporary, target)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub fn failure(path: &Path) -> impl Fn(io::Error) -> FileError {
    |cause| FileError::Output { path: path.to_owned(), cause }
}

pub fn write(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    let written = AtomicFile::create(path).and_then(|mut file| {
        contents(&mut file)?;
        file.commit()
    });
    written.map_err(failure(path))
}

/// As [`write`], but a file that is already there stays as it is.
pub fn write_if_new(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let written = AtomicFile::create(path).and_then(|mut file| {
        contents(&mut file)?;
        file.finish(|temporary, target| temporary.persist_noclobber(target).map_err(|failure| failure.error))
    });
    written
        .or_else(|cause| if cause.kind() == io::ErrorKind::AlreadyExists { Ok(()) } else { Err(cause) })
        .map_err(failure(path))
}

/// Finds out now whether [`write`] could succeed later, and changes nothing.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    // Opening a pipe would end its reader's input.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir()) {
        return Ok(());
    }
    AtomicFile::create(path)
        .and_then(|mut file| file.write_all(b"\n").and(file.flush()))
        .map_err(failure(path))
}

pub fn create_folder(path: &Path) -> Result<(), FileError> {
    fs::create_dir_all(path).map_err(failure(path))
}

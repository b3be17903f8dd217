//! Writing a file so that a kill or a full disk leaves the previous one whole.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    sync::LazyLock,
};

use super::{Stream, unfinished::Unfinished};

/// A file under a hidden name beside its target. Dropping it leaves no trace.
pub struct AtomicFile {
    writer: BufWriter<File>,
    /// `None` for a stream, which is written in place.
    rename: Option<(Unfinished, PathBuf)>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if let Some(stream) = Stream::at(path) {
            return Ok(Self { writer: BufWriter::new(stream.open(path)?), rename: None });
        }
        let existing = fs::metadata(path).ok();
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "it names a folder"));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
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
        let (file, unfinished) = Unfinished::create_in(folder)?;
        if let Some(existing) = existing {
            // CIFS and WSL refuse this, and there the mount decides the permissions.
            file.set_permissions(existing.permissions()).ok();
        }
        Ok(Self { writer: BufWriter::new(file), rename: Some((unfinished, target)) })
    }

    /// Puts the file in its place, once all of it is on the disk. If only that last step fails,
    /// the file is kept under another name, which the error gives.
    pub fn commit(self) -> io::Result<()> {
        // Of all ways to rename, only the standard library's takes Windows paths of 260 characters.
        self.finish(|hidden, target| fs::rename(hidden, target))
    }

    /// The same, but a file that is already there stays as it is.
    pub fn commit_if_new(self) -> io::Result<()> {
        // A hard link never replaces a file. FUSE and exFAT have none, so there it looks first.
        self.finish(|hidden, target| match fs::hard_link(hidden, target) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists && !target.exists() => {
                fs::rename(hidden, target)
            }
            _ => Ok(()),
        })
    }

    fn finish(mut self, rename: impl FnOnce(&Path, &Path) -> io::Result<()>) -> io::Result<()> {
        self.writer.flush()?;
        let Some((mut unfinished, target)) = self.rename else { return Ok(()) };
        sync(self.writer.get_ref())?;
        drop(self.writer);
        let Err(cause) = rename(&unfinished.path, &target) else { return Ok(()) };
        let spare = spare_name(&target);
        unfinished.is_kept = fs::rename(&unfinished.path, &spare).is_err();
        let kept = if unfinished.is_kept { &unfinished.path } else { &spare };
        Err(if kept.exists() { kept_as(&cause, kept) } else { cause })
    }
}

/// Waits for the disk, as far as the file system can. On macOS, `sync_all` is F_FULLFSYNC, which SMB lacks.
pub fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        const UNSUPPORTED: [Errno; 5] =
            [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY];
        if synced
            .as_ref()
            .err()
            .and_then(Errno::from_io_error)
            .is_some_and(|cause| UNSUPPORTED.contains(&cause))
        {
            return rustix::fs::fsync(file)
                .or_else(|cause| if UNSUPPORTED.contains(&cause) { Ok(()) } else { Err(cause.into()) });
        }
    }
    synced
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// `a.kept-1f3c9a.csv` for `a.csv`. The tag is this process's own, so a checkpoint that fails again
/// and again leaves one file, and replaces nobody else's.
pub fn spare_name(path: &Path) -> PathBuf {
    static TAG: LazyLock<String> = LazyLock::new(|| format!("kept-{:06x}", crate::platform::entropy() >> 40));
    path.with_extension(&*TAG).with_added_extension(path.extension().unwrap_or_default())
}

pub fn kept_as(cause: &io::Error, kept: &Path) -> io::Error {
    io::Error::new(cause.kind(), format!("{cause}; the finished file is kept as {}", kept.display()))
}

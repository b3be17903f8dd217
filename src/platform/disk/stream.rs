//! Outputs that are streams, and so must be written in place and never replaced.

use std::{
    fs::{self, File, OpenOptions},
    io,
    path::Path,
};

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// `-`, or any name for where standard output goes: `/dev/stdout`, or the log that `>>` opened.
    Output,
    Error,
    /// A device, a pipe, or an open descriptor such as `/dev/fd/3`.
    Other,
}

impl Stream {
    /// `None` for an ordinary file or folder, or a name that is still free.
    pub fn at(path: &Path) -> Option<Self> {
        if path.as_os_str() == "-" {
            return Some(Self::Output);
        }
        let target = fs::metadata(path).ok().filter(|target| !target.is_dir())?;
        let is_target = |stream: &Self| {
            stream.open(path).and_then(|file| file.metadata()).is_ok_and(|own| is_same_file(&own, &target))
        };
        let standard = [Self::Output, Self::Error].into_iter().find(is_target);
        standard.or((!target.is_file() || names_a_descriptor(path)).then_some(Self::Other))
    }

    /// What is written follows what the stream already holds.
    pub fn open(self, path: &Path) -> io::Result<File> {
        match self {
            Self::Output => duplicate(&io::stdout()),
            Self::Error => duplicate(&io::stderr()),
            Self::Other => OpenOptions::new().append(true).open(path),
        }
    }
}

/// Whether the name, or a link on the way from it, lies in `/dev/fd` or `/proc/…/fd`.
fn names_a_descriptor(path: &Path) -> bool {
    let follow = |link: &std::path::PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut links = std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS);
    links.any(|link| {
        let folder = link.parent().and_then(|folder| folder.canonicalize().ok()).unwrap_or_default();
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

#[cfg(unix)]
fn duplicate(stream: &impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: &impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(not(any(unix, windows)))]
fn duplicate<T>(_: &T) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
pub(super) fn is_same_file(a: &fs::Metadata, b: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// Windows refuses to replace a file that a shell holds open, so there nothing can be lost.
#[cfg(not(unix))]
pub(super) fn is_same_file(_: &fs::Metadata, _: &fs::Metadata) -> bool {
    false
}

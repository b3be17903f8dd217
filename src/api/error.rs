//! The one error of runs, scans and reports.

use std::{
    io::{self, ErrorKind},
    path::PathBuf,
};

use crate::{
    engine::SettingsError,
    files::{FileError, SetupError},
    platform::disk,
    study::StudyError,
};

/// Why a run, a scan or a report cannot be had. It prints as the command line's message.
///
/// ```
/// use dipolab::{Error, Run};
///
/// assert!(matches!(Run::start(&[("size", "3")]), Err(Error::Settings(_))));
/// assert!(matches!(Run::start(&[("colour", "red")]), Err(Error::UnknownName(_))));
/// assert!(matches!(Run::load("no-such-file.ron"), Err(Error::Input { .. })));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is not allowed.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// No setting has this name.
    #[error("there is no setting \"{0}\"")]
    UnknownName(String),
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Refused(String),
    /// A file is missing, unreadable or damaged.
    #[error("{cause}")]
    #[non_exhaustive]
    Input {
        /// The file.
        path: PathBuf,
        /// Of the kind `NotFound` or `InvalidData`. Its text names the file.
        cause: io::Error,
    },
    /// A file cannot be written. What it held before is still whole.
    #[error("{cause}")]
    #[non_exhaustive]
    Output {
        /// The file.
        path: PathBuf,
        /// Of the system's kind. Its text names the file.
        cause: io::Error,
    },
    /// The system refuses the memory that the lattice would need.
    #[error("{0}; choose a smaller size")]
    OutOfMemory(String),
    /// The work broke off for another reason.
    #[error("{0}")]
    Failed(String),
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        let message = error.to_string();
        match error {
            FileError::Input { path, .. } => {
                let kind = if disk::exists(&path) { ErrorKind::InvalidData } else { ErrorKind::NotFound };
                Self::Input { path, cause: io::Error::new(kind, message) }
            }
            FileError::Output { path, cause } => {
                Self::Output { path, cause: io::Error::new(cause.kind(), message) }
            }
        }
    }
}

impl From<SetupError> for Error {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Settings(error) => error.into(),
            SetupError::File(error) => error.into(),
            SetupError::Damaged(cause) => Self::Refused(cause),
        }
    }
}

impl From<StudyError> for Error {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Refused(message) => Self::Refused(message),
            StudyError::Failed(cause) => Self::Failed(cause),
            StudyError::Setup(error) => error.into(),
            StudyError::File(error) => error.into(),
        }
    }
}

//! How the program ends when it fails.

use std::{path::Path, process::ExitCode};

use crate::{
    api::Error,
    engine::SettingsError,
    files::{FileError, SetupError},
    study::StudyError,
};

pub enum Failure {
    /// A bad flag or input file.
    Usage(String),
    Other(String),
    /// Nobody reads the results any more, as after `| head`.
    ClosedPipe,
}

impl Failure {
    pub fn exit(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Other(message) => (message, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        super::terminal::say(&format!("error: {message}"));
        ExitCode::from(status)
    }

    /// The message names the document that the setup came from, if any.
    pub fn of_setup(error: SetupError, document: Option<&Path>) -> Self {
        match document {
            Some(path) => error.in_document(path).into(),
            None => Error::from(error).into(),
        }
    }
}

impl From<SettingsError> for Failure {
    /// Each such message starts with the name of a setting, and here settings are flags.
    fn from(error: SettingsError) -> Self {
        Self::Usage(
            format!("--{error}")
                .replace("set or-ratio", "set --or-ratio")
                .replace("or box-radius", "or --box-radius"),
        )
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Settings(error) => error.into(),
            Error::UnknownName(_) | Error::Refused(_) | Error::Input { .. } => Self::Usage(error.to_string()),
            Error::Output { .. } | Error::OutOfMemory(_) | Error::Failed(_) => Self::Other(error.to_string()),
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Error::from(error).into()
    }
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        Error::from(error).into()
    }
}

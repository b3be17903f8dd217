//! How the program ends when it fails.

use std::{path::Path, process::ExitCode};

use crate::{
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
        match (error, document) {
            (error, Some(path)) => error.in_document(path).into(),
            (SetupError::File(error), None) => error.into(),
            (SetupError::Settings(error), None) => error.into(),
            (SetupError::Damaged(cause), None) => Self::Usage(cause),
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

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Input { .. } => Self::Usage(error.to_string()),
            FileError::Output { .. } => Self::Other(error.to_string()),
        }
    }
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Refused(message) => Self::Usage(message),
            StudyError::Failed(cause) => Self::Other(cause),
            StudyError::Setup(error) => Self::of_setup(error, None),
            StudyError::File(error) => error.into(),
        }
    }
}

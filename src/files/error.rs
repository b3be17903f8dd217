//! What can go wrong with a file.

use std::{
    io,
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("{}{}: {}", .path.display(), .fault.line.map(|line| format!(", line {line}")).unwrap_or_default(), .fault.cause)]
    Input { path: PathBuf, fault: Fault },
    #[error("cannot write {}: {cause}", .path.display())]
    Output { path: PathBuf, cause: io::Error },
}

/// What is wrong with some input, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError::Input { path: path.to_owned(), fault: self }
    }

    /// Refuses a format version that this program does not know.
    pub fn check_format(found: u64, newest: u32) -> Result<(), Self> {
        match found {
            0 => Err(Self::new("there is no format 0; formats start at 1")),
            _ if found <= newest.into() => Ok(()),
            _ => Err(Self::new(format!(
                "this is format {found}, from a newer dipolab; version {} reads up to format {newest}",
                crate::VERSION
            ))),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Self {
        Self::new(format!("cannot be read: {cause}"))
    }
}

/// A piece of input in quotes, short enough and plain enough to show in a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.trim().chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.trim().chars().nth(40).is_some() { "…" } else { "" })
}

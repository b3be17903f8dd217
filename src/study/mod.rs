//! Grids of runs, their folders, and reports on them.

mod chain;
mod cost;
mod extension;
mod folder;
mod grid;
mod job;
mod lock;
mod parallel;
mod plan;
mod preset;
pub mod report;
mod scan;
#[cfg(test)]
mod tests;
mod values;

pub use folder::Folder;
pub use grid::Grid;
pub use job::{Job, Stage};
pub use parallel::{all_cores, in_parallel};
pub use plan::Plan;
pub use preset::Preset;
pub use scan::{Progress, Scan, Shard};
pub use values::Values;

use crate::{
    engine::SettingsError,
    files::{FileError, SetupError},
};

#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error(transparent)]
    File(#[from] FileError),
}

impl From<SettingsError> for StudyError {
    fn from(error: SettingsError) -> Self {
        Self::Setup(error.into())
    }
}

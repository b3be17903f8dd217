//! Grids of runs, their folders, and reports on them.

mod chain;
mod cost;
mod extension;
mod folder;
mod grid;
mod job;
mod lock;

mod plan;
mod preset;
pub mod report;
mod scan;
mod scan_task;
mod scheduler;
#[cfg(test)]
mod tests;
mod values;

pub use folder::Folder;
pub use grid::Grid;
pub use job::{Job, Stage};

pub use plan::Plan;
pub use preset::Preset;
pub use scan::{Scan, Shard};
pub use scheduler::{Next, Priority, Scheduler, Task, outposts};
pub use values::Values;

pub use crate::engine::Progress;
use crate::{
    engine::SettingsError,
    files::{FileError, SetupError},
};

#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    /// The request cannot be met as it stands.
    #[error("{0}")]
    Refused(String),
    /// A task has panicked.
    #[error("{0}")]
    Failed(String),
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

//! Grids of runs, their folders, and reports on them.

mod cost;
mod folder;
mod grid;
mod plan;
mod preset;
pub mod report;
mod scan;
mod values;

pub use folder::Folder;
pub use grid::Grid;
pub use plan::{Job, Plan};
pub use preset::Preset;
pub use scan::{Progress, Scan, Shard, all_cores};
pub use values::Values;

use crate::files::{FileError, SetupError};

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

//! What programs may do beyond one [`Simulation`](crate::Simulation): runs with checkpoints, scans and reports.
//! The command line and the Python module are both built on it.

mod error;
mod figure;
mod further_columns;
mod named;
mod picture;
mod report;
mod run;
mod saving;
mod scan;
mod series;
pub(crate) mod table;
mod tables;

pub use error::Error;
pub use figure::{Figure, FigurePoint};
pub(crate) use further_columns::FurtherColumns;
pub(crate) use named::draft;
pub use report::Report;
pub use run::Event;
pub(crate) use saving::first_setup;
pub use scan::{Scan, ScanOptions};
pub use series::Series;
pub use tables::{ObservableInfo, SettingInfo, ValueKind};

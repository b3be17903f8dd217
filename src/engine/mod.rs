//! Validated settings, the simulation and its summary: the library's front door.

mod averages;
mod draft;
pub(crate) mod run;
mod setting_table;
mod settings;
mod simulation;
mod summary;

pub(crate) use crate::support::number;
pub(crate) use averages::{Averages, Correlation, Moments};
pub(crate) use draft::{Draft, Key};
pub(crate) use run::{Checkpoint, Run};
pub(crate) use setting_table::Setting;
pub use settings::{Settings, SettingsError, Start};
pub(crate) use simulation::{EndOf, SimulationState};
pub use simulation::{Measurement, Simulation};
pub use summary::{Acceptance, Cost, FinalState, Observable, Summary};

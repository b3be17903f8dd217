//! Validated settings, the simulation and its summary: the library's front door.

mod averages;
mod best_radius;
#[cfg(test)]
mod coverage;
mod draft;
mod ground_state;
mod moments;
pub(crate) mod run;
mod setting;
mod setting_spec;
mod setting_table;
mod settings;
mod simulation;
mod start;
mod summary;
pub(crate) mod warnings;
mod watch;

pub(crate) use crate::support::number;
pub(crate) use averages::{Averages, Correlation, Correlations};
pub(crate) use best_radius::BestRadius;
pub(crate) use draft::{Draft, Key};
pub(crate) use ground_state::LowerState;
pub(crate) use moments::Moments;
pub(crate) use run::{Checkpoint, Run};
pub(crate) use setting_spec::{Applies, Role};
pub(crate) use setting_table::Setting;
pub use setting_table::Settings;
pub use settings::SettingsError;
pub(crate) use simulation::{EndOf, SimulationState};
pub use simulation::{Measurement, Simulation};
pub use start::Start;
pub use summary::{Acceptance, Cost, FinalState, Moment, Observable, Summary};
#[cfg(test)]
pub(crate) use watch::KNOWN_TAUS;
pub(crate) use watch::{Forecast, Watch};

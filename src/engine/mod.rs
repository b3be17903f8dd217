//! Validated settings, the simulation and its summary: the library's front door.

mod analysis;
mod best_radius;
mod binning;
mod channel;
#[cfg(test)]
mod coverage;
mod draft;
mod ground_state;
mod known_transition;
pub(crate) mod listed;
mod moments;
mod progress;
mod quantity;
mod results;
pub(crate) mod run;
mod setting;
mod setting_spec;
mod setting_table;
mod settings;
mod simulation;
mod start;
mod structure;
mod summary;
pub(crate) mod warnings;
mod watch;

pub(crate) use crate::support::number;
pub(crate) use best_radius::BestRadius;
pub use channel::Measurement;
pub(crate) use channel::{Channel, Means, Sample};
pub(crate) use draft::{Draft, Key};
pub(crate) use ground_state::LowerState;
pub(crate) use moments::Moments;
pub use progress::Progress;
pub(crate) use quantity::{Formula, Kind, Quantity, binder};
pub(crate) use results::{Correlation, Drift, Results};
pub(crate) use run::Checkpoint;
pub use run::Run;
pub use setting::SettingsError;
pub(crate) use setting_spec::{Applies, Role};
pub(crate) use setting_table::Setting;
pub use setting_table::Settings;
pub use simulation::Simulation;
pub(crate) use simulation::{EndOf, SimulationState};
pub use start::Start;
use structure::{Intervals, Structure};
pub use summary::{Acceptance, Cost, FinalState, Moment, Observable, Summary};
#[cfg(test)]
pub(crate) use watch::KNOWN_TAUS;
pub(crate) use watch::{Forecast, Watch};

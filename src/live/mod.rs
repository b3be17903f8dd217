//! The work behind the window, as step functions with plain messages. Nothing here knows of egui.
//!
//! The window sends commands, and each lane sends back its latest state. Neither waits for the other.

mod command;
mod cost_model;
mod easel;

mod explorer;
mod extents;
mod fill_in;
mod frame;
mod history;
mod lane;
mod lane_step;
mod overlays;
mod past;
mod race;
mod ramping;
mod structure_factor;
mod study_runner;

mod time;
mod watched_run;
mod watching;
mod worker;

pub use command::{Edit, Pace};
pub use cost_model::CostModel;
pub use explorer::{Explorer, METHODS, Purpose, Question};
pub use extents::Extents;
pub use fill_in::{Assignment, FillIn, lane_gives_way, spare_cores};
pub use frame::{Frame, Inspection};
pub use history::Bucket;
pub use lane::{Finding, Lane, Settled};
pub use overlays::Wanted;
pub use past::{PastState, When, nearest};
pub use race::Race;
pub use structure_factor::StructureImage;
pub use study_runner::{StudyRunner, StudyState};

pub use time::Elapsed;
pub use watching::{StripScale, ViewRequest};

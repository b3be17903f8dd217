//! The threads behind the window, and their messages. Nothing here knows of egui.
//!
//! The window sends commands, and each thread sends back its latest state. Neither waits for the other.

mod command;
mod cost_model;
mod easel;
mod equilibrium;
mod explorer;
mod fill_in;
mod frame;
mod history;
mod lane;
mod lane_thread;
mod overlays;
mod past;
mod race;
mod ramping;
mod structure_factor;
mod study_runner;
mod threads;
mod time;
mod watching;
mod worker;

pub use command::{Edit, Pace};
pub use cost_model::CostModel;
pub use explorer::{Certainty, Explorer, ExplorerPoint, METHODS, Purpose, Question};
pub use fill_in::{Assignment, FillIn, lane_gives_way, spare_cores};
pub use frame::{Frame, Inspection};
pub use history::{Bucket, Extent, Present};
pub use lane::{Finding, Lane, Settled};
pub use overlays::Wanted;
pub use past::{PastState, When, nearest};
pub use race::Race;
pub use structure_factor::StructureImage;
pub use study_runner::{StudyRunner, StudyState};
pub use threads::{Threads, panic_text};
pub use time::Elapsed;
pub use watching::{StripScale, ViewRequest};

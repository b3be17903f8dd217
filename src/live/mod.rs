//! The work behind the window, as step functions with plain messages. Nothing here knows of egui.
//!
//! The window sends commands, and each lane sends back its latest state. Neither waits for the other.

mod command;
mod cost_model;
mod distribution;
mod editor;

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
mod smoother;
mod structure_factor;
mod study_runner;

mod time;
mod view_maker;
mod watched_run;
mod worker;

pub use command::{Edit, Pace};
pub use cost_model::CostModel;
pub use distribution::Distribution;
pub use explorer::{Explorer, METHODS, Purpose};
pub use extents::Extents;
pub use fill_in::{CurveRequest, FillIn, lane_yields_core, spare_cores};
pub use frame::{Frame, Inspection};
pub use history::Bucket;
pub use lane::{CurveUpdate, Lane, Settled};
pub use lane_step::try_out;
pub use overlays::OverlayChoice;
pub use past::{PastState, When, nearest};
pub use race::Race;
pub use smoother::Smoother;
pub use structure_factor::StructureImage;
pub use study_runner::{StudyRunner, StudyState};

pub use time::Elapsed;
pub use view_maker::{StripScale, ViewRequest};

/// The entrance of the workers' own build, which has no window.
#[cfg(all(target_family = "wasm", not(feature = "gui")))]
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn serve(name: &str) -> Option<crate::platform::web::Server> {
    use crate::{platform::web::Server, study::outposts::Outpost};
    Server::of::<lane_step::LaneState>(name)
        .or_else(|| Server::of::<Outpost<fill_in::Round>>(name))
        .or_else(|| Server::of::<Outpost<explorer::Measuring>>(name))
        .or_else(|| Server::of::<Outpost<smoother::Reweighting>>(name))
}

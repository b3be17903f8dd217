//! What the window asks of a lane.

use serde::{Deserialize, Serialize};

use super::{OverlayChoice, ViewRequest, When};
use crate::{
    curves::Ramp,
    engine::Settings,
    files::{Setup, TimeAxis},
    model::Site,
    sampler::Move,
    views::Stroke,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pace {
    pub paused: bool,
    /// In sweeps a second.
    pub limit: Option<f64>,
    pub overlays: OverlayChoice,
    pub views: ViewRequest,
    /// The past state to show, in a pause.
    pub rewind: Option<When>,
    /// Whether a slider may be in the middle of a drag.
    pub is_pointer_down: bool,
    /// Whether to leave most of the core to other work.
    pub yields_core: bool,
    /// Whether the other cores have no work, so that a large lattice may use them.
    pub has_all_cores: bool,
}

/// A change of the spins by hand.
#[derive(Clone, Serialize, Deserialize)]
pub enum Edit {
    /// All of the stroke so far. The lane shows it, and holds still.
    Paint(Stroke),
    /// Goes on from what the stroke with this number has left.
    FinishStroke(u64),
    Undo(u64),
    /// Goes on from the past state on show.
    CarryOn,
}

#[derive(Serialize, Deserialize)]
pub enum Command {
    /// With what the lanes are to get equal amounts of.
    Restart(Box<Setup>, TimeAxis),
    /// Also ends a ramp.
    Configure(Settings),
    Ramp(Ramp),
    Pace(Pace),
    /// Finish one sweep, though paused.
    Step,
    Inspect(Site, Move),
    Edit(Edit),
    Save,
    #[cfg(test)]
    Fail,
}

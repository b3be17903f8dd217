//! What the window asks of a lane's thread.

use crossbeam_channel::Sender;

use super::{Race, Wanted};
use crate::{curves::Ramp, engine::Settings, files::Setup, model::Site, sampler::Move};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pace {
    pub paused: bool,
    /// In sweeps a second.
    pub limit: Option<f64>,
    pub overlays: Wanted,
    /// Whether a slider may be in the middle of a drag.
    pub is_pointer_down: bool,
    /// Whether to leave most of the core to other work.
    pub gives_way: bool,
}

pub(super) enum Command {
    Restart(Box<Setup>, Race),
    /// Also ends a ramp.
    Configure(Settings),
    Ramp(Ramp),
    Pace(Pace),
    /// Finish one sweep, though paused.
    Step,
    Inspect(Site, Move),
    Save(Sender<Setup>),
    #[cfg(test)]
    Fail,
}

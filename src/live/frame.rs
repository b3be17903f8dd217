//! What a lane's thread sends to the window.

use std::sync::Arc;

use super::{history::History, overlays::Overlays};
use crate::{
    engine::{Averages, Settings},
    model::{Site, Spins},
    sampler::{Move, Trace},
};

pub struct Frame {
    /// Differs between any two frames of any lanes.
    pub id: u64,
    /// The restarts, and all commands, that the thread had taken in.
    pub restarts: u64,
    pub commands: u64,
    pub settings: Settings,
    pub spins: Spins,
    /// Sweeps and CPU seconds since the start.
    pub time: [f64; 2],
    /// By the clock on the wall, lately.
    pub sweeps_per_second: f64,
    pub history: History,
    pub analysis: Arc<Analysis>,
    pub overlays: Overlays,
    pub inspection: Option<Arc<Inspection>>,
}

/// The statistics since the last change of settings.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub averages: Averages,
    /// Whether the series has left its transient behind.
    pub settled: bool,
}

impl Analysis {
    pub fn is_reliable(&self) -> bool {
        self.settled && self.averages.tau_is_reliable()
    }

    /// The sweeps still needed for 100τ after the transient, once that can be said.
    pub fn sweeps_lacking(&self) -> Option<f64> {
        let needed = self.averages.sweeps_needed.filter(|_| self.settled)?;
        Some((needed - self.averages.sweeps as f64).max(0.0))
    }
}

/// One real move.
#[derive(Clone, Debug)]
pub struct Inspection {
    /// The number of the command that asked for it.
    pub command: u64,
    pub settings: Settings,
    pub site: Site,
    pub kind: Move,
    pub trace: Trace,
}

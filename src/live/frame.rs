//! What a lane's thread sends to the window.

use std::sync::Arc;

use super::{history::History, overlays::Overlays};
use crate::{
    engine::{Averages, Settings, Simulation},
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
    /// Whether the series has seemed past its transient. This stays set, or the display would
    /// flicker with every slow fluctuation; only errors and τ depend on the latest judgement.
    pub has_settled: bool,
    is_steady: bool,
    sweeps_needed: Option<f64>,
}

impl Analysis {
    /// The window looks many times, and among very short series it would find one whose τ is
    /// small by chance.
    const FEWEST_CYCLES: u64 = 300;

    pub(super) fn after(&self, simulation: &Simulation) -> Self {
        let (averages, is_steady) = simulation.moments().settled_averages(simulation.settings());
        let fewest = (Self::FEWEST_CYCLES * simulation.settings().sweeps_per_cycle()) as f64;
        let sweeps_needed = averages.sweeps_needed.map(|needed| needed.max(fewest));
        Self { averages, has_settled: self.has_settled || is_steady, is_steady, sweeps_needed }
    }

    pub fn is_reliable(&self) -> bool {
        self.is_steady && self.sweeps_lacking() == Some(0.0)
    }

    /// The sweeps still needed for 100τ after the transient, once that can be said.
    pub fn sweeps_lacking(&self) -> Option<f64> {
        let needed = self.sweeps_needed.filter(|_| self.has_settled)?;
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

//! What a lane's thread sends to the window.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Distribution, Elapsed, PastState, history::History, overlays::Overlays, past::PastStates,
    view_maker::Views,
};
use crate::{
    curves::{Branches, Visit},
    engine::{Quantity, Settings, Watch},
    files::{Picture, TimeAxis},
    model::{Site, Spins},
    sampler::{Move, Trace},
    support::shared,
};

#[derive(Serialize, Deserialize)]
pub struct Frame {
    /// Differs between any two frames of any lanes.
    pub id: u64,
    /// The restarts, and all commands, that the thread had taken in.
    pub restarts: u64,
    pub commands: u64,
    pub settings: Settings,
    /// Those on show, which are not the present ones during a rewind or a stroke.
    pub spins: Spins,
    pub has_edited_sites: bool,
    pub time: Elapsed,
    /// By the clock on the wall, lately.
    pub sweeps_per_second: f64,
    pub history: History,
    /// The statistics since the last change of settings.
    #[serde(with = "shared")]
    pub watch: Arc<Watch>,
    /// What they add to the curves, once they have settled.
    pub visit: Option<Visit>,
    /// Of e and m, from the same moment on.
    #[serde(with = "shared")]
    pub distributions: Arc<[Distribution; 2]>,
    /// Of the ramp under way, or else of the last.
    #[serde(with = "shared")]
    pub branches: Option<Arc<Branches>>,
    pub is_ramping: bool,
    pub overlays: Overlays,
    pub views: Views,
    #[serde(with = "shared")]
    pub inspection: Option<Arc<Inspection>>,
    /// Empty unless the lane is at rest.
    #[serde(with = "shared")]
    pub past: PastStates,
    #[serde(with = "shared")]
    pub rewound: Option<Arc<PastState>>,
    /// The number of the stroke that can be undone next.
    pub last_stroke: Option<u64>,
}

impl Frame {
    /// What a sweep is worth on an axis, lately.
    pub fn per_sweep(&self, axis: TimeAxis) -> Option<f64> {
        match axis {
            TimeAxis::Sweeps => Some(1.0),
            TimeAxis::CpuTime => self
                .watch
                .results
                .get(Quantity::SweepTime)
                .mean
                .or_else(|| self.history.present(Quantity::SweepTime)),
        }
    }

    /// On an axis, once it is known.
    pub fn tau(&self, axis: TimeAxis) -> Option<f64> {
        Some(
            self.watch.results.get(Quantity::Tau).mean.filter(|_| self.watch.results.knows_tau)?
                * self.per_sweep(axis)?,
        )
    }

    pub fn picture(&self) -> Picture<'_> {
        let strip = self.views.strip.as_ref();
        Picture {
            spins: &self.spins,
            layers: &self.views.layers,
            strip: strip.map(|(_, image)| image),
            tau: strip.and_then(|&(axis, _)| self.tau(axis)),
        }
    }
}

/// One real move.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inspection {
    /// The number of the command that asked for it.
    pub command: u64,
    pub settings: Settings,
    pub site: Site,
    pub kind: Move,
    pub trace: Trace,
    /// N, and those of them that are in the box.
    pub spins: usize,
    pub box_size: usize,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Algorithm, Simulation, Start};

    /// A lane at T_c, looked at again and again until it is firm.
    fn first_firm_look(seed: u64) -> Watch {
        let settings = Settings {
            algorithm: Algorithm::FftMetropolis,
            size: 8,
            or_ratio: 0,
            start: Start::Ordered,
            seed,
            ..Settings::default()
        };
        let (mut simulation, mut watch) = (Simulation::new(settings).unwrap(), Watch::default());
        while !watch.results.is_firm {
            simulation.run(100 + simulation.sweeps() / 4);
            watch = watch.after(simulation.moments(), simulation.settings());
        }
        watch
    }

    #[test]
    fn the_first_errors_that_the_window_shows_are_not_too_small() {
        // At T_c, m has rare deep dips, and a series that has met none looks deceptively precise.
        const RUNS: u64 = 30;
        let squared_deviation = |seed| {
            let (mean, error) = first_firm_look(seed).results.get(Quantity::Magnetization).pair().unwrap();
            // From tests/reference/equilibrium.csv.
            ((mean - 0.729_018) / error).powi(2)
        };
        // Honest errors give 1, with a scatter of √(2/RUNS).
        let mean_square = (0..RUNS).map(squared_deviation).sum::<f64>() / RUNS as f64;
        assert!(mean_square < 1.0 + 4.0 * (2.0 / RUNS as f64).sqrt(), "{mean_square}");
    }
}

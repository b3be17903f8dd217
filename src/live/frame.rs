//! What a lane's thread sends to the window.

use std::sync::Arc;

use super::{Elapsed, history::History, overlays::Overlays};
use crate::{
    engine::{Averages, Moments, Settings, Simulation},
    model::{Site, Spins},
    sampler::{Move, Trace},
    stats::RELIABLE_TAUS,
};

pub struct Frame {
    /// Differs between any two frames of any lanes.
    pub id: u64,
    /// The restarts, and all commands, that the thread had taken in.
    pub restarts: u64,
    pub commands: u64,
    pub settings: Settings,
    pub spins: Spins,
    pub time: Elapsed,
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
    /// flicker with every slow fluctuation.
    pub has_settled: bool,
    /// The largest τ that the series has shown at any length, and at least two cycles.
    longest_tau: f64,
}

impl Analysis {
    pub(super) fn after(&self, simulation: &Simulation) -> Self {
        let (averages, is_settled) = simulation.moments().settled_averages(simulation.settings());
        let tau = averages.tau.mean.unwrap_or(0.0).max(2.0 * simulation.settings().sweeps_per_cycle() as f64);
        Self { averages, has_settled: self.has_settled || is_settled, longest_tau: self.longest_tau.max(tau) }
    }

    pub fn is_reliable(&self) -> bool {
        self.sweeps_lacking() == Some(0.0)
    }

    /// The sweeps that τ and the errors still need, once that can be said.
    ///
    /// A run of fixed length may trust 100τ. The window looks again and again, and would find the
    /// moment when τ is small by chance. So it asks for 200τ, and for 100 of the longest τ yet seen.
    pub fn sweeps_lacking(&self) -> Option<f64> {
        let tau = self.averages.tau.mean.filter(|_| self.has_settled)?;
        let needed = RELIABLE_TAUS * self.longest_tau.max(2.0 * tau);
        Some(Moments::with_transient((needed - self.averages.sweeps as f64).max(0.0)))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Algorithm, Start};

    #[test]
    fn the_first_errors_that_the_window_shows_are_not_much_too_small() {
        // At T_c, m has rare deep dips, and a series that has met none looks deceptively precise.
        const RUNS: u64 = 200;
        let squared_deviation = |seed| {
            let settings = Settings {
                algorithm: Algorithm::FftMetropolis,
                size: 8,
                or_ratio: 0,
                start: Start::Ordered,
                seed,
                ..Settings::default()
            };
            let (mut simulation, mut analysis) = (Simulation::new(settings).unwrap(), Analysis::default());
            while !analysis.is_reliable() {
                simulation.run(100 + simulation.sweeps() / 8);
                analysis = analysis.after(&simulation);
            }
            let (mean, error) = analysis.averages.magnetization.pair().unwrap();
            // From tests/reference/equilibrium.csv.
            ((mean - 0.729_018) / error).powi(2)
        };
        // Honest errors give 1, so this asks that they are not too small by a factor of √3.
        let mean_square = (0..RUNS).map(squared_deviation).sum::<f64>() / RUNS as f64;
        assert!(mean_square < 3.0, "{mean_square}");
    }
}

//! What a report asks of the runs of one point, which differ only in seed, start or vacancy seed.

use super::Record;
use crate::{
    curves::{self, grouped},
    engine::{Quantity, Settings, Start, warnings},
    model::Order,
    stats::{FEWEST_TAUS, RELIABLE_TAUS},
};

pub type Pool<'a> = curves::Pool<&'a Record>;

/// The settings of a run's point.
pub fn point_of(record: &Record) -> Settings {
    let settings = record.settings();
    // Both orders of a ferromagnet are the same, so a curve against g goes on through g = 0, where the default changes.
    let order = if settings.lattice.is_ferromagnet() { Order::Lattice } else { settings.order };
    Settings { seed: 0, vacancy_seed: 0, start: Start::Random, order, ..settings.clone() }
}

impl<'a> Pool<'a> {
    /// One for each point and branch of a chain, in the order of the plans.
    pub fn all(records: &[&'a Record]) -> Vec<Self> {
        let points = grouped(records.iter().copied(), |run| (point_of(run).provenance(), run.role.branch));
        points.into_iter().map(Self::new).collect()
    }

    pub fn sweeps_per_run(&self) -> f64 {
        self.sweeps() / self.runs.len() as f64
    }

    /// Whether its runs are long enough to say anything of τ. The bar is so low that noise in τ
    /// does not decide for runs of a sensible length.
    pub fn measures_tau(&self) -> bool {
        !self.is_only_timed() && self.runs_last(FEWEST_TAUS) && self.agrees
    }

    pub fn is_only_timed(&self) -> bool {
        self.runs.iter().all(|run| run.role.is_only_timed)
    }

    /// Whether to draw it solid.
    pub fn is_reliable(&self) -> bool {
        let is_suspect =
            |run: &&Record| run.drifts || run.is_twisted() || warnings::of_clusters(&run.results).is_some();
        self.runs_last(RELIABLE_TAUS) && !self.runs.iter().any(is_suspect) && self.agrees
    }

    fn runs_last(&self, taus: f64) -> bool {
        let least_tau = 0.5 * self.settings().sweeps_per_cycle() as f64;
        self.of(Quantity::Tau).mean.is_some_and(|tau| self.sweeps_per_run() >= taus * tau.max(least_tau))
    }
}

//! The runs of one point, which differ only in seed, start or vacancy seed, taken together.
//!
//! Every run counts, by its length alone. Weighting or picking runs by their own τ or error would
//! favour those that met few large fluctuations, whose τ and χ are too small.

use std::collections::HashMap;

use super::{Quantity, Record};
use crate::{
    engine::{Settings, Start},
    stats::{Estimate, FEWEST_TAUS, RELIABLE_TAUS, Replica, agree, covering, mean_of_samples},
};

/// From this many runs on, their scatter is a check on their errors.
const FEWEST_FOR_SCATTER: usize = 4;

/// Never empty.
#[derive(Clone)]
pub struct Pool<'a>(pub Vec<&'a Record>);

impl<'a> Pool<'a> {
    /// One for each point and branch of a chain, in the order of the plans.
    pub fn all(records: &[&'a Record]) -> Vec<Self> {
        let (mut pools, mut index_of_point) = (Vec::<Self>::new(), HashMap::new());
        for &record in records {
            let point =
                Settings { seed: 0, vacancy_seed: 0, start: Start::Random, ..record.settings().clone() };
            let index =
                *index_of_point.entry((point.provenance(), record.role.branch)).or_insert(pools.len());
            pools.resize(pools.len().max(index + 1), Self(Vec::new()));
            pools[index].0.push(record);
        }
        pools
    }

    pub fn settings(&self) -> &Settings {
        self.0[0].settings()
    }

    pub fn sweeps(&self) -> f64 {
        self.0.iter().map(|run| run.sweeps()).sum()
    }

    pub fn sweeps_per_run(&self) -> f64 {
        self.sweeps() / self.0.len() as f64
    }

    /// Whether its runs are long enough to say anything of τ. The bar is so low that noise in τ
    /// does not decide for runs of a sensible length.
    pub fn measures_tau(&self) -> bool {
        !self.is_only_timed() && self.runs_last(FEWEST_TAUS) && self.agrees()
    }

    pub fn is_only_timed(&self) -> bool {
        self.0.iter().all(|run| run.role.is_only_timed)
    }

    /// Whether to draw it solid.
    pub fn is_reliable(&self) -> bool {
        self.runs_last(RELIABLE_TAUS) && !self.0.iter().any(|run| run.drifts) && self.agrees()
    }

    /// False if, on some sample, a run was stuck in another state than the rest.
    pub fn agrees(&self) -> bool {
        let agrees_on = |sample: &Self, quantity: Quantity| {
            let replica = |run: &&Record| Replica {
                estimate: quantity.of(run),
                taus: 2.0 * run.summary().independent_samples.unwrap_or(0.0),
            };
            sample.0.len() < 2 || agree(&sample.0.iter().map(replica).collect::<Vec<_>>())
        };
        let telling = [Quantity::Energy, Quantity::Magnetization, Quantity::Circulation];
        self.samples().iter().all(|sample| telling.into_iter().all(|quantity| agrees_on(sample, quantity)))
    }

    fn runs_last(&self, taus: f64) -> bool {
        let least_tau = 0.5 * self.settings().sweeps_per_cycle() as f64;
        self.of(Quantity::Tau).mean.is_some_and(|tau| self.sweeps_per_run() >= taus * tau.max(least_tau))
    }

    /// The runs of each vacancy seed.
    pub fn samples(&self) -> Vec<Self> {
        let mut runs = self.0.clone();
        runs.sort_by_key(|run| run.settings().vacancy_seed);
        let same_sample = |a: &&Record, b: &&Record| a.settings().vacancy_seed == b.settings().vacancy_seed;
        runs.chunk_by(same_sample).map(|runs| Self(runs.to_vec())).collect()
    }

    /// Each sample is a system of its own, with its own fluctuations, and all weigh alike.
    pub fn of(&self, quantity: Quantity) -> Estimate {
        if !self.agrees() {
            let centre = self.mean(|run| quantity.of(run).mean).unwrap_or(f64::NAN);
            return covering(centre, self.0.iter().map(|run| quantity.of(run)));
        }
        let samples: Vec<_> = self.samples().iter().map(|sample| sample.of_one_sample(quantity)).collect();
        mean_of_samples(&samples)
    }

    /// As if the runs were one.
    fn of_one_sample(&self, quantity: Quantity) -> Estimate {
        if let [run] = self.0[..] {
            return quantity.of(run);
        }
        let settings = self.settings();
        let (sites, temperature) = (self.0[0].summary().spins as f64, settings.temperature);
        let plain_mean = self.mean(|run| quantity.of(run).mean);
        // Each run measures fluctuations about its own mean, and so misses those of that mean.
        let with_scatter = |of: Quantity, factor: f64| Some(plain_mean? + factor * self.variance_of(of)?);
        let mean = match quantity {
            Quantity::SpecificHeat => with_scatter(Quantity::Energy, sites / temperature.powi(2)),
            Quantity::Susceptibility => with_scatter(Quantity::Magnetization, sites / temperature),
            Quantity::Binder => self.binder(temperature / sites),
            _ => plain_mean,
        };
        Estimate::new(mean, self.error(quantity))
    }

    fn mean(&self, value: impl Fn(&Record) -> Option<f64>) -> Option<f64> {
        Some(self.0.iter().map(|run| Some(run.sweeps() * value(run)?)).sum::<Option<f64>>()? / self.sweeps())
    }

    /// Between the runs.
    fn variance_of(&self, quantity: Quantity) -> Option<f64> {
        let centre = self.mean(|run| quantity.of(run).mean)?;
        self.mean(|run| Some((quantity.of(run).mean? - centre).powi(2)))
    }

    /// From ⟨m²⟩ = ⟨m⟩² + χ·T/N and ⟨m⁴⟩/3 = (1 − U₄)·⟨m²⟩² of each run.
    fn binder(&self, variance_per_chi: f64) -> Option<f64> {
        let square = |run: &Record| {
            Some(
                run.summary().magnetization.mean?.powi(2)
                    + variance_per_chi * run.summary().susceptibility.mean?,
            )
        };
        let fourth = self.mean(|run| Some((1.0 - run.summary().binder.mean?) * square(run)?.powi(2)))?;
        Some(1.0 - fourth / self.mean(square)?.powi(2))
    }

    /// From the runs' errors, or from their scatter if that says more.
    fn error(&self, quantity: Quantity) -> Option<f64> {
        let claimed =
            self.mean(|run| Some(quantity.of(run).error?.powi(2) * run.sweeps())).map(|v| v / self.sweeps());
        let scatter = self.variance_of(quantity).filter(|_| self.0.len() >= FEWEST_FOR_SCATTER);
        let scatter = scatter.map(|variance| variance / (self.0.len() - 1) as f64);
        claimed.into_iter().chain(scatter).reduce(f64::max).map(f64::sqrt)
    }
}

//! The results of a run, named as in `dipolab run --json`.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Averages, Correlation, Measurement, Settings, warnings};
use crate::stats::Estimate;

/// The results of a run. Quantities are per spin, times are in sweeps, and whatever cannot be
/// estimated is `None`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout: 1.
    pub format: u32,
    /// The version of dipolab that made it.
    pub version: String,
    /// The settings, the seed among them.
    pub settings: Settings,
    /// The sweeps before the measured ones.
    pub warmup: u64,
    /// The measured sweeps.
    pub sweeps: u64,
    /// The spins in the box of the middle one, with any vacancies filled; 0 for an algorithm that has no box.
    pub box_size: usize,
    /// N.
    #[serde(default)]
    pub spins: usize,
    /// e = E/N.
    pub energy: Observable,
    /// m, the lattice's order parameter. On the triangular and kagome lattices it is |ΣS|/N.
    pub magnetization: Observable,
    /// The signed mean spin, ΣS/N.
    #[serde(default)]
    pub moment: Moment,
    /// |Σ r̂ × S|/N about the centre of a free shape. `None` for a periodic one.
    #[serde(default)]
    pub circulation: Option<Estimate>,
    /// U₄ = 1 − ⟨m⁴⟩/(3⟨m²⟩²).
    pub binder: Estimate,
    /// C = N·var(e)/T².
    pub specific_heat: Estimate,
    /// χ = N·var(m)/T.
    pub susceptibility: Estimate,
    /// The longer of the two integrated autocorrelation times.
    pub tau: Option<f64>,
    /// The standard error of `tau`.
    pub tau_error: Option<f64>,
    /// Whether the run is at least 100τ long. If not, τ and every error may be too small.
    pub tau_reliable: bool,
    /// sweeps/2τ.
    pub independent_samples: Option<f64>,
    /// The shares of moves accepted.
    pub acceptance: Acceptance,
    /// The work and the time that the moves took.
    pub cost: Cost,
    /// The last state.
    #[serde(rename = "final")]
    pub final_state: FinalState,
    /// Every warning about this run: that it is short, that it drifts, that errors are withheld, or that
    /// its ordered start is not the ground state.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Summary {
    /// A summary of dipolab 0.1.0 does not give N, which was always L².
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let summary = Self::deserialize(deserializer)?;
        let spins = if summary.spins > 0 { summary.spins } else { summary.settings.size.saturating_pow(2) };
        Ok(Self { spins, ..summary })
    }
}

/// The average of the signed mean spin. A component has no error if it changes too slowly for the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// Along x.
    pub x: Estimate,
    /// Along y.
    pub y: Estimate,
}

/// The average of a measured quantity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observable {
    /// The mean over the measured cycles.
    pub mean: Option<f64>,
    /// Its standard error, with autocorrelation taken into account.
    pub error: Option<f64>,
    /// The integrated autocorrelation time, in sweeps.
    pub tau: Option<f64>,
}

/// The shares of moves accepted, each `None` if no such move was attempted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Acceptance {
    /// Of random moves.
    pub random: Option<f64>,
    /// Of overrelaxation moves.
    pub overrelaxation: Option<f64>,
}

/// The cost of the measured sweeps. Times are the thread's CPU time, without measuring.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cost {
    /// N_pw, per attempted move.
    pub pair_evaluations: Option<f64>,
    /// N_RND, per attempted move.
    pub random_numbers: Option<f64>,
    /// Nanoseconds per attempted move.
    pub ns_per_update: Option<f64>,
    /// N_pw, per accepted move.
    pub pair_evaluations_per_accepted: Option<f64>,
    /// N_RND, per accepted move.
    pub random_numbers_per_accepted: Option<f64>,
    /// t_MCS.
    pub seconds_per_sweep: Option<f64>,
    /// t_eff = 2τ·t_MCS.
    pub seconds_per_independent_sample: Option<f64>,
    /// The standard error of t_eff, from those of τ and t_MCS.
    #[serde(default)]
    pub seconds_per_independent_sample_error: Option<f64>,
    /// The time to build the couplings and tables.
    pub setup_seconds: f64,
}

/// The last state of a run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FinalState {
    /// Its energy per spin.
    pub energy: f64,
    /// Its magnetization per spin.
    pub magnetization: f64,
}

impl Observable {
    fn new(estimate: Estimate, correlation: &Option<Correlation>) -> Self {
        Self {
            mean: estimate.mean,
            error: estimate.error,
            tau: correlation.as_ref().and_then(|c| c.tau.mean),
        }
    }

    pub(crate) fn estimate(self) -> Estimate {
        Estimate::new(self.mean, self.error)
    }
}

impl Summary {
    pub(crate) const FORMAT: u32 = 1;

    pub(super) fn new(
        settings: &Settings,
        spins: usize,
        warmup: u64,
        averages: &Averages,
        last: Measurement,
        setup_seconds: f64,
    ) -> Self {
        let (random, overrelaxation) = (averages.random_acceptance.mean, averages.or_acceptance.mean);
        let accepted_in_cycle =
            random.unwrap_or(0.0) + f64::from(settings.or_ratio) * overrelaxation.unwrap_or(0.0);
        let per_accepted =
            |count: Estimate| count.scaled(settings.sweeps_per_cycle() as f64 / accepted_in_cycle).mean;
        // The τ of so short a run is only a lower bound.
        let error_of = |estimate: Estimate| estimate.error.filter(|_| averages.has_errors());
        Self {
            format: Self::FORMAT,
            version: crate::VERSION.to_owned(),
            settings: settings.clone(),
            warmup,
            sweeps: averages.sweeps,
            box_size: settings.box_size(),
            spins,
            energy: Observable::new(averages.energy, &averages.correlations.energy),
            magnetization: Observable::new(averages.magnetization, &averages.correlations.magnetization),
            moment: averages.moment,
            circulation: last.circulation.map(|_| averages.circulation),
            binder: averages.binder,
            specific_heat: averages.specific_heat,
            susceptibility: averages.susceptibility,
            tau: averages.tau.mean,
            tau_error: error_of(averages.tau),
            tau_reliable: averages.tau_is_reliable(),
            independent_samples: averages.tau.mean.map(|tau| averages.sweeps as f64 / (2.0 * tau)),
            acceptance: Acceptance { random, overrelaxation },
            cost: Cost {
                pair_evaluations: averages.pair_evaluations.mean,
                random_numbers: averages.random_numbers.mean,
                ns_per_update: averages.seconds_per_sweep.scaled(1e9 / spins as f64).mean,
                pair_evaluations_per_accepted: per_accepted(averages.pair_evaluations),
                random_numbers_per_accepted: per_accepted(averages.random_numbers),
                seconds_per_sweep: averages.seconds_per_sweep.mean,
                seconds_per_independent_sample: averages.seconds_per_independent_sample().mean,
                seconds_per_independent_sample_error: error_of(averages.seconds_per_independent_sample()),
                setup_seconds,
            },
            final_state: FinalState { energy: last.energy, magnetization: last.magnetization },
            warnings: warnings::of_run(settings, averages, warmup),
        }
    }
}

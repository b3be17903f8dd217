//! The results of a run, named as in `dipolab run --json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error};

use super::{Kind, Measurement, Quantity, Results, Settings, warnings};
use crate::stats::Estimate;

/// The results of a run. Quantities are per spin, times are in sweeps, and whatever cannot be
/// estimated is `None`. It prints as the table of `dipolab run`, and serialises as its JSON.
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// # let mut simulation = dipolab::Simulation::new(settings)?;
/// # simulation.warm_up(1_000);
/// # simulation.run(10_000);
/// let summary = simulation.summary();
/// assert!(summary.to_string().contains("Binder cumulant"));
/// assert_eq!(serde_json::to_value(&summary).unwrap()["spins"], 64);
/// # Ok::<(), dipolab::Error>(())
/// ```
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
    /// ξ = √(S(0)/S(k₁) − 1)/k̂, in lattice constants. `None` unless the lattice is periodic.
    #[serde(default)]
    pub correlation_length: Option<Estimate>,
    /// The helicity modulus Υ. `None` unless the lattice is periodic, with g = 0 and h = 0.
    #[serde(default)]
    pub helicity: Option<Estimate>,
    /// Vortices of both signs, per spin.
    #[serde(default)]
    pub vortex_density: Estimate,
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
    /// G(r) along the lattice's axes, for r from 0 to L/2. Empty if it was not measured.
    #[serde(default)]
    pub correlation_function: Vec<Estimate>,
    /// Each observable of the table that has no field above. JSON has them beside the fields.
    #[serde(skip)]
    pub(crate) others: BTreeMap<Quantity, Estimate>,
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.others.is_empty() || !serializer.is_human_readable() {
            return Self::serialize(self, serializer);
        }
        let mut fields = Self::serialize(self, serde_json::value::Serializer).map_err(Error::custom)?;
        self.others.iter().for_each(|(quantity, value)| fields[quantity.key()] = serde_json::json!(value));
        fields.serialize(serializer)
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
///
/// ```
/// let mut run = dipolab::Run::start(&[("size", "8"), ("field_y", "-20")])?;
/// run.plan(200, 200)?;
/// run.record(&[], |_| std::ops::ControlFlow::Continue(()))?;
/// assert!(run.summary().moment.y.mean.unwrap() < -0.9);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// Along x.
    pub x: Estimate,
    /// Along y.
    pub y: Estimate,
}

/// The average of a measured quantity.
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// # let mut simulation = dipolab::Simulation::new(settings)?;
/// # simulation.warm_up(1_000);
/// # simulation.run(10_000);
/// let energy = simulation.summary().energy;
/// assert!(energy.mean.unwrap() < 0.0 && energy.error.is_some() && energy.tau.is_some());
/// # Ok::<(), dipolab::Error>(())
/// ```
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
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// # let mut simulation = dipolab::Simulation::new(settings)?;
/// # simulation.warm_up(1_000);
/// # simulation.run(10_000);
/// let acceptance = simulation.summary().acceptance;
/// assert!(acceptance.random < acceptance.overrelaxation);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Acceptance {
    /// Of random moves.
    pub random: Option<f64>,
    /// Of overrelaxation moves.
    pub overrelaxation: Option<f64>,
}

/// The cost of the measured sweeps. Times are the thread's CPU time, without measuring.
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// # let mut simulation = dipolab::Simulation::new(settings)?;
/// # simulation.warm_up(1_000);
/// # simulation.run(10_000);
/// let cost = simulation.summary().cost;
/// assert!(cost.random_numbers_per_accepted > cost.random_numbers);
/// # Ok::<(), dipolab::Error>(())
/// ```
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
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// let mut simulation = dipolab::Simulation::new(settings)?;
/// let last = simulation.cycle();
/// assert!((simulation.summary().final_state.energy - last.energy).abs() < 1e-4);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FinalState {
    /// Its energy per spin.
    pub energy: f64,
    /// Its magnetization per spin.
    pub magnetization: f64,
}

impl Summary {
    pub(crate) const FORMAT: u32 = 1;

    pub(super) fn new(results: &Results, last: Measurement, setup_seconds: f64) -> Self {
        use Quantity::*;
        let (settings, mean) = (&results.settings, |quantity| results.get(quantity).mean);
        let observable = |quantity| Observable {
            mean: mean(quantity),
            error: results.get(quantity).error,
            tau: results.correlations.get(&quantity).and_then(|correlation| correlation.tau.mean),
        };
        let if_defined =
            |quantity: Quantity| (quantity.spec().is_defined)(settings).then(|| results.get(quantity));
        let summary = Self {
            format: Self::FORMAT,
            version: crate::VERSION.to_owned(),
            settings: settings.clone(),
            warmup: results.first_sweep,
            sweeps: results.sweeps,
            box_size: settings.box_size(),
            spins: results.spin_count(),
            energy: observable(Energy),
            magnetization: observable(Magnetization),
            moment: Moment { x: results.get(MomentX), y: results.get(MomentY) },
            circulation: if_defined(Circulation),
            binder: results.get(Binder),
            specific_heat: results.get(SpecificHeat),
            susceptibility: results.get(Susceptibility),
            correlation_length: if_defined(CorrelationLength),
            helicity: if_defined(Helicity),
            vortex_density: results.get(VortexDensity),
            tau: mean(Tau),
            tau_error: results.get(Tau).error,
            tau_reliable: results.tau_is_reliable(),
            independent_samples: mean(Tau).map(|tau| results.sweeps as f64 / (2.0 * tau)),
            acceptance: self::Acceptance { random: mean(Acceptance), overrelaxation: mean(OrAcceptance) },
            cost: Cost {
                pair_evaluations: mean(Pairs),
                random_numbers: mean(RandomNumbers),
                ns_per_update: mean(MoveTime),
                pair_evaluations_per_accepted: mean(PairsPerAccepted),
                random_numbers_per_accepted: mean(RandomNumbersPerAccepted),
                seconds_per_sweep: mean(SweepTime),
                seconds_per_independent_sample: mean(EffectiveTime),
                seconds_per_independent_sample_error: results.get(EffectiveTime).error,
                setup_seconds,
            },
            final_state: FinalState { energy: last.energy, magnetization: last.magnetization },
            warnings: warnings::of_run(results),
            correlation_function: results.correlation_function.clone(),
            others: BTreeMap::new(),
        };
        summary.with_others_of(results)
    }

    pub(crate) fn with_others_of(self, results: &Results) -> Self {
        let has_field = self.estimates().map(|(quantity, _)| quantity);
        let others =
            Quantity::all(&[Kind::Equilibrium, Kind::Slow]).filter(|quantity| !has_field.contains(quantity));
        Self { others: others.map(|quantity| (quantity, results.get(quantity))).collect(), ..self }
    }

    /// What its fields hold, less what follows from the rest.
    fn estimates(&self) -> [(Quantity, Estimate); 17] {
        let plain = |mean| Estimate::new(mean, None);
        [
            (Quantity::Energy, Estimate::new(self.energy.mean, self.energy.error)),
            (Quantity::Magnetization, Estimate::new(self.magnetization.mean, self.magnetization.error)),
            (Quantity::MomentX, self.moment.x),
            (Quantity::MomentY, self.moment.y),
            (Quantity::Circulation, self.circulation.unwrap_or_default()),
            (Quantity::Binder, self.binder),
            (Quantity::SpecificHeat, self.specific_heat),
            (Quantity::Susceptibility, self.susceptibility),
            (Quantity::CorrelationLength, self.correlation_length.unwrap_or_default()),
            (Quantity::Helicity, self.helicity.unwrap_or_default()),
            (Quantity::VortexDensity, self.vortex_density),
            (Quantity::Tau, Estimate::new(self.tau, self.tau_error)),
            (Quantity::Acceptance, plain(self.acceptance.random)),
            (Quantity::OrAcceptance, plain(self.acceptance.overrelaxation)),
            (Quantity::Pairs, plain(self.cost.pair_evaluations)),
            (Quantity::RandomNumbers, plain(self.cost.random_numbers)),
            (Quantity::SweepTime, plain(self.cost.seconds_per_sweep)),
        ]
    }

    /// For a run of which nothing else is saved. `error_of` gives the errors that a summary lacks.
    pub(crate) fn results(&self, error_of: impl Fn(Quantity) -> Option<f64>) -> Results {
        let with_error = |(quantity, own): (Quantity, Estimate)| {
            (quantity, Estimate::new(own.mean, own.error.or(error_of(quantity))))
        };
        let mut results = Results {
            settings: self.settings.clone(),
            spins: Some(self.spins),
            first_sweep: self.warmup,
            sweeps: self.sweeps,
            values: self.estimates().map(with_error).into_iter().chain(self.others.clone()).collect(),
            ..Results::default()
        };
        results.set_rough_tau(self.tau);
        results.add_derived_values();
        results
    }
}

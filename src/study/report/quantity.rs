//! The quantities that a report plots.

use super::Record;
use crate::{engine::Setting, figure::Axis, stats::Estimate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Energy,
    Magnetization,
    MomentX,
    MomentY,
    Circulation,
    SpecificHeat,
    Susceptibility,
    Binder,
    SweepTime,
    Tau,
    EffectiveTime,
    Pairs,
    RandomNumbers,
    PairsPerAccepted,
    RandomNumbersPerAccepted,
    MoveTime,
    AcceptedMoveTime,
    RandomAcceptance,
    OrAcceptance,
}

use Quantity::*;

impl Quantity {
    pub fn against(axis: Setting, records: &[&Record]) -> Vec<Self> {
        let costs = [
            MoveTime,
            AcceptedMoveTime,
            Pairs,
            RandomNumbers,
            RandomAcceptance,
            OrAcceptance,
            Tau,
            EffectiveTime,
        ];
        let thermal = [
            Energy,
            Magnetization,
            SpecificHeat,
            Susceptibility,
            Binder,
            PairsPerAccepted,
            RandomNumbersPerAccepted,
        ];
        // Without a field along it, a component of the moment averages to nothing.
        let mut moments = Vec::new();
        moments.extend(records.iter().any(|run| run.settings().field_x != 0.0).then_some(MomentX));
        moments.extend(records.iter().any(|run| run.settings().field_y != 0.0).then_some(MomentY));
        moments.extend(records.iter().any(|run| run.summary().circulation.is_some()).then_some(Circulation));
        match axis {
            Setting::Size => vec![SweepTime, Tau, EffectiveTime],
            // These change only how the same distribution is sampled.
            Setting::BoxRadius | Setting::OrRatio | Setting::FarBlock | Setting::TomitaAlpha => {
                costs.to_vec()
            }
            _ => [&moments[..], &thermal, &costs].concat(),
        }
    }

    /// Its name in a title, and its axis.
    pub fn describe(self) -> (&'static str, Axis) {
        let (linear, log) = (Axis::linear, Axis::logarithmic);
        match self {
            Energy => ("Energy", linear("e")),
            Magnetization => ("Magnetization", linear("m")),
            MomentX => ("Moment along x", linear("⟨m_x⟩")),
            MomentY => ("Moment along y", linear("⟨m_y⟩")),
            Circulation => ("Circulation", linear("circulation")),
            SpecificHeat => ("Specific heat", linear("C")),
            Susceptibility => ("Susceptibility", log("χ")),
            Binder => ("Binder cumulant", linear("U₄")),
            SweepTime => ("Time per sweep", log("t_MCS (s)")),
            Tau => ("Autocorrelation time", log("τ (sweeps)")),
            EffectiveTime => ("Effective time", log("t_eff (s)")),
            Pairs => ("Pair evaluations", log("N_pw per move")),
            RandomNumbers => ("Random numbers", log("N_RND per move")),
            PairsPerAccepted => ("Pairs per accepted move", log("N_pw per accepted move")),
            RandomNumbersPerAccepted => ("Random numbers per accepted move", log("N_RND per accepted move")),
            MoveTime => ("Time per move", log("t_spin (ns)")),
            AcceptedMoveTime => ("Time per accepted move", log("t_spin/P_acc (ns)")),
            RandomAcceptance => ("Acceptance of random moves", linear("P_acc")),
            OrAcceptance => ("Acceptance of OR moves", linear("P_acc")),
        }
    }

    /// Whether a run under 100τ makes it doubtful. Counts and rates are local, and settle quickly.
    pub fn needs_reliable_tau(self) -> bool {
        matches!(
            self,
            Energy
                | Magnetization
                | MomentX
                | MomentY
                | Circulation
                | SpecificHeat
                | Susceptibility
                | Binder
                | Tau
                | EffectiveTime
        )
    }

    pub fn of(self, record: &Record) -> Estimate {
        let (summary, errors) = (record.summary(), record.point.errors);
        let cost = summary.cost;
        let accepted = || {
            let or_ratio = f64::from(summary.settings.or_ratio);
            let (random, random_error) = RandomAcceptance.of(record).pair()?;
            let (or, or_error) = OrAcceptance.of(record).pair().unwrap_or_default();
            Some(
                Estimate::new(random + or_ratio * or, random_error.hypot(or_ratio * or_error))
                    .scaled(1.0 / (1.0 + or_ratio)),
            )
        };
        let per_accepted = |quantity: Self| quantity.of(record).over(accepted().unwrap_or_default());
        match self {
            Energy => summary.energy.estimate(),
            Magnetization => summary.magnetization.estimate(),
            MomentX => summary.moment.x,
            MomentY => summary.moment.y,
            Circulation => summary.circulation.unwrap_or_default(),
            SpecificHeat => summary.specific_heat,
            Susceptibility => summary.susceptibility,
            Binder => summary.binder,
            SweepTime => Estimate::new(cost.seconds_per_sweep, errors.seconds_per_sweep),
            Tau => Estimate::new(summary.tau, summary.tau_error),
            EffectiveTime => Tau.of(record).times(SweepTime.of(record)).scaled(2.0),
            Pairs => Estimate::new(cost.pair_evaluations, errors.pair_evaluations),
            RandomNumbers => Estimate::new(cost.random_numbers, errors.random_numbers),
            PairsPerAccepted => per_accepted(Pairs),
            RandomNumbersPerAccepted => per_accepted(RandomNumbers),
            MoveTime => SweepTime.of(record).scaled(1e9 / summary.spins as f64),
            AcceptedMoveTime => per_accepted(MoveTime),
            RandomAcceptance => Estimate::new(summary.acceptance.random, errors.random_acceptance),
            OrAcceptance => Estimate::new(summary.acceptance.overrelaxation, errors.or_acceptance),
        }
    }
}

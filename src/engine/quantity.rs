//! The table of observables. Summaries, CSV, curves, reports and the scoreboard all ask it.
//!
//! An entry's name in lower case with hyphens is its name in saved files, and with underscores in JSON and CSV.

use std::collections::BTreeMap;

use strum::{Display, IntoStaticStr, VariantArray};

use self::{Formula::*, Kind::*};
use super::{Channel, Correlation, Means, Settings};
use crate::{
    stats::Estimate,
    support::named::{Named, serde_by_name},
};

/// What a quantity depends on, and from when on it has an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Only the system. It has an error from 20τ on.
    Equilibrium,
    /// The same, but it can change far more slowly than e and m, so it also needs 100 of its own τ.
    Slow,
    /// τ, and so the algorithm.
    Dynamics,
    /// The algorithm. It is local, and settles within a few sweeps.
    Rate,
    /// The same, as work or time.
    Cost,
}

#[derive(Clone, Copy)]
pub enum Formula {
    MeanOf(Channel),
    /// Its error comes from the Γ-method, and pooled runs evaluate it at their joint means.
    OfMeans(fn(&Means) -> f64),
    /// Of τ or of other quantities, whose errors it takes to be independent.
    OfOthers(fn(&Known) -> Estimate),
}

/// What a formula of other quantities is given.
pub struct Known<'a> {
    pub values: &'a BTreeMap<Quantity, Estimate>,
    pub correlations: &'a BTreeMap<Quantity, Correlation>,
    /// The longer of those of e and m.
    pub tau: Estimate,
    /// P_acc of all moves.
    pub acceptance: Estimate,
    pub spins: f64,
}

impl Known<'_> {
    fn get(&self, quantity: Quantity) -> Estimate {
        self.values.get(&quantity).copied().unwrap_or_default()
    }

    fn tau_of(&self, quantity: Quantity) -> Estimate {
        self.correlations.get(&quantity).map(|correlation| correlation.tau).unwrap_or_default()
    }
}

#[derive(Clone, Copy)]
pub struct Spec {
    pub title: &'static str,
    pub symbol: &'static str,
    pub kind: Kind,
    pub formula: Formula,
    /// Empty for a pure number, or one in reduced units.
    pub unit: &'static str,
    /// Its tooltip.
    pub meaning: &'static str,
    pub is_defined: fn(&Settings) -> bool,
    /// The values that it cannot pass, for an axis that holds still.
    pub bounds: Option<[f64; 2]>,
}

const fn spec(title: &'static str, symbol: &'static str, kind: Kind, formula: Formula) -> Spec {
    Spec { title, symbol, kind, formula, unit: "", meaning: "", is_defined: |_| true, bounds: None }
}

macro_rules! quantities {
    ($($name:ident = $spec:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
        #[strum(serialize_all = "kebab-case")]
        pub enum Quantity { $($name),+ }

        impl Quantity {
            pub fn spec(self) -> Spec {
                match self { $(Self::$name => $spec),+ }
            }
        }
    };
}

quantities! {
    Magnetization = Spec {
        meaning: "The length of the lattice's order parameter: the mean spin, or its stripes or whirls.",
        bounds: Some([0.0, 1.0]),
        ..spec("Magnetization", "m", Equilibrium, MeanOf(Channel::M))
    };
    MomentX = Spec {
        meaning: "A component of the mean spin, with its sign. It follows a field.",
        bounds: Some([-1.0, 1.0]),
        ..spec("Moment along x", "m_x", Slow, MeanOf(Channel::MomentX))
    };
    MomentY =
        Spec { title: "Moment along y", symbol: "m_y", formula: MeanOf(Channel::MomentY), ..Self::MomentX.spec() };
    Circulation = Spec {
        meaning: "How far the spins of a free shape circle about its centre: 1 for a perfect vortex.",
        is_defined: |settings| !settings.geometry().is_periodic(),
        bounds: Some([0.0, 1.0]),
        ..spec("Circulation", "", Slow, MeanOf(Channel::Circulation))
    };
    Energy = Spec { meaning: "The energy per spin.", ..spec("Energy", "e", Equilibrium, MeanOf(Channel::E)) };
    Binder = Spec {
        meaning: "The Binder cumulant: 2/3 in order, 1/3 in disorder, and the same for every L at T_c.",
        ..spec("Binder cumulant", "U₄", Equilibrium, OfMeans(|x| binder(x[Channel::M2], x[Channel::M4])))
    };
    Susceptibility = Spec {
        meaning: "N·var(m)/T. Its peak grows with L, and moves toward T_c.",
        ..spec("Susceptibility", "χ", Equilibrium, OfMeans(susceptibility))
    };
    SpecificHeat = Spec { meaning: "N·var(e)/T².", ..spec("Specific heat", "C", Equilibrium, OfMeans(specific_heat)) };
    CorrelationLength = Spec {
        meaning: "How far the order reaches, in lattice constants, from the fall of S(k) at the longest waves. At a \
                  critical point it grows as L.",
        is_defined: |settings| settings.geometry().is_periodic(),
        ..spec("Correlation length", "ξ", Equilibrium, OfMeans(correlation_length))
    };
    VortexDensity = Spec {
        meaning: "Vortices of both signs, per spin.",
        ..spec("Vortex density", "ρ_v", Equilibrium, MeanOf(Channel::VortexDensity))
    };
    Helicity = Spec {
        meaning: "The helicity modulus: how stiffly the XY model resists a twist. At T_BKT it drops from 2T/π to 0.",
        is_defined: |own| own.geometry().is_periodic() && [own.dipolar, own.field_x, own.field_y] == [0.0; 3],
        ..spec("Helicity modulus", "Υ", Equilibrium, MeanOf(Channel::Helicity))
    };
    TauM = Spec {
        unit: "sweeps",
        meaning: "How many sweeps the magnetization remembers. It peaks at the critical point, and the peak grows with L.",
        ..spec("Autocorrelation time of m", "τ_m", Dynamics, OfOthers(|x| x.tau_of(Self::Magnetization)))
    };
    TauE = Spec {
        unit: "sweeps",
        meaning: "How many sweeps the energy remembers. Overrelaxation keeps the energy, and so makes this long at every T.",
        ..spec("Autocorrelation time of e", "τ_e", Dynamics, OfOthers(|x| x.tau_of(Self::Energy)))
    };
    Tau = Spec {
        unit: "sweeps",
        meaning: "How many sweeps the lattice remembers: the longer of τ_m and τ_e.",
        ..spec("Autocorrelation time", "τ", Dynamics, OfOthers(|x| x.tau))
    };
    EffectiveTime = Spec {
        unit: "s",
        meaning: "2τ·t_MCS: the CPU time of one independent sample. This is what an algorithm is judged by.",
        ..spec("Effective time", "t_eff", Dynamics, OfOthers(|x| x.get(Self::Tau).times(x.get(Self::SweepTime)).scaled(2.0)))
    };
    Acceptance = Spec {
        meaning: "The share of random moves accepted.",
        bounds: Some([0.0, 1.0]),
        ..spec("Acceptance of random moves", "P_acc", Rate, MeanOf(Channel::RandomAcceptance))
    };
    OrAcceptance = Spec {
        meaning: "The share of overrelaxation moves accepted.",
        is_defined: |settings| settings.or_ratio > 0,
        bounds: Some([0.0, 1.0]),
        ..spec("Acceptance of OR moves", "P_acc", Rate, MeanOf(Channel::OrAcceptance))
    };
    SweepTime = Spec {
        unit: "s",
        meaning: "The CPU time of one sweep.",
        ..spec("Time per sweep", "t_MCS", Cost, MeanOf(Channel::SecondsPerSweep))
    };
    MoveTime = Spec {
        unit: "ns",
        ..spec("Time per move", "t_spin", Cost, OfOthers(|x| x.get(Self::SweepTime).scaled(1e9 / x.spins)))
    };
    AcceptedMoveTime = Spec {
        unit: "ns",
        ..spec("Time per accepted move", "t_spin/P_acc", Cost, OfOthers(|x| x.get(Self::MoveTime).over(x.acceptance)))
    };
    Pairs = Spec { unit: "per move", ..spec("Pair evaluations", "N_pw", Cost, MeanOf(Channel::PairsPerMove)) };
    RandomNumbers = Spec { unit: "per move", ..spec("Random numbers", "N_RND", Cost, MeanOf(Channel::RandomsPerMove)) };
    PairsPerAccepted = spec("Pairs per accepted move", "N_pw/P_acc", Cost, OfOthers(|x| x.get(Self::Pairs).over(x.acceptance)));
    RandomNumbersPerAccepted =
        spec("Random numbers per accepted move", "N_RND/P_acc", Cost, OfOthers(|x| x.get(Self::RandomNumbers).over(x.acceptance)));
}

serde_by_name!(Quantity);

/// U₄, from ⟨m²⟩ and ⟨m⁴⟩.
pub fn binder(m2: f64, m4: f64) -> f64 {
    1.0 - m4 / (3.0 * m2 * m2)
}

fn susceptibility(means: &Means) -> f64 {
    means.spins * means.variance(Channel::M, Channel::M2) / means.temperature
}

fn specific_heat(means: &Means) -> f64 {
    means.spins * means.variance(Channel::E, Channel::E2) / means.temperature.powi(2)
}

/// ξ = √(S(0)/S(k₁) − 1)/k̂. NaN where S(k) does not fall.
fn correlation_length(means: &Means) -> f64 {
    (means[Channel::M2] / means[Channel::LongestWaves] - 1.0).sqrt() / means.least_wave_number
}

impl Quantity {
    /// Every quantity of some kinds, in the order of the table.
    pub fn all(kinds: &[Kind]) -> impl Iterator<Item = Self> {
        Self::VALUES.iter().copied().filter(|quantity| kinds.contains(&quantity.spec().kind))
    }

    /// Its name in JSON and CSV.
    pub fn key(self) -> String {
        self.name().replace('-', "_")
    }

    /// For an axis: `τ (sweeps)`.
    pub fn label(self) -> String {
        match self.spec() {
            Spec { symbol: "", title, .. } => title.to_lowercase(),
            Spec { symbol, unit: "", .. } => symbol.into(),
            Spec { symbol, unit, .. } => format!("{symbol} ({unit})"),
        }
    }

    /// Whether it depends on the algorithm, and not only on the system.
    pub fn is_dynamic(self) -> bool {
        !matches!(self.spec().kind, Equilibrium | Slow)
    }

    pub fn needs_tau(self) -> bool {
        self.spec().kind == Dynamics
    }

    /// If it is a plain mean, and so has a value at each moment, in equilibrium or not.
    pub fn channel(self) -> Option<Channel> {
        if let MeanOf(channel) = self.spec().formula { Some(channel) } else { None }
    }

    /// NaN unless it is a formula of means.
    pub fn at(self, means: &Means) -> f64 {
        match self.spec().formula {
            MeanOf(channel) => means.absolute(channel),
            OfMeans(formula) => formula(means),
            OfOthers(_) => f64::NAN,
        }
    }
}

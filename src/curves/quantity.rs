//! What a curve shows.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::{engine::Averages, stats::Estimate, support::named::serde_by_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Quantity {
    Magnetization,
    MomentX,
    MomentY,
    Circulation,
    Energy,
    Binder,
    Susceptibility,
    SpecificHeat,
    Tau,
    EffectiveTime,
    Acceptance,
    OrAcceptance,
}

serde_by_name!(Quantity);

impl Quantity {
    pub fn title(self) -> &'static str {
        match self {
            Self::Magnetization => "Magnetization",
            Self::MomentX => "Moment along x",
            Self::MomentY => "Moment along y",
            Self::Circulation => "Circulation",
            Self::Energy => "Energy",
            Self::Binder => "Binder cumulant",
            Self::Susceptibility => "Susceptibility",
            Self::SpecificHeat => "Specific heat",
            Self::Tau => "Autocorrelation time",
            Self::EffectiveTime => "Effective time",
            Self::Acceptance => "Acceptance",
            Self::OrAcceptance => "OR acceptance",
        }
    }

    /// With its unit.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Magnetization => "m",
            Self::MomentX => "m_x",
            Self::MomentY => "m_y",
            Self::Circulation => "",
            Self::Energy => "e",
            Self::Binder => "U₄",
            Self::Susceptibility => "χ",
            Self::SpecificHeat => "C",
            Self::Tau => "τ, sweeps",
            Self::EffectiveTime => "t_eff, s",
            Self::Acceptance | Self::OrAcceptance => "P_acc",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Magnetization => {
                "The length of the lattice's order parameter: the mean spin, or its stripes or whirls."
            }
            Self::Circulation => {
                "How far the spins of a free shape circle about its centre: 1 for a perfect vortex."
            }
            Self::MomentX | Self::MomentY => {
                "A component of the mean spin, with its sign. It follows a field."
            }
            Self::Energy => "The energy per spin.",
            Self::Binder => "2/3 in order, 1/3 in disorder, and the same for every L at T_c.",
            Self::Susceptibility => "N·var(m)/T. Its peak grows with L, and moves toward T_c.",
            Self::SpecificHeat => "N·var(e)/T².",
            Self::Tau => "How many sweeps the lattice remembers: the longer of the times of e and m.",
            Self::EffectiveTime => "2τ·t_MCS: the CPU time of one independent sample.",
            Self::Acceptance => "The share of random moves accepted.",
            Self::OrAcceptance => "The share of overrelaxation moves accepted.",
        }
    }

    /// Whether it depends on the algorithm, and not only on the system.
    pub fn is_dynamic(self) -> bool {
        self.needs_tau() || matches!(self, Self::Acceptance | Self::OrAcceptance)
    }

    pub fn needs_tau(self) -> bool {
        matches!(self, Self::Tau | Self::EffectiveTime)
    }

    /// Whether it has a value out of equilibrium too, so that a ramp can follow it.
    pub fn is_momentary(self) -> bool {
        !self.needs_tau() && !matches!(self, Self::Binder | Self::Susceptibility | Self::SpecificHeat)
    }

    pub(super) fn of(self, averages: &Averages) -> Estimate {
        match self {
            Self::Magnetization => averages.magnetization,
            Self::MomentX => averages.moment.x,
            Self::MomentY => averages.moment.y,
            Self::Circulation => averages.circulation,
            Self::Energy => averages.energy,
            Self::Binder => averages.binder,
            Self::Susceptibility => averages.susceptibility,
            Self::SpecificHeat => averages.specific_heat,
            Self::Tau => averages.tau,
            Self::EffectiveTime => averages.seconds_per_independent_sample(),
            Self::Acceptance => averages.random_acceptance,
            Self::OrAcceptance => averages.or_acceptance,
        }
    }
}

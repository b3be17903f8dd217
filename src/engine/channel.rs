//! What is measured each cycle. Every observable is a function of the means of these channels.

use std::{collections::BTreeMap, ops::Index};

use strum::{Display, IntoStaticStr, VariantArray};

use super::Structure;
use crate::{
    sampler::{Move, Tally},
    support::named::{Named, serde_by_name},
};

/// The state of the lattice at the end of a cycle.
///
/// ```
/// # let mut settings = dipolab::Settings::default();
/// # (settings.size, settings.seed) = (8, 1);
/// let mut simulation = dipolab::Simulation::new(settings)?;
/// let row = simulation.cycle();
/// assert_eq!(row.magnetization, row.mx.hypot(row.my));
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The sweeps done since the start, warm-up included.
    pub sweep: u64,
    /// The energy per spin.
    pub energy: f64,
    /// The length of the lattice's order parameter. On the triangular and kagome lattices, that is the mean spin.
    pub magnetization: f64,
    /// The order parameter's x component.
    pub mx: f64,
    /// The order parameter's y component.
    pub my: f64,
    /// The mean spin, on any lattice.
    pub moment: [f64; 2],
    /// |Σ r̂ × S|/N about the centre of a free shape.
    pub circulation: Option<f64>,
}

impl Measurement {
    /// All that a saved series holds. The moment is right only for a ferromagnet.
    pub(crate) fn new(sweep: u64, energy: f64, [mx, my]: [f64; 2]) -> Self {
        Self { sweep, energy, magnetization: mx.hypot(my), mx, my, moment: [mx, my], circulation: None }
    }
}

/// Checkpoints name their channels, so one that was saved without a new channel goes on without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Channel {
    E,
    E2,
    M,
    M2,
    M4,
    RandomAcceptance,
    OrAcceptance,
    PairsPerMove,
    RandomsPerMove,
    SecondsPerSweep,
    MomentX,
    MomentY,
    Circulation,
    VortexDensity,
    LongestWaves,
    Helicity,
}

serde_by_name!(Channel);

/// Every channel of one cycle. NaN stands for one that was not measured.
#[derive(Clone, Copy, Debug)]
pub struct Sample(pub [f64; Channel::VALUES.len()]);

impl Sample {
    /// `tally` and `seconds_per_sweep` are of the sweeps that led to the `state`.
    pub fn new(state: &Measurement, tally: &Tally, seconds_per_sweep: Option<f64>) -> Self {
        let (e, m) = (state.energy, state.magnetization);
        let measure = |channel| match channel {
            Channel::E => Some(e),
            Channel::E2 => Some(e * e),
            Channel::M => Some(m),
            Channel::M2 => Some(m * m),
            Channel::M4 => Some(m.powi(4)),
            Channel::RandomAcceptance => tally.acceptance(Move::Random),
            Channel::OrAcceptance => tally.acceptance(Move::Overrelaxation),
            Channel::PairsPerMove => Some(tally.pair_evaluations as f64 / tally.moves()),
            Channel::RandomsPerMove => Some(tally.random_numbers as f64 / tally.moves()),
            Channel::SecondsPerSweep => seconds_per_sweep,
            Channel::MomentX => Some(state.moment[0]),
            Channel::MomentY => Some(state.moment[1]),
            Channel::Circulation => state.circulation,
            Channel::VortexDensity | Channel::LongestWaves | Channel::Helicity => None,
        };
        Self(std::array::from_fn(|index| measure(Channel::VALUES[index]).unwrap_or(f64::NAN)))
    }

    pub(super) fn with(mut self, structure: Structure) -> Self {
        self.0[Channel::VortexDensity as usize] = structure.vortex_density;
        self.0[Channel::LongestWaves as usize] = structure.longest_waves.unwrap_or(f64::NAN);
        self.0[Channel::Helicity as usize] = structure.helicity.unwrap_or(f64::NAN);
        self
    }

    /// Of a state alone, with no moves.
    pub fn of_state(state: &Measurement) -> Self {
        Self::new(state, &Tally::default(), None)
    }
}

/// What a formula is given: the mean of each channel, N, T and k̂.
#[derive(Clone, Debug)]
pub struct Means {
    pub of_channel: BTreeMap<Channel, f64>,
    /// E and E2 are those of e − `energy_origin`, or var(e) would drown in rounding at low T.
    pub energy_origin: f64,
    pub spins: f64,
    pub temperature: f64,
    pub least_wave_number: f64,
}

impl Index<Channel> for Means {
    type Output = f64;

    /// NaN for a channel that was not measured.
    fn index(&self, channel: Channel) -> &f64 {
        self.of_channel.get(&channel).unwrap_or(&f64::NAN)
    }
}

impl Means {
    /// With energies counted from zero.
    pub fn absolute(&self, channel: Channel) -> f64 {
        match channel {
            Channel::E => self[channel] + self.energy_origin,
            Channel::E2 => self.variance(Channel::E, channel) + self.absolute(Channel::E).powi(2),
            _ => self[channel],
        }
    }

    /// ⟨x²⟩ − ⟨x⟩², which rounding must not take under zero.
    pub fn variance(&self, x: Channel, square: Channel) -> f64 {
        (self[square] - self[x] * self[x]).clamp(0.0, f64::INFINITY)
    }
}

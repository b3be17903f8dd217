//! The algorithms, each put together from a field source, a far picker and an acceptance rule.

use super::{
    attempt::Rule,
    clock::Clock,
    heat_bath::HeatBath,
    kept::Overflow,
    metropolis::Metropolis,
    sco::StochasticCutoff,
    sweep::{Sweeper, Updater},
    tomita::Tomita,
};
use crate::{
    far::{Factors, FukuiTodo, Thinning},
    field::FieldMethod,
    model::{Couplings, Lattice, NearBox},
    random::Generator,
    support::named::named,
};

/// A Monte Carlo algorithm. All sample the same Boltzmann distribution exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The Metropolis rule with cached fields: O(N) for each accepted move.
    Metropolis,
    /// The factorised Metropolis rule, in which any far spin can veto a move.
    Clock,
    /// The stochastic cutoff method, which switches most far couplings off before each move.
    Sco,
    /// Tomita's method, which replaces far couplings by Poisson numbers of events.
    Tomita,
    /// The Metropolis chain with fields from row-wise FFTs. Not in the paper.
    FftMetropolis,
    /// A von Mises draw in the fields from row-wise FFTs. Not in the paper.
    HeatBath,
}

named!(Algorithm {
    Metropolis = "metropolis",
    Clock = "clock",
    Sco = "sco",
    Tomita = "tomita",
    FftMetropolis = "fft-metropolis",
    HeatBath = "heat-bath",
});

impl Algorithm {
    /// Whether it splits the lattice into a box and far factors.
    pub(crate) fn has_box(self) -> bool {
        matches!(self, Self::Clock | Self::Sco | Self::Tomita)
    }

    /// Whether overrelaxation reflects about the box's field alone.
    pub(crate) fn overrelaxes_about_box(self) -> bool {
        matches!(self, Self::Clock | Self::Tomita)
    }

    /// The name in running text.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Metropolis => "Metropolis",
            Self::Clock => "Clock",
            Self::Sco => "SCO",
            Self::Tomita => "Tomita",
            Self::FftMetropolis => "FFT Metropolis",
            Self::HeatBath => "Heat bath",
        }
    }
}

/// How the few far factors that matter to a move are found. Both give the same chain in law.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FarSampler {
    /// A Poisson number of events, placed by a Walker alias table.
    FukuiTodo,
    /// Geometric jumps along the factors, sorted by strength.
    Thinning,
}

named!(FarSampler { FukuiTodo = "fukui-todo", Thinning = "thinning" });

/// How the field of the box is computed. Both give the same chain, up to rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BoxField {
    /// A vectorised convolution for each row.
    Rows,
    /// The paper's effective fields, updated after each accepted move.
    Cached,
}

named!(BoxField { Rows = "rows", Cached = "cached" });

/// An algorithm with its options. Without a box, the options are ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    pub algorithm: Algorithm,
    pub box_radius: f64,
    pub box_field: BoxField,
    pub far_sampler: FarSampler,
    pub far_block: usize,
    pub tomita_alpha: f64,
}

impl Method {
    /// The sites whose field is known at every move: the box, or else the whole lattice.
    pub fn near_box(&self, lattice: Lattice) -> NearBox {
        NearBox::new(lattice, if self.algorithm.has_box() { self.box_radius } else { f64::INFINITY })
    }

    pub(super) fn field_method(&self) -> FieldMethod {
        match (self.algorithm, self.box_field) {
            (Algorithm::FftMetropolis | Algorithm::HeatBath, _) => FieldMethod::Spectral,
            (Algorithm::Metropolis, _) => FieldMethod::Cached,
            // An empty box leaves nothing to cache.
            (_, BoxField::Cached) if self.box_radius >= 1.0 => FieldMethod::Cached,
            _ => FieldMethod::Stencil,
        }
    }

    pub(super) fn updater(&self, couplings: &Couplings, generator: Generator) -> Box<dyn Updater> {
        let far = Factors::new(couplings, self.near_box(couplings.lattice()), self.far_block);
        match self.algorithm {
            Algorithm::Metropolis | Algorithm::FftMetropolis => self.sweeper(Metropolis, far, generator),
            Algorithm::HeatBath => self.sweeper(HeatBath, far, generator),
            Algorithm::Clock => self.sweeper(Clock, far, generator),
            Algorithm::Sco => {
                self.sweeper(StochasticCutoff { overflow: Overflow::new(far.list().len()) }, far, generator)
            }
            Algorithm::Tomita => self.sweeper(Tomita { alpha: self.tomita_alpha as f32 }, far, generator),
        }
    }

    fn sweeper(&self, rule: impl Rule + 'static, far: Factors, generator: Generator) -> Box<dyn Updater> {
        match self.far_sampler {
            FarSampler::FukuiTodo => Box::new(Sweeper { rule, picker: FukuiTodo::new(far, generator) }),
            FarSampler::Thinning => Box::new(Sweeper { rule, picker: Thinning::new(far, generator) }),
        }
    }
}

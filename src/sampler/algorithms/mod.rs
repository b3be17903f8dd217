//! The algorithms. Each is a file or folder with a `DESCRIPTION`, and one entry in the list below.

mod clock;
mod fft_metropolis;
mod heat_bath;
mod metropolis;
mod sco;
mod sublattice;
mod tomita;

use super::description::{Description, Reach};
use crate::support::named::{Named, named};

/// Makes the enum, its names and the way to each description from one list.
macro_rules! algorithms {
    ($($(#[$doc:meta])* $variant:ident = $name:literal in $module:ident,)+) => {
        /// A Monte Carlo algorithm. All sample the same Boltzmann distribution exactly.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[$doc])* $variant,)+
        }

        named!(Algorithm { $($variant = $name),+ });

        impl Algorithm {
            pub(crate) fn description(self) -> &'static Description {
                match self {
                    $(Self::$variant => &$module::DESCRIPTION,)+
                }
            }
        }
    };
}

algorithms! {
    /// The Metropolis rule with cached fields: O(N) for each accepted move.
    Metropolis = "metropolis" in metropolis,
    /// The factorised Metropolis rule, in which any far spin can veto a move.
    Clock = "clock" in clock,
    /// The stochastic cutoff method, which switches most far couplings off before each move.
    Sco = "sco" in sco,
    /// Tomita's method, which replaces far couplings by Poisson numbers of events.
    Tomita = "tomita" in tomita,
    /// The Metropolis chain with fields from row-wise FFTs. Not in the paper.
    FftMetropolis = "fft-metropolis" in fft_metropolis,
    /// A von Mises draw in the fields from row-wise FFTs. Not in the paper.
    HeatBath = "heat-bath" in heat_bath,
    /// A quarter of the lattice at once, through an auxiliary field. The fastest. Not in the paper.
    Sublattice = "sublattice" in sublattice,
}

impl Algorithm {
    /// Every algorithm. Later releases may add more.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::VALUES.iter().copied()
    }

    /// Whether it splits the lattice into a box and far factors.
    pub(crate) fn has_box(self) -> bool {
        self.description().reach != Reach::WholeLattice
    }

    /// Whether overrelaxation reflects about the box's field alone.
    pub(crate) fn overrelaxes_about_box(self) -> bool {
        self.description().reach == Reach::Box
    }

    pub(crate) fn title(self) -> &'static str {
        self.description().title
    }
}

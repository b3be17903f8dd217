//! The algorithms. Each is a file or folder with a `DESCRIPTION`, and one entry in the list below.

mod clock;
mod cluster;
mod fft_metropolis;
mod heat_bath;
mod metropolis;
mod sco;
mod sublattice;
mod tomita;

use strum::{Display, IntoStaticStr, VariantArray};

use super::description::{Description, Reach};
use crate::support::named::{Named, serde_by_name};

/// A web page leaves all sampling to its workers, which have another build. So its own can do without that code.
const fn in_this_build(description: Description) -> Description {
    if cfg!(all(target_family = "wasm", feature = "gui")) {
        Description { build: |_, _| unreachable!("only workers sample"), ..description }
    } else {
        description
    }
}

/// Makes the enum and the way to each description from one list.
macro_rules! algorithms {
    ($($(#[$doc:meta])* $variant:ident  in $module:ident,)+) => {
        /// A Monte Carlo algorithm. All sample the same Boltzmann distribution exactly.
        ///
        /// ```
        /// let run = dipolab::Run::start(&[("size", "12"), ("algorithm", "heat-bath")])?;
        /// assert_eq!(run.simulation().settings().algorithm, dipolab::Algorithm::HeatBath);
        /// # Ok::<(), dipolab::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
        #[strum(serialize_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Algorithm {
            $($(#[$doc])* $variant,)+
        }

        serde_by_name!(Algorithm);

        impl Algorithm {
            pub(crate) fn description(self) -> &'static Description {
                match self {
                    $(Self::$variant => const { &in_this_build($module::DESCRIPTION) },)+
                }
            }
        }
    };
}

algorithms! {
    /// The Metropolis rule with cached fields: O(N) for each accepted move.
    Metropolis in metropolis,
    /// The factorised Metropolis rule, in which any far spin can veto a move.
    Clock in clock,
    /// The stochastic cutoff method, which switches most far couplings off before each move.
    Sco in sco,
    /// Tomita's method, which replaces far couplings by Poisson numbers of events.
    Tomita in tomita,
    /// The Metropolis chain with fields from row-wise FFTs. Not in the paper.
    FftMetropolis in fft_metropolis,
    /// A von Mises draw in the fields from row-wise FFTs. Not in the paper.
    HeatBath in heat_bath,
    /// A quarter of the lattice at once, through an auxiliary field. The fastest. Not in the paper.
    Sublattice in sublattice,
    /// Swendsen–Wang reflections of whole clusters, with no overrelaxation. Fast for the XY model. Not in the paper.
    Cluster in cluster,
}

impl Algorithm {
    /// Every algorithm. Later releases may add more.
    ///
    /// ```
    /// assert!(dipolab::Algorithm::all().any(|algorithm| algorithm.to_string() == "heat-bath"));
    /// ```
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::VALUES.iter().copied()
    }

    /// Whether it splits the lattice into a box and far factors.
    pub(crate) fn has_box(self) -> bool {
        matches!(self.description().reach, Reach::Box | Reach::BoxAndKeptFactors)
    }

    /// If so, it has no overrelaxation.
    pub(crate) fn moves_clusters(self) -> bool {
        self.description().reach == Reach::Clusters
    }

    /// Whether overrelaxation reflects about the box's field alone.
    pub(crate) fn overrelaxes_about_box(self) -> bool {
        self.description().reach == Reach::Box
    }

    pub(crate) fn title(self) -> &'static str {
        self.description().title
    }
}

//! The lattices: each is a grid, less some sites, with its own kind of order.

use std::ops::Range;

use strum::{Display, IntoStaticStr, VariantArray};

use super::{Grid, Site, Vec2};
use crate::support::named::serde_by_name;

/// The pattern of the spins. Nearest neighbours are always 1 apart.
///
/// ```
/// let mut settings = dipolab::Settings::default();
/// (settings.size, settings.lattice) = (12, dipolab::Lattice::Honeycomb);
/// assert_eq!(dipolab::Simulation::new(settings).unwrap().summary().spins, 96);
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Lattice {
    /// Orders as a ferromagnet.
    #[default]
    Triangular,
    /// Orders in stripes.
    Square,
    /// The triangular grid without the sites where x − y is a multiple of 3. Orders in small whirls.
    Honeycomb,
    /// The triangular grid without the sites where x and y are both even. Orders as a canted ferromagnet.
    Kagome,
}

/// What the order parameter m measures. The two differ on the square and honeycomb lattices.
///
/// ```
/// let run = dipolab::Run::start(&[("size", "8"), ("dipolar", "0")]).unwrap();
/// assert_eq!(run.simulation().settings().order, dipolab::Order::Uniform);
/// ```
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Order {
    /// The pattern of the lattice's dipolar ground state.
    #[default]
    Lattice,
    /// The mean spin, as for the XY model.
    Uniform,
}

serde_by_name!(Lattice, Order);

/// exp(−2πi·y/3), for y = 0, 1 and 2.
const THIRDS: [Vec2; 3] = [Vec2::new(1.0, 0.0), Vec2::new(-0.5, -0.866_025_4), Vec2::new(-0.5, 0.866_025_4)];

impl Lattice {
    #[inline]
    pub(crate) fn grid(self) -> Grid {
        if self == Self::Square { Grid::Square } else { Grid::Triangular }
    }

    /// Whether m is the plain length of the mean spin.
    pub(crate) fn is_ferromagnet(self) -> bool {
        matches!(self, Self::Triangular | Self::Kagome)
    }

    /// What m measures, in a word.
    pub(crate) fn order_name(self) -> &'static str {
        match self {
            Self::Triangular | Self::Kagome => "alignment",
            Self::Square => "stripes",
            Self::Honeycomb => "whirls",
        }
    }

    /// The spin of a ground state.
    pub(super) fn ground_state(self, site: Site) -> Vec2 {
        const CANTING_DEGREES: f64 = 36.39;
        if self == Self::Kagome && site.y % 2 == 1 {
            let sign = if site.x % 2 == 1 { 1.0 } else { -1.0 };
            return Vec2::from_angle(sign * CANTING_DEGREES.to_radians());
        }
        self.spin_of_order(site, Vec2::new(1.0, 0.0))
    }

    /// How many of the sites `columns` of row `y` belong to it.
    pub(super) fn count_in_row(self, y: i32, columns: Range<i32>) -> usize {
        let end = columns.end.max(columns.start);
        let every = |period: i32, first: i32| {
            (end - first - 1).div_euclid(period) - (columns.start - first - 1).div_euclid(period)
        };
        let missing = match self {
            Self::Honeycomb => every(3, y),
            Self::Kagome if y % 2 == 0 => every(2, 0),
            Self::Triangular | Self::Square | Self::Kagome => 0,
        };
        (end - columns.start - missing) as usize
    }

    /// z, the spin as the order parameter m = |Σz|/N sees it.
    #[inline]
    pub(crate) fn order(self, Site { x, y }: Site, spin: Vec2) -> Vec2 {
        let sign = |index: usize| if index.is_multiple_of(2) { 1.0 } else { -1.0 };
        match self {
            Self::Triangular | Self::Kagome => spin,
            Self::Square => spin.scaled_by(Vec2::new(sign(y), sign(x))),
            Self::Honeycomb => mirrored_on_second_sublattice(x, y, spin).rotated_by(THIRDS[y % 3]),
        }
    }

    /// The spin that has this z.
    pub(crate) fn spin_of_order(self, site: Site, z: Vec2) -> Vec2 {
        match self {
            Self::Honeycomb => {
                mirrored_on_second_sublattice(site.x, site.y, z.rotated_by(THIRDS[2 * site.y % 3]))
            }
            Self::Triangular | Self::Square | Self::Kagome => self.order(site, z),
        }
    }
}

/// s* where (x − y) mod 3 = 2, and otherwise s.
#[inline]
fn mirrored_on_second_sublattice(x: usize, y: usize, spin: Vec2) -> Vec2 {
    if (x + 2 * y) % 3 == 2 { Vec2::new(spin.x, -spin.y) } else { spin }
}

//! The options of the algorithms that have a box.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::support::named::serde_by_name;

/// How the few far factors that matter to a move are found. Both give the same chain in law.
///
/// ```
/// let run = dipolab::Run::start(&[("size", "12"), ("far_sampler", "thinning")])?;
/// assert_eq!(run.simulation().settings().far_sampler, dipolab::FarSampler::Thinning);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum FarSampler {
    /// A Poisson number of events, placed by a Walker alias table.
    FukuiTodo,
    /// Geometric jumps along the factors, sorted by strength.
    Thinning,
}

/// How the field of the box is computed. Both give the same chain, up to rounding.
///
/// ```
/// let run = dipolab::Run::start(&[("size", "12"), ("box_field", "cached")])?;
/// assert_eq!(run.simulation().settings().box_field, dipolab::BoxField::Cached);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum BoxField {
    /// A vectorised convolution for each row.
    Rows,
    /// The paper's effective fields, updated after each accepted move.
    Cached,
}

serde_by_name!(FarSampler, BoxField);

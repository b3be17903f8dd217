//! What the readers of spin files return.

use crate::model::{Grid, Lattice, Shape, Spins};

/// The spins of a file, with what it says of their lattice.
#[derive(Debug, PartialEq)]
pub struct SpinData {
    pub spins: Spins,
    /// Only OVF files that dipolab wrote name the lattice and shape.
    pub pattern: Option<(Lattice, Shape)>,
    /// Known if a table gives positions instead of indices.
    pub grid: Option<Grid>,
    /// Whether another program wrote it, whose lattice vectors may be rotated against ours.
    pub has_unknown_axes: bool,
    pub remarks: Remarks,
}

/// What the user should know of how a file was read.
#[derive(Debug, Default, PartialEq)]
pub struct Remarks {
    /// What was changed or assumed on the way.
    pub notes: Vec<String>,
    /// What was probably misread.
    pub warnings: Vec<String>,
}

impl From<Spins> for SpinData {
    fn from(spins: Spins) -> Self {
        Self { spins, pattern: None, grid: None, has_unknown_axes: false, remarks: Remarks::default() }
    }
}

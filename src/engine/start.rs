//! How a chain begins.

use std::{fmt, path::PathBuf};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::support::named::same_name;

/// The first state of a simulation.
///
/// ```
/// let mut settings = dipolab::Settings::default();
/// (settings.size, settings.start) = (8, dipolab::Start::Ordered);
/// assert_eq!(dipolab::Simulation::new(settings)?.angles(), [0.0; 64]);
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Independent random directions, from the seed.
    Random,
    /// The lattice's dipolar ground state. On the triangular one, or with a uniform order, every spin along +x.
    Ordered,
    /// The spins in a CSV or OVF file. [`Run::start`](crate::Run::start) reads it; a program may also
    /// pass its own spins to [`Simulation::with_angles`](crate::Simulation::with_angles).
    File(PathBuf),
    /// The last spins of an earlier run, which the text names: a checkpoint that was continued with
    /// a changed setting, or the point before in a chain. It is a record, and cannot be asked for.
    Continued(String),
}

impl Start {
    pub(super) const ALLOWED: &str = "random, ordered, or a file of spins, such as spins.csv or ./spins";
    const CONTINUED: &str = "continued from ";

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let named =
            [Self::Random, Self::Ordered].into_iter().find(|start| same_name(&start.to_string(), text));
        let file = Self::names_a_file(text).then(|| Self::File(text.into()));
        named.or(file).or(Self::continued(text))
    }

    /// For a start that is only a record, where the name of the checkpoint may end in anything.
    pub(crate) fn continued(text: &str) -> Option<Self> {
        text.strip_prefix(Self::CONTINUED).map(|earlier| Self::Continued(earlier.into()))
    }

    /// A bare word is more likely a mistake than a file. A name that ends in .csv or .ovf is always one.
    fn names_a_file(text: &str) -> bool {
        let is_spin_file = [".csv", ".ovf"].iter().any(|end| text.to_ascii_lowercase().ends_with(end));
        is_spin_file || (text.contains(['.', '/', '\\']) && !text.starts_with(Self::CONTINUED))
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random => f.pad("random"),
            Self::Ordered => f.pad("ordered"),
            Self::File(path) if Self::names_a_file(&path.to_string_lossy()) => path.display().fmt(f),
            Self::File(path) => write!(f, "./{}", path.display()),
            Self::Continued(earlier) => write!(f, "{}{earlier}", Self::CONTINUED),
        }
    }
}

impl Serialize for Start {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Start {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text).ok_or_else(|| Error::custom(format!("start must be {}", Self::ALLOWED)))
    }
}
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_never_taken_for_another_kind_of_start() {
        let file = |name: &str| Some(Start::File(name.into()));
        assert_eq!(Start::parse("continued from monday.CSV"), file("continued from monday.CSV"));
        assert_eq!(Start::parse("continued from a/b.ron"), Some(Start::Continued("a/b.ron".into())));
        for name in ["continued from monday.txt", "random"] {
            assert_eq!(Start::parse(&Start::File(name.into()).to_string()), file(&format!("./{name}")));
        }
    }
}

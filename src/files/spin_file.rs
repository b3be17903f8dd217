//! Spins from a file, and how they are fitted to the settings.

use std::path::{Path, PathBuf};

use super::{Fault, FileError, has_extension, ovf, spins_csv, text};
use crate::{
    engine::{Settings, SettingsError},
    model::{Lattice, Shape, Spins},
};

/// What a reader has found.
#[derive(Debug, PartialEq)]
pub struct Found {
    pub spins: Spins,
    /// Only our own OVF files record these.
    pub pattern: Option<(Lattice, Shape)>,
    /// On what was changed or assumed on the way.
    pub notes: Vec<String>,
}

pub struct SpinFile {
    pub path: PathBuf,
    pub found: Found,
}

impl From<Spins> for Found {
    fn from(spins: Spins) -> Self {
        Self { spins, pattern: None, notes: Vec::new() }
    }
}

impl SpinFile {
    /// Whether the name is that of one.
    pub fn is_at(path: &Path) -> bool {
        has_extension(path, "csv") || has_extension(path, "ovf")
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        let read = if has_extension(path, "ovf") { ovf::read } else { spins_csv::read };
        let found = read(text::open(path)?).map_err(|fault| fault.in_file(path))?;
        if found.spins.count() < Spins::FEWEST {
            return Err(Fault::new("fewer than two of its sites hold a spin").in_file(path));
        }
        Ok(Self { path: path.to_owned(), found })
    }

    /// The settings with its size, and with its lattice and shape if it records them.
    pub fn applied_to(&self, settings: &Settings) -> Settings {
        let (lattice, shape) = self.found.pattern.unwrap_or((settings.lattice, settings.shape));
        Settings { size: self.found.spins.geometry().size(), lattice, shape, ..settings.clone() }
    }

    /// Its spins at the sites that these settings have, and what the user should know of them.
    pub fn spins_for(&self, settings: &Settings) -> Result<(Spins, Vec<String>), SettingsError> {
        let refusal =
            |cause: String| SettingsError::UnusableStart(format!("{}: {cause}", self.path.display()));
        settings.check_sample().map_err(|error| refusal(format!("its {error}")))?;
        let spins = self.found.spins.clone().within(settings.geometry()).without(settings.vacant());
        if spins.count() < Spins::FEWEST {
            return Err(refusal("fewer than two of its spins lie on this lattice and shape".into()));
        }
        let (lost, empty) = (self.found.spins.count() - spins.count(), settings.spin_count() - spins.count());
        let Settings { lattice, shape, .. } = settings;
        let mut notes = self.found.notes.clone();
        if lost > 0 {
            notes.push(format!(
                "{lost} of its spins are left out, where the lattice, shape or vacancies have none"
            ));
        }
        if empty > 0 {
            notes.push(format!(
                "{empty} sites have no spin, and stay empty (lattice {lattice}, shape {shape})"
            ));
        }
        Ok((spins, notes.iter().map(|note| format!("{}: {note}", self.path.display())).collect()))
    }
}

//! Spins from a file, and how they are fitted to the settings.

use std::path::{Path, PathBuf};

use super::{
    Fault, FileError, has_extension, ovf,
    spin_data::SpinData,
    spins_csv,
    text::{self, Lines},
};
use crate::{
    engine::{Settings, SettingsError},
    model::{Grid, Lattice, Shape, Spins},
};

pub struct SpinFile {
    pub path: PathBuf,
    pub found: SpinData,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Ovf,
    Table,
    Ron,
}

impl Content {
    /// Guesses the format from the first lines. `None` also for an unreadable file, whose reader reports the cause.
    fn of(path: &Path) -> Option<Self> {
        let mut lines = Lines::new(text::open(path).ok()?).ok()?;
        let mut is_first = true;
        while let Some(line) = lines.next().ok()?.filter(|_| lines.number <= spins_csv::MOST_TITLE_LINES + 1)
        {
            let line = line.trim();
            if is_first && ovf::is_first_line(line) {
                return Some(Self::Ovf);
            } else if is_first && begins_like_ron(line) {
                return Some(Self::Ron);
            } else if spins_csv::is_header_or_row(line) {
                return Some(Self::Table);
            }
            is_first &= line.trim_start_matches('#').is_empty();
        }
        None
    }
}

/// The extensions under which OOMMF, Spirit and others save OVF.
fn has_ovf_extension(path: &Path) -> bool {
    ["ovf", "omf", "ohf"].iter().any(|extension| has_extension(path, extension))
}

/// RON begins with a comment, an attribute, or a bracket that may have a name before it.
fn begins_like_ron(line: &str) -> bool {
    ["//", "/*", "#!["].iter().any(|start| line.starts_with(start))
        || line.split_once('(').is_some_and(|(name, rest)| {
            name.trim().chars().all(char::is_alphanumeric)
                && (name.is_empty() || rest.is_empty() || rest.contains(':'))
        })
}

impl SpinFile {
    /// The usual extensions. A file with any other is recognised by its content.
    pub const EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "ovf", "omf", "ohf"];

    /// Whether the file holds spins, rather than settings.
    pub fn is_at(path: &Path) -> bool {
        match Content::of(path) {
            Some(Content::Ovf | Content::Table) => true,
            Some(Content::Ron) => has_extension(path, "csv"),
            // Settings may be in a .txt or .dat file too.
            None => has_extension(path, "csv") || has_extension(path, "tsv") || has_ovf_extension(path),
        }
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        let read = match Content::of(path) {
            Some(Content::Ovf) => ovf::read,
            Some(Content::Ron) if has_extension(path, "ron") => {
                return Err(
                    Fault::new("this holds settings, not spins; give it without --start").in_file(path)
                );
            }
            None if has_ovf_extension(path) => ovf::read,
            _ => spins_csv::read,
        };
        let found = read(text::open(path)?).map_err(|fault| fault.in_file(path))?;
        if found.spins.count() < Spins::FEWEST {
            return Err(Fault::new("fewer than two of its sites hold a spin").in_file(path));
        }
        Ok(Self { path: path.to_owned(), found })
    }

    pub fn warning(&self) -> Option<String> {
        let warnings = &self.found.remarks.warnings;
        (!warnings.is_empty()).then(|| format!("{}: {}", self.path.display(), warnings.join("; ")))
    }

    /// The settings with its size, and with its lattice and shape if it shows them.
    pub fn applied_to(&self, settings: &Settings) -> Settings {
        let lattice = match self.found.grid.filter(|&grid| grid != settings.lattice.grid()) {
            Some(Grid::Square) => Lattice::Square,
            Some(Grid::Triangular) => Lattice::Triangular,
            None => settings.lattice,
        };
        let (lattice, shape) = self.found.pattern.unwrap_or((lattice, settings.shape));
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
        let mut notes = self.found.remarks.notes.clone();
        // If both differ from their defaults, the user has set them, and needs no note.
        if self.found.pattern.is_none() && (*lattice == Lattice::default() || *shape == Shape::default()) {
            notes.push(format!(
                "the file does not name its lattice and shape, and is read as {lattice} and {shape}; set both if \
                 it is from another sample"
            ));
        }
        if self.found.has_unknown_axes {
            let geometry = settings.geometry();
            let hint = if geometry.grid() == Grid::Triangular {
                "; Spirit's hex2d is turned by 30° from that (see docs/spin-files.md)"
            } else {
                ""
            };
            let place = ovf::place_of_node(geometry);
            notes.push(format!(
                "node (i, j) is taken to lie at {place}, on the spins' own x and y axes{hint}"
            ));
        }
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

//! Reading and writing: sessions, checkpoints and lessons in RON, spins in CSV and OVF, pictures.

pub mod atomic;
pub mod checkpoint;
mod document;
mod error;
mod fields;
mod line_mask;
mod movie;
mod ovf;
mod palette;
mod picture;
pub mod ron_text;
pub mod series;
mod setup;
mod spins_csv;
mod stream;
mod strict_ron;
#[cfg(test)]
mod tests;
pub mod text;
pub mod unfinished;
mod view;

use std::path::Path;

pub use document::{Document, LaneEntry, Step};
pub use error::{Fault, FileError};
pub use movie::Movie;
pub use palette::Palette;
pub use picture::{Look, PICTURE_WIDTHS, Picture, arrow_distance, save_png};
pub use setup::{Opening, Setup, SetupError};
pub use stream::Stream;
pub use strict_ron::MOST_LANES;
pub use view::{Strips, Tab, TimeAxis, View};

use crate::{engine::Settings, model::Spins};

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether the name is that of a file for [`read_spins`].
pub fn is_spin_file(path: &Path) -> bool {
    has_extension(path, "csv") || has_extension(path, "ovf")
}

/// Reads a `.csv` or `.ovf` file. The second part tells the user what was changed on the way.
pub fn read_spins(path: &Path) -> Result<(Spins, Option<String>), FileError> {
    let read =
        if has_extension(path, "ovf") { ovf::read } else { |reader| Ok((spins_csv::read(reader)?, None)) };
    let (spins, note) = read(text::open(path)?).map_err(|fault| fault.in_file(path))?;
    Ok((spins, note.map(|note| format!("{}: {note}", path.display()))))
}

/// Writes OVF if the name ends in `.ovf`, and otherwise CSV.
pub fn save_spins(path: &Path, spins: &Spins, settings: &Settings) -> Result<(), FileError> {
    atomic::write(path, |out| {
        if has_extension(path, "ovf") {
            ovf::write(out, spins, settings)
        } else {
            spins_csv::write(out, spins)
        }
    })
}

/// Writes CSV if the name ends in `.csv`, and otherwise SVG.
pub fn save_figure(path: &Path, figure: &crate::figure::Figure) -> Result<(), FileError> {
    atomic::write(path, |out| {
        if has_extension(path, "csv") {
            figure.write_csv(out)
        } else {
            out.write_all(figure.to_svg().as_bytes())
        }
    })
}

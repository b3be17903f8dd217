//! Reading and writing: sessions, checkpoints and lessons in RON, spins in CSV and OVF, pictures.

pub mod atomic;
pub mod checkpoint;
mod document;
mod error;
mod fields;
mod line_mask;
#[cfg(feature = "gui")]
pub mod link;

mod movie;
mod ovf;
mod palette;
mod picture;
mod projection;
pub mod prose;
pub mod ron_text;
pub mod room;
pub mod series;
mod setup;
mod spin_data;
mod spin_file;
mod spins_csv;

mod strict_ron;
#[cfg(test)]
mod tests;
pub mod text;

mod view;
mod worksheet;

use std::path::Path;

pub use document::{Document, LaneEntry, Step};
pub use error::{Fault, FileError};

pub use movie::{Gif, Movie};
pub use palette::Palette;
pub use picture::{Look, PICTURE_WIDTHS, Picture, save_pixels, save_png, write_png};
pub use setup::{Opening, Setup, SetupError};
pub use spin_file::SpinFile;

pub use strict_ron::MOST_LANES;
pub use view::{Plot, Scales, Strips, Tab, TimeAxis, View};
pub use worksheet::{AnswerKind, Question, Worksheet};

use crate::{engine::Settings, model::Spins};

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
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

//! What a file is asked for.

use std::path::PathBuf;

use crate::{app::widgets::export::Export, files::has_extension};

#[derive(Clone, Debug)]
pub enum Purpose {
    Open,
    Import,
    Save { with_spins: bool },
    HandIn { student: String },
    Export(Export),
}

/// The sizes of exports, as last chosen. Widths are in pixels.
#[derive(Clone, Copy)]
pub struct ExportSizes {
    pub picture_width: u32,
    pub movie_width: u32,
    /// Wider than a lane's, or its numbers could not be read.
    pub race_movie_width: u32,
    pub movie_frames: u32,
}

impl Default for ExportSizes {
    fn default() -> Self {
        Self { picture_width: 1920, movie_width: 640, race_movie_width: 1200, movie_frames: 100 }
    }
}

impl Purpose {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a session, checkpoint or lesson",
            Self::Import => "Import spins",
            Self::Save { .. } => "Save the session",
            Self::HandIn { .. } => "Hand in",
            Self::Export(Export::Picture) => "Export a picture",
            Self::Export(Export::Movie) => "Export a movie",
            Self::Export(Export::RacePicture) => "Export the race as a picture",
            Self::Export(Export::RaceMovie) => "Export the race as a movie",
            Self::Export(Export::PastMovie) => "Export the past as a movie",
            Self::Export(Export::Spins(_)) => "Export the spins",
            Self::Export(Export::Plot(..)) => "Export the plot",
        }
    }

    /// The extensions that the dialog offers. A file to write has exactly one.
    pub(super) fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open | Self::Save { .. } | Self::HandIn { .. } => vec!["ron"],
            Self::Import => crate::files::SpinFile::EXTENSIONS.to_vec(),
            Self::Export(Export::Picture | Export::RacePicture) => vec!["png"],
            Self::Export(Export::Movie | Export::PastMovie | Export::RaceMovie) => vec!["gif"],
            Self::Export(Export::Spins(extension) | Export::Plot(_, extension)) => vec![extension],
        }
    }

    /// The name to suggest for a file to write; `None` for one to read.
    pub(super) fn suggestion(&self) -> Option<String> {
        let stem = match self {
            Self::Open | Self::Import => return None,
            Self::Save { .. } => "session".into(),
            Self::HandIn { student } => {
                let words = student.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
                ["hand-in"].into_iter().chain(words).collect::<Vec<_>>().join("-")
            }
            Self::Export(Export::Picture | Export::Movie | Export::PastMovie) => "lattice".into(),
            Self::Export(Export::RacePicture | Export::RaceMovie) => "race".into(),
            Self::Export(Export::Spins(_)) => "spins".into(),
            Self::Export(Export::Plot(figure, _)) => figure.file_stem(),
        };
        Some(format!("{stem}.{}", self.extensions()[0]))
    }

    /// A file to write gets the extension of its format if it lacks it.
    pub(super) fn completed(&self, mut path: PathBuf) -> PathBuf {
        let extension = self.extensions()[0];
        if self.suggestion().is_some() && !has_extension(&path, extension) {
            path.add_extension(extension);
        }
        path
    }
}

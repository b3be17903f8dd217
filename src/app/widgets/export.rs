//! What can be exported from the window.

use serde::{Deserialize, Serialize};

use crate::figure::Figure;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Export {
    Picture,
    /// A movie of the frames to come.
    Movie,
    /// A movie of the past, from the rewound state on.
    PastMovie,
    /// All lanes, with their names and the scoreboard.
    RacePicture,
    RaceMovie,
    /// With the extension that names the format. Once there is a path, that says it.
    Spins(#[serde(skip)] &'static str),
    Plot(Box<Figure>, #[serde(skip)] &'static str),
}

impl Export {
    pub fn is_picture(&self) -> bool {
        matches!(self, Self::Picture | Self::RacePicture)
    }

    pub fn is_movie(&self) -> bool {
        matches!(self, Self::Movie | Self::PastMovie | Self::RaceMovie)
    }

    pub fn is_of_race(&self) -> bool {
        matches!(self, Self::RacePicture | Self::RaceMovie)
    }
}

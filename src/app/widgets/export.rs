//! What can be exported from the window.

use crate::figure::Figure;

#[derive(Clone, Debug)]
pub enum Export {
    Picture,
    /// A movie of the frames to come.
    Movie,
    /// A movie of the past, from the rewound state on.
    PastMovie,
    /// All lanes, with their names and the scoreboard.
    RacePicture,
    RaceMovie,
    /// With the extension that names the format.
    Spins(&'static str),
    Plot(Box<Figure>, &'static str),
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

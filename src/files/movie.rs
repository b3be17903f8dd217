//! The lattice as an animated GIF, written a frame at a time.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    FileError, Look,
    atomic::{AtomicFile, failure},
    picture::Shade,
};
use crate::{engine::Settings, model::Spins};

/// One table of 255 colours serves every frame, so nothing flickers.
const HUES: usize = 51;
/// The first is the ground under arrows. The steps are finest at the top, where a colour field lies.
const LEVELS: [f64; 5] = [0.2, 0.5, 0.76, 0.91, 1.0];
const STRENGTHS: usize = LEVELS.len();
const CENTISECONDS_PER_FRAME: u16 = 6;

pub struct Movie {
    path: PathBuf,
    look: Look,
    encoder: gif::Encoder<AtomicFile>,
}

impl Movie {
    pub fn create(path: &Path, look: Look, settings: &Settings) -> Result<Self, FileError> {
        let shade = |index: usize| Shade {
            turn: (index / STRENGTHS) as f64 / HUES as f64,
            strength: LEVELS[index % STRENGTHS],
        };
        let table: Vec<u8> = (0..HUES * STRENGTHS).map(shade).flat_map(look.colours()).collect();
        let file = AtomicFile::create(path).map_err(failure(path))?;
        let begun = gif::Encoder::new(file, look.width as u16, look.height() as u16, &table).and_then(
            |mut encoder| {
                encoder.set_repeat(gif::Repeat::Infinite)?;
                encoder.write_raw_extension(
                    gif::Extension::Comment.into(),
                    &[settings.provenance().as_bytes()],
                )?;
                Ok(encoder)
            },
        );
        Ok(Self {
            path: path.to_owned(),
            look,
            encoder: begun.map_err(io::Error::other).map_err(failure(path))?,
        })
    }

    pub fn add_frame(&mut self, spins: &Spins) -> Result<(), FileError> {
        let index = |Shade { turn, strength }| {
            let level = LEVELS.windows(2).filter(|pair| strength > 0.5 * (pair[0] + pair[1])).count();
            ((turn * HUES as f64).round() as usize % HUES * STRENGTHS + level) as u8
        };
        let pixels: Vec<u8> = self.look.shades(spins).map(index).collect();
        let mut frame =
            gif::Frame::from_indexed_pixels(self.look.width as u16, self.look.height() as u16, pixels, None);
        frame.delay = CENTISECONDS_PER_FRAME;
        self.encoder.write_frame(&frame).map_err(io::Error::other).map_err(failure(&self.path))
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.encoder
            .into_inner()
            .map_err(io::Error::other)
            .and_then(AtomicFile::commit)
            .map_err(failure(&self.path))
    }
}

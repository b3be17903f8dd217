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
use crate::{engine::Settings, model::Spins, support::memory::try_buffer};

/// One table of 255 colours serves every frame, so nothing flickers.
const HUES: usize = 51;
/// The first is the ground under arrows. The steps are finest at the top, where a colour field lies.
const LEVELS: [f64; 5] = [0.2, 0.5, 0.76, 0.91, 1.0];
const STRENGTHS: usize = LEVELS.len();
const CENTISECONDS_PER_FRAME: u16 = 6;

pub struct Movie {
    path: PathBuf,
    look: Look,
    /// Set aside at the start, so that a lack of memory shows before the run.
    pixels: Vec<u8>,
    encoder: gif::Encoder<AtomicFile>,
}

impl Movie {
    pub fn create(path: &Path, look: Look, settings: &Settings) -> Result<Self, FileError> {
        let shade = |index: usize| Shade {
            turn: (index / STRENGTHS) as f64 / HUES as f64,
            strength: LEVELS[index % STRENGTHS],
        };
        let table: Vec<u8> = (0..HUES * STRENGTHS).map(shade).flat_map(look.colours()).collect();
        let pixels = try_buffer(look.pixel_count()).map_err(failure(path))?;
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
            pixels,
            encoder: begun.map_err(as_io).map_err(failure(path))?,
        })
    }

    pub fn add_frame(&mut self, spins: &Spins) -> Result<(), FileError> {
        let index = |Shade { turn, strength }| {
            let level = LEVELS.windows(2).filter(|pair| strength > 0.5 * (pair[0] + pair[1])).count();
            ((turn * HUES as f64).round() as usize % HUES * STRENGTHS + level) as u8
        };
        self.pixels.clear();
        self.pixels.extend(self.look.shades(spins).map(index));
        let frame = gif::Frame {
            width: self.look.width as u16,
            height: self.look.height() as u16,
            delay: CENTISECONDS_PER_FRAME,
            buffer: self.pixels.as_slice().into(),
            ..gif::Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(as_io).map_err(failure(&self.path))
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.encoder.into_inner().map_err(as_io).and_then(AtomicFile::commit).map_err(failure(&self.path))
    }
}

/// A failure to write keeps its kind.
fn as_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(cause) => cause,
        other => io::Error::other(other),
    }
}

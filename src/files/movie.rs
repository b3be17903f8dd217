//! Animated GIFs, of the lattice or of any picture, written a frame at a time.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    FileError, Look, Picture,
    atomic::{AtomicFile, failure},
    picture::{PictureSize, Shade},
};
use crate::{engine::Settings, support::memory::try_buffer};

/// One table of colours serves every frame, so nothing flickers. Its last is the bare ground.
const HUES: usize = 42;
/// The first is the ground under arrows. The steps are finest at the top, where a colour field lies.
const LEVELS: [f64; 6] = [0.2, 0.4, 0.58, 0.75, 0.89, 1.0];
const STRENGTHS: usize = LEVELS.len();
const CENTISECONDS_PER_FRAME: u16 = 6;

/// One pixel in so many helps to choose the colours of a frame that has its own.
const QUANTISER_STRIDE: i32 = 15;

/// A file that loops.
pub struct Gif {
    path: PathBuf,
    encoder: gif::Encoder<AtomicFile>,
}

pub struct Movie {
    gif: Gif,
    sheet: PictureSize,
    /// Set aside at the start, so that a lack of memory shows before the run.
    pixels: Vec<u8>,
}

impl Gif {
    /// `table` has the sRGB of the colours that frames share, if they do.
    pub fn create(
        path: &Path,
        [width, height]: [u16; 2],
        table: &[u8],
        comment: &str,
    ) -> Result<Self, FileError> {
        let file = AtomicFile::create(path).map_err(failure(path))?;
        let begun = gif::Encoder::new(file, width, height, table).and_then(|mut encoder| {
            encoder.set_repeat(gif::Repeat::Infinite)?;
            encoder.write_raw_extension(gif::Extension::Comment.into(), &[comment.as_bytes()])?;
            Ok(encoder)
        });
        Ok(Self { path: path.to_owned(), encoder: begun.map_err(as_io).map_err(failure(path))? })
    }

    fn add(&mut self, frame: gif::Frame) -> Result<(), FileError> {
        let frame = gif::Frame { delay: CENTISECONDS_PER_FRAME, ..frame };
        self.encoder.write_frame(&frame).map_err(as_io).map_err(failure(&self.path))
    }

    /// A frame of any colours, from the sRGB of each pixel.
    pub fn add_pixels(&mut self, [width, height]: [u16; 2], rgb: &[u8]) -> Result<(), FileError> {
        self.add(gif::Frame::from_rgb_speed(width, height, rgb, QUANTISER_STRIDE))
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.encoder.into_inner().map_err(as_io).and_then(AtomicFile::commit).map_err(failure(&self.path))
    }
}

impl Movie {
    /// It gets the shape of `sample`, which is not one of its frames.
    pub fn create(path: &Path, look: Look, sample: Picture, settings: &Settings) -> Result<Self, FileError> {
        let shade = |index: usize| Shade {
            turn: (index / STRENGTHS) as f64 / HUES as f64,
            strength: LEVELS[index % STRENGTHS],
        };
        let shades = (0..HUES * STRENGTHS).map(shade).chain([Shade::default()]);
        let table: Vec<u8> = shades.flat_map(look.colours()).collect();
        let sheet = PictureSize::new(look.width, sample);
        let pixels = try_buffer(sheet.pixel_count()).map_err(failure(path))?;
        let gif =
            Gif::create(path, [sheet.width as u16, sheet.height as u16], &table, &settings.provenance())?;
        Ok(Self { gif, sheet, pixels })
    }

    pub fn add_frame(&mut self, picture: Picture) -> Result<(), FileError> {
        let index = |Shade { turn, strength }| {
            if strength < 0.5 * LEVELS[0] {
                return (HUES * STRENGTHS) as u8;
            }
            let level = LEVELS.windows(2).filter(|pair| strength > 0.5 * (pair[0] + pair[1])).count();
            ((turn * HUES as f64).round() as usize % HUES * STRENGTHS + level) as u8
        };
        self.pixels.clear();
        self.pixels.extend(self.sheet.shades(picture).map(index));
        let (width, height) = (self.sheet.width as u16, self.sheet.height as u16);
        self.gif.add(gif::Frame {
            width,
            height,
            buffer: self.pixels.as_slice().into(),
            ..gif::Frame::default()
        })
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.gif.finish()
    }
}

/// A failure to write keeps its kind.
fn as_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(cause) => cause,
        other => io::Error::other(other),
    }
}

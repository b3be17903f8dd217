//! The lattice as a picture in memory.

use super::Error;
use crate::{
    engine::Simulation,
    files::{Look, PICTURE_WIDTHS, Palette, Picture, write_png},
    views::Layers,
};

impl Simulation {
    /// The bytes of a PNG file, as `dipolab run --picture` draws the spins.
    ///
    /// # Errors
    /// Unless the width is from 16 to 8192 pixels, and there is memory for it.
    ///
    /// ```
    /// let run = dipolab::Run::start(&[("size", "8")])?;
    /// assert!(run.simulation().to_png(200)?.starts_with(b"\x89PNG"));
    /// # Ok::<(), dipolab::Error>(())
    /// ```
    pub fn to_png(&self, width: u32) -> Result<Vec<u8>, Error> {
        if !PICTURE_WIDTHS.contains(&width) {
            let (least, most) = PICTURE_WIDTHS.into_inner();
            return Err(Error::Refused(format!("width must be from {least} to {most} pixels, not {width}")));
        }
        let (layers, mut bytes) = (Layers::default(), Vec::new());
        let look = Look { width, palette: Palette::Wheel, dark: true };
        let (size, rgb) = look.pixels(Picture::without_strip(self.spins(), &layers));
        let written = write_png(&mut bytes, size, rgb, self.settings().provenance());
        written.map(|()| bytes).map_err(|cause| Error::Failed(cause.to_string()))
    }
}

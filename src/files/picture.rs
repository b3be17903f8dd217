//! The lattice as a picture, drawn without a display or a GPU.
//!
//! The periodic cell is cut to a rectangle, L wide and L rows high. The look follows
//! `shaders/lattice.wgsl`: arrows, or a colour field where they would be too small.

use std::{
    f64::consts::TAU,
    io::{self, Write},
    ops::RangeInclusive,
    path::Path,
};

use super::{FileError, Palette, atomic};
use crate::{
    engine::Settings,
    model::{ROW_HEIGHT, Site, Spins, Vec2},
    support::memory::try_buffer,
};

pub const PICTURE_WIDTHS: RangeInclusive<u32> = 16..=8192;
const CHUNK_BYTES: usize = 1 << 16;
const LEAST_PIXELS_PER_ARROW: f64 = 7.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// In pixels, within [`PICTURE_WIDTHS`].
    pub width: u32,
    pub palette: Palette,
    pub dark: bool,
}

/// A pixel: a direction's colour, mixed into the ground.
#[derive(Clone, Copy)]
pub struct Shade {
    /// From 0 to 1, anticlockwise from +x.
    pub turn: f64,
    /// From 0 for the ground to 1 for the full colour.
    pub strength: f64,
}

impl Look {
    pub fn height(self) -> u32 {
        (f64::from(self.width) * ROW_HEIGHT).round() as u32
    }

    pub(super) fn pixel_count(self) -> usize {
        self.width as usize * self.height() as usize
    }

    /// An empty buffer for the pixels in RGB, if there is memory for it.
    pub fn room_for_picture(self) -> io::Result<Vec<u8>> {
        try_buffer(3 * self.pixel_count())
    }

    /// A function from shades to sRGB.
    pub(super) fn colours(self) -> impl Fn(Shade) -> [u8; 3] {
        let (table, ground) = (self.palette.table(self.dark), Palette::ground(self.dark));
        move |Shade { turn, strength }| {
            let colour = table[(turn * Palette::STEPS as f64).round() as usize % Palette::STEPS];
            std::array::from_fn(|i| {
                (f64::from(ground[i]) * (1.0 - strength) + f64::from(colour[i]) * strength).round() as u8
            })
        }
    }

    /// The pixels, from the top left.
    pub(super) fn shades(self, spins: &Spins) -> impl Iterator<Item = Shade> {
        let size = spins.lattice().size() as f64;
        let (width, height) = (f64::from(self.width), f64::from(self.height()));
        let pixels_per_site = width / size;
        let pixels = (0..self.height()).flat_map(move |row| (0..self.width).map(move |column| (column, row)));
        pixels.map(move |(column, row)| {
            // In lattice constants across and in rows up, with site (0, 0) just inside the corner.
            let across = (f64::from(column) + 0.5) / pixels_per_site - 0.25;
            let up = size * (1.0 - (f64::from(row) + 0.5) / height) - 0.5;
            if pixels_per_site >= LEAST_PIXELS_PER_ARROW {
                arrow_shade(spins, across, up, pixels_per_site)
            } else {
                field_shade(spins, across, up, pixels_per_site)
            }
        })
    }
}

fn turn_of(direction: Vec2) -> f64 {
    (direction.angle() / TAU).rem_euclid(1.0)
}

/// The spins within `reach` of a place, each with the way from it to that place.
fn around(spins: &Spins, across: f64, up: f64, reach: f64) -> impl Iterator<Item = (Vec2, Vec2)> {
    let lattice = spins.lattice();
    let within = |centre: f64, reach: f64| (centre - reach).ceil() as i32..=(centre + reach).floor() as i32;
    within(up, reach / ROW_HEIGHT).flat_map(move |y| {
        let along_row = across - 0.5 * f64::from(y);
        within(along_row, reach).map(move |x| {
            let way = Vec2::new((along_row - f64::from(x)) as f32, ((up - f64::from(y)) * ROW_HEIGHT) as f32);
            (spins[Site { x: lattice.wrap(x), y: lattice.wrap(y) }], way)
        })
    })
}

/// The signed distance to the outline of an arrow that is one lattice constant long.
pub fn arrow_distance(along: f32, aside: f32) -> f32 {
    let shaft = (aside - 0.062).max((along + 0.16).abs() - 0.27);
    shaft.min((0.03 - along).max(0.5 * (along - 0.47) + 0.866 * aside))
}

fn arrow_shade(spins: &Spins, across: f64, up: f64, pixels_per_site: f64) -> Shade {
    let nearest = around(spins, across, up, 0.6).min_by(|a, b| a.1.dot(a.1).total_cmp(&b.1.dot(b.1)));
    let (spin, way) = nearest.unwrap_or_default();
    let (along, aside) = (way.dot(spin), (way.y * spin.x - way.x * spin.y).abs());
    let coverage = (0.5 - f64::from(arrow_distance(along, aside)) * pixels_per_site).clamp(0.0, 1.0);
    Shade { turn: turn_of(spin), strength: 0.2 + 0.8 * coverage }
}

fn field_shade(spins: &Spins, across: f64, up: f64, pixels_per_site: f64) -> Shade {
    let reach = (1.5 / pixels_per_site).max(1.8);
    let (sum, total) =
        around(spins, across, up, reach).fold((Vec2::ZERO, 0.0), |(sum, total), (spin, way)| {
            let weight = (1.0 - way.dot(way) / (reach * reach) as f32).max(0.0).powi(2);
            (sum + spin * weight, total + weight)
        });
    // The colour fades where the spins disagree, as in the core of a vortex.
    Shade { turn: turn_of(sum), strength: f64::from(sum.length() / total).min(1.0).sqrt() }
}

pub fn save_png(path: &Path, spins: &Spins, look: Look, settings: &Settings) -> Result<(), FileError> {
    atomic::write(path, |out| -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, look.width, look.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.add_itxt_chunk("Comment".into(), settings.provenance())?;
        let mut pixels = look.room_for_picture()?;
        pixels.extend(look.shades(spins).flat_map(look.colours()));
        let mut writer = encoder.write_header()?;
        // Streamed, so that the compressed picture needs no second buffer.
        let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
        stream.write_all(&pixels)?;
        stream.finish()?;
        Ok(writer.finish()?)
    })
}

//! The lattice as a picture, drawn without a display or a GPU.
//!
//! A periodic cell is cut to a rectangle, L wide and L rows high. The look follows
//! `shaders/lattice.wgsl`: arrows, or a colour field where they would be too small.

use std::{
    f64::consts::TAU,
    io::{self, Write},
    ops::RangeInclusive,
    path::Path,
};

use serde::{Deserialize, Serialize};

use super::{FileError, Palette, atomic, line_mask::LineMask};
use crate::{
    engine::Settings,
    model::{Site, Spins, Vec2},
    support::memory::try_buffer,
    views::{Layers, StripImage},
};

pub const PICTURE_WIDTHS: RangeInclusive<u32> = 16..=8192;
const CHUNK_BYTES: usize = 1 << 16;
const LEAST_PIXELS_PER_ARROW: f64 = 7.0;
/// A strip adds this share of the width to the height. It is cut into so many parts: a gap, the strip, a gap,
/// the bar of τ, and a gap.
const STRIP_SHARE: f64 = 0.24;
const STRIP_PARTS: f64 = 24.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Look {
    /// In pixels, within [`PICTURE_WIDTHS`].
    pub width: u32,
    pub palette: Palette,
    pub dark: bool,
}

/// All that is drawn of one lane at one moment.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub spins: &'a Spins,
    pub layers: &'a Layers,
    pub strip: Option<&'a StripImage>,
    /// In the strip's unit of time, if it is known.
    pub tau: Option<f64>,
}

/// A pixel: a direction's colour, mixed into the ground.
#[derive(Clone, Copy, Default)]
pub struct Shade {
    /// From 0 to 1, anticlockwise from +x.
    pub turn: f64,
    /// From 0 for the ground to 1 for the full colour.
    pub strength: f64,
}

/// The size of a picture, in pixels. All frames of a movie have that of the first.
#[derive(Clone, Copy)]
pub(super) struct PictureSize {
    pub width: u32,
    pub height: u32,
    /// The rows above the strip.
    lattice_height: u32,
}

impl Look {
    /// Whether there is memory for a picture of any lattice.
    pub fn check_room(self) -> io::Result<()> {
        try_buffer(3 * (self.width as usize).pow(2)).map(drop)
    }

    /// The width and the height, and the sRGB of each pixel from the top left.
    pub fn pixels(self, picture: Picture) -> ([u32; 2], impl Iterator<Item = u8>) {
        let size = PictureSize::new(self.width, picture);
        ([size.width, size.height], size.shades(picture).flat_map(self.colours()))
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
}

impl PictureSize {
    pub fn new(width: u32, picture: Picture) -> Self {
        let [across, up] = picture.spins.geometry().bounds().extent;
        let lattice_height = (f64::from(width) * up / across).round() as u32;
        let strip_height = if picture.strip.is_some() { (STRIP_SHARE * f64::from(width)) as u32 } else { 0 };
        Self { width, height: lattice_height + strip_height, lattice_height }
    }

    pub fn pixel_count(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The pixels, from the top left.
    pub fn shades(self, picture: Picture) -> impl Iterator<Item = Shade> {
        let geometry = picture.spins.geometry();
        let (bounds, width) = (geometry.bounds(), f64::from(self.width));
        let pixels_per_site = width / bounds.extent[0];
        let lines = LineMask::new(geometry, &picture.layers.lines, [self.width, self.lattice_height]);
        let pixels = (0..self.height).flat_map(move |row| (0..self.width).map(move |column| (column, row)));
        pixels.map(move |(column, row)| {
            let (across, down) = ((f64::from(column) + 0.5) / width, f64::from(row) + 0.5);
            let below = down - f64::from(self.lattice_height);
            if below > 0.0 {
                return picture.strip_shade(across, below / f64::from(self.height - self.lattice_height));
            }
            let place = bounds.place((across, -below / f64::from(self.lattice_height)));
            let has_arrows = pixels_per_site >= LEAST_PIXELS_PER_ARROW && !picture.layers.hides_arrows;
            let shade = if has_arrows || picture.layers.has_cells() {
                picture.site_shade(place, pixels_per_site)
            } else {
                picture.field_shade(place, pixels_per_site)
            };
            Shade { strength: shade.strength * (1.0 - lines.ink_at(column, row)), ..shade }
        })
    }
}

fn turn_of(direction: Vec2) -> f64 {
    (direction.angle() / TAU).rem_euclid(1.0)
}

/// The signed distance to the outline of an arrow that is one lattice constant long, negative inside. The arrow is
/// the union of a rectangle and an equilateral triangle; `aside` ≥ 0 is the distance from its axis.
fn arrow_distance(along: f32, aside: f32) -> f32 {
    let shaft = (aside - 0.062).max((along + 0.16).abs() - 0.27);
    shaft.min((0.03 - along).max(0.5 * (along - 0.47) + 0.866 * aside))
}

impl<'a> Picture<'a> {
    pub fn without_strip(spins: &'a Spins, layers: &'a Layers) -> Self {
        Self { spins, layers, strip: None, tau: None }
    }

    /// The sites within `reach` of a place, each with the vector from it to that place. Past a free edge they are `None`.
    fn around(self, place: [f64; 2], reach: f64) -> impl Iterator<Item = (Option<Site>, Vec2)> {
        let geometry = self.spins.geometry();
        geometry.grid().around(place, reach).map(move |(point, way)| (geometry.site_at(point), way.into()))
    }

    fn colour_at(self, site: Site) -> Vec2 {
        let index = self.spins.geometry().index(site);
        self.layers.colours.as_ref().map_or(self.spins[site], |colours| colours[index])
    }

    fn brightness_at(self, site: Site) -> f32 {
        let index = self.spins.geometry().index(site);
        self.layers.brightness.as_ref().map_or(1.0, |values| 0.16 + 0.84 * f32::from(values[index]) / 255.0)
    }

    /// The arrow of the nearest site on a faint ground, or its cell.
    fn site_shade(self, place: [f64; 2], pixels_per_site: f64) -> Shade {
        let reach = if self.layers.has_cells() { 0.75 } else { 0.6 };
        let nearest = self.around(place, reach).min_by(|a, b| a.1.dot(a.1).total_cmp(&b.1.dot(b.1)));
        let Some((Some(site), way)) =
            nearest.filter(|(site, _)| site.is_some_and(|s| self.spins.has_spin_at(s)))
        else {
            return Shade::default();
        };
        let spin = self.spins[site];
        let distance = arrow_distance(way.dot(spin), spin.cross(way).abs());
        let coverage = (0.5 - f64::from(distance) * pixels_per_site).clamp(0.0, 1.0);
        let colour = self.colour_at(site);
        let strength = if self.layers.has_cells() {
            let cut_out = if pixels_per_site >= LEAST_PIXELS_PER_ARROW { 0.6 * coverage } else { 0.0 };
            f64::from(colour.length().sqrt()) * (1.0 - cut_out)
        } else {
            0.2 + 0.8 * coverage
        };
        Shade { turn: turn_of(colour), strength: strength * f64::from(self.brightness_at(site)) }
    }

    /// The mean direction of the sites within a radius R, with weights (1 − r²/R²)².
    fn field_shade(self, place: [f64; 2], pixels_per_site: f64) -> Shade {
        let reach = (1.5 / pixels_per_site).max(1.8);
        let (mut sum, mut brightness, mut present, mut total) = (Vec2::ZERO, 0.0, 1e-9, 0.0);
        for (site, way) in self.around(place, reach) {
            let weight = (1.0 - way.dot(way) / (reach * reach) as f32).max(0.0).powi(2);
            total += weight;
            if let Some(site) = site.filter(|&site| self.colour_at(site) != Vec2::ZERO) {
                sum += self.colour_at(site) * weight;
                brightness += self.brightness_at(site) * weight;
                present += weight;
            }
        }
        // The colour fades where the spins disagree, as in the core of a vortex, and where they end.
        let agreement = (sum.length() / present).min(1.0).sqrt();
        let inside = (4.0 * present / total - 0.6).clamp(0.0, 1.0);
        Shade { turn: turn_of(sum), strength: (agreement * inside * brightness / present).into() }
    }

    /// `across` and `down` run from 0 to 1 over the area under the lattice.
    fn strip_shade(self, across: f64, down: f64) -> Shade {
        let Some(strip) = self.strip else { return Shade::default() };
        match down * STRIP_PARTS {
            part @ 1.0..21.0 => {
                let row = (part - 1.0) / 20.0 * strip.rows as f64;
                let tint = strip.at((across * StripImage::COLUMNS as f64) as usize, row as usize);
                Shade { turn: f64::from(tint.turn) / 256.0, strength: f64::from(tint.strength) / 255.0 }
            }
            22.0..23.0 if self.tau.is_some_and(|tau| across < tau / strip.span) => {
                Shade { turn: 0.0, strength: 1.0 }
            }
            _ => Shade::default(),
        }
    }
}

pub fn save_png(path: &Path, picture: Picture, look: Look, settings: &Settings) -> Result<(), FileError> {
    let (size, rgb) = look.pixels(picture);
    save_pixels(path, size, rgb, settings.provenance())
}

/// As a PNG, from the sRGB of each pixel.
pub fn save_pixels(
    path: &Path,
    size: [u32; 2],
    rgb: impl Iterator<Item = u8>,
    comment: String,
) -> Result<(), FileError> {
    atomic::write(path, |out| write_png(out, size, rgb, comment))
}

pub fn write_png(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    rgb: impl Iterator<Item = u8>,
    comment: String,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_itxt_chunk("Comment".into(), comment)?;
    let mut pixels = try_buffer(3 * width as usize * height as usize)?;
    pixels.extend(rgb);
    let mut writer = encoder.write_header()?;
    // Streamed, so that the compressed picture needs no second buffer.
    let mut stream = writer.stream_writer_with_size(CHUNK_BYTES)?;
    stream.write_all(&pixels)?;
    stream.finish()?;
    Ok(writer.finish()?)
}

//! Colours for directions: circles in Oklab, so that equal turns look equally large.

use std::f64::consts::TAU;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::support::named::serde_by_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Palette {
    /// Every hue, at one lightness.
    Wheel,
    /// Light to dark and blue to yellow, which needs no sense of red and green.
    ColourBlind,
}

serde_by_name!(Palette);

impl Palette {
    /// Entries in a [`Self::table`].
    pub const STEPS: usize = 256;

    /// What the spins are drawn on, in sRGB.
    pub fn ground(dark: bool) -> [u8; 3] {
        if dark { [13, 15, 20] } else { [252, 252, 250] }
    }

    /// sRGB for the directions from +x anticlockwise.
    pub fn table(self, dark: bool) -> [[u8; 3]; Self::STEPS] {
        std::array::from_fn(|step| {
            let angle = TAU * step as f64 / Self::STEPS as f64;
            // Each circle is about as wide as sRGB allows at its lightness.
            let (lightness, chroma) = if dark { (0.75, 0.128) } else { (0.6, 0.12) };
            srgb(match self {
                Self::Wheel => [lightness, chroma * (angle + 4.2).cos(), chroma * (angle + 4.2).sin()],
                Self::ColourBlind => {
                    [lightness - 0.04 + 0.2 * angle.sin(), -0.02 * angle.cos(), -0.125 * angle.cos()]
                }
            })
        })
    }
}

/// From Oklab, with Björn Ottosson's matrices.
fn srgb([lightness, a, b]: [f64; 3]) -> [u8; 3] {
    let cones = [
        [0.396_337_777_4, 0.215_803_757_3],
        [-0.105_561_345_8, -0.063_854_172_8],
        [-0.089_484_177_5, -1.291_485_548],
    ];
    let [long, medium, short] = cones.map(|[of_a, of_b]| (lightness + of_a * a + of_b * b).powi(3));
    let channels = [
        [4.076_741_662_1, -3.307_711_591_3, 0.230_969_929_2],
        [-1.268_438_004_6, 2.609_757_401_1, -0.341_319_396_5],
        [-0.004_196_086_3, -0.703_418_614_7, 1.707_614_701],
    ];
    channels.map(|[l, m, s]| {
        let linear = (l * long + m * medium + s * short).clamp(0.0, 1.0);
        let encoded =
            if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        (255.0 * encoded).round() as u8
    })
}

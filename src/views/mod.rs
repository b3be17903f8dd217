//! Ways of looking at spins over distance and time, and the brush. None of it knows of a screen.

mod brush;
mod clusters;
mod layers;
mod memory;
mod packed;
mod smoothing;
mod streamlines;
mod strip;
#[cfg(test)]
mod tests;

pub use brush::{Brush, Stroke};
pub use layers::{LayerMaker, Layers, Show, Style};
pub use memory::Mark;
pub use packed::PackedSpins;
pub use streamlines::Segment;
pub use strip::{Strip, StripImage};

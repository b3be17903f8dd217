//! Fourier transforms of a plane of spins, with a column in each lane of a vector.
//!
//! Real and imaginary parts lie in separate vectors, so a butterfly needs no shuffles. Spectra stay in
//! whatever order the transform leaves them.

mod butterfly;
mod column;
mod complex;
mod direct;
mod plane;
mod prime;
mod rader;
#[cfg(test)]
mod tests;
mod transpose;
mod waves;

pub use complex::Complex;
pub use plane::{Modes, Plane, Spectrum};
pub use waves::Slot;

//! Fourier transforms of a plane of spins, eight columns at a time.
//!
//! Real and imaginary parts lie in separate vectors, and each lane is a column of its own, so a
//! butterfly needs no shuffles. Spectra stay in whatever order the transform leaves them.

mod butterfly;
mod column;
mod direct;
mod octet;
mod plane;
#[cfg(test)]
mod tests;
mod transpose;
mod waves;

pub use octet::{Complex8, Octet, WIDTH};
pub use plane::{Modes, Modes8, Plane, Slot};
use waves::Wave;

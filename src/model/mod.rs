//! The physical model: geometry, couplings, spins and their energy.

mod bonds;
mod correlation;
mod couplings;
mod energy;
mod ewald;
mod fft2;
mod geometry;
mod grid;
mod lattice;
mod near_box;
mod offset;
mod order_field;
mod spins;
mod tensor;
mod torus;
mod vacancies;
mod vec2;
mod vortices;

pub use couplings::Couplings;
pub use energy::EnergyMeter;
pub use fft2::Fft2;
pub use geometry::{Geometry, Shape};
pub use grid::Grid;
pub use lattice::{Lattice, Order};
pub use near_box::NearBox;
pub use offset::{Offset, Site};
pub use order_field::{LongestWaves, OrderField};
pub use spins::Spins;
pub use tensor::Tensor;
pub use torus::Torus;
pub use vacancies::Vacancies;
pub use vec2::Vec2;
pub use vortices::{Vortex, vortices};

#[cfg(test)]
pub mod plain;
#[cfg(test)]
mod tests;

/// The critical temperature found by Ismailzadeh and Niry, 0.849(1), for the periodic triangular lattice with g = 1 and J = h = 0.
///
/// ```
/// assert_eq!(dipolab::Settings::default().temperature, dipolab::CRITICAL_TEMPERATURE);
/// ```
pub const CRITICAL_TEMPERATURE: f64 = 0.849;

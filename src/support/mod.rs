//! Small helpers that know nothing of the physics.

pub mod hash;
pub mod memory;
pub mod named;
pub mod number;
pub mod packed;
pub mod shared;
pub mod shell;
pub mod simd;
#[cfg(test)]
pub mod testing;
pub mod vector;

//! Averages against a setting, gathered from many visits. Plain data, with no threads and no window.

mod collection;
mod listed;
mod point;
mod quantity;
mod ramp;
#[cfg(test)]
mod tests;
mod visit;
mod x_axis;

pub use collection::{Curve, Curves, Family};
pub use quantity::Quantity;
pub use ramp::{Branches, Ramp, RampPoint};
pub use visit::Visit;

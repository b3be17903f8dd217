//! Results against a setting, pooled from many runs or visits. Plain data, with no threads and no window.

mod collection;
mod curve;
mod pool;
mod ramp;
mod samples;
mod smooth;
#[cfg(test)]
mod tests;
mod visit;
mod x_axis;

pub use collection::{Curves, FEWEST_POINTS, VisitCurve, curve_settings, is_by_method};
pub use curve::Curve;
pub use pool::{Pool, grouped};
pub use ramp::{Branches, Ramp, RampPoint};
pub use samples::Samples;
pub use smooth::{Band, CRITICAL_BINDERS, Crossing, SmoothCurve};
pub use visit::Visit;

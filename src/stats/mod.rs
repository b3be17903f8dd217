//! Time series and their errors. Nothing here knows of spins.

mod autocorrelation;
mod binned;
mod estimate;
#[cfg(test)]
pub mod goodness;
mod jackknife;
#[cfg(test)]
pub mod synthetic;
mod transient;

pub use autocorrelation::{Autocorrelation, RELIABLE_TAUS};
pub use binned::Binned;
pub use estimate::Estimate;
pub use jackknife::{Jackknife, jackknife_error};
pub use transient::transient_length;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

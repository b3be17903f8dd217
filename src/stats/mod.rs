//! Time series and their errors. Nothing here knows of spins.

mod autocorrelation;
mod binned;
mod crossing;
mod drift;
mod estimate;
mod fit;
#[cfg(test)]
pub mod goodness;
mod jackknife;
mod length;
mod reweighting;
#[cfg(test)]
pub mod synthetic;

pub use autocorrelation::Autocorrelation;
pub use binned::Binned;
pub use crossing::falling_crossing;
pub use drift::Transient;
pub use estimate::Estimate;
pub use fit::{Datum, PowerLaw, least_squares, root_of_line};
pub use jackknife::{Jackknife, jackknife_error};
pub use length::{Exposure, FEWEST_TAUS, FIRM_TAUS, Length, RELIABLE_TAUS, dips};
pub use reweighting::{EnergyHistogram, Replicas, Reweighted};

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

//! Time series and their errors. Nothing here knows of spins.

mod autocorrelation;
mod binned;
mod crossing;
mod drift;
mod estimate;
mod extrapolation;
mod fit;
#[cfg(test)]
pub mod goodness;
mod histogram;
mod jackknife;
mod length;
mod replicas;
mod reweighting;
mod samples;
#[cfg(test)]
pub mod synthetic;

pub use autocorrelation::Autocorrelation;
pub use binned::Binned;
pub use crossing::{CLEAR_SIGMAS, falling_crossing};
pub use drift::Transient;
pub use estimate::Estimate;
pub use extrapolation::{FEWEST_SIZES, consensus, exponent_fits, limit_fits, windows};
pub use fit::{
    AtSize, Datum, PowerLaw, least_squares, least_squares_of_replicas, root_of_line, root_of_parabola,
};
pub use histogram::EnergyHistogram;
pub use jackknife::{Jackknife, jackknife_error};
pub use length::{Exposure, FEWEST_TAUS, FIRM_TAUS, Length, RELIABLE_TAUS, dips};
pub use replicas::{BLOCKS, Replicas};
pub use reweighting::{MultiHistogram, Reweighted, WeightedRun};
pub use samples::mean_of_samples;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

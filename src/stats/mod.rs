//! Time series and their errors. Nothing here knows of spins.

mod agreement;
mod binned;
mod binning;
mod bkt;
mod crossing;
mod drift;
mod estimate;
mod extrapolation;
mod fit;
mod gamma_method;
#[cfg(test)]
pub mod goodness;
mod histogram;
mod replicas;
mod reweighting;
mod samples;
mod series_estimate;
#[cfg(test)]
pub mod synthetic;

pub use agreement::{Replica, agree, covering};
pub use binned::Binned;
pub use binning::errors_by_bin_size;
pub use bkt::{AtSizes, StiffnessFlow, eta};
pub use crossing::{CLEAR_SIGMAS, falling_crossing};
pub use drift::Transient;
pub use estimate::Estimate;
pub use extrapolation::{FEWEST_SIZES, consensus, exponent_fits, limit_fits, windows};
pub use fit::{
    AtSize, Datum, PowerLaw, least_squares, least_squares_of_replicas, root_of_line, root_of_parabola,
};
pub use gamma_method::{
    Autocorrelation, FEWEST_TAUS, RELIABLE_TAUS, ROUGH_TAUS, expected_error_of_tau, projected,
};
pub use histogram::EnergyHistogram;
pub use replicas::{BLOCKS, Replicas, jackknife_error};
pub use reweighting::{MultiHistogram, Reweighted, WeightedRun};
pub use samples::mean_of_samples;
pub use series_estimate::{SeriesEstimate, estimate};

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

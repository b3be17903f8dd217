//! The mean over samples that differ by more than their noise, as lattices with different vacancies do.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::{Estimate, mean};

/// A scatter from few samples is often far too small. Times this factor, two errors cover as much as 2σ of a Gaussian.
fn widening(freedom: usize) -> f64 {
    let student = StudentsT::new(0.0, 1.0, freedom as f64);
    student.map_or(f64::NAN, |student| 0.5 * student.inverse_cdf(Normal::standard().cdf(2.0)))
}

/// Its error is from their scatter, which holds their own noise too, and is never less than that noise alone.
pub fn mean_of_samples(samples: &[Estimate]) -> Estimate {
    if let [only] = samples {
        return *only;
    }
    let means: Option<Vec<_>> = samples.iter().map(|sample| sample.mean).collect();
    let Some(means) = means.filter(|means| !means.is_empty()) else { return Estimate::default() };
    let (centre, count) = (mean(&means), means.len() as f64);
    let scatter =
        (means.iter().map(|own| (own - centre).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt();
    let noise =
        samples.iter().flat_map(|sample| sample.error).map(|error| error * error).sum::<f64>().sqrt() / count;
    Estimate::new(centre, noise.max(scatter * widening(means.len() - 1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::ar1;

    #[test]
    fn two_errors_cover_the_truth_as_often_as_they_should_however_few_the_samples() {
        const TRIALS: usize = 4_000;
        for count in [2, 3, 5, 6, 20] {
            let values = ar1(0.0, TRIALS * count, count as u64);
            let is_covered = |values: &&[f64]| {
                let samples: Vec<_> = values.iter().map(|&value| Estimate::new(value, 1e-3)).collect();
                mean_of_samples(&samples).pair().is_some_and(|(mean, error)| mean.abs() < 2.0 * error)
            };
            let share = values.chunks(count).filter(is_covered).count() as f64 / TRIALS as f64;
            assert!(
                (share - 0.9545).abs() < 4.0 * (0.9545 * 0.0455 / TRIALS as f64).sqrt(),
                "{count}: {share}"
            );
        }
    }
}

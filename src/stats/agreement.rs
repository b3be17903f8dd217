//! Whether independent runs of one system have measured the same mean. One that is stuck in a
//! metastable state has small errors and no drift, so only another run can expose it.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::{Estimate, expected_error_of_tau};

/// As for a drift: near a critical point, the means of short runs have far longer tails than a Gaussian.
const MOST_SIGMAS: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub struct Replica {
    pub estimate: Estimate,
    /// Its length in units of τ, which says how well it knows its own error.
    pub taus: f64,
}

/// Tests each replica against the plain mean of the others. Those with no error cannot be tested.
pub fn agree(replicas: &[Replica]) -> bool {
    let known = |replica: &Replica| {
        let (mean, error) = replica.estimate.pair()?;
        // A variance of the mean is as uncertain as its τ.
        let variance_error = error * error * expected_error_of_tau(1.0, replica.taus);
        Some([mean, error * error, variance_error * variance_error])
    };
    let replicas: Vec<_> = replicas.iter().filter_map(known).collect();
    let totals: [f64; 3] = std::array::from_fn(|k| replicas.iter().map(|replica| replica[k]).sum());
    let others = replicas.len() as f64 - 1.0;
    let is_off = |own: &[f64; 3]| {
        let rest = |k: usize| (totals[k] - own[k]).max(0.0);
        let gap = own[0] - (totals[0] - own[0]) / others;
        let variance = own[1] + rest(1) / others.powi(2);
        // Welch's test, with Satterthwaite's degrees of freedom.
        let freedom = (2.0 * variance.powi(2) / (own[2] + rest(2) / others.powi(4))).max(1.0);
        let t = gap.abs() / variance.sqrt();
        // More replicas are more chances of a false alarm.
        let least_chance = Normal::standard().sf(MOST_SIGMAS) / others;
        t > MOST_SIGMAS && StudentsT::new(0.0, 1.0, freedom).is_ok_and(|student| student.sf(t) < least_chance)
    };
    others < 1.0 || !replicas.iter().any(is_off)
}

/// `centre` with a bar that reaches past each of the estimates, since nothing says which one is right.
pub fn covering(centre: f64, estimates: impl Iterator<Item = Estimate>) -> Estimate {
    let reach = |own: Estimate| Some((own.mean? - centre).abs() + own.error.unwrap_or(0.0));
    Estimate::new(centre, estimates.filter_map(reach).reduce(f64::max))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{Autocorrelation, mean, synthetic::ar1};

    /// Of a skewed series with τ ≈ 2, as m is at T_c.
    fn replica(count: usize, seed: u64) -> Replica {
        let series: Vec<_> = ar1(0.65, count, seed).iter().map(|x| -(0.5 * x).exp()).collect();
        let found = Autocorrelation::of(&series).unwrap();
        Replica {
            estimate: Estimate::new(mean(&series), found.error_of_mean),
            taus: count as f64 / found.tau,
        }
    }

    #[test]
    fn replicas_of_one_law_are_seldom_said_to_disagree_however_short_or_many() {
        for count in [60, 200, 2_000] {
            let replicas: Vec<_> = (0..4_000).map(|seed| replica(count, seed)).collect();
            for together in [2, 3, 10] {
                let alarms = replicas.chunks(together).filter(|point| !agree(point)).count();
                assert!(100 * alarms < replicas.len() / together, "{count}, {together}: {alarms}");
            }
        }
    }

    #[test]
    fn one_stuck_replica_is_found_beside_one_other_or_many() {
        for together in [2, 20] {
            let mut replicas: Vec<_> = (0..together).map(|seed| replica(2_000, seed)).collect();
            assert!(agree(&replicas) && agree(&replicas[..1]));
            // Each error is about 0.027.
            replicas[0].estimate.mean = Some(-0.8);
            assert!(!agree(&replicas));
        }
    }
}

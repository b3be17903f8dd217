//! The rules for a series that is looked at again and again while it grows.
//!
//! A watcher would find the moment when τ is small by chance. So these rules ask for more data
//! than those for a run of fixed length, and remember the longest τ that they have seen.

use serde::{Deserialize, Serialize};

use super::{Moments, Results, Settings, analysis::TRANSIENT_PARTS};
use crate::stats::RELIABLE_TAUS;

/// A series that still drifts seldom looks this many of its longest τ long.
const SETTLED_TAUS: f64 = 60.0;
/// τ counts as at least this many cycles, since a handful of samples can look uncorrelated by chance.
const LEAST_CYCLES: f64 = 2.0;
/// τ is known, and errors are shown, from this many of the present τ on, if that is also 100 of the longest.
pub const KNOWN_TAUS: f64 = 2.0 * RELIABLE_TAUS;

/// The sweeps still to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    pub least: f64,
    /// `None` until the series has settled: nothing bounds τ from above before that.
    pub most: Option<f64>,
}

/// What is known of a series that had no warm-up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Watch {
    /// Without the first fifth of the series, unless that began in equilibrium.
    pub results: Results,
    began_in_equilibrium: bool,
    has_settled: bool,
    /// In sweeps, as are the others, and never under [`LEAST_CYCLES`].
    tau: f64,
    longest_tau: f64,
    /// The error of τ, as a share of it.
    relative_error: f64,
}

impl Watch {
    /// For a series whose first spins were drawn from its own equilibrium.
    pub fn from_equilibrium() -> Self {
        Self { began_in_equilibrium: true, ..Self::default() }
    }

    /// A new look at the same series.
    pub fn after(&self, moments: &Moments, settings: &Settings) -> Self {
        let results = moments.results_of(settings, !self.began_in_equilibrium);
        let tau =
            results.longest_tau().mean.unwrap_or(0.0).max(LEAST_CYCLES * settings.sweeps_per_cycle() as f64);
        let longest_tau = self.longest_tau.max(tau);
        let is_settled = results.has_errors()
            && results.drift.is_none()
            && results.sweeps as f64 >= SETTLED_TAUS * longest_tau;
        let relative_error = results.longest_tau().pair().map_or(0.0, |(tau, error)| error / tau);
        let has_settled = self.has_settled || is_settled;
        let mut watch = Self { results, has_settled, tau, longest_tau, relative_error, ..*self };
        watch.results.knows_tau = has_settled && watch.sweeps_lacking(tau) == 0.0;
        watch.results.is_firm = watch.results.knows_tau && watch.results.drift.is_none();
        watch
    }

    /// Whether rough averages may be shown. This stays true, or a display would flicker with every
    /// slow fluctuation.
    pub fn has_settled(&self) -> bool {
        self.has_settled
    }

    /// A lower bound on τ in sweeps, once it says more than that a cycle has a length.
    pub fn tau_at_least(&self) -> Option<f64> {
        self.results
            .longest_tau()
            .mean
            .filter(|&tau| tau >= self.tau)
            .map(|tau| tau / (1.0 + 2.5 * self.relative_error))
            .filter(|&bound| bound >= 1.0)
    }

    fn sweeps_lacking(&self, tau: f64) -> f64 {
        let needed = KNOWN_TAUS * tau.max(0.5 * self.longest_tau);
        let lacking = (needed - self.results.sweeps as f64).max(0.0);
        if self.began_in_equilibrium {
            lacking
        } else {
            lacking * TRANSIENT_PARTS as f64 / (TRANSIENT_PARTS - 1) as f64
        }
    }

    pub fn sweeps_until_tau(&self) -> Option<Forecast> {
        self.results.longest_tau().mean?;
        if self.results.knows_tau {
            return Some(Forecast { least: 0.0, most: Some(0.0) });
        }
        // τ is far more often too small than too large.
        let uncertainty = 1.0 + 1.5 * self.relative_error;
        let most = self.sweeps_lacking(self.tau * uncertainty.powi(2));
        Some(Forecast {
            least: self.sweeps_lacking(self.tau / uncertainty),
            most: self.has_settled.then_some(most),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::{Quantity, Simulation, Start, analysis::tests::moments},
        sampler::Algorithm,
        stats::{
            expected_error_of_tau,
            synthetic::{ar1, ar1_tau},
        },
    };

    #[test]
    fn the_transient_is_left_out() {
        let relaxing = |count| {
            let noise = ar1(0.8, count, 2).into_iter().enumerate();
            let series = moments(noise.map(|(t, x)| x + 40.0 * (-(t as f64) / 200.0).exp()));
            Watch::default().after(&series, &Settings::default())
        };
        assert!(!relaxing(500).has_settled());
        let watch = relaxing(10_000);
        // √(2τ·var/n) is 3.4·10⁻⁴.
        assert!(
            watch.results.is_firm
                && (watch.results.get(Quantity::Energy).mean.unwrap() + 2.0).abs() < 4.0 * 3.4e-4
        );
    }

    #[test]
    fn the_plateau_after_an_ordered_start_is_not_taken_for_equilibrium() {
        // For its first hundreds of sweeps m stays near 0.78, where the truth is 0.62.
        for seed in 0..30 {
            let settings = Settings {
                algorithm: Algorithm::FftMetropolis,
                size: 24,
                or_ratio: 0,
                start: Start::Ordered,
                seed,
                ..Settings::default()
            };
            let (mut simulation, mut watch) = (Simulation::new(settings).unwrap(), Watch::default());
            while simulation.sweeps() < 400 {
                simulation.run(10);
                watch = watch.after(simulation.moments(), simulation.settings());
            }
            assert!(!watch.has_settled(), "seed {seed}");
        }
    }

    #[test]
    fn bounds_forecasts_and_the_first_tau_shown_hold_for_a_watched_series() {
        const RUNS: u64 = 100;
        let (rho, settings) = (0.8, Settings { or_ratio: 0, ..Settings::default() });
        let (mut bounds, mut forecasts, mut first_taus) = (Vec::new(), Vec::new(), Vec::new());
        for seed in 0..RUNS {
            let (series, mut watch, mut count) = (ar1(rho, 10_000, seed), Watch::default(), 20);
            let mut foreseen = Vec::new();
            while !watch.results.knows_tau {
                let end = |lacking: f64| count as f64 + lacking;
                foreseen.extend(
                    watch.sweeps_until_tau().map(|f| end(f.least)..=1.1 * end(f.most.unwrap_or(f64::MAX))),
                );
                count += count / 10;
                watch = watch.after(&moments(series[..count].to_vec()), &settings);
                bounds.extend(watch.tau_at_least().map(|bound| bound < ar1_tau(rho)));
            }
            forecasts.extend(foreseen.iter().map(|range| range.contains(&(count as f64))));
            let error = ar1_tau(rho) * expected_error_of_tau(ar1_tau(rho), watch.results.sweeps as f64);
            first_taus
                .extend(watch.results.longest_tau().mean.map(|tau| (tau - ar1_tau(rho)).abs() < 2.0 * error));
        }
        for outcomes in [bounds, forecasts, first_taus] {
            let held = outcomes.iter().filter(|&&held| held).count();
            assert!(
                outcomes.len() as u64 >= RUNS && 10 * held >= 9 * outcomes.len(),
                "{held} of {}",
                outcomes.len()
            );
        }
    }
}

//! From the measurements of a run to its averages and their errors.

use serde::{Deserialize, Serialize};

use super::{Measurement, Settings};
use crate::{
    sampler::{Move, Tally},
    stats::{Autocorrelation, Binned, Estimate, Jackknife, RELIABLE_TAUS, mean},
};

// What is kept of each cycle. Each square follows its quantity.
const E: usize = 0;
const E2: usize = 1;
const M: usize = 2;
const M2: usize = 3;
const M4: usize = 4;
const RANDOM_ACCEPTANCE: usize = 5;
const OR_ACCEPTANCE: usize = 6;
const PAIRS_PER_MOVE: usize = 7;
const RANDOMS_PER_MOVE: usize = 8;
const SECONDS_PER_SWEEP: usize = 9;
const CHANNELS: usize = 10;

/// Cycles kept one by one, before they merge into bins: 5 MB.
const CAPACITY: usize = 1 << 16;
/// A series with no warm-up loses its first part in this many. A cut that is chosen from the data
/// would also remove the rare deep dips of m, which set its τ.
const TRANSIENT_PARTS: usize = 5;
/// A series that is still drifting measures a τ of about a tenth of its length.
const SETTLED_TAUS: f64 = 20.0;

/// The series of a run, in bounded memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moments {
    /// Energies are kept relative to the first, or var(e) would drown in rounding at low T.
    energy_origin: f64,
    /// True for a series from the window, which measures from the very start.
    pub(super) may_hold_transient: bool,
    series: Binned<CHANNELS>,
}

/// The autocorrelation of one quantity.
#[derive(Clone, Debug)]
pub struct Correlation {
    /// In sweeps.
    pub tau: Estimate,
    /// φ at lags 0, 1, 2, … times `sweeps_per_lag`.
    pub phi: Vec<f64>,
    pub sweeps_per_lag: f64,
    error_of_mean: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Averages {
    pub sweeps: u64,
    pub energy: Estimate,
    pub magnetization: Estimate,
    /// Of the energy, then of the magnetization.
    pub correlations: [Option<Correlation>; 2],
    pub binder: Estimate,
    pub specific_heat: Estimate,
    pub susceptibility: Estimate,
    /// The longer τ, in sweeps.
    pub tau: Estimate,
    /// The sweeps that make τ reliable, by the present estimate of it.
    pub sweeps_needed: Option<f64>,
    pub random_acceptance: Estimate,
    pub or_acceptance: Estimate,
    /// N_pw and N_RND, per attempted move.
    pub pair_evaluations: Estimate,
    pub random_numbers: Estimate,
    /// t_MCS.
    pub seconds_per_sweep: Estimate,
}

impl Averages {
    pub fn tau_is_reliable(&self) -> bool {
        self.sweeps_needed.is_some_and(|needed| self.sweeps as f64 >= needed)
    }

    /// t_eff = 2τ·t_MCS.
    pub fn seconds_per_independent_sample(&self) -> Estimate {
        self.tau.times(self.seconds_per_sweep).scaled(2.0)
    }
}

impl Default for Moments {
    fn default() -> Self {
        Self { energy_origin: 0.0, may_hold_transient: false, series: Binned::new(CAPACITY) }
    }
}

impl Moments {
    /// Adds a cycle, with the counts and the CPU time of its `sweeps`.
    pub fn push(&mut self, measurement: &Measurement, tally: &Tally, seconds: f64, sweeps: f64) {
        if self.cycles() == 0 {
            self.energy_origin = measurement.energy;
        }
        let (e, m) = (measurement.energy - self.energy_origin, measurement.magnetization);
        self.series.push([
            e,
            e * e,
            m,
            m * m,
            m.powi(4),
            tally.acceptance(Move::Random).unwrap_or(0.0),
            tally.acceptance(Move::Overrelaxation).unwrap_or(0.0),
            tally.pair_evaluations as f64 / tally.moves(),
            tally.random_numbers as f64 / tally.moves(),
            seconds / sweeps,
        ]);
    }

    pub fn cycles(&self) -> u64 {
        self.series.count(0)
    }

    pub fn is_consistent(&self) -> bool {
        self.energy_origin.is_finite() && self.series.is_consistent()
    }

    /// The averages over every cycle, unless the series is known to have had no warm-up.
    pub fn averages(&self, settings: &Settings) -> Averages {
        if self.may_hold_transient {
            self.settled_averages(settings).0
        } else {
            self.averages_after(0, settings)
        }
    }

    /// The averages without the start of the series, and whether the rest is past the transient.
    pub fn settled_averages(&self, settings: &Settings) -> (Averages, bool) {
        let averages = self.averages_after(self.series.full_bins().len() / TRANSIENT_PARTS, settings);
        let is_settled = averages.tau.mean.is_some_and(|tau| averages.sweeps as f64 >= SETTLED_TAUS * tau);
        (averages, is_settled)
    }

    /// The sweeps to run so that [`Self::settled_averages`] gains this many.
    pub fn with_transient(sweeps: f64) -> f64 {
        sweeps * TRANSIENT_PARTS as f64 / (TRANSIENT_PARTS - 1) as f64
    }

    fn channel(&self, channel: usize, skipped: usize) -> Vec<f64> {
        self.series.full_bins()[skipped..].iter().map(|bin| bin[channel]).collect()
    }

    fn correlation(&self, channel: usize, skipped: usize, sweeps_per_bin: f64) -> Option<Correlation> {
        let values = self.channel(channel, skipped);
        let Autocorrelation { mut phi, variance, tau, relative_error } = Autocorrelation::of(&values)?;
        // Binning keeps the error of the mean, and so 2τ·var/n, but lowers the variance.
        let raw_variance = mean(&self.channel(channel + 1, skipped)) - mean(&values).powi(2);
        let kept = if self.series.bin_size() == 1 { 1.0 } else { variance / raw_variance.max(variance) };
        phi[1..].iter_mut().for_each(|phi| *phi *= kept);
        Some(Correlation {
            tau: Estimate::new(1.0, relative_error).scaled(tau * kept * sweeps_per_bin),
            phi,
            sweeps_per_lag: sweeps_per_bin,
            error_of_mean: (2.0 * tau * variance / values.len() as f64).sqrt(),
        })
    }

    fn averages_after(&self, skipped: usize, settings: &Settings) -> Averages {
        let Some(means) = self.series.means(skipped) else { return Averages::default() };
        let (cycles, sweeps_per_cycle) = (self.series.count(skipped), settings.sweeps_per_cycle());
        let sweeps_per_bin = (self.series.bin_size() * sweeps_per_cycle) as f64;
        let correlations = [E, M].map(|channel| self.correlation(channel, skipped, sweeps_per_bin));
        let taus = correlations.iter().flatten().map(|correlation| correlation.tau);
        let tau = taus.reduce(|a, b| if b.mean > a.mean { b } else { a }).unwrap_or_default();

        let bins = &self.series.full_bins()[skipped..];
        let jackknife = Jackknife::new(bins, tau.mean.map_or(1.0, |tau| tau / sweeps_per_bin));
        let of_channel = |channel: usize| Estimate::new(means[channel], jackknife.error(|m| m[channel]));
        // Without a τ, nothing says how far the samples are from independent.
        let fluctuation = |function: &dyn Fn(&[f64; CHANNELS]) -> f64| {
            Estimate::new((cycles > 1).then(|| function(&means)), tau.mean.and(jackknife.error(function)))
        };
        // Sokal's window can miss a faint slow tail, which the long blocks of the jackknife see.
        let of_quantity = |channel: usize, correlation: &Option<Correlation>, origin: f64| {
            let blocked = of_channel(channel).error.unwrap_or(0.0);
            Estimate::new(means[channel] + origin, correlation.as_ref().map(|c| c.error_of_mean.max(blocked)))
        };
        let (sites, temperature) = (settings.lattice().site_count() as f64, settings.temperature);
        Averages {
            sweeps: cycles * sweeps_per_cycle,
            energy: of_quantity(E, &correlations[0], self.energy_origin),
            magnetization: of_quantity(M, &correlations[1], 0.0),
            binder: fluctuation(&|m| 1.0 - m[M4] / (3.0 * m[M2] * m[M2])),
            specific_heat: fluctuation(&|m| sites * (m[E2] - m[E] * m[E]).max(0.0) / temperature.powi(2)),
            susceptibility: fluctuation(&|m| sites * (m[M2] - m[M] * m[M]).max(0.0) / temperature),
            sweeps_needed: tau.mean.map(|tau| RELIABLE_TAUS * tau.max(0.5 * sweeps_per_cycle as f64)),
            tau,
            correlations,
            random_acceptance: of_channel(RANDOM_ACCEPTANCE),
            or_acceptance: if settings.or_ratio > 0 {
                of_channel(OR_ACCEPTANCE)
            } else {
                Estimate::default()
            },
            pair_evaluations: of_channel(PAIRS_PER_MOVE),
            random_numbers: of_channel(RANDOMS_PER_MOVE),
            seconds_per_sweep: of_channel(SECONDS_PER_SWEEP),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::synthetic::{ar1, ar1_tau};

    fn moments(values: impl IntoIterator<Item = f64>) -> Moments {
        let mut moments = Moments::default();
        let tally = Tally { attempted: [1, 0], ..Tally::default() };
        for x in values {
            moments.push(&Measurement::new(0, -2.0 + 0.01 * x, [0.5 + 0.01 * x, 0.0]), &tally, 1.0, 1.0);
        }
        moments
    }

    #[test]
    fn tau_is_in_sweeps_and_survives_binning() {
        for (count, rho) in [(50_000, 0.9), (1_000_000, 0.9), (1_000_000, 0.3)] {
            let averages = moments(ar1(rho, count, 1)).averages(&Settings::default());
            let (tau, error) = averages.tau.pair().unwrap();
            assert!((tau - 11.0 * ar1_tau(rho)).abs() < 4.0 * error && error < 0.1 * tau, "{tau} ± {error}");
            assert!(averages.tau_is_reliable());
        }
    }

    #[test]
    fn error_bars_match_the_scatter_between_runs() {
        const RUNS: u64 = 400;
        let deviations = (0..RUNS).map(|seed| {
            let averages = moments(ar1(0.9, 4_000, seed)).averages(&Settings::default());
            let (mean, error) = averages.energy.pair().unwrap();
            ((mean + 2.0) / error).powi(2)
        });
        let chi_squared = deviations.sum::<f64>() / RUNS as f64;
        assert!((chi_squared - 1.0).abs() < 4.0 * (2.0 / RUNS as f64).sqrt(), "{chi_squared}");
    }

    #[test]
    fn a_short_series_is_never_called_reliable() {
        for (seed, count) in (0..100).flat_map(|seed| [10, 30, 100, 300, 1000].map(|count| (seed, count))) {
            let averages = moments(ar1(0.99, count, seed)).averages(&Settings::default());
            assert!(!averages.tau_is_reliable(), "seed {seed}, {count} samples");
        }
    }

    #[test]
    fn the_transient_is_left_out_of_settled_averages() {
        let relaxing = |count| {
            let noise = ar1(0.8, count, 2).into_iter().enumerate();
            moments(noise.map(|(t, x)| x + 40.0 * (-(t as f64) / 200.0).exp()))
        };
        assert!(!relaxing(500).settled_averages(&Settings::default()).1);
        let (averages, settled) = relaxing(10_000).settled_averages(&Settings::default());
        let (mean, error) = averages.energy.pair().unwrap();
        assert!(settled && averages.tau_is_reliable() && (mean + 2.0).abs() < 4.0 * error && error < 5e-4);
    }
}

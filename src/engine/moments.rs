//! From the measurements of a run to its averages and their errors.

use serde::{Deserialize, Serialize};

use super::{
    Averages, Correlation, Correlations, Measurement, Moment, Settings,
    averages::{Drift, length_in_taus},
};
use crate::{
    sampler::{Move, Tally},
    stats::{Autocorrelation, Binned, Estimate, FEWEST_TAUS, RELIABLE_TAUS, Transient, mean, projected},
    support::{core_speed::Calibration, cpu_clock::Tick},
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

/// Cycles kept one by one, before they merge into bins: 6 MB.
const CAPACITY: usize = 1 << 16;
/// A series with no warm-up loses its first part in this many. A cut that is chosen from the data
/// would also remove the rare deep dips of m, which set its τ.
const TRANSIENT_PARTS: usize = 5;
/// A suggested warm-up lasts this many times as long as the drift was seen, and this many τ more.
const WARMUP_DRIFTS: f64 = 5.0;
const WARMUP_TAUS: f64 = 20.0;

/// The series of a run, in bounded memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moments {
    /// Energies are kept relative to the first, or var(e) would drown in rounding at low T.
    energy_origin: f64,
    /// True for a series from the window, which measures from the very start.
    pub(super) may_hold_transient: bool,
    series: Binned<CHANNELS>,
    /// The mean spin's x and y in the same bins. A series begun by dipolab 0.1.0 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    spin_series: Option<Binned<2>>,
    /// Only for a free shape.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    circulation_series: Option<Binned<1>>,
    /// N, if it is not that of the settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) spin_count: Option<usize>,
    #[serde(default)]
    pub(super) calibration: Calibration,
}

impl Default for Moments {
    fn default() -> Self {
        Self {
            energy_origin: 0.0,
            may_hold_transient: false,
            series: Binned::new(CAPACITY),
            spin_series: None,
            circulation_series: None,
            spin_count: None,
            calibration: Calibration::default(),
        }
    }
}

impl Moments {
    /// Adds a cycle, with the counts and the CPU time of its `sweeps`.
    pub fn push(&mut self, measurement: &Measurement, tally: &Tally, seconds: f64, sweeps: f64) {
        if self.cycles() == 0 {
            self.energy_origin = measurement.energy;
            self.series = Binned::new(CAPACITY);
            self.spin_series = Some(Binned::new(CAPACITY));
            self.circulation_series = measurement.circulation.map(|_| Binned::new(CAPACITY));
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
        if let Some(spin_series) = &mut self.spin_series {
            spin_series.push(measurement.moment);
        }
        if let Some((series, circulation)) = self.circulation_series.as_mut().zip(measurement.circulation) {
            series.push([circulation]);
        }
    }

    pub fn cycles(&self) -> u64 {
        self.series.count(0)
    }

    pub fn first_energy(&self) -> f64 {
        self.energy_origin
    }

    pub fn mean_energy(&self) -> Option<f64> {
        Some(self.energy_origin + self.series.means(0)?[E])
    }

    /// For each bin: its middle, in cycles from the first, and its e and m.
    pub fn trace(&self) -> impl Iterator<Item = [f64; 3]> {
        let width = self.series.bin_size() as f64;
        let bins = self.series.full_bins().iter().zip(0..);
        bins.map(move |(bin, i)| [(f64::from(i) + 0.5) * width - 0.5, self.energy_origin + bin[E], bin[M]])
    }

    /// Of saved rows, which do not say what the moves cost.
    pub fn of_rows(rows: &[Measurement]) -> Self {
        let (mut moments, mut tally) = (Self::default(), Tally::default());
        tally.add_moves(Move::Random, 1, 0);
        rows.iter().for_each(|row| moments.push(row, &tally, 0.0, 1.0));
        moments
    }

    pub fn is_consistent(&self) -> bool {
        fn fits<const K: usize>(other: &Option<Binned<K>>, series: &Binned<CHANNELS>) -> bool {
            other.as_ref().is_none_or(|other| other.is_consistent() && other.has_bins_of(series))
        }
        self.energy_origin.is_finite()
            && self.series.is_consistent()
            && fits(&self.spin_series, &self.series)
            && fits(&self.circulation_series, &self.series)
    }

    /// The averages over every cycle, unless the series is known to have had no warm-up.
    pub fn averages(&self, settings: &Settings) -> Averages {
        if self.may_hold_transient { self.late_averages(settings) } else { self.averages_after(0, settings) }
    }

    /// The averages without the start of the series.
    pub(super) fn late_averages(&self, settings: &Settings) -> Averages {
        self.averages_after(self.series.full_bins().len() / TRANSIENT_PARTS, settings)
    }

    /// The sweeps to run so that [`Self::late_averages`] gains this many.
    pub fn with_transient(sweeps: f64) -> f64 {
        sweeps * TRANSIENT_PARTS as f64 / (TRANSIENT_PARTS - 1) as f64
    }

    fn correlation(&self, channel: usize, skipped: usize, sweeps_per_bin: f64) -> Option<Correlation> {
        let values = self.series.channel(channel, skipped);
        let Autocorrelation { mut phi, variance, tau, tau_error, error_of_mean } =
            Autocorrelation::of(&values)?;
        // Binning keeps the error of the mean, and so 2τ·var/n, but lowers the variance.
        let raw_variance = mean(&self.series.channel(channel + 1, skipped)) - mean(&values).powi(2);
        let kept = if self.series.bin_size() == 1 { 1.0 } else { variance / raw_variance.max(variance) };
        phi[1..].iter_mut().for_each(|phi| *phi *= kept);
        Some(Correlation {
            tau: Estimate::new(tau, tau_error).scaled(kept * sweeps_per_bin),
            phi,
            sweeps_per_lag: sweeps_per_bin,
            error_of_mean,
        })
    }

    /// The longer of the drifts of e and m.
    fn drift(&self, skipped: usize, sweeps_per_bin: f64) -> Option<Drift> {
        let drift_of = |(channel, quantity)| {
            let Transient { length, later_tau } = Transient::of(&self.series.channel(channel, skipped))?;
            let sweeps = length as f64 * sweeps_per_bin;
            let warmup_lacking = WARMUP_DRIFTS * sweeps + WARMUP_TAUS * later_tau * sweeps_per_bin;
            Some(Drift { quantity, sweeps, warmup_lacking })
        };
        let drifts = [(E, "energy"), (M, "magnetization")].into_iter().filter_map(drift_of);
        drifts.max_by(|a, b| a.warmup_lacking.total_cmp(&b.warmup_lacking))
    }

    fn averages_after(&self, skipped: usize, settings: &Settings) -> Averages {
        let Some(means) = self.series.means(skipped) else { return Averages::default() };
        let (cycles, sweeps_per_cycle) = (self.series.count(skipped), settings.sweeps_per_cycle());
        let sweeps = cycles * sweeps_per_cycle;
        let sweeps_per_bin = (self.series.bin_size() * sweeps_per_cycle) as f64;
        let correlations = Correlations {
            energy: self.correlation(E, skipped, sweeps_per_bin),
            magnetization: self.correlation(M, skipped, sweeps_per_bin),
        };
        let taus = correlations.energy.iter().chain(&correlations.magnetization).map(|c| c.tau);
        let tau = taus.reduce(|a, b| if b.mean > a.mean { b } else { a }).unwrap_or_default();
        // Cycles are never worth more than independent samples.
        let counted_tau = tau.mean.map(|tau| tau.max(0.5 * sweeps_per_cycle as f64));
        let sweeps_needed = counted_tau.map(|tau| RELIABLE_TAUS * tau);
        let has_errors = length_in_taus(sweeps, sweeps_needed) >= FEWEST_TAUS;

        let columns: Vec<_> = (0..CHANNELS).map(|channel| self.series.channel(channel, skipped)).collect();
        let of_channel = |channel: usize| Estimate::new(means[channel], error_of_mean(&columns[channel]));
        let fluctuation = |function: &dyn Fn(&[f64]) -> f64| {
            let error = has_errors.then(|| error_of_mean(&projected(&columns[..=M4], &means, function)));
            // Rounding can take a variance under zero.
            Estimate::new((cycles > 1).then(|| function(&means).max(0.0)), error.flatten())
        };
        let of_quantity = |channel: usize, correlation: &Option<Correlation>, origin: f64| {
            let error =
                correlation.as_ref().filter(|_| has_errors).map(|correlation| correlation.error_of_mean);
            Estimate::new(means[channel] + origin, error)
        };
        let spins = self.spin_count.unwrap_or_else(|| settings.spin_count());
        let temperature = settings.temperature;
        Averages {
            spins,
            sweeps,
            energy: of_quantity(E, &correlations.energy, self.energy_origin),
            magnetization: of_quantity(M, &correlations.magnetization, 0.0),
            moment: by_own_tau(&self.spin_series, skipped, has_errors)
                .map(|[x, y]| Moment { x, y })
                .unwrap_or_default(),
            circulation: by_own_tau(&self.circulation_series, skipped, has_errors).unwrap_or_default()[0],
            binder: fluctuation(&|m| m[M4] / (3.0 * m[M2] * m[M2]))
                .scaled(-1.0)
                .plus(Estimate::new(1.0, 0.0)),
            specific_heat: fluctuation(&|m| spins as f64 * (m[E2] - m[E] * m[E]) / temperature.powi(2)),
            susceptibility: fluctuation(&|m| spins as f64 * (m[M2] - m[M] * m[M]) / temperature),
            sweeps_needed,
            drift: self.drift(skipped, sweeps_per_bin),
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
            seconds_per_sweep: timed(of_channel(SECONDS_PER_SWEEP), sweeps, Tick::of_this_system()),
            calibration_seconds: self.calibration.seconds(),
        }
    }
}

/// Unknown for a run that is too short for the clock.
fn timed(seconds_per_sweep: Estimate, sweeps: u64, tick: Tick) -> Estimate {
    let is_resolved = seconds_per_sweep.mean.is_some_and(|mean| tick.resolves(mean * sweeps as f64));
    if is_resolved { seconds_per_sweep } else { Estimate::default() }
}

/// Zero for a series that never changes, as the acceptance of the heat bath.
fn error_of_mean(series: &[f64]) -> Option<f64> {
    let is_constant = series.len() > 1 && series.iter().all(|&value| value == series[0]);
    if is_constant { Some(0.0) } else { Some(Autocorrelation::of(series)?.error_of_mean) }
}

/// The mean spin can turn far more slowly than its length changes, and so can a vortex move. So each is judged
/// by its own τ too.
fn by_own_tau<const K: usize>(
    series: &Option<Binned<K>>,
    skipped: usize,
    has_errors: bool,
) -> Option<[Estimate; K]> {
    let series = series.as_ref()?;
    let means = series.means(skipped)?;
    let error = |channel: usize| {
        let values = series.channel(channel, skipped);
        let own = Autocorrelation::of(&values)?;
        // No warning speaks for these errors, so they are given only where τ is reliable.
        (has_errors && values.len() as f64 >= RELIABLE_TAUS * own.tau).then_some(own.error_of_mean)
    };
    Some(std::array::from_fn(|channel| Estimate::new(means[channel], error(channel))))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::stats::{
        expected_error_of_tau,
        synthetic::{ar1, ar1_tau},
    };

    /// With e = −2 + 0.01x and m_x = 0.5 + 0.01x.
    pub fn moments(values: impl IntoIterator<Item = f64>) -> Moments {
        let mut moments = Moments::default();
        values.into_iter().for_each(|x| push(&mut moments, x, [0.5 + 0.01 * x, 0.0]));
        moments
    }

    fn push(moments: &mut Moments, x: f64, spin: [f64; 2]) {
        let mut tally = Tally::default();
        tally.add_moves(Move::Random, 1, 0);
        moments.push(&Measurement::new(0, -2.0 + 0.01 * x, spin), &tally, 1.0, 1.0);
    }

    #[test]
    fn tau_is_in_sweeps_and_survives_binning() {
        for (count, rho) in [(50_000, 0.9), (1_000_000, 0.9), (1_000_000, 0.3)] {
            let averages = moments(ar1(rho, count, 1)).averages(&Settings::default());
            let (tau, exact) = (averages.tau.mean.unwrap(), 11.0 * ar1_tau(rho));
            // Where cycles are binned, the window spans a bin or two at least.
            let bin_size = count.div_ceil(CAPACITY).next_power_of_two() as f64;
            let relative_error = expected_error_of_tau(ar1_tau(rho).max(0.5 * bin_size), count as f64);
            assert!((tau / exact - 1.0).abs() < 4.0 * relative_error, "{tau} against {exact}");
            assert!(averages.is_firm());
        }
    }

    #[test]
    fn the_error_is_what_a_student_gets_from_the_variance_and_tau() {
        for count in [4_000, 200_000] {
            let series = ar1(0.9, count, 1);
            let centre = mean(&series);
            let sigma = 0.01 * mean(&series.iter().map(|x| (x - centre).powi(2)).collect::<Vec<_>>()).sqrt();
            let averages = moments(series).averages(&Settings::default());
            let tau = averages.correlations.energy.unwrap().tau.mean.unwrap();
            let by_hand = sigma * (2.0 * tau / averages.sweeps as f64).sqrt();
            assert!((averages.energy.error.unwrap() / by_hand - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_short_series_is_never_called_reliable() {
        for (seed, count) in (0..100).flat_map(|seed| [10, 30, 100, 300, 1000].map(|count| (seed, count))) {
            let averages = moments(ar1(0.99, count, seed)).averages(&Settings::default());
            assert!(!averages.tau_is_reliable(), "seed {seed}, {count} samples");
        }
    }

    #[test]
    fn the_moment_keeps_its_sign_and_has_no_error_while_it_turns_slowly() {
        let (mut steady, mut turning) = (Moments::default(), Moments::default());
        for (t, x) in ar1(0.0, 10_000, 1).into_iter().enumerate() {
            push(&mut steady, x, [-0.5 + 0.01 * x, 0.25 - 0.02 * x]);
            let (sin, cos) = (1e-4 * t as f64).sin_cos();
            push(&mut turning, x, [cos, sin].map(|part| part * (0.5 + 0.01 * x)));
        }
        let Moment { x, y } = steady.averages(&Settings::default()).moment;
        for (estimate, exact, exact_error) in [(x, -0.5, 1e-4), (y, 0.25, 2e-4)] {
            let (mean, error) = estimate.pair().unwrap();
            assert!((mean - exact).abs() < 4.0 * exact_error && (error / exact_error - 1.0).abs() < 0.4);
        }
        let averages = turning.averages(&Settings::default());
        assert!(averages.is_firm() && averages.moment.y.mean.is_some() && averages.moment.y.error.is_none());
    }

    #[test]
    fn a_series_begun_without_the_moment_never_gets_one() {
        let mut moments = Moments { spin_series: None, ..moments(ar1(0.0, 100, 1)) };
        push(&mut moments, 0.0, [-1.0, 0.0]);
        assert!(moments.is_consistent());
        assert_eq!(moments.averages(&Settings::default()).moment, Moment::default());
        assert!(!Moments { spin_series: Some(Binned::new(CAPACITY)), ..moments }.is_consistent());
    }
}

//! The one error analysis: from the channels of a run to every observable of the table, by the Γ-method.

use std::collections::BTreeMap;

use super::{Channel, Correlation, Drift, Formula, Kind, Means, Moments, Quantity, Results, Settings};
use crate::{
    platform::clock::Tick,
    stats::{Autocorrelation, Binned, Estimate, FEWEST_TAUS, RELIABLE_TAUS, Transient, mean, projected},
    support::named::Named,
};

/// A series with no warm-up loses its first part in this many. A cut that is chosen from the data
/// would also remove the rare deep dips of m, which set its τ.
pub(super) const TRANSIENT_PARTS: usize = 5;
/// A suggested warm-up lasts this many times as long as the drift was seen, and this many τ more.
const WARMUP_DRIFTS: f64 = 5.0;
const WARMUP_TAUS: f64 = 20.0;
/// The quantities whose τ and drift judge a run, each with its channel and that of its square.
const JUDGED: [(Quantity, Channel, Channel); 2] =
    [(Quantity::Energy, Channel::E, Channel::E2), (Quantity::Magnetization, Channel::M, Channel::M2)];

/// The bins of a run that count.
struct Analysis {
    columns: BTreeMap<Channel, Vec<f64>>,
    means: Means,
    cycles_per_bin: u64,
    sweeps_per_bin: f64,
}

impl Moments {
    /// Over every cycle, unless the series is known to have had no warm-up.
    pub fn results(&self, settings: &Settings) -> Results {
        self.results_of(settings, self.may_hold_transient)
    }

    pub(super) fn results_of(&self, settings: &Settings, skips_transient: bool) -> Results {
        let skipped = if skips_transient { self.series.full_bins() / TRANSIENT_PARTS } else { 0 };
        let (cycles, channels) = (self.series.count(skipped), || self.channels.iter().copied().zip(0..));
        let mut results = Results {
            settings: settings.clone(),
            spins: self.spin_count,
            sweeps: cycles * settings.sweeps_per_cycle(),
            calibration_seconds: self.calibration.seconds(),
            ..Results::default()
        };
        if cycles > 0 {
            let analysis = Analysis {
                columns: channels().map(|(channel, at)| (channel, self.series.column(at, skipped))).collect(),
                means: Means {
                    of_channel: channels()
                        .map(|(channel, at)| (channel, self.series.mean(at, skipped)))
                        .collect(),
                    energy_origin: self.energy_origin,
                    spins: results.spin_count() as f64,
                    temperature: settings.temperature,
                    least_wave_number: settings.geometry().least_wave_number(),
                },
                cycles_per_bin: self.series.bin_size(),
                sweeps_per_bin: (self.series.bin_size() * settings.sweeps_per_cycle()) as f64,
            };
            analysis.fill(&mut results, cycles);
        }
        if let Some(series) = &self.correlation_series {
            let skipped = if skips_transient { series.full_bins() / TRANSIENT_PARTS } else { 0 };
            let at = |r| correlation_at(series, r, skipped, results.has_errors());
            results.correlation_function = (0..=settings.size / 2).map(at).collect();
        }
        results
    }
}

/// G(r), which has a series of its own.
fn correlation_at(series: &Binned, r: usize, skipped: usize, has_errors: bool) -> Estimate {
    let (mean, bins) = (series.mean(r, skipped), series.column(r, skipped));
    let error = || {
        let found = Autocorrelation::of(&bins).filter(|found| bins.len() as f64 >= FEWEST_TAUS * found.tau);
        found.map(|found| found.error_of_mean)
    };
    match r {
        0 => Estimate::new(mean, 0.0),
        // No two spins are this far apart.
        _ if mean == 0.0 => Estimate::default(),
        _ => Estimate::new(mean, has_errors.then(error).flatten()),
    }
}

impl Analysis {
    fn fill(&self, results: &mut Results, cycles: u64) {
        let mut errors_of_means = BTreeMap::new();
        for (quantity, channel, square) in JUDGED {
            if let Some(found) = Autocorrelation::of(&self.columns[&channel]) {
                errors_of_means.insert(quantity, found.error_of_mean);
                results.correlations.insert(quantity, self.in_sweeps(found, channel, square));
            }
        }
        let drifts = JUDGED.into_iter().filter_map(|(quantity, channel, _)| self.drift(quantity, channel));
        results.drift = drifts.max_by(|a, b| a.warmup_lacking.total_cmp(&b.warmup_lacking));
        results.set_rough_tau(results.longest_tau().mean);
        results.means = self.columns.keys().map(|&channel| (channel, self.means.absolute(channel))).collect();

        for &quantity in Quantity::VALUES {
            let is_known = (quantity.spec().is_defined)(&results.settings)
                && (cycles > 1 || quantity.channel().is_some());
            if let Some(value) = Some(quantity.at(&self.means)).filter(|value| is_known && !value.is_nan()) {
                let error = || errors_of_means.get(&quantity).copied().or_else(|| self.error(quantity));
                let has_error = quantity.is_dynamic() || results.has_errors();
                results.values.insert(quantity, Estimate::new(value, has_error.then(error).flatten()));
            }
        }
        if !Tick::of_this_system().resolves(self.means[Channel::SecondsPerSweep] * results.sweeps as f64) {
            results.values.remove(&Quantity::SweepTime);
        }
        results.add_derived_values();
    }

    /// √(2τ·Γ(0)/n) of the quantity's own series, which for a formula f is δf(t) = Σ ∂f/∂a·δa(t).
    fn error(&self, quantity: Quantity) -> Option<f64> {
        let series = match quantity.spec().formula {
            Formula::MeanOf(channel) => &self.columns[&channel],
            _ => {
                let at = |values: &[f64]| {
                    let of_channel = self.columns.keys().copied().zip(values.iter().copied()).collect();
                    quantity.at(&Means { of_channel, ..self.means })
                };
                let means: Vec<_> = self.means.of_channel.values().copied().collect();
                &projected(self.columns.values(), &means, at)
            }
        };
        let is_slow = quantity.spec().kind == Kind::Slow;
        // Such as the acceptance of the heat bath.
        if !is_slow && series.len() > 1 && series.iter().all(|&value| value == series[0]) {
            return Some(0.0);
        }
        // No warning speaks for a slow quantity, so it has an error only where its own τ is reliable.
        let found = Autocorrelation::of(series)?;
        (!is_slow || series.len() as f64 >= RELIABLE_TAUS * found.tau).then_some(found.error_of_mean)
    }

    /// Binning keeps the error of the mean, and so 2τ·var/n, but lowers the variance. This undoes that.
    fn in_sweeps(&self, found: Autocorrelation, channel: Channel, square: Channel) -> Correlation {
        let Autocorrelation { mut phi, variance, tau, tau_error, .. } = found;
        let raw_variance = mean(&self.columns[&square]) - mean(&self.columns[&channel]).powi(2);
        let kept = if self.cycles_per_bin == 1 { 1.0 } else { variance / raw_variance.max(variance) };
        phi[1..].iter_mut().for_each(|phi| *phi *= kept);
        let tau = Estimate::new(tau, tau_error).scaled(kept * self.sweeps_per_bin);
        Correlation { tau, phi, sweeps_per_lag: self.sweeps_per_bin }
    }

    fn drift(&self, quantity: Quantity, channel: Channel) -> Option<Drift> {
        let Transient { length, later_tau } = Transient::of(&self.columns[&channel])?;
        let sweeps = length as f64 * self.sweeps_per_bin;
        let warmup_lacking = WARMUP_DRIFTS * sweeps + WARMUP_TAUS * later_tau * self.sweeps_per_bin;
        Some(Drift { quantity, sweeps, warmup_lacking })
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::{
        engine::{Measurement, Sample, moments::CAPACITY},
        stats::{
            expected_error_of_tau,
            synthetic::{ar1, ar1_tau},
        },
    };

    /// With e = −2 + 0.01x and m_x = 0.5 + 0.01x.
    pub fn moments(values: impl IntoIterator<Item = f64>) -> Moments {
        let mut moments = Moments::default();
        values.into_iter().for_each(|x| push(&mut moments, x, [0.5 + 0.01 * x, 0.0]));
        moments
    }

    fn push(moments: &mut Moments, x: f64, spin: [f64; 2]) {
        moments.push(Sample::of_state(&Measurement::new(0, -2.0 + 0.01 * x, spin)));
    }

    #[test]
    fn tau_is_in_sweeps_and_survives_binning() {
        for (count, rho) in [(50_000, 0.9), (1_000_000, 0.9), (1_000_000, 0.3)] {
            let results = moments(ar1(rho, count, 1)).results(&Settings::default());
            let (tau, exact) = (results.get(Quantity::Tau).mean.unwrap(), 11.0 * ar1_tau(rho));
            // Where cycles are binned, the window spans a bin or two at least.
            let bin_size = count.div_ceil(CAPACITY).next_power_of_two() as f64;
            let relative_error = expected_error_of_tau(ar1_tau(rho).max(0.5 * bin_size), count as f64);
            assert!((tau / exact - 1.0).abs() < 4.0 * relative_error, "{tau} against {exact}");
            assert!(results.is_firm);
        }
    }

    #[test]
    fn the_error_is_what_a_student_gets_from_the_variance_and_tau() {
        for count in [4_000, 200_000] {
            let series = ar1(0.9, count, 1);
            let centre = mean(&series);
            let sigma = 0.01 * mean(&series.iter().map(|x| (x - centre).powi(2)).collect::<Vec<_>>()).sqrt();
            let results = moments(series).results(&Settings::default());
            let tau = results.correlations[&Quantity::Energy].tau.mean.unwrap();
            let by_hand = sigma * (2.0 * tau / results.sweeps as f64).sqrt();
            assert!((results.get(Quantity::Energy).error.unwrap() / by_hand - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn e_and_m_each_have_their_own_tau() {
        let (mut moments, count) = (Moments::default(), 50_000);
        for (slow, fast) in ar1(0.9, count, 1).into_iter().zip(ar1(0.5, count, 2)) {
            push(&mut moments, slow, [0.5 + 0.01 * fast, 0.0]);
        }
        let results = moments.results(&Settings::default());
        for (quantity, rho) in [(Quantity::TauE, 0.9), (Quantity::TauM, 0.5), (Quantity::Tau, 0.9)] {
            let ratio = results.get(quantity).mean.unwrap() / (11.0 * ar1_tau(rho));
            assert!(
                (ratio - 1.0).abs() < 4.0 * expected_error_of_tau(ar1_tau(rho), count as f64),
                "{quantity}"
            );
        }
    }

    #[test]
    fn a_short_series_is_never_called_reliable() {
        for (seed, count) in (0..100).flat_map(|seed| [10, 30, 100, 300, 1000].map(|count| (seed, count))) {
            let results = moments(ar1(0.99, count, seed)).results(&Settings::default());
            assert!(!results.tau_is_reliable(), "seed {seed}, {count} samples");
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
        let [x, y] = [Quantity::MomentX, Quantity::MomentY]
            .map(|along| steady.results(&Settings::default()).get(along));
        for (estimate, exact, exact_error) in [(x, -0.5, 1e-4), (y, 0.25, 2e-4)] {
            let (mean, error) = estimate.pair().unwrap();
            assert!((mean - exact).abs() < 4.0 * exact_error && (error / exact_error - 1.0).abs() < 0.4);
        }
        let results = turning.results(&Settings::default());
        assert!(
            results.is_firm
                && results.get(Quantity::MomentY).mean.is_some()
                && results.get(Quantity::MomentY).error.is_none()
        );
    }

    #[test]
    fn a_series_begun_without_a_channel_never_gets_it() {
        let mut moments = moments(ar1(0.0, 100, 1));
        let later = Measurement { circulation: Some(1.0), ..Measurement::new(0, -2.0, [0.5, 0.0]) };
        moments.push(Sample::of_state(&later));
        let results = moments
            .checked(64)
            .unwrap()
            .results(&Settings { shape: crate::Shape::Disc, ..Settings::default() });
        assert!(results.sweeps == 101 * 11 && !results.values.contains_key(&Quantity::Circulation));
    }
}

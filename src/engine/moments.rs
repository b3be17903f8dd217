//! The channels of a run's cycles, in bounded memory.

use serde::{Deserialize, Serialize};

use super::{Channel, Measurement, Sample, Structure};
use crate::{platform::core_speed::Calibration, stats::Binned, support::named::Named};

/// Cycles kept one by one, before they merge into bins: 8 MB.
pub(super) const CAPACITY: usize = 1 << 16;
/// The same for G(r), which has L/2 + 1 columns.
const CORRELATION_CAPACITY: usize = 256;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moments {
    /// The first energy, from which the others are counted.
    pub energy_origin: f64,
    /// True for a series from the window, which measures from the very start.
    pub(super) may_hold_transient: bool,
    /// Those of the columns of `series`: all that the first cycle measured.
    #[serde(default = "channels_of_format_1")]
    pub(super) channels: Vec<Channel>,
    pub(super) series: Binned,
    /// Format 1 keeps these columns apart. [`Self::checked`] joins them to the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    spin_series: Option<Binned>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    circulation_series: Option<Binned>,
    /// The last that was measured. It stands for each cycle until the next.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) structure: Option<Structure>,
    /// G(r), with a column for each r.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) correlation_series: Option<Binned>,
    /// N, if it is not that of the settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) spin_count: Option<usize>,
    #[serde(default)]
    pub(super) calibration: Calibration,
}

fn channels_of_format_1() -> Vec<Channel> {
    use Channel::*;
    vec![E, E2, M, M2, M4, RandomAcceptance, OrAcceptance, PairsPerMove, RandomsPerMove, SecondsPerSweep]
}

impl Default for Moments {
    fn default() -> Self {
        Self {
            energy_origin: 0.0,
            may_hold_transient: false,
            channels: Vec::new(),
            series: Binned::new(CAPACITY, 0),
            spin_series: None,
            circulation_series: None,
            structure: None,
            correlation_series: None,
            spin_count: None,
            calibration: Calibration::default(),
        }
    }
}

impl Moments {
    pub(super) fn new(spin_count: Option<usize>) -> Self {
        Self { spin_count, ..Self::default() }
    }

    /// Of saved rows, which do not say what the moves cost.
    pub fn of_rows(rows: &[Measurement]) -> Self {
        let mut moments = Self::default();
        rows.iter().for_each(|row| moments.push(Sample::of_state(row)));
        moments
    }

    pub fn push(&mut self, Sample(mut sample): Sample) {
        if self.cycles() == 0 {
            self.energy_origin = sample[Channel::E as usize];
            self.channels = Channel::VALUES.to_vec();
            self.channels.retain(|&channel| !sample[channel as usize].is_nan());
            self.series = Binned::new(CAPACITY, self.channels.len());
        }
        sample[Channel::E as usize] -= self.energy_origin;
        sample[Channel::E2 as usize] = sample[Channel::E as usize].powi(2);
        // Format 1 has a column of zeros for overrelaxation that is never tried.
        let or_zero = |value: f64| if value.is_nan() { 0.0 } else { value };
        self.series.push(self.channels.iter().map(|&channel| or_zero(sample[channel as usize])));
    }

    /// Before the cycle's own [`Self::push`]. A series that was begun without G(r) goes on without it.
    pub(super) fn push_correlation(&mut self, measure: impl FnOnce() -> Vec<f64>) {
        if self.cycles() == 0 || self.correlation_series.is_some() {
            let values = measure();
            let series = self
                .correlation_series
                .get_or_insert_with(|| Binned::new(CORRELATION_CAPACITY, values.len()));
            series.push(values.into_iter());
        }
    }

    pub fn cycles(&self) -> u64 {
        self.series.count(0)
    }

    pub fn mean_energy(&self) -> f64 {
        self.energy_origin + self.series.mean(Channel::E as usize, 0)
    }

    /// For each bin: its middle, in cycles from the first, and its e and m.
    pub fn trace(&self) -> impl Iterator<Item = [f64; 3]> {
        let [e, m] = [Channel::E, Channel::M].map(|channel| self.series.column(channel as usize, 0));
        let middle = |bin: usize| (bin as f64 + 0.5) * self.series.bin_size() as f64 - 0.5;
        (0..e.len()).map(move |bin| [middle(bin), self.energy_origin + e[bin], m[bin]])
    }

    /// For moments that were read from a file, of a lattice of this size. `None` if they are damaged.
    pub(super) fn checked(mut self, size: usize) -> Option<Self> {
        self.series = self.series.with_width(self.channels.len())?;
        for (apart, channels) in [
            (self.spin_series.take(), &[Channel::MomentX, Channel::MomentY][..]),
            (self.circulation_series.take(), &[Channel::Circulation]),
        ] {
            if let Some(apart) = apart {
                self.series = self.series.beside(&apart.with_width(channels.len())?)?;
                self.channels.extend(channels);
            }
        }
        if let Some(series) = self.correlation_series.take() {
            self.correlation_series = Some(series.with_width(size / 2 + 1)?);
        }
        let has_e_and_m = self.cycles() == 0 || self.channels.starts_with(&channels_of_format_1()[..5]);
        (self.energy_origin.is_finite() && has_e_and_m && self.structure.is_none_or(|own| own.is_finite()))
            .then_some(self)
    }
}

//! A cycle of sweeps in slices of a few milliseconds, and its measurement.

use std::{sync::PoisonError, time::Duration};

use super::{CycleProgress, Simulation};
use crate::{
    engine::{Measurement, Sample, Structure},
    platform::clock::Stopwatch,
    sampler::Move,
};

/// How long one call of [`Simulation::advance`] aims to take.
const SLICE: Duration = Duration::from_millis(2);

/// Where [`Simulation::advance`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum EndOf {
    Slice,
    Sweep,
    Cycle,
}

impl Simulation {
    /// Lets the sublattice sampler share a large lattice among up to so many threads, the caller's among them.
    /// The chain is the same whatever their number, and its CPU time is that of all together.
    ///
    /// ```
    /// let mut settings = dipolab::Settings::default();
    /// (settings.algorithm, settings.size, settings.seed) = (dipolab::Algorithm::Sublattice, 384, 1);
    /// let [mut alone, mut shared] = [settings.clone(), settings].map(|own| dipolab::Simulation::new(own).unwrap());
    /// shared.set_threads(2);
    /// alone.run(11);
    /// shared.run(11);
    /// assert_eq!(alone.angles(), shared.angles());
    /// ```
    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
        self.sampler.set_threads(threads);
    }

    /// Works for a few milliseconds, or until the end of a sweep or a cycle as `until` says. How a
    /// run is cut into calls changes nothing in the chain. At the end of a cycle, the caller must
    /// record or discard it.
    pub(crate) fn advance(&mut self, until: EndOf) -> EndOf {
        let stopwatch = Stopwatch::start();
        let position_before = self.position();
        let mut moves = self.moves_per_slice;
        let mut reached = EndOf::Slice;
        while moves > 0 && reached < until {
            let is_last = self.cycle.sweeps >= self.settings.or_ratio;
            let kind = if is_last { Move::Random } else { Move::Overrelaxation };
            reached = match self.sampler.advance(kind, &mut moves) {
                false => EndOf::Slice,
                true if is_last => EndOf::Cycle,
                true => EndOf::Sweep,
            };
            self.cycle.sweeps += u32::from(reached != EndOf::Slice);
        }
        // A sampler may have had to make more moves than it was asked for.
        let done = (self.position() - position_before) * self.couplings.geometry().site_count() as f64;
        #[cfg(test)]
        crate::platform::testing::work(|| 1e-9 * done * self.settings.nanoseconds_per_move());
        let seconds = stopwatch.cpu_seconds();
        self.cycle.seconds += seconds;
        self.cpu_seconds += seconds;

        let fitting = done * SLICE.as_secs_f64() / stopwatch.wall_seconds();
        self.moves_per_slice =
            (fitting as u64).clamp(1, self.moves_per_slice.max(done as u64).saturating_mul(4));
        self.moments.calibration.update(self.cpu_seconds);
        reached
    }

    pub(crate) fn record_cycle(&mut self) -> (Measurement, Sample) {
        let (cycle, tally) = (std::mem::take(&mut self.cycle), self.sampler.take_tally());
        let measurement = match self.sampler.measure() {
            Some((energy, mean_spin)) => self.measurement(energy, mean_spin),
            None => self.measure(),
        };
        let sample = Sample::new(&measurement, &tally, Some(cycle.seconds / f64::from(cycle.sweeps)));
        let cycles = self.moments.cycles();
        let held = self.moments.structure.filter(|_| !cycles.is_multiple_of(self.intervals.structure));
        let structure = held.unwrap_or_else(|| Structure::of(self.spins(), &self.settings));
        let sample = sample.with(structure);
        if !cycle.mixed {
            if cycles.is_multiple_of(self.intervals.correlation) {
                let meter = self.meter.get_mut().unwrap_or_else(PoisonError::into_inner);
                self.moments.push_correlation(|| self.sampler.spins().correlation_function(&mut meter.fft));
            }
            self.moments.structure = Some(structure);
            self.moments.push(sample);
        }
        (measurement, sample)
    }

    /// The `sample` of the cycle just recorded, with no value held over from an earlier one.
    pub(crate) fn refreshed(&self, sample: Sample) -> Sample {
        match self.moments.cycles().saturating_sub(1).is_multiple_of(self.intervals.structure) {
            true => sample,
            false => sample.with(Structure::of(self.spins(), &self.settings)),
        }
    }

    /// Whether the settings or the spins changed during the present cycle, so that it belongs in no average.
    pub(crate) fn is_cycle_mixed(&self) -> bool {
        self.cycle.mixed
    }

    pub(crate) fn discard_cycle(&mut self) {
        self.cycle = CycleProgress::default();
        self.sampler.take_tally();
    }

    /// Measures the present state, without adding it to the statistics.
    pub(crate) fn measure(&self) -> Measurement {
        let mut meter = self.meter.lock().unwrap_or_else(PoisonError::into_inner);
        let (energy, mean_spin) = meter.measure(&self.couplings, self.spins());
        self.measurement(energy, mean_spin)
    }

    /// It looks at the spins only if it must, since a sampler may first have to put them together.
    fn measurement(&self, energy: f64, moment: [f64; 2]) -> Measurement {
        let geometry = self.settings.geometry();
        let order = if geometry.pattern.is_ferromagnet() { moment } else { self.spins().order() };
        let circulation = if geometry.is_periodic() { None } else { self.spins().circulation() };
        Measurement { moment, circulation, ..Measurement::new(self.sweeps(), energy, order) }
    }
}

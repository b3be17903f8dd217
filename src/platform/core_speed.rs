//! How fast the core under a thread is. Many laptops have fast and slow cores, and CPU times from the two
//! cannot be compared. Threads move between cores, so a run times the same short loop again and again.

use std::hint::black_box;

use serde::{Deserialize, Serialize};

use super::{IS_BROWSER, clock};

/// Slow cores take at least this many times as long as fast ones. Less is the noise of one kind of core.
const UNEVEN_RATIO: f64 = 1.3;
/// In CPU seconds. The loop then takes about a thousandth of the time.
const INTERVAL: f64 = 0.03;

/// The times of the loop during one run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    total_seconds: f64,
    count: f64,
    /// The run's CPU time at which the next one is due.
    due: f64,
}

impl Calibration {
    /// Call after each slice of work, with the CPU time of the run so far.
    pub fn update(&mut self, cpu_seconds: f64) {
        // A browser's clock is too coarse for the loop.
        if cpu_seconds >= self.due && !IS_BROWSER {
            // An interruption only lengthens a trial, so the shortest of a few is the core's own time.
            self.total_seconds += (0..3).map(|_| time_the_loop()).fold(f64::INFINITY, f64::min);
            self.count += 1.0;
            self.due = cpu_seconds + INTERVAL;
        }
    }

    /// The mean time of the loop. One or two trials may have met a core that was still waking up.
    pub fn seconds(self) -> Option<f64> {
        (self.count >= 3.0).then(|| self.total_seconds / self.count)
    }
}

/// Four chains of multiplications and additions, which feel both the clock rate and the core's latencies.
fn time_the_loop() -> f64 {
    let began = clock::now();
    let mut values = black_box([0.1_f32, 0.2, 0.3, 0.4]);
    for _ in 0..3_000 {
        values = values.map(|x| 3.7 * x * (1.0 - x));
    }
    black_box(values);
    clock::since(began).as_secs_f64()
}

/// Words that warn of it, if runs with these times of the loop were on cores of different speed.
pub fn warning(loop_seconds: impl IntoIterator<Item = f64>) -> Option<String> {
    let (least, most) = loop_seconds
        .into_iter()
        .fold((f64::INFINITY, 0.0_f64), |(least, most), seconds| (least.min(seconds), most.max(seconds)));
    let ratio = most / least;
    (ratio > UNEVEN_RATIO).then(|| format!("CPU times are from cores that differ {ratio:.1}× in speed"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loop_is_timed_once_an_interval_and_only_a_clear_difference_is_warned_of() {
        let mut calibration = Calibration::default();
        for millisecond in 0..100 {
            assert_eq!(calibration.seconds().is_some(), calibration.count >= 3.0);
            calibration.update(1e-3 * f64::from(millisecond));
        }
        assert!(calibration.count == 4.0 && calibration.seconds().is_some_and(|seconds| seconds > 0.0));
        assert_eq!([warning([]), warning([8e-6]), warning([8e-6, 9e-6])], [None, None, None]);
        assert!(warning([8e-6, 9e-6, 20e-6]).unwrap().contains("2.5×"));
    }
}

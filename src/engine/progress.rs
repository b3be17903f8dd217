//! How far long work has come.

use std::time::Duration;

use crate::platform::clock::{self, Instant};

/// The first moments of any work say little of its speed.
const LEAST_SECONDS: f64 = 1.0;

/// How far a run or a scan has come.
///
/// ```
/// let mut run = dipolab::Run::start(&[("size", "8"), ("or_ratio", "0")])?;
/// run.plan(0, 1_000_000_000)?;
/// run.record(&[], |progress| {
///     assert!(progress.total == 1_000_000_000 && progress.fraction < 0.5);
///     std::ops::ControlFlow::Break(())
/// })?;
/// # Ok::<(), dipolab::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The points of a scan that are done, or the cycles of a run.
    pub finished: usize,
    /// Of how many.
    pub total: usize,
    /// From 0 to 1, of the work that was left at the start.
    pub fraction: f64,
    /// A forecast, once there is one.
    pub seconds_left: Option<f64>,
}

impl Progress {
    /// How often it is reported, which is also how soon the work can be stopped.
    pub(crate) const EVERY: Duration = Duration::from_millis(50);

    /// With the time that is left, if the work goes on as fast as it has since it `began`.
    pub(crate) fn timed_from(self, began: Instant) -> Self {
        let seconds = clock::since(began).as_secs_f64();
        let is_known = seconds > LEAST_SECONDS && self.fraction > 0.0;
        Self { seconds_left: is_known.then(|| seconds * (1.0 / self.fraction - 1.0)), ..self }
    }
}

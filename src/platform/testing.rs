//! A clock that only work moves, so that a test of the window does not depend on the machine.

use std::{
    cell::Cell,
    time::{Duration, Instant},
};

thread_local! {
    /// The time on the wall, and the CPU seconds. `None` on a thread that reads the real clocks.
    pub(super) static SIMULATED: Cell<Option<(Instant, f64)>> = const { Cell::new(None) };
}

/// For the rest of this thread's life.
pub fn simulate_clock() {
    SIMULATED.set(SIMULATED.get().or(Some((Instant::now(), 0.0))));
}

pub fn rest(time: Duration) {
    SIMULATED.set(SIMULATED.get().map(|(wall, cpu)| (wall + time, cpu)));
}

pub fn work(seconds: impl Fn() -> f64) {
    let later = |(wall, cpu), seconds| (wall + Duration::from_secs_f64(seconds), cpu + seconds);
    SIMULATED.set(SIMULATED.get().map(|clocks| later(clocks, seconds())));
}

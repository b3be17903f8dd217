//! The time on the wall, and the CPU time of the calling thread as finely as the system can tell it.

use std::{
    cell::Cell,
    time::{Duration, SystemTime},
};

/// The standard library's, except in a browser, where that has no clock.
pub use web_time::Instant;

use super::IS_BROWSER;

/// The shortest span that the clock on the wall can tell roughly.
pub const SHORTEST_WALL_SPAN: Duration =
    if IS_BROWSER { Duration::from_millis(4) } else { Duration::from_nanos(100) };
/// A time of fewer ticks than this may be off by more than a few percent.
const FEWEST_TICKS: f64 = 100.0;

/// The step in which a clock advances, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tick(pub f64);

impl Tick {
    pub const FINE: Self = Self(0.0);
    /// Windows charges CPU time 64 times a second.
    pub const OF_WINDOWS: Self = Self(1.0 / 64.0);
    /// Browsers blur their clocks, some by this much.
    const OF_BROWSERS: Self = Self(1e-3);

    pub fn of_this_system() -> Self {
        if IS_BROWSER {
            Self::OF_BROWSERS
        } else if cfg!(windows) && cycles::seconds().is_none() {
            Self::OF_WINDOWS
        } else {
            Self::FINE
        }
    }

    /// The shortest time that it resolves.
    pub fn shortest_span(self) -> f64 {
        FEWEST_TICKS * self.0
    }

    pub fn resolves(self, seconds: f64) -> bool {
        seconds >= self.shortest_span()
    }
}

pub fn now() -> Instant {
    #[cfg(test)]
    if let Some((wall, _)) = super::testing::SIMULATED.get() {
        return wall;
    }
    Instant::now()
}

pub fn since(earlier: Instant) -> Duration {
    now() - earlier
}

/// Of a date on the calendar.
pub fn age_in_words(date: SystemTime) -> String {
    cfg_select! {
        target_family = "wasm" => "a while".into(),
        _ => indicatif::HumanDuration(date.elapsed().unwrap_or_default()).to_string(),
    }
}

pub struct Stopwatch {
    cpu_seconds: f64,
    wall: Instant,
}

impl Stopwatch {
    pub fn start() -> Self {
        Self { cpu_seconds: thread_seconds(), wall: now() }
    }

    /// A coarse clock gives a short span 0 or a whole tick, which is right in a long sum.
    pub fn cpu_seconds(&self) -> f64 {
        thread_seconds() - self.cpu_seconds
    }

    pub fn wall_seconds(&self) -> f64 {
        since(self.wall).as_secs_f64()
    }

    /// For a span that stands alone: its CPU time, or its wall time if it is too short for the clock.
    pub fn best_seconds(&self) -> f64 {
        let seconds = self.cpu_seconds();
        if Tick::of_this_system().resolves(seconds) { seconds } else { self.wall_seconds() }
    }
}

thread_local! {
    /// The CPU time that other threads have spent on this one's work.
    static BORROWED_SECONDS: Cell<f64> = const { Cell::new(0.0) };
}

pub(super) fn charge_this_thread(seconds: f64) {
    BORROWED_SECONDS.set(BORROWED_SECONDS.get() + seconds);
}

/// Of the calling thread, with that of its helpers.
pub(super) fn thread_seconds() -> f64 {
    #[cfg(test)]
    if let Some((_, cpu_seconds)) = super::testing::SIMULATED.get() {
        return cpu_seconds;
    }
    own_seconds() + BORROWED_SECONDS.get()
}

fn own_seconds() -> f64 {
    cfg_select! {
        // A browser tells no CPU time. Its workers do nothing else while they are timed.
        target_family = "wasm" => {
            static FIRST: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(now);
            since(*FIRST).as_secs_f64()
        }
        _ => cycles::seconds().unwrap_or_else(|| cpu_time::ThreadTime::now().as_duration().as_secs_f64()),
    }
}

/// On x86-64, Windows also counts each thread's cycles of the time-stamp counter, whose rate is constant.
#[cfg(all(windows, target_arch = "x86_64"))]
mod cycles {
    use std::{
        sync::LazyLock,
        time::{Duration, Instant},
    };

    use windows_sys::Win32::System::{Threading::GetCurrentThread, WindowsProgramming::QueryThreadCycleTime};

    /// Being interrupted only lowers a measured rate, so the highest of a few is the true one.
    static PER_SECOND: LazyLock<Option<f64>> = LazyLock::new(|| {
        let rate = || {
            let (began, first) = (Instant::now(), count()?);
            while began.elapsed() < Duration::from_micros(500) {}
            Some(count()?.checked_sub(first)? as f64 / began.elapsed().as_secs_f64())
        };
        (0..8).map_while(|_| rate()).reduce(f64::max).filter(|rate| (1e8..1e11).contains(rate))
    });

    #[allow(unsafe_code, reason = "no crate wraps this call")]
    fn count() -> Option<u64> {
        let mut cycles = 0;
        // SAFETY: the handle of the current thread is always valid, and `cycles` outlives the call.
        (unsafe { QueryThreadCycleTime(GetCurrentThread(), &mut cycles) } != 0).then_some(cycles)
    }

    pub fn seconds() -> Option<f64> {
        let per_second = (*PER_SECOND)?;
        Some(count()? as f64 / per_second)
    }
}

#[cfg(not(all(windows, target_arch = "x86_64")))]
mod cycles {
    pub fn seconds() -> Option<f64> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coarse_clock_resolves_only_long_runs() {
        assert!(!Tick::OF_WINDOWS.resolves(0.055) && Tick::OF_WINDOWS.resolves(2.0));
        assert!(Tick::FINE.resolves(1e-6));
    }
}

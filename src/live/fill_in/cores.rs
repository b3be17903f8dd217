//! Lending background threads the cores that the lanes leave free.

use std::{
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    time::Duration,
};

/// How often a thread with no core looks for one.
const POLL: Duration = Duration::from_millis(20);

/// The cores that background work may take, of `cores` in all, while `busy` of `lanes` run flat out.
///
/// A race is judged by CPU time, and two threads on one physical core slow each other. So while a race
/// runs, only half the cores count.
pub fn spare_cores(cores: usize, lanes: usize, busy: usize) -> usize {
    if lanes > 1 && busy > 0 {
        (cores / 2).saturating_sub(busy)
    } else if lane_gives_way(cores, lanes) {
        cores
    } else {
        cores.saturating_sub(busy)
    }
}

/// Whether a lane should lend most of its core to background work. With so few cores, that nearly
/// halves the wait, and a lane that races nobody loses nothing but sweeps.
pub fn lane_gives_way(cores: usize, lanes: usize) -> bool {
    lanes == 1 && cores <= 2
}

#[derive(Default)]
pub(super) struct Cores {
    allowed: AtomicUsize,
    taken: AtomicUsize,
    pub stop: AtomicBool,
}

/// A thread's claim to one core.
pub(super) struct Claim<'a> {
    cores: &'a Cores,
    is_held: bool,
}

impl Cores {
    pub fn allow(&self, count: usize) {
        self.allowed.store(count, Relaxed);
    }

    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    pub fn claim(&self) -> Claim<'_> {
        Claim { cores: self, is_held: false }
    }
}

impl Claim<'_> {
    /// Call before each slice of work. Waits until this thread has a core; false if the work is to stop.
    pub fn renew(&mut self) -> bool {
        let Cores { allowed, taken, .. } = self.cores;
        if taken.load(Relaxed) > allowed.load(Relaxed) {
            self.release();
        }
        while !self.is_held && !self.cores.is_stopped() {
            let one_more = |taken| (taken < allowed.load(Relaxed)).then_some(taken + 1);
            self.is_held = taken.fetch_update(Relaxed, Relaxed, one_more).is_ok();
            if !self.is_held {
                std::thread::sleep(POLL);
            }
        }
        !self.cores.is_stopped()
    }

    fn release(&mut self) {
        if std::mem::take(&mut self.is_held) {
            self.cores.taken.fetch_sub(1, Relaxed);
        }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.release();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_keeps_its_cores_and_a_pause_frees_them() {
        assert_eq!([2, 4, 8, 16].map(|cores| spare_cores(cores, 2, 2)), [0, 0, 2, 6]);
        assert_eq!([1, 2, 8].map(|cores| spare_cores(cores, 1, 1)), [1, 2, 7]);
        assert_eq!(spare_cores(2, 4, 0), 2);
    }

    #[test]
    fn a_core_that_is_taken_back_is_given_up_at_the_next_slice() {
        let cores = Cores::default();
        cores.allow(2);
        let (mut first, mut second) = (cores.claim(), cores.claim());
        assert!(first.renew() && second.renew());
        cores.allow(1);
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| second.renew());
            while cores.taken.load(Relaxed) > 1 {
                std::thread::yield_now();
            }
            assert!(first.renew() && !waiting.is_finished());
            cores.stop();
            assert!(!waiting.join().unwrap());
        });
    }
}

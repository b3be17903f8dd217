//! Threads that share the items of a short job with the thread that calls them.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Each thread has a working space `W` of its own.
pub struct Team<W> {
    /// The caller's comes first.
    workspaces: Vec<Mutex<W>>,
    helpers: Option<helpers::Helpers>,
}

impl<W: Clone + Send> Team<W> {
    /// The caller alone.
    pub fn new(workspace: W) -> Self {
        Self { workspaces: vec![workspace.into()], helpers: None }
    }

    /// With the caller, there are `threads` from now on. If the system refuses them, the caller works alone.
    pub fn resize(&mut self, threads: usize) {
        if threads.max(1) != self.workspaces.len() {
            self.helpers = (threads > 1).then(|| helpers::Helpers::new(threads - 1)).flatten();
            let workspace = lock(&self.workspaces[0]).clone();
            self.workspaces.resize_with(threads.max(1), || workspace.clone().into());
        }
    }

    pub fn is_alone(&self) -> bool {
        self.helpers.is_none()
    }

    /// Does `work` once for each item. The helpers' CPU time is added to the caller's clock.
    ///
    /// Each thread has the same stretch of the items in every call, which are then in its own cache. When it has
    /// done those, it takes what is left of the others, from the far end.
    #[inline(always)]
    pub fn share<T: Send>(&mut self, items: impl Iterator<Item = T>, work: impl Fn(&mut W, T) + Sync) {
        if self.helpers.is_some() {
            return self.share_with_helpers(items, work);
        }
        let workspace = self.workspaces[0].get_mut().unwrap_or_else(PoisonError::into_inner);
        for item in items {
            work(workspace, item);
        }
    }

    #[inline(never)]
    fn share_with_helpers<T: Send>(
        &mut self,
        items: impl Iterator<Item = T>,
        work: impl Fn(&mut W, T) + Sync,
    ) {
        let Some(helpers) = self.helpers.as_mut().filter(|helpers| helpers.are_ready()) else {
            return items.for_each(|item| work(&mut lock(&self.workspaces[0]), item));
        };
        let items: Vec<_> = items.map(|item| Mutex::new(Some(item))).collect();
        let (workspaces, threads) = (&self.workspaces, self.workspaces.len());
        helpers.run_with_caller(&|member| {
            let stretch = |member: usize| {
                let [start, end] = [0, 1].map(|past| (member % threads + past) * items.len() / threads);
                items[start..end].iter()
            };
            // Past an item that is taken, there is none for this thread.
            let take = |item| lock::<Option<T>>(item).take();
            let others =
                (member + 1..member + threads).flat_map(|other| stretch(other).rev().map_while(take));
            let workspace = &mut *lock(&workspaces[member]);
            stretch(member).map_while(take).chain(others).for_each(|item| work(workspace, item));
        });
    }
}

/// A panic goes on to the caller of [`Team::share`], so a poisoned lock tells nothing new.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(not(target_family = "wasm"))]
mod helpers {
    use std::{
        cell::Cell,
        sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
        time::{Duration, Instant},
    };

    use crate::platform::clock;

    /// The caller waits this long for the helpers before it sleeps, since being woken takes about as long.
    const SPIN: Duration = Duration::from_micros(100);

    /// Helpers that keep the caller waiting have no cores to themselves. They are then left out for this many times as
    /// long, so that a busy machine loses little by them.
    const REST_PER_WAIT: u32 = 20;
    const LONGEST_REST: Duration = Duration::from_secs(1);

    thread_local! {
        /// The CPU time of this helper that callers have been charged with.
        static CHARGED_SECONDS: Cell<f64> = const { Cell::new(0.0) };
    }

    pub struct Helpers {
        pool: rayon::ThreadPool,
        /// A forked process has none of its parent's threads.
        process: u32,
        resting_until: Instant,
    }

    impl Helpers {
        pub fn new(count: usize) -> Option<Self> {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().ok()?;
            Some(Self { pool, process: std::process::id(), resting_until: Instant::now() })
        }

        pub fn are_ready(&self) -> bool {
            Instant::now() >= self.resting_until && std::process::id() == self.process
        }

        /// Calls `job` with 0 here, and with 1, 2, … on the helpers.
        pub fn run_with_caller(&mut self, job: &(dyn Fn(usize) + Sync)) {
            let count = self.pool.current_num_threads();
            let began = Instant::now();
            let (at_work, nanoseconds) = (&AtomicUsize::new(count), &AtomicU64::new(0));
            let done = self.pool.in_place_scope(|scope| {
                scope.spawn_broadcast(move |_, helper| {
                    job(1 + helper.index());
                    // This includes the time that it has spent looking for work.
                    let seconds = clock::thread_seconds();
                    let uncharged = seconds - CHARGED_SECONDS.replace(seconds);
                    nanoseconds.fetch_add((1e9 * uncharged) as u64, Relaxed);
                    at_work.fetch_sub(1, Relaxed);
                });
                job(0);
                let done = Instant::now();
                while at_work.load(Relaxed) > 0 && done.elapsed() < SPIN {
                    std::hint::spin_loop();
                }
                done
            });
            let waited = done.elapsed();
            if waited > SPIN + (done - began) / 2 {
                self.resting_until = Instant::now() + LONGEST_REST.min(REST_PER_WAIT * waited);
            }
            clock::charge_this_thread(1e-9 * nanoseconds.load(Relaxed) as f64);
        }
    }
}

/// Web Workers share no memory.
#[cfg(target_family = "wasm")]
mod helpers {
    pub enum Helpers {}

    impl Helpers {
        pub fn new(_: usize) -> Option<Self> {
            None
        }

        pub fn are_ready(&self) -> bool {
            match *self {}
        }

        pub fn run_with_caller(&mut self, _: &(dyn Fn(usize) + Sync)) {
            match *self {}
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;
    use crate::platform::clock::Stopwatch;

    #[test]
    fn every_thread_works_and_the_caller_is_charged_with_all_their_time() {
        let mut team = Team::new(());
        team.resize(3);
        let (all_have_come, mut spent, stopwatch) = (Barrier::new(3), [0.0; 3], Stopwatch::start());
        team.share(spent.iter_mut(), |(), spent| {
            all_have_come.wait();
            let own = Stopwatch::start();
            while *spent < 0.05 {
                *spent = own.cpu_seconds();
            }
        });
        assert!(stopwatch.cpu_seconds() > spent.iter().sum::<f64>() - 1e-6, "{spent:?}");
    }

    #[test]
    fn each_item_is_done_once_however_few_there_are() {
        let mut team = Team::new(());
        for (threads, count) in (1..6).flat_map(|threads| (0..40).map(move |count| (threads, count))) {
            team.resize(threads);
            let mut visits = vec![0; count];
            team.share(visits.iter_mut(), |(), visits| *visits += 1);
            assert_eq!(visits, vec![1; count]);
        }
    }
}

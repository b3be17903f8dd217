//! Sharing tasks among threads.

use std::{
    num::NonZero,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
};

pub fn all_cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Works through the tasks in their order, on this thread and up to `threads` − 1 others, until
/// none is left or `stop` is set. The first error sets it too, and is returned.
pub fn in_parallel<T, E: Send>(
    tasks: impl Iterator<Item = T> + Send,
    threads: usize,
    stop: &AtomicBool,
    work: impl Fn(T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let threads = threads.min(tasks.size_hint().1.unwrap_or(usize::MAX));
    let (tasks, first_error) = (Mutex::new(tasks), Mutex::new(None));
    let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_tasks = || {
        while !stop.load(Relaxed)
            && let Some(task) = next_task()
        {
            if let Err(error) = work(task) {
                first_error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                stop.store(true, Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            thread::Builder::new().spawn_scoped(scope, take_tasks).ok();
        }
        take_tasks();
    });
    first_error.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicU32;

    use super::*;

    #[test]
    fn each_task_is_done_once_and_an_error_stops_the_rest() {
        let (sum, stop) = (AtomicU32::new(0), AtomicBool::new(false));
        let add = |task| {
            sum.fetch_add(task, Relaxed);
            if task == 1_000 { Err(task) } else { Ok(()) }
        };
        assert_eq!((in_parallel(1..=100, 3, &stop, add), sum.swap(0, Relaxed)), (Ok(()), 5_050));
        assert_eq!((in_parallel(999.., 1, &stop, add), sum.load(Relaxed)), (Err(1_000), 1_999));
        assert!(stop.load(Relaxed));
    }
}

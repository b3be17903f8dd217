//! Threads for step functions, which never block, sleep or spawn by themselves.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError};

use super::{
    IS_BROWSER,
    clock::{self, Instant},
};

/// How often a thread looks whether what it waits for has come.
const POLL: Duration = Duration::from_millis(2);

/// Works for a few milliseconds. Returns how long it has nothing to do, unless it is woken.
pub type Step = Box<dyn FnMut() -> Result<Duration, String> + Send>;

#[derive(Clone)]
pub struct Threads {
    /// Tells whoever started the work that there is news.
    wake: Arc<dyn Fn() + Send + Sync>,
    has_threads: bool,
    /// The step functions that have no thread.
    unthreaded: Arc<Mutex<Vec<Driven>>>,
}

/// Dropping it ends its step functions.
pub struct Driver {
    wakers: Vec<Sender<()>>,
    failures: Receiver<String>,
}

struct Driven {
    step: Step,
    woken: Receiver<()>,
    failures: Sender<String>,
    /// `None` while it waits to be woken.
    due: Option<Instant>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

pub fn all_cores() -> usize {
    cfg_select! {
        target_family = "wasm" => super::web::page::cores(),
        _ => std::thread::available_parallelism().map_or(1, std::num::NonZero::get),
    }
}

pub fn sleep(time: Duration) {
    std::thread::sleep(time);
}

impl Threads {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { wake: Arc::new(wake), has_threads: !IS_BROWSER, unthreaded: Arc::default() }
    }

    /// Its step functions then run only in [`Self::step_unthreaded`].
    pub fn with_threads(self, has_threads: bool) -> Self {
        Self { has_threads: has_threads && !IS_BROWSER, ..self }
    }

    pub fn wake(&self) {
        (self.wake)();
    }

    /// Calls each step function again and again, on a thread of its own unless the system refuses them.
    pub fn drive(&self, steps: Vec<Step>) -> Driver {
        let (failure, failures) = crossbeam_channel::unbounded();
        let wired = |step| {
            let (waker, woken) = crossbeam_channel::bounded(1);
            let (due, wake) = (Some(clock::now()), Arc::clone(&self.wake));
            (waker, Driven { step, woken, failures: failure.clone(), due, wake })
        };
        let (wakers, all) = steps.into_iter().map(wired).unzip();
        let unthreaded = if self.has_threads { start_threads(all) } else { all };
        if !unthreaded.is_empty() {
            self.unthreaded.lock().unwrap_or_else(PoisonError::into_inner).extend(unthreaded);
        }
        Driver { wakers, failures }
    }

    /// One call of each step function that has no thread and is due. Returns how soon the next one is, if ever.
    pub fn step_unthreaded(&self) -> Option<Duration> {
        let mut all = self.unthreaded.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain_mut(|driven| match driven.woken.try_recv() {
            Err(TryRecvError::Disconnected) => false,
            Err(TryRecvError::Empty) if driven.due.is_none_or(|due| due > clock::now()) => true,
            _ => driven.step().map(|wait| driven.due = clock::now().checked_add(wait)).is_some(),
        });
        all.iter().filter_map(|driven| driven.due).min().map(|due| due - clock::now())
    }

    /// On a page, step functions only carry messages to and from Web Workers. This calls them all, and then again
    /// for what they have told each other.
    #[cfg(target_family = "wasm")]
    pub fn relay(&self) {
        for _ in 0..2 {
            let now = Some(clock::now());
            self.unthreaded
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .iter_mut()
                .for_each(|driven| driven.due = now);
            self.step_unthreaded();
        }
    }

    /// For work that blocks, as on a disk. Nobody joins the thread, as that could freeze the window. Its result,
    /// or what it panicked with, arrives on the channel. A browser has nothing that blocks, and does it at once.
    pub fn spawn<T: Send + 'static>(
        &self,
        name: &str,
        work: impl FnOnce(&Self) -> Result<T, String> + Send + 'static,
    ) -> Receiver<Result<T, String>> {
        let (sender, outcome) = crossbeam_channel::bounded(1);
        let (threads, refusal) = (self.clone(), sender.clone());
        let run = move || {
            sender.send(without_panic(|| work(&threads))).ok();
            threads.wake();
        };
        if IS_BROWSER {
            run();
        } else if let Err(cause) = std::thread::Builder::new().name(name.into()).spawn(run) {
            refusal.send(Err(format!("no thread could be started: {cause}"))).ok();
        }
        outcome
    }

    /// The same for work that waits for messages: it is called again and again, until it has a result.
    pub fn spawn_polling<T: Send + 'static>(
        &self,
        name: &str,
        mut work: impl FnMut() -> Result<Option<T>, String> + Send + 'static,
    ) -> Receiver<Result<T, String>> {
        if !IS_BROWSER {
            return self.spawn(name, move |_| {
                loop {
                    match work()? {
                        Some(result) => return Ok(result),
                        None => sleep(POLL),
                    }
                }
            });
        }
        // The step function holds its own driver, and ends by dropping it.
        let ((sender, outcome), (giver, own_driver)) =
            (crossbeam_channel::bounded(1), crossbeam_channel::bounded::<Driver>(1));
        let wake = Arc::clone(&self.wake);
        let step = move || {
            if let Some(result) = work().transpose() {
                sender.send(result).ok();
                own_driver.try_recv().ok();
                wake();
            }
            Ok(Duration::MAX)
        };
        giver.send(self.drive(vec![Box::new(step)])).ok();
        outcome
    }

    /// This handle and its clones, in threads and out.
    #[cfg(test)]
    pub fn handles(&self) -> usize {
        Arc::strong_count(&self.unthreaded)
    }
}

impl Driver {
    pub fn wake(&self) {
        self.wakers.iter().for_each(|waker| waker.try_send(()).unwrap_or_default());
    }

    /// The error or the panic that has ended a step function since the last call.
    pub fn failure(&self) -> Option<String> {
        self.failures.try_recv().ok()
    }
}

impl Driven {
    /// `None` if it has failed.
    fn step(&mut self) -> Option<Duration> {
        let fail = |cause| {
            self.failures.send(cause).ok();
            (self.wake)();
        };
        without_panic(&mut self.step).map_err(fail).ok()
    }

    fn run(mut self) {
        while let Some(wait) = self.step() {
            // Even a wait of no time yields the core, and on a busy machine that stalls a lane after each cycle.
            let has_ended = match wait {
                Duration::ZERO => self.woken.try_recv() == Err(TryRecvError::Disconnected),
                _ => self.woken.recv_timeout(wait) == Err(RecvTimeoutError::Disconnected),
            };
            if has_ended {
                return;
            }
        }
    }
}

/// Runs each step function on a new thread. Returns them if the system refuses the threads.
fn start_threads(all: Vec<Driven>) -> Vec<Driven> {
    cfg_select! {
        target_family = "wasm" => all,
        _ => {
            let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(all.len()).build() else { return all };
            // A thread that waits for its team may take up any spawned job, but never another's part of a broadcast.
            let unstarted = Mutex::new(all);
            pool.spawn_broadcast(move |_| {
                let own = unstarted.lock().unwrap_or_else(PoisonError::into_inner).pop();
                own.into_iter().for_each(Driven::run);
            });
            Vec::new()
        }
    }
}

fn without_panic<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(panic_text(&*panic)))
}

pub fn panic_text(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("an unknown fault").to_owned()
}

/// The sending end of a channel in which a new value replaces one that has not been read.
pub struct Latest<T> {
    sender: Sender<T>,
    unread: Receiver<T>,
}

impl<T> Latest<T> {
    pub fn channel() -> (Self, Receiver<T>) {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        (Self { sender, unread: receiver.clone() }, receiver)
    }

    pub fn is_unread(&self) -> bool {
        !self.unread.is_empty()
    }

    pub fn send(&self, value: T) {
        self.unread.try_recv().ok();
        self.sender.try_send(value).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_function_runs_when_woken_reports_a_panic_and_ends_with_its_driver() {
        let ((told, steps), (woke, wakings)) =
            (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let threads = Threads::new(move || woke.send(()).unwrap_or_default());
        let waiting: Step =
            Box::new(move || told.send(()).map(|()| Duration::MAX).map_err(|_| String::new()));
        let driver =
            threads.drive(vec![waiting, Box::new(|| std::panic::resume_unwind(Box::new("on purpose")))]);
        steps.recv().unwrap();
        wakings.recv().unwrap();
        assert_eq!(driver.failure().as_deref(), Some("on purpose"));
        driver.wake();
        steps.recv().unwrap();
        drop(driver);
        assert!(steps.recv().is_err());
    }
}

//! Starting background threads, and a channel that keeps only the latest value.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use crossbeam_channel::{Receiver, Sender};

/// Starts threads that can wake the window. Each holds a clone, so the clones count them.
#[derive(Clone)]
pub struct Threads {
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Threads {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { wake: Arc::new(wake) }
    }

    pub fn wake(&self) {
        (self.wake)();
    }

    /// Nobody joins the thread, as that could freeze the window. Its result, or what it panicked
    /// with, arrives on the channel.
    pub fn spawn<T: Send + 'static>(
        &self,
        name: &str,
        work: impl FnOnce(&Self) -> Result<T, String> + Send + 'static,
    ) -> Receiver<Result<T, String>> {
        let (sender, outcome) = crossbeam_channel::bounded(1);
        let (threads, refusal) = (self.clone(), sender.clone());
        let started = std::thread::Builder::new().name(name.into()).spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(&threads)))
                .unwrap_or_else(|panic| Err(panic_text(&*panic)));
            sender.send(result).ok();
            threads.wake();
        });
        if let Err(cause) = started {
            refusal.send(Err(format!("no thread could be started: {cause}"))).ok();
        }
        outcome
    }

    /// This handle and its clones, in threads and out.
    #[cfg(test)]
    pub fn handles(&self) -> usize {
        Arc::strong_count(&self.wake)
    }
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

    pub fn send(&self, value: T) {
        self.unread.try_recv().ok();
        self.sender.try_send(value).ok();
    }
}

//! The scheduler's cores where they share no memory, as in a browser. A task that has begun cannot move, so each
//! core is an outpost with a scheduler of its own. Tasks are dealt out as they become urgent enough, and the outposts
//! with the most urgent ones may work.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use crossbeam_channel::Sender;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Event, Priority, Queue, Scheduler, StudyError, Task, locked};
use crate::platform::{Hosted, Step, Threads, Work};

/// A task that can be sent as plain data, until its first step.
pub trait Portable: Task<Message: Serialize + DeserializeOwned> + Serialize + DeserializeOwned {
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "only a browser has Web Workers"))]
    const NAME: &'static str;
}

#[derive(Serialize, Deserialize)]
pub enum Order<T> {
    Add(T),
    Allow(bool),
}

#[derive(Serialize, Deserialize)]
pub struct Report<M> {
    messages: Vec<M>,
    /// Of all its tasks so far.
    ended: usize,
    most_urgent: Option<Priority>,
}

pub struct Outpost<T: Task> {
    threads: Threads,
    scheduler: Scheduler<T>,
    added: usize,
    /// `ended` and `most_urgent` of the last report.
    reported: (usize, Option<Priority>),
}

impl<T: Task> Default for Outpost<T> {
    fn default() -> Self {
        let threads = Threads::new(|| ()).with_threads(false);
        Self { scheduler: Scheduler::new(&threads, 1), threads, added: 0, reported: (0, None) }
    }
}

impl<T: Portable> Work for Outpost<T> {
    const NAME: &'static str = T::NAME;
    type Order = Order<T>;
    type Answer = Report<T::Message>;

    fn step(&mut self, orders: Vec<Order<T>>, answer: &mut Option<Self::Answer>) -> Result<Duration, String> {
        let has_orders = !orders.is_empty();
        for order in orders {
            match order {
                Order::Add(task) => {
                    self.added += 1;
                    self.scheduler.add(task);
                }
                Order::Allow(may_work) => self.scheduler.allow_cores(may_work.into()),
            }
        }
        let wait = self.threads.step_unthreaded().unwrap_or(Duration::MAX);
        let news = self.scheduler.messages();
        if let Some(failure) = self.scheduler.failure.take() {
            return Err(failure.to_string());
        }
        let state = (self.added - self.scheduler.unfinished, locked(&self.scheduler.queue).most_urgent());
        if std::mem::replace(&mut self.reported, state) != state || has_orders || !news.is_empty() {
            let mut messages = answer.take().map_or_else(Vec::new, |earlier| earlier.messages);
            messages.extend(news);
            *answer = Some(Report { messages, ended: state.0, most_urgent: state.1 });
        }
        Ok(wait)
    }
}

/// What the dealer knows of an outpost.
struct Link<T: Portable> {
    /// Started with its first task.
    outpost: Option<Hosted<Outpost<T>>>,
    orders: Vec<Order<T>>,
    added: usize,
    ended: usize,
    most_urgent: Option<Priority>,
    may_work: bool,
}

impl<T: Portable> Link<T> {
    fn new() -> Self {
        Self { outpost: None, orders: Vec::new(), added: 0, ended: 0, most_urgent: None, may_work: false }
    }

    fn urgency(&self) -> Priority {
        self.most_urgent.unwrap_or([i64::MAX; 3])
    }

    /// Sends its orders, and passes on what it reports.
    fn exchange(&mut self, threads: &Threads, send: impl Fn(Event<T::Message>)) -> Result<Duration, String> {
        if self.added == 0 {
            return Ok(Duration::MAX);
        }
        let outpost = self.outpost.get_or_insert_with(|| Hosted::new(threads));
        let (report, wait) = outpost.step(std::mem::take(&mut self.orders))?;
        let Some(Report { messages, ended, most_urgent }) = report else { return Ok(wait) };
        messages.into_iter().for_each(|message| send(Event::Message(message)));
        (std::mem::replace(&mut self.ended, ended)..ended).for_each(|_| send(Event::Ended(Ok(()))));
        self.most_urgent = most_urgent;
        Ok(Duration::ZERO)
    }
}

/// A waiting task goes to the outpost that has the least urgent work, once it comes before that.
fn deal<T: Portable>(queue: &mut Queue<T>, links: &mut [Link<T>]) {
    while let Some(link) = links.iter_mut().rev().max_by_key(|link| link.urgency())
        && let Some(first) = queue.waiting.first_entry().filter(|first| first.key().0 < link.urgency())
    {
        link.most_urgent = Some(first.key().0);
        link.added += 1;
        link.orders.push(Order::Add(first.remove()));
    }
    links.sort_by_key(Link::urgency);
    for (rank, link) in links.iter_mut().enumerate() {
        let may_work = rank < queue.cores;
        if std::mem::replace(&mut link.may_work, may_work) != may_work {
            link.orders.push(Order::Allow(may_work));
        }
    }
}

pub(super) fn dealer<T: Portable>(
    outposts: usize,
    queue: Arc<Mutex<Queue<T>>>,
    events: Sender<Event<T::Message>>,
    threads: Threads,
) -> Step {
    let mut links: Vec<_> = (0..outposts).map(|_| Link::<T>::new()).collect();
    Box::new(move || {
        let send = |event| events.send(event).map_or((), |()| threads.wake());
        deal(&mut locked(&queue), &mut links);
        let waits = links
            .iter_mut()
            .try_fold(Duration::MAX, |least, link| link.exchange(&threads, send).map(|wait| least.min(wait)));
        waits.or_else(|cause| {
            // One failure ends all tasks.
            let unfinished: usize = links.drain(..).map(|link| link.added - link.ended).sum();
            (0..unfinished).for_each(|_| send(Event::Ended(Err(StudyError::Failed(cause.clone())))));
            Ok(Duration::MAX)
        })
    })
}

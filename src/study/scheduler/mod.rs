//! The one scheduler, for scans, studies, Fill in and the explorer: tasks share the cores, the most urgent first.

pub mod outposts;

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender};

use super::StudyError;
use crate::platform::{Driver, IS_BROWSER, Step, Threads, clock};

/// A worker looks for a more urgent task this often.
const SLICE: Duration = Duration::from_millis(4);
/// A worker with no task looks this often for one that another has put back.
const IDLE: Duration = Duration::from_millis(100);

/// Compared from the left. The least goes first, and of equal ones that which has waited longest.
pub type Priority = [i64; 3];

pub enum Next {
    GoOn,
    /// It cannot work now, and goes back among the others.
    Wait(Duration),
    Done,
}

pub trait Task: Send + 'static {
    type Message: Send;

    /// It may change as the task works, which then makes way for a more urgent one.
    fn priority(&self) -> Priority;

    /// Works for a few milliseconds at most.
    fn step(&mut self, send: &dyn Fn(Self::Message)) -> Result<Next, StudyError>;

    /// Saves its work, if it is on a core when the scheduler is cancelled.
    fn stop(&mut self) -> Result<(), StudyError> {
        Ok(())
    }
}

enum Event<M> {
    Message(M),
    Ended(Result<(), StudyError>),
}

struct Queue<T> {
    waiting: BTreeMap<(Priority, u64), T>,
    added: u64,
    /// The priority of the task that a worker has last kept.
    held: Option<Priority>,
    /// The workers with a lower number than this may work.
    cores: usize,
    is_cancelled: bool,
}

/// Dropping it drops every task.
pub struct Scheduler<T: Task> {
    queue: Arc<Mutex<Queue<T>>>,
    events: Receiver<Event<T::Message>>,
    driver: Driver,
    unfinished: usize,
    failure: Option<StudyError>,
}

fn locked<T>(queue: &Mutex<Queue<T>>) -> MutexGuard<'_, Queue<T>> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Task> Queue<T> {
    fn add(&mut self, task: T) {
        self.added += 1;
        self.waiting.insert((task.priority(), self.added), task);
    }

    /// Of a scheduler with one worker.
    fn most_urgent(&self) -> Option<Priority> {
        self.waiting.keys().next().map(|&(priority, _)| priority).into_iter().chain(self.held).min()
    }

    /// What a worker that holds `task` is to work on next.
    fn exchange(&mut self, worker: usize, mut task: Option<T>) -> Option<T> {
        self.held = None;
        let most_urgent = self.most_urgent();
        let must_yield =
            |task: &mut T| worker >= self.cores || most_urgent.is_some_and(|other| other < task.priority());
        if let Some(task) = task.take_if(|task| !self.is_cancelled && must_yield(task)) {
            self.add(task);
        }
        task.or_else(|| Some((worker < self.cores).then(|| self.waiting.pop_first())??.1))
    }
}

fn worker<T: Task>(
    number: usize,
    queue: Arc<Mutex<Queue<T>>>,
    events: Sender<Event<T::Message>>,
    threads: Threads,
) -> Step {
    let mut held = None;
    Box::new(move || {
        let send = |event| events.send(event).map_or((), |()| threads.wake());
        let next_task = locked(&queue).exchange(number, held.take());
        let Some(mut task) = next_task else {
            return Ok(if number < locked(&queue).cores { IDLE } else { Duration::MAX });
        };
        let until = clock::now() + SLICE;
        let mut next =
            if locked(&queue).is_cancelled { task.stop().map(|()| Next::Done) } else { Ok(Next::GoOn) };
        while matches!(next, Ok(Next::GoOn)) && clock::now() < until {
            next = task.step(&|message| send(Event::Message(message)));
        }
        match next {
            Ok(Next::GoOn) => {
                locked(&queue).held = Some(task.priority());
                held = Some(task);
            }
            Ok(Next::Wait(time)) => {
                locked(&queue).add(task);
                return Ok(time);
            }
            ended => {
                // Its locks and files must be gone before anyone hears of its end.
                drop(task);
                send(Event::Ended(ended.map(drop)));
            }
        }
        Ok(Duration::ZERO)
    })
}

impl<T: Task> Scheduler<T> {
    /// With so many threads. They start once [`Self::allow_cores`] lets them.
    pub fn new(threads: &Threads, workers: usize) -> Self {
        Self::driving(threads, |queue, events| {
            (0..workers)
                .map(|number| worker(number, queue.clone(), events.clone(), threads.clone()))
                .collect()
        })
    }

    /// The same for the window, whose workers share no memory with it if it is a browser's.
    pub fn in_background(threads: &Threads, workers: usize) -> Self
    where
        T: outposts::Portable,
    {
        if IS_BROWSER { Self::on_outposts(threads, workers) } else { Self::new(threads, workers) }
    }

    fn on_outposts(threads: &Threads, outposts: usize) -> Self
    where
        T: outposts::Portable,
    {
        Self::driving(threads, |queue, events| {
            vec![outposts::dealer(outposts, queue, events, threads.clone())]
        })
    }

    fn driving(
        threads: &Threads,
        steps: impl FnOnce(Arc<Mutex<Queue<T>>>, Sender<Event<T::Message>>) -> Vec<Step>,
    ) -> Self {
        let queue = Queue { waiting: BTreeMap::new(), added: 0, held: None, cores: 0, is_cancelled: false };
        let (queue, (sender, events)) = (Arc::new(Mutex::new(queue)), crossbeam_channel::unbounded());
        let driver = threads.drive(steps(Arc::clone(&queue), sender));
        Self { driver, queue, events, unfinished: 0, failure: None }
    }

    pub fn add(&mut self, task: T) {
        self.unfinished += 1;
        locked(&self.queue).add(task);
        self.driver.wake();
    }

    /// Takes effect within a few milliseconds.
    pub fn allow_cores(&self, cores: usize) {
        if std::mem::replace(&mut locked(&self.queue).cores, cores) != cores {
            self.driver.wake();
        }
    }

    pub fn cancel(&mut self) {
        let mut queue = locked(&self.queue);
        queue.is_cancelled = true;
        self.unfinished -= std::mem::take(&mut queue.waiting).len();
    }

    /// What the tasks have sent since the last call. The first that fails cancels the others.
    pub fn messages(&mut self) -> Vec<T::Message> {
        let mut messages = Vec::new();
        let panicked = self.driver.failure().map(|cause| Event::Ended(Err(StudyError::Failed(cause))));
        for event in self.events.try_iter().chain(panicked).collect::<Vec<_>>() {
            match event {
                Event::Message(message) => messages.push(message),
                Event::Ended(outcome) => {
                    self.unfinished -= 1;
                    if let Err(failure) = outcome {
                        self.failure.get_or_insert(failure);
                        self.cancel();
                    }
                }
            }
        }
        messages
    }

    /// The tasks whose end [`Self::messages`] has not yet seen.
    pub fn unfinished(&self) -> usize {
        self.unfinished
    }

    /// `None` until [`Self::messages`] has seen every task end.
    pub fn outcome(&mut self) -> Option<Result<(), StudyError>> {
        (self.unfinished == 0).then(|| self.failure.take().map_or(Ok(()), Err))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::platform::testing;

    /// Each step takes a whole slice, and says its name. It fails in place of its last step if that is '!'.
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Counting {
        name: char,
        priorities: Vec<i64>,
    }

    impl Task for Counting {
        type Message = char;

        fn priority(&self) -> Priority {
            [self.priorities[0], 0, 0]
        }

        fn step(&mut self, send: &dyn Fn(char)) -> Result<Next, StudyError> {
            testing::rest(SLICE);
            send(self.name);
            self.priorities.remove(0);
            match (self.priorities.is_empty(), self.name) {
                (true, '!') => Err(StudyError::Refused("no".into())),
                (true, _) => Ok(Next::Done),
                _ => Ok(Next::GoOn),
            }
        }
    }

    impl outposts::Portable for Counting {
        const NAME: &'static str = "counting";
    }

    fn run(cores: usize, tasks: &[(char, &[i64])]) -> (String, Option<bool>) {
        run_on(Scheduler::new, cores, tasks)
    }

    fn run_on(
        start: fn(&Threads, usize) -> Scheduler<Counting>,
        cores: usize,
        tasks: &[(char, &[i64])],
    ) -> (String, Option<bool>) {
        testing::simulate_clock();
        let threads = Threads::new(|| ()).with_threads(false);
        let (mut scheduler, mut said) = (start(&threads, 2), String::new());
        tasks
            .iter()
            .for_each(|&(name, priorities)| scheduler.add(Counting { name, priorities: priorities.into() }));
        scheduler.allow_cores(cores);
        for _ in 0..20 {
            threads.step_unthreaded();
            said.extend(scheduler.messages());
        }
        (said, scheduler.outcome().map(|outcome| outcome.is_ok()))
    }

    #[test]
    fn the_most_urgent_task_works_on_the_cores_allowed_and_a_failure_cancels_the_rest() {
        let tasks: [(char, &[i64]); 2] = [('a', &[1, 1, 3]), ('b', &[0, 1, 2, 2])];
        assert_eq!(run(1, &tasks), ("bbaabba".into(), Some(true)));
        assert_eq!(run(2, &tasks), ("bababab".into(), Some(true)));
        assert_eq!(run(0, &tasks), (String::new(), None));
        assert_eq!(run(1, &[('!', &[0, 0]), ('a', &[1])]), ("!!".into(), Some(false)));
    }

    #[test]
    fn outposts_keep_to_the_priorities_and_the_cores_and_a_failure_ends_them_all() {
        let run = |cores, tasks| run_on(Scheduler::on_outposts, cores, tasks);
        let tasks: [(char, &[i64]); 3] = [('a', &[1, 4]), ('b', &[0, 2, 6]), ('c', &[3, 5])];
        assert_eq!(run(1, &tasks), ("babcacb".into(), Some(true)));
        assert_eq!(run(2, &tasks).1, Some(true));
        assert_eq!(run(0, &tasks), (String::new(), None));
        assert_eq!(run(1, &[('!', &[0, 0]), ('a', &[1]), ('b', &[2])]), ("!".into(), Some(false)));
    }
}

//! A lane's thread: it simulates in slices of a few milliseconds, and looks for commands between them.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use crossbeam_channel::Receiver;

use super::{Edit, Frame, Pace, Threads, command::Command, threads::Latest, worker::Worker};

/// The commands that are there, or that come within `wait`. `None` once the window has gone.
fn receive(commands: &Receiver<Command>, wait: Duration) -> Option<VecDeque<Command>> {
    // Even a wait of no time yields the core, and on a busy machine that stalls the lane after each cycle.
    let first = if wait.is_zero() {
        commands.try_recv().map_err(|error| error.is_disconnected())
    } else {
        commands.recv_timeout(wait).map_err(|error| error.is_disconnected())
    };
    match first {
        Ok(first) => Some(std::iter::once(first).chain(commands.try_iter()).collect()),
        Err(is_disconnected) => (!is_disconnected).then(VecDeque::new),
    }
}

/// A drag or a run of clicks sends many changes, and only the last needs its tables built. Each press and
/// release also sends a pace, which does not part them.
fn is_superseded(command: &Command, later: &VecDeque<Command>) -> bool {
    let next = || later.iter().find(|next| !matches!(next, Command::Pace(_)));
    match command {
        Command::Restart(..) => matches!(next(), Some(Command::Restart(..))),
        Command::Configure(_) => matches!(next(), Some(Command::Restart(..) | Command::Configure(_))),
        Command::Edit(Edit::Paint(_)) => matches!(next(), Some(Command::Edit(Edit::Paint(_)))),
        _ => false,
    }
}

pub fn run(
    commands: &Receiver<Command>,
    frames: &Latest<Arc<Frame>>,
    threads: &Threads,
    mut pace: Pace,
) -> Result<(), String> {
    let mut worker: Option<Worker> = None;
    let (mut restarts, mut taken) = (0, 0);
    let mut wait = Duration::MAX;
    loop {
        let Some(mut queue) = receive(commands, wait) else { return Ok(()) };
        let has_news = !queue.is_empty();
        while let Some(command) = queue.pop_front() {
            taken += 1;
            let is_superseded = is_superseded(&command, &queue);
            restarts += u64::from(matches!(command, Command::Restart(..)));
            match (command, &mut worker) {
                _ if is_superseded => {}
                (Command::Restart(setup, race), _) => worker = Some(Worker::new(*setup, race)?),
                (Command::Pace(new), _) => pace = new,
                (command, Some(worker)) => {
                    worker.adopt(pace);
                    worker.obey(command, taken)?;
                }
                (_, None) => {}
            }
        }
        let Some(worker) = &mut worker else { continue };
        if has_news {
            worker.adopt(pace);
        }
        // The answer to a command goes out before any more work. A paused lane has no work but to come
        // to rest, and does that first, so that no later frame follows its answer.
        wait = if has_news && !worker.is_held(pace) { Duration::ZERO } else { worker.work(pace)? };
        if has_news || worker.owes_frame(wait) {
            frames.send(worker.frame(restarts, taken, wait == Duration::MAX));
            threads.wake();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_several_clicks_on_a_slider_only_the_last_counts_unless_a_sweep_lies_between() {
        let change = || Command::Configure(crate::Settings::default());
        let pace = || Command::Pace(Pace::default());
        assert!(is_superseded(&change(), &[pace(), pace(), change()].into()));
        assert!(!is_superseded(&change(), &[pace(), Command::Step, change()].into()));
        assert!(!is_superseded(&change(), &[pace()].into()));
    }
}

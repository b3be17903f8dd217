//! A lane as a step function: it takes commands, simulates for a few milliseconds, and answers.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use super::{Edit, Frame, Pace, command::Command, worker::Worker};
use crate::files::Setup;

#[derive(Default)]
pub struct LaneState {
    worker: Option<Worker>,
    pace: Pace,
    /// How many restarts, and commands of any kind, it has taken.
    restarts: u64,
    commands: u64,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    pub frame: Option<Arc<Frame>>,
    /// One for each [`Command::Save`].
    pub snapshots: Vec<Setup>,
    /// The progress in the race that the other lanes must not pass.
    pub horizon: f64,
    /// How long it has nothing to do, unless a command comes.
    pub wait: Duration,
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

impl LaneState {
    /// `limit` is the least horizon of the other lanes.
    pub fn step(&mut self, mut queue: VecDeque<Command>, limit: f64) -> Result<Answer, String> {
        let (has_news, mut answer) = (!queue.is_empty(), Answer { wait: Duration::MAX, ..Answer::default() });
        while let Some(command) = queue.pop_front() {
            let is_superseded = is_superseded(&command, &queue);
            self.commands += 1;
            self.restarts += u64::from(matches!(command, Command::Restart(..)));
            match (command, &mut self.worker) {
                _ if is_superseded => {}
                (Command::Restart(setup, axis), _) => self.worker = Some(Worker::new(*setup, axis)?),
                (Command::Pace(pace), _) => self.pace = pace,
                (Command::Save, Some(worker)) => answer.snapshots.push(worker.snapshot()),
                (command, Some(worker)) => {
                    worker.adopt(self.pace);
                    worker.handle(command, self.commands)?;
                }
                (_, None) => {}
            }
        }
        let Some(worker) = &mut self.worker else { return Ok(answer) };
        if has_news {
            worker.adopt(self.pace);
        }
        // The answer to a command goes out before any more work. A paused lane has no work but to come
        // to rest, and does that first, so that no later frame follows its answer.
        answer.wait = if has_news && !worker.is_held(self.pace) {
            Duration::ZERO
        } else {
            worker.work(self.pace, limit)?
        };
        if has_news || worker.is_frame_due(answer.wait) {
            answer.frame = Some(worker.frame(self.restarts, self.commands, answer.wait == Duration::MAX));
        }
        Ok(Answer { horizon: worker.horizon(), ..answer })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lane_works_through_messages_that_have_been_text() {
        fn as_text<T: Serialize + serde::de::DeserializeOwned>(message: T) -> T {
            ron::from_str(&ron::to_string(&message).unwrap()).unwrap()
        }
        let settings = crate::Settings { size: 8, or_ratio: 0, seed: 1, ..Default::default() };
        let restart = Command::Restart(Box::new(settings.clone().into()), crate::files::TimeAxis::Sweeps);
        let mut commands =
            VecDeque::from([Command::Pace(Pace { paused: true, ..Pace::default() }), restart, Command::Step]);
        let (mut lane, mut answer) = (LaneState::default(), Answer::default());
        while answer.wait != Duration::MAX {
            answer = as_text(lane.step(as_text(std::mem::take(&mut commands)), f64::INFINITY).unwrap());
        }
        let mut alone = crate::Simulation::new(settings).unwrap();
        alone.run(1);
        assert_eq!(answer.frame.unwrap().spins, *alone.spins());
    }

    #[test]
    fn of_several_clicks_on_a_slider_only_the_last_counts_unless_a_sweep_lies_between() {
        let change = || Command::Configure(crate::Settings::default());
        let pace = || Command::Pace(Pace::default());
        assert!(is_superseded(&change(), &[pace(), pace(), change()].into()));
        assert!(!is_superseded(&change(), &[pace(), Command::Step, change()].into()));
        assert!(!is_superseded(&change(), &[pace()].into()));
    }
}

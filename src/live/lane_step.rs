//! A lane as a step function: it takes commands, simulates for a few milliseconds, and answers.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use super::{Edit, Frame, Pace, Race, command::Command, worker::Worker};
use crate::{
    files::{Setup, TimeAxis},
    platform::{
        Hosted, IS_BROWSER, Threads, Work,
        clock::{self, Instant},
    },
};

/// A page that leaves a frame for this long is short of CPU time, as when it draws with no GPU.
const LATE_FRAME: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct LaneState {
    worker: Option<Worker>,
    pace: Pace,
    /// Without one, it moves only by single steps.
    race: Option<Race>,
    /// In a browser, the id of its last frame and when that was made, until the window has taken it.
    untaken_frame: Option<(u64, Instant)>,
    /// How many restarts, and commands of any kind, it has taken.
    restarts: u64,
    commands: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Order {
    Command(Command),
    /// It comes with a restart.
    Join(Race),
    /// In a browser, the window has taken the frame with this id.
    Taken(u64),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    pub frame: Option<Arc<Frame>>,
    /// One for each [`Command::Save`].
    pub snapshots: Vec<Setup>,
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

impl Work for LaneState {
    const NAME: &'static str = "lane";
    type Order = Order;
    type Answer = Answer;

    fn step(&mut self, orders: Vec<Order>, answer: &mut Option<Answer>) -> Result<Duration, String> {
        let mut queue = VecDeque::new();
        for order in orders {
            match order {
                Order::Command(command) => queue.push_back(command),
                Order::Join(race) => self.race = Some(race),
                Order::Taken(id) => self.untaken_frame = self.untaken_frame.filter(|last| last.0 != id),
            }
        }
        let has_news = !queue.is_empty();
        while let Some(command) = queue.pop_front() {
            let is_superseded = is_superseded(&command, &queue);
            self.commands += 1;
            self.restarts += u64::from(matches!(command, Command::Restart(..)));
            match (command, &mut self.worker) {
                _ if is_superseded => {}
                (Command::Restart(setup, axis), _) => self.worker = Some(Worker::new(*setup, axis)?),
                (Command::Pace(pace), _) => self.pace = pace,
                (Command::Save, Some(worker)) => {
                    answer.get_or_insert_default().snapshots.push(worker.snapshot())
                }
                (command, Some(worker)) => {
                    worker.adopt(self.pace);
                    worker.handle(command, self.commands)?;
                }
                (_, None) => {}
            }
        }
        let Some(worker) = &mut self.worker else { return Ok(Duration::MAX) };
        let is_window_late = self.untaken_frame.is_some_and(|(_, made)| clock::since(made) > LATE_FRAME);
        if has_news {
            worker.adopt(self.pace);
        } else if is_window_late && self.race.as_ref().is_some_and(|race| race.is_crowded) {
            return Ok(Duration::MAX);
        }
        // The answer to a command goes out before any more work. A paused lane has no work but to come
        // to rest, and does that first, so that no later frame follows its answer.
        let wait = if has_news && !worker.is_held(self.pace) {
            Duration::ZERO
        } else {
            worker.work(self.pace, self.race.as_ref().map_or(0.0, Race::limit))?
        };
        if let Some(race) = &self.race {
            race.publish(worker.horizon());
        }
        if has_news || worker.is_frame_due(wait, self.untaken_frame.is_some()) {
            let frame = worker.frame(self.restarts, self.commands, wait == Duration::MAX);
            // Between threads a frame costs little, and the window should find the newest.
            self.untaken_frame = IS_BROWSER.then(|| (frame.id, clock::now()));
            answer.get_or_insert_default().frame = Some(frame);
        }
        Ok(wait)
    }
}

/// Returns a function to call until it says that a lane could start from each of these, or why one could not.
pub fn try_out(setups: Vec<Setup>, threads: &Threads) -> impl FnMut() -> Result<bool, String> + use<> {
    let (mut lane, count) = (Hosted::<LaneState>::new(threads), setups.len() as u64);
    // The step between two restarts keeps the second from superseding the first.
    let restarts = setups
        .into_iter()
        .flat_map(|setup| [Command::Step, Command::Restart(setup.into(), TimeAxis::Sweeps)]);
    let mut orders: Vec<_> = restarts.map(Order::Command).collect();
    move || {
        let (answer, _) = lane.step(std::mem::take(&mut orders))?;
        Ok(answer.and_then(|answer| answer.frame).is_some_and(|frame| frame.restarts == count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        live::{OverlayChoice, StripScale},
        platform::wire::Wire,
    };

    #[test]
    fn a_lane_works_through_messages_that_have_been_bytes() {
        let settings = crate::Settings {
            lattice: crate::Lattice::Kagome,
            shape: crate::Shape::Disc,
            size: 12,
            or_ratio: 0,
            seed: 1,
            ..Default::default()
        };
        let mut pace = Pace { paused: true, ..Pace::default() };
        pace.overlays = OverlayChoice { vortices: true, accepted: true, structure_factor: true };
        pace.views.style.show = crate::views::Show::Domains;
        pace.views.strip = Some(StripScale { axis: TimeAxis::Sweeps, span: 10.0 });
        let restart = Command::Restart(Box::new(settings.clone().into()), TimeAxis::Sweeps);
        let commands = [Command::Pace(pace), restart, Command::Save, Command::Step].map(Order::Command);
        let mut orders = Wire::default().read(&Wire::default().write(&commands).unwrap()).unwrap();
        let (mut lane, mut answer) = (LaneState::default(), None);
        while lane.step(std::mem::take(&mut orders), &mut answer).unwrap() != Duration::MAX {}
        let sent = answer.unwrap();
        let arrived: Answer = Wire::default().read(&Wire::default().write(&sent).unwrap()).unwrap();

        let mut alone = crate::Simulation::new(settings).unwrap();
        alone.run(1);
        let [frame, original] = [&arrived, &sent].map(|answer| answer.frame.as_deref().unwrap());
        assert_eq!((&frame.spins, &frame.views.layers), (alone.spins(), &original.views.layers));
        assert!(frame.views.strip.is_some() && frame.views.strip == original.views.strip);
        assert!(frame.overlays.accepted.is_some() && frame.overlays.accepted == original.overlays.accepted);
        assert!(arrived.snapshots.len() == 1 && arrived.snapshots == sent.snapshots);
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

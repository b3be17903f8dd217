//! Spreading quick clicks over slow frames. egui's sliders miss a press that ends in the frame in which it began, as
//! a touchpad's tap does, and they follow a pointer that moves on in the frame in which it lets go.

use egui::Event;

/// A click takes two frames, and keys wait behind it. So only the latest are kept: enough for a double click.
const MOST_CLICKS: usize = 2;

#[derive(Default)]
pub struct Taps {
    /// Events held back for the next frame, which egui draws at once after any event.
    postponed: Vec<Event>,
    /// The number of the frame that events were last given to, and how many they were.
    given: (u64, usize),
}

fn is_button(event: &Event, down: bool) -> bool {
    matches!(*event, Event::PointerButton { pressed, .. } if pressed == down)
}

/// The index of each press that has its release here, with the index of that release.
fn clicks(events: &[Event]) -> Vec<[usize; 2]> {
    let (mut clicks, mut presses) = (Vec::new(), [None; egui::NUM_POINTER_BUTTONS]);
    for (index, event) in events.iter().enumerate() {
        match *event {
            Event::PointerButton { button, pressed: true, .. } => presses[button as usize] = Some(index),
            Event::PointerButton { button, .. } => {
                clicks.extend(presses[button as usize].take().map(|press| [press, index]))
            }
            _ => {}
        }
    }
    clicks
}

impl Taps {
    /// The longest press that egui may count as a click in the coming frame. A release that was held back was a quick one,
    /// however long that frame was in coming.
    pub fn longest_click(&self) -> f64 {
        if self.postponed.is_empty() {
            egui::InputOptions::default().max_click_duration
        } else {
            f64::INFINITY
        }
    }

    /// `frame` counts the frames drawn. A hidden window draws none, and its events come here again.
    pub fn spread(&mut self, events: &mut Vec<Event>, frame: u64) {
        let unread = if self.given.0 == frame { self.given.1.min(events.len()) } else { 0 };
        events.splice(unread..unread, self.postponed.drain(..));

        let mut dropped: Vec<_> = clicks(events).into_iter().rev().skip(MOST_CLICKS).flatten().collect();
        dropped.sort_unstable();
        for index in dropped.into_iter().rev() {
            events.remove(index);
        }

        if let Some(release) = events.iter().position(|event| is_button(event, false)) {
            let is_tap = events[..release].iter().any(|event| is_button(event, true));
            self.postponed = events.split_off(if is_tap { release } else { release + 1 });
        }
        self.given = (frame, events.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::tests::button;

    fn click(x: u8) -> [Event; 2] {
        [true, false].map(|pressed| button(egui::pos2(x.into(), 0.0), pressed))
    }

    #[test]
    fn a_key_behind_many_clicks_waits_only_for_the_last_two() {
        let key = Event::Text("q".into());
        let mut events: Vec<_> = (1..=15).flat_map(click).chain([key.clone()]).collect();
        let mut taps = Taps::default();
        let frames = [1, 2, 3, 4, 5].map(|frame| {
            taps.spread(&mut events, frame);
            std::mem::take(&mut events)
        });
        let expected = [click(14), click(15)].concat().into_iter().chain([key]).map(|event| vec![event]);
        assert_eq!(Vec::from(frames), expected.collect::<Vec<_>>());
    }

    #[test]
    fn a_click_keeps_its_order_while_the_window_is_hidden() {
        let (mut taps, mut events) = (Taps::default(), Vec::from(click(1)));
        for _ in 0..2 {
            taps.spread(&mut events, 7);
            assert_eq!(events, click(1)[..1]);
        }
        events.clear();
        taps.spread(&mut events, 8);
        assert_eq!(events, click(1)[1..]);
    }
}

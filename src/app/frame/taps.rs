//! Spreading quick clicks over slow frames. egui's sliders miss a press that ends in the frame in which it began, as
//! a touchpad's tap does, and they follow a pointer that moves on in the frame in which it lets go.

use egui::Event;

#[derive(Default)]
pub struct Taps {
    /// egui draws another frame after any event, so they do not wait long.
    postponed: Vec<Event>,
}

impl Taps {
    pub fn spread(&mut self, events: &mut Vec<Event>) {
        events.splice(..0, self.postponed.drain(..));
        let is_button =
            |event: &Event, down| matches!(*event, Event::PointerButton { pressed, .. } if pressed == down);
        if let Some(release) = events.iter().position(|event| is_button(event, false)) {
            let is_tap = events[..release].iter().any(|event| is_button(event, true));
            self.postponed = events.split_off(if is_tap { release } else { release + 1 });
        }
    }
}

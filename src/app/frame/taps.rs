//! Making a tap last two frames. egui's sliders miss a press that ends in the frame in which it began, as a
//! touchpad's does when frames are slow.

use egui::Event;

#[derive(Default)]
pub struct Taps {
    /// From the end of a tap on. egui draws another frame after any event, so they do not wait long.
    postponed: Vec<Event>,
}

impl Taps {
    pub fn spread(&mut self, events: &mut Vec<Event>) {
        events.splice(..0, self.postponed.drain(..));
        let mut has_pressed = false;
        let ends_tap = |event: &Event| match *event {
            Event::PointerButton { pressed, .. } => std::mem::replace(&mut has_pressed, pressed) && !pressed,
            _ => false,
        };
        if let Some(end) = events.iter().position(ends_tap) {
            self.postponed = events.split_off(end);
        }
    }
}

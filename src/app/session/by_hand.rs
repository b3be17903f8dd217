//! Marking, rewinding and painting the lanes' spins.

use std::ops::Range;

use super::Session;
use crate::{
    live::{Edit, When},
    views::{Show, Stroke},
};

/// A stroke under way.
pub(super) struct Painting {
    stroke: Stroke,
    lanes: Range<usize>,
}

impl Session {
    /// Makes the present spins the ones that [`Show::Memory`] compares with.
    pub fn mark_now(&mut self) {
        self.view.show = Show::Memory;
        self.marks += 1;
    }

    /// The moment on show, if it is not the present.
    pub fn rewound(&self) -> Option<When> {
        self.rewind
    }

    /// Pauses, and shows each lane's state that is nearest to this moment.
    pub fn rewind_to(&mut self, when: When) {
        self.view.paused = true;
        self.rewind = Some(when);
    }

    pub fn return_to_present(&mut self) {
        self.rewind = None;
    }

    /// Runs on from the past states on show, with the present settings and new averages.
    pub fn carry_on(&mut self) {
        self.stop_ramp();
        self.pass_on_view();
        self.lanes.iter_mut().for_each(|lane| lane.edit(Edit::CarryOn));
        self.view.paused = false;
    }

    /// Begins a stroke in a lane, or lengthens the one under way. `place` is in widths and heights of the lattice.
    pub fn paint_to(&mut self, lane: usize, place: (f64, f64)) {
        if self.painting.is_none() {
            let view = &self.view;
            let lanes = if view.brush_all_lanes { 0..self.lanes.len() } else { lane..lane + 1 };
            self.begin_stroke(
                Stroke {
                    brush: view.brush,
                    radius: view.brush_radius,
                    path: Vec::new(),
                    by_order: view.by_order,
                    number: 0,
                },
                lanes,
            );
        }
        if self.painting.as_mut().is_some_and(|painting| painting.stroke.extend_to(place)) {
            self.show_stroke();
        }
    }

    /// A whole stroke at once, in every lane.
    pub fn apply_stroke(&mut self, stroke: Stroke) {
        self.finish_stroke();
        self.begin_stroke(stroke, 0..self.lanes.len());
        self.show_stroke();
        self.finish_stroke();
    }

    fn begin_stroke(&mut self, stroke: Stroke, lanes: Range<usize>) {
        self.stop_ramp();
        self.strokes += 1;
        self.painting = Some(Painting { stroke: Stroke { number: self.strokes, ..stroke }, lanes });
    }

    fn show_stroke(&mut self) {
        if let Some(Painting { stroke, lanes }) = &self.painting {
            for lane in self.lanes.iter_mut().take(lanes.end).skip(lanes.start) {
                lane.edit(Edit::Paint(stroke.clone()));
            }
        }
    }

    /// The lanes that it was drawn in go on from what it has left.
    pub(super) fn finish_stroke(&mut self) {
        if let Some(Painting { stroke, .. }) = self.painting.take() {
            self.lanes.iter_mut().for_each(|lane| lane.edit(Edit::FinishStroke(stroke.number)));
            self.rewind = None;
        }
    }

    /// The number of the latest stroke that is still there to undo.
    pub fn last_stroke(&self) -> Option<u64> {
        self.lanes.iter().filter_map(|lane| lane.frame()?.last_stroke).max()
    }

    /// The lanes that took the last stroke go back to the spins that they had before it.
    pub fn undo_stroke(&mut self) {
        if let Some(number) = self.last_stroke().filter(|_| self.painting.is_none()) {
            self.rewind = None;
            self.lanes.iter_mut().for_each(|lane| lane.edit(Edit::Undo(number)));
        }
    }
}

//! What a lane shows in place of its present spins: a past state, or a stroke under way. Also what can be undone.

use std::{collections::VecDeque, sync::Arc};

use super::past::{self, PastState, StateHistory, When};
use crate::{model::Spins, views::Stroke};

const MOST_UNDOS: usize = 20;
/// The last stroke can be undone whatever it takes.
const MOST_UNDO_BYTES: usize = 32_000_000;

#[derive(Default)]
pub struct Editor {
    rewound: Option<(Arc<PastState>, Spins)>,
    /// The spins as they will be when the stroke ends. The lane holds still meanwhile.
    draft: Option<Spins>,
    /// The number of each stroke, and the spins before it.
    undos: VecDeque<(u64, Spins)>,
}

impl Editor {
    /// `None` if the present is on show.
    pub fn shown(&self) -> Option<&Spins> {
        self.draft.as_ref().or(self.rewound.as_ref().map(|(_, spins)| spins))
    }

    pub fn rewound(&self) -> Option<&Arc<PastState>> {
        self.rewound.as_ref().map(|(state, _)| state)
    }

    pub fn is_painting(&self) -> bool {
        self.draft.is_some()
    }

    pub fn last_stroke(&self) -> Option<u64> {
        self.undos.back().map(|&(number, _)| number)
    }

    /// Returns whether another state is now on show.
    pub fn rewind(&mut self, past: &StateHistory, to: Option<When>) -> bool {
        let state = to.and_then(|to| past::nearest(&past.states, to)).map(|index| &past.states[index]);
        let is_new = state.map(Arc::as_ptr) != self.rewound().map(Arc::as_ptr);
        if is_new {
            self.rewound = state.map(|state| (Arc::clone(state), state.spins.unpacked()));
        }
        is_new
    }

    pub fn take_rewound(&mut self) -> Option<(Arc<PastState>, Spins)> {
        self.rewound.take()
    }

    /// The whole stroke so far, on the past state if there is one.
    pub fn paint(&mut self, stroke: &Stroke, present: &Spins) {
        self.draft = Some(stroke.applied_to(self.rewound.as_ref().map_or(present, |(_, spins)| spins)));
    }

    /// Returns the spins to go on from.
    pub fn finish(&mut self, number: u64, present: &Spins) -> Option<Spins> {
        let painted = self.draft.take()?;
        self.rewound = None;
        self.undos.push_back((number, present.clone()));
        let kept = (MOST_UNDO_BYTES / size_of_val(present.as_slice())).clamp(1, MOST_UNDOS);
        self.undos.drain(..self.undos.len().saturating_sub(kept));
        Some(painted)
    }

    /// The spins before the stroke with this number, if it was this lane's last.
    pub fn undo(&mut self, number: u64) -> Option<Spins> {
        self.undos.pop_back_if(|(last, _)| *last == number).map(|(_, spins)| spins)
    }
}

//! Saving a run while it goes on.

use std::{path::Path, time::Duration};

use super::{Document, FileError, Setup};
use crate::{engine::Run, platform::clock};

pub const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);
const FIRST_INTERVAL: Duration = Duration::from_secs(2);
/// Saving takes at most one part in this many of the time.
const OVERHEAD_PARTS: u32 = 10;

pub fn document(run: &Run) -> Document {
    Document::of([Setup::snapshot(&run.simulation, run.checkpoint())], None)
}

pub fn save(path: &Path, run: &Run) -> Result<(), FileError> {
    document(run).save(path)
}

/// The intervals double up to the longest, so that even a job that is always killed early gets on.
pub struct Timer {
    longest: Duration,
    interval: Duration,
    due: clock::Instant,
}

impl Timer {
    pub fn new(longest: Duration) -> Self {
        let interval = FIRST_INTERVAL.min(longest);
        Self { longest, interval, due: clock::now() + interval }
    }

    pub fn is_due(&self) -> bool {
        clock::now() >= self.due
    }

    /// Saves now, and sets the time for the next.
    pub fn save(&mut self, path: &Path, run: &Run) -> Result<(), FileError> {
        let began = clock::now();
        let saved = save(path, run);
        self.interval = (2 * self.interval).min(self.longest);
        self.due = clock::now() + self.interval.max(OVERHEAD_PARTS * clock::since(began));
        saved
    }
}

//! Measuring the missing points of curves in the background, as a scan would.

mod cores;
mod filling;

use std::sync::{Arc, Mutex};

use crossbeam_channel::Receiver;

use self::{
    cores::Cores,
    filling::{Filling, Workshop},
};
pub use self::{
    cores::{lane_gives_way, spare_cores},
    filling::Assignment,
};
use super::Threads;
use crate::curves::{Curves, Visit};

/// Dropping it stops the work.
pub struct FillIn {
    cores: Arc<Cores>,
    visits: Receiver<Visit>,
    outcome: Receiver<Result<(), String>>,
}

impl FillIn {
    /// Takes the curves in the order given, and leaves out the points that `known` has firm.
    /// Nothing runs until it is allowed some cores.
    pub fn start(threads: &Threads, assignments: Vec<Assignment>, known: Curves) -> Self {
        let cores = Arc::new(Cores::default());
        let (sender, visits) = crossbeam_channel::unbounded();
        let shared = Arc::clone(&cores);
        let outcome = threads.spawn("fill in", move |threads| {
            let workshop = Workshop { cores: &shared, known: Mutex::new(known), visits: sender, threads };
            let mut fillings = Vec::new();
            for assignment in assignments {
                fillings.push(Filling::outline(assignment, &workshop)?);
            }
            // In turns, so that one hopeless point holds up no other curve.
            while !fillings.is_empty() && !shared.is_stopped() {
                for filling in &mut fillings {
                    filling.improve(&workshop)?;
                }
                fillings.retain(|filling| !filling.is_finished());
            }
            Ok(())
        });
        Self { cores, visits, outcome }
    }

    /// Takes effect within a few milliseconds.
    pub fn allow_cores(&self, count: usize) {
        self.cores.allow(count);
    }

    /// Adds what has been measured since the last call. Returns how the work ended, once it has.
    pub fn poll(&self, mut add: impl FnMut(Visit)) -> Option<Result<(), String>> {
        let outcome = self.outcome.try_recv().ok();
        self.visits.try_iter().for_each(&mut add);
        outcome
    }
}

impl Drop for FillIn {
    fn drop(&mut self) {
        self.cores.stop();
    }
}

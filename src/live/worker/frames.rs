//! What a lane's worker sends to the window: the analysis so far, and frames.

use std::{
    collections::VecDeque,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

use super::{ANALYSIS_INTERVAL, FRAME_INTERVAL, Worker};
use crate::{
    curves::Visit,
    live::{Distribution, Frame},
    platform::{self, clock},
};

/// Making frames, and analysing, each take at most one part in this many of the thread's time.
const OVERHEAD_PARTS: u32 = 10;

impl Worker {
    fn analyse(&mut self) {
        let began = clock::now();
        let moments = self.simulation.moments();
        if std::mem::replace(&mut self.watched_cycles, moments.cycles()) != moments.cycles() {
            self.watch = Arc::new(self.watch.after(moments, self.simulation.settings()));
            // A lane does not rest during a ramp.
            self.visit =
                Visit::of(&self.simulation, &self.watch, &self.samples).filter(|_| self.ramping.is_none());
            if self.watch.has_settled() {
                let steady = self.watch.results.sweeps / self.simulation.settings().sweeps_per_cycle();
                self.distributions =
                    Arc::new(Distribution::both(&self.simulation, &self.samples.last(steady)));
            }
            self.next_analysis = began + ANALYSIS_INTERVAL.max(OVERHEAD_PARTS * clock::since(began));
        }
    }

    /// Whether to send one before it waits this long.
    pub fn is_frame_due(&self, wait: Duration, is_window_behind: bool) -> bool {
        self.has_moved && (wait > FRAME_INTERVAL || (!is_window_behind && clock::now() >= self.next_frame))
    }

    pub fn frame(&mut self, restarts: u64, commands: u64, is_going_idle: bool) -> Arc<Frame> {
        // Each Web Worker has its own.
        static NEXT_ID: LazyLock<AtomicU64> = LazyLock::new(|| (platform::entropy() >> 1).into());
        if is_going_idle || clock::now() >= self.next_analysis {
            self.analyse();
        }
        let began = clock::now();
        let time = self.time();
        if self.history.is_due(self.running_seconds)
            && self.history.buckets.back().is_some_and(|last| last.time != time)
        {
            self.plot_present_state();
        }
        self.speedometer.update(self.running_seconds, time.sweeps);
        if let Some(oldest) = self.history.buckets.front() {
            self.past.forget_before(oldest.time);
        }

        let shown = self.editor.shown().unwrap_or_else(|| self.simulation.spins());
        let clusters = self.simulation.clusters().filter(|_| self.editor.shown().is_none());
        let spare = self.sent.pop_front_if(|oldest| Arc::strong_count(oldest) == 1).and_then(Arc::into_inner);
        let spins = spare.map_or_else(
            || shown.clone(),
            |Frame { mut spins, .. }| {
                spins.clone_from(shown);
                spins
            },
        );
        let frame = Arc::new(Frame {
            id: NEXT_ID.fetch_add(1, Relaxed),
            restarts,
            commands,
            settings: self.simulation.settings().clone(),
            has_edited_sites: self.simulation.has_edited_sites(),
            time,
            sweeps_per_second: self.speedometer.sweeps_per_second,
            history: self.history.clone(),
            watch: Arc::clone(&self.watch),
            visit: self.visit.clone(),
            distributions: Arc::clone(&self.distributions),
            branches: self
                .ramping
                .as_ref()
                .map(|ramping| &ramping.branches)
                .or(self.last_branches.as_ref())
                .cloned(),
            is_ramping: self.ramping.is_some(),
            overlays: self.overlays.make(&spins),
            views: self.view_maker.make(&spins, clusters, time),
            inspection: self.inspection.clone(),
            past: if is_going_idle { self.past.states.clone() } else { VecDeque::new() },
            rewound: self.editor.rewound().cloned(),
            last_stroke: self.editor.last_stroke(),
            spins,
        });
        self.sent.drain(..self.sent.len().saturating_sub(2));
        self.sent.push_back(Arc::clone(&frame));
        self.has_moved = false;
        self.next_frame = began + FRAME_INTERVAL.max(OVERHEAD_PARTS * clock::since(began));
        frame
    }
}

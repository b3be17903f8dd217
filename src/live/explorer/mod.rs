//! Measuring the box methods across r_box, in the background.

mod measuring;
mod point;

use std::sync::{Arc, atomic::Ordering::Relaxed};

use crossbeam_channel::Receiver;

use self::measuring::Signals;
pub use self::point::{Certainty, ExplorerPoint, Purpose};
use super::Threads;
use crate::{
    engine::{BestRadius, Settings, Start},
    model::Spins,
    sampler::Algorithm,
};

pub const METHODS: [Algorithm; 3] = [Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];

/// What an explorer measures. Lanes that differ only in their method or radius ask the same.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// With the size for costs and rates; the algorithm and the radius mean nothing.
    pub settings: Settings,
    pub size_for_tau: usize,
}

impl Question {
    /// Every point keeps its own lattice, and the best radius hardly depends on L.
    const LARGEST_SIZE: usize = 128;
    /// Here a τ at T_c takes about a second, and there is room for seven radii.
    pub const QUICK_SIZE: usize = 16;

    pub fn of_lane(lane: &Settings, has_tau_at_full_size: bool) -> Self {
        let size = lane.resized(lane.size.min(Self::LARGEST_SIZE)).size;
        // Tomita ignores no setting, so each is kept.
        let settings = Settings {
            algorithm: Algorithm::Tomita,
            box_radius: 1.0,
            size,
            start: Start::Ordered,
            ..lane.clone()
        };
        let quick = lane.resized(size.min(Self::QUICK_SIZE)).size;
        Self { settings, size_for_tau: if has_tau_at_full_size { size } else { quick } }
    }

    fn settings_for(&self, purpose: Purpose) -> Settings {
        match purpose {
            Purpose::Costs => self.settings.clone(),
            Purpose::Tau => Settings { size: self.size_for_tau, ..self.settings.clone() },
        }
    }
}

/// Dropping it cancels the measurement.
pub struct Explorer {
    pub question: Question,
    pub failure: Option<String>,
    /// By purpose, then by algorithm, then by radius.
    points: Vec<ExplorerPoint>,
    arrivals: Receiver<ExplorerPoint>,
    outcome: Option<Receiver<Result<(), String>>>,
    signals: Arc<Signals>,
}

impl Explorer {
    /// The lane's spins shorten the equilibration, if they have the right size.
    pub fn start(threads: &Threads, question: Question, lane_spins: Option<Spins>) -> Self {
        let (sender, arrivals) = crossbeam_channel::unbounded();
        let signals = Arc::new(Signals::default());
        let (asked, told) = (question.clone(), Arc::clone(&signals));
        let outcome = threads.spawn("explorer", move |threads| {
            let publish = |point| {
                sender.send(point).ok();
                threads.wake();
            };
            measuring::measure(&asked, lane_spins, &told, publish).map_err(|cause| cause.to_string())
        });
        Self { question, failure: None, points: Vec::new(), arrivals, outcome: Some(outcome), signals }
    }

    pub fn is_running(&self) -> bool {
        self.outcome.is_some()
    }

    pub fn cancel(&mut self) {
        self.signals.stop.store(true, Relaxed);
        self.outcome = None;
    }

    pub fn poll(&mut self, is_shown: bool) {
        self.signals.is_hidden.store(!is_shown, Relaxed);
        if let Some(outcome) = self.outcome.as_ref().and_then(|outcome| outcome.try_recv().ok()) {
            self.failure = outcome.err();
            self.outcome = None;
        }
        let key = |point: &ExplorerPoint| {
            (point.purpose, point.settings.algorithm, point.settings.box_radius.to_bits())
        };
        for point in self.arrivals.try_iter() {
            match self.points.binary_search_by_key(&key(&point), key) {
                Ok(at) => self.points[at] = point,
                Err(at) => self.points.insert(at, point),
            }
        }
    }

    pub fn points(&self, purpose: Purpose) -> impl Iterator<Item = &ExplorerPoint> {
        self.points.iter().filter(move |point| point.purpose == purpose)
    }

    pub fn points_of(&self, purpose: Purpose, algorithm: Algorithm) -> impl Iterator<Item = &ExplorerPoint> {
        self.points(purpose).filter(move |point| point.settings.algorithm == algorithm)
    }

    /// The radius with the least time per accepted move, once all have been timed. That takes
    /// seconds, while t_eff, which it governs, stays uncertain by a quarter or more.
    pub fn best_radius(&self, algorithm: Algorithm) -> Option<BestRadius> {
        let points = || self.points_of(Purpose::Costs, algorithm);
        let timed = points().filter(|point| point.certainty == Certainty::Firm).count();
        if timed < measuring::radii(&self.question.settings, algorithm).count() {
            return None;
        }
        let cost =
            |point: &ExplorerPoint| Some((point.settings.box_radius, point.time_per_accepted_move().mean?));
        BestRadius::of(&points().filter_map(cost).collect::<Vec<_>>(), &self.question.settings)
    }

    /// The radii at which the t_eff of every method is at least this certain.
    pub fn radii_with_tau(&self, certainty: Certainty) -> usize {
        let is_certain = |algorithm, radius| {
            self.points_of(Purpose::Tau, algorithm)
                .any(|point| point.settings.box_radius == radius && point.certainty >= certainty)
        };
        let radii = self.points_of(Purpose::Tau, METHODS[0]).map(|point| point.settings.box_radius);
        radii.filter(|&radius| METHODS.into_iter().all(|algorithm| is_certain(algorithm, radius))).count()
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.cancel();
    }
}

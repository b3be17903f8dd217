//! Measuring the box methods across r_box, in the background.

mod measuring;

pub(super) use self::measuring::Measuring;
use self::measuring::News;
pub use self::measuring::Purpose;
use super::watched_run::{MOST_WARM_UP_SWEEPS, WatchedRun};
use crate::{
    engine::{BestRadius, Quantity, Results, Setting, Settings, Start},
    model::Spins,
    platform::{Threads, all_cores},
    sampler::Algorithm,
    study::Scheduler,
};

pub const METHODS: [Algorithm; 3] = [Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];

/// A smaller lattice has no room for a box that is too large. Every point keeps its own lattice, and the best radius
/// hardly depends on L, so there is no use in a larger one.
const SIZES_FOR_COSTS: [usize; 2] = [64, 128];
/// Costs and rates depend on a spin's surroundings only, and those settle in far fewer sweeps than this.
const WARM_UP_FOR_COSTS: u64 = 2_000;

impl Purpose {
    /// Here a τ at T_c takes about a second, and there is room for seven radii.
    pub const QUICK_SIZE: usize = 16;

    /// Lanes that differ only in their method or radius ask the same.
    pub fn settings_for(self, lane: &Settings, has_tau_at_full_size: bool) -> Settings {
        let size = match self {
            Self::Costs => lane.size.clamp(SIZES_FOR_COSTS[0], SIZES_FOR_COSTS[1]),
            Self::Tau => {
                lane.size.min(if has_tau_at_full_size { SIZES_FOR_COSTS[1] } else { Self::QUICK_SIZE })
            }
        };
        // Tomita ignores no setting, so each is kept.
        Settings {
            algorithm: Algorithm::Tomita,
            box_radius: 1.0,
            start: Start::Ordered,
            ..lane.resized(size)
        }
    }
}

/// Dropping it cancels the measurement.
pub struct Explorer {
    purpose: Purpose,
    /// The algorithm and the radius mean nothing.
    pub settings: Settings,
    /// Those that every point starts from.
    pub spins: Option<Spins>,
    pub failure: Option<String>,
    /// By algorithm, and then by radius.
    points: Vec<Results>,
    first_method: Algorithm,
    scheduler: Option<Scheduler<Measuring>>,
}

impl Explorer {
    /// Nothing runs until [`Self::poll`] allows it.
    pub fn start(threads: &Threads, purpose: Purpose, settings: Settings, first_method: Algorithm) -> Self {
        let mut scheduler = Scheduler::in_background(threads, all_cores());
        let warm_up = if purpose == Purpose::Costs { WARM_UP_FOR_COSTS } else { MOST_WARM_UP_SWEEPS };
        scheduler.add(Measuring::new(purpose, WatchedRun::warm_up(&settings, warm_up), None));
        threads.wake();
        Self {
            purpose,
            settings,
            spins: None,
            failure: None,
            points: Vec::new(),
            first_method,
            scheduler: Some(scheduler),
        }
    }

    /// Whether its points hold for these settings, as they do for any seed.
    pub fn holds_for(&self, settings: &Settings) -> bool {
        Setting::differences(&self.settings, settings).iter().all(|&setting| setting == Setting::Seed)
    }

    pub fn is_running(&self) -> bool {
        self.scheduler.is_some()
    }

    pub fn cancel(&mut self) {
        self.scheduler = None;
    }

    pub fn poll(&mut self, may_work: bool) {
        let Some(scheduler) = &mut self.scheduler else { return };
        scheduler.allow_cores(if may_work { all_cores() } else { 0 });
        let key = |point: &Results| (point.settings.algorithm, point.settings.box_radius.to_bits());
        for news in scheduler.messages() {
            match news {
                News::WarmedUp(first) => {
                    for algorithm in METHODS {
                        let method = Settings { algorithm, ..self.settings.clone() };
                        let tasks = Measuring::of_method(
                            self.purpose,
                            method,
                            &first,
                            algorithm == self.first_method,
                        );
                        tasks.for_each(|task| scheduler.add(task));
                    }
                    self.spins = Some(first.spins);
                }
                News::Point(point) => {
                    self.points.retain(|known| key(known) != key(&point));
                    self.points.push(*point);
                    self.points.sort_by_key(key);
                }
            }
        }
        if let Some(outcome) = scheduler.outcome() {
            (self.failure, self.scheduler) = (outcome.err().map(|cause| cause.to_string()), None);
        }
    }

    pub fn points(&self) -> &[Results] {
        &self.points
    }

    pub fn points_of(&self, algorithm: Algorithm) -> impl Iterator<Item = &Results> {
        self.points.iter().filter(move |point| point.settings.algorithm == algorithm)
    }

    pub fn radii(&self, algorithm: Algorithm) -> impl Iterator<Item = f64> {
        measuring::radii(&self.settings, algorithm)
    }

    /// Whether every radius of a method has been timed to the end.
    pub fn has_timed(&self, algorithm: Algorithm) -> bool {
        self.points_of(algorithm).filter(|point| point.is_firm).count() == self.radii(algorithm).count()
    }

    /// The radius with the least time per accepted move, once each has a time, however rough. That takes
    /// a second, while t_eff, which it governs, stays uncertain by a quarter or more.
    pub fn best_radius(&self, algorithm: Algorithm) -> Option<BestRadius> {
        let cost =
            |point: &Results| Some((point.settings.box_radius, point.get(Quantity::AcceptedMoveTime).mean?));
        let costs: Vec<_> = self.points_of(algorithm).filter_map(cost).collect();
        BestRadius::of(&costs, &self.settings).filter(|_| costs.len() == self.radii(algorithm).count())
    }

    /// The number of radii at which the t_eff of every method has come this far.
    pub fn radii_with_tau(&self, is_far_enough: fn(&Results) -> bool) -> usize {
        let has = |algorithm, radius| {
            self.points_of(algorithm).any(|point| point.settings.box_radius == radius && is_far_enough(point))
        };
        self.radii(METHODS[0])
            .filter(|&radius| METHODS.into_iter().all(|algorithm| has(algorithm, radius)))
            .count()
    }
}

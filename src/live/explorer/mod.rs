//! Measuring the box methods across r_box, in the background.

mod measuring;

pub use self::measuring::Purpose;
use self::measuring::{Measuring, News};
use super::watched_run::WatchedRun;
use crate::{
    engine::{BestRadius, Quantity, Results, Settings, Start},
    model::Spins,
    platform::{Threads, all_cores},
    sampler::Algorithm,
    study::Scheduler,
};

pub const METHODS: [Algorithm; 3] = [Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];

/// What an explorer measures. Lanes that differ only in their method or radius ask the same.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplorerSetup {
    /// With the size for costs and rates; the algorithm and the radius mean nothing.
    pub settings: Settings,
    pub size_for_tau: usize,
}

impl ExplorerSetup {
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
    pub setup: ExplorerSetup,
    pub failure: Option<String>,
    /// By purpose, then by algorithm, then by radius.
    points: Vec<(Purpose, Results)>,
    scheduler: Option<Scheduler<Measuring>>,
}

impl Explorer {
    /// The lane's spins shorten the equilibration, if they have the right size.
    pub fn start(threads: &Threads, setup: ExplorerSetup, lane_spins: Option<Spins>) -> Self {
        let mut scheduler = Scheduler::new(threads, all_cores());
        for purpose in [Purpose::Costs, Purpose::Tau] {
            let warm_up = WatchedRun::warm_up(&setup.settings_for(purpose), lane_spins.clone());
            scheduler.add(Measuring::new(purpose, warm_up, None));
        }
        scheduler.allow_cores(all_cores());
        Self { setup, failure: None, points: Vec::new(), scheduler: Some(scheduler) }
    }

    pub fn is_running(&self) -> bool {
        self.scheduler.is_some()
    }

    pub fn cancel(&mut self) {
        self.scheduler = None;
    }

    pub fn poll(&mut self, is_shown: bool) {
        // While nobody looks, the long search for τ leaves the cores to the lanes.
        let may_work = is_shown || !METHODS.into_iter().all(|algorithm| self.has_costs_of(algorithm));
        let Some(scheduler) = &mut self.scheduler else { return };
        scheduler.allow_cores(if may_work { all_cores() } else { 0 });
        let key = |(purpose, point): &(Purpose, Results)| {
            (*purpose, point.settings.algorithm, point.settings.box_radius.to_bits())
        };
        for (purpose, news) in scheduler.messages() {
            match news {
                News::WarmedUp(first) => {
                    let methods =
                        METHODS.map(|algorithm| Settings { algorithm, ..self.setup.settings_for(purpose) });
                    let tasks =
                        methods.into_iter().flat_map(|method| Measuring::of_method(purpose, method, &first));
                    tasks.for_each(|task| scheduler.add(task));
                }
                News::Point(results) => {
                    let point = (purpose, *results);
                    self.points.retain(|known| key(known) != key(&point));
                    self.points.push(point);
                    self.points.sort_by_key(key);
                }
            }
        }
        if let Some(outcome) = scheduler.outcome() {
            (self.failure, self.scheduler) = (outcome.err().map(|cause| cause.to_string()), None);
        }
    }

    pub fn points(&self, purpose: Purpose) -> impl Iterator<Item = &Results> {
        self.points.iter().filter(move |point| point.0 == purpose).map(|(_, results)| results)
    }

    pub fn points_of(&self, purpose: Purpose, algorithm: Algorithm) -> impl Iterator<Item = &Results> {
        self.points(purpose).filter(move |point| point.settings.algorithm == algorithm)
    }

    fn has_costs_of(&self, algorithm: Algorithm) -> bool {
        let timed = self.points_of(Purpose::Costs, algorithm).filter(|point| point.is_firm);
        timed.count() == measuring::radii(&self.setup.settings, algorithm).count()
    }

    /// The radius with the least time per accepted move, once all have been timed. That takes
    /// seconds, while t_eff, which it governs, stays uncertain by a quarter or more.
    pub fn best_radius(&self, algorithm: Algorithm) -> Option<BestRadius> {
        let cost =
            |point: &Results| Some((point.settings.box_radius, point.get(Quantity::AcceptedMoveTime).mean?));
        let costs: Vec<_> = self.points_of(Purpose::Costs, algorithm).filter_map(cost).collect();
        BestRadius::of(&costs, &self.setup.settings).filter(|_| self.has_costs_of(algorithm))
    }

    /// The number of radii at which the t_eff of every method has come this far.
    pub fn radii_with_tau(&self, is_far_enough: fn(&Results) -> bool) -> usize {
        let radii = |algorithm| {
            self.points_of(Purpose::Tau, algorithm)
                .filter(|point| is_far_enough(point))
                .map(|point| point.settings.box_radius)
        };
        radii(METHODS[0])
            .filter(|&radius| METHODS.into_iter().all(|algorithm| radii(algorithm).any(|own| own == radius)))
            .count()
    }
}

//! One curve being filled in: coarse first, then finer near its peak, then longer.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::Sender;

use super::cores::{Claim, Cores};
use crate::{
    curves::{Curve, Curves, Family, Quantity, Visit},
    engine::{LowerState, Run, Setting, Settings, Start, Watch, run::MOST_SWEEPS},
    live::{Threads, equilibrium::Equilibrated},
    sampler::Algorithm,
    study::{Job, StudyError, all_cores, in_parallel},
};

const REFINEMENTS: usize = 2;
const PEAK_POINTS: usize = 2;
/// After this much CPU time in one round, a point makes way for the others.
const TURN_SECONDS: f64 = 4.0;
/// Larger lattices are measured to the end in one turn, so that they do not all wait in memory.
const LARGEST_KEPT: usize = 128;
/// A series is looked at each time that it has grown by this factor.
const GROWTH: f64 = 1.25;
const FIRST_LOOK_CYCLES: u64 = 200;
/// A τ is lengthened to each of these relative errors in turn, so that a peak stands out.
const TAU_ERRORS: [f64; 3] = [0.35, 0.25, 0.2];

/// A curve to fill in.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub family: Family,
    /// The one that must come out firm.
    pub quantity: Quantity,
    /// The lane whose settings and seed choose the range and the seeds.
    pub lane: Settings,
}

/// What all points share.
pub(super) struct Workshop<'a> {
    pub cores: &'a Cores,
    /// As the window has them, but for what its lanes have added since the start.
    pub known: Mutex<Curves>,
    pub visits: Sender<Visit>,
    pub threads: &'a Threads,
}

impl Workshop<'_> {
    fn known(&self) -> MutexGuard<'_, Curves> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The curve of `quantity` to which points of this family add.
    fn curve(&self, family: &Family, quantity: Quantity) -> Option<Curve> {
        let wanted = Family::of(&family.settings, family.against, quantity)?;
        self.known().all(family.against, quantity).into_iter().find(|curve| curve.family == wanted)
    }

    fn publish(&self, visit: Visit) {
        self.known().add_visit(visit.clone());
        self.visits.send(visit).ok();
        self.threads.wake();
    }
}

#[derive(Clone, Copy)]
enum Goal {
    /// A hollow point.
    Rough,
    Firm,
    /// A firm τ with at most this relative error.
    Sharp(f64),
}

/// One point, as a run of the scan code that has no planned end.
struct Task {
    job: Job,
    run: Option<Run>,
    watch: Watch,
    next_look: u64,
}

impl Task {
    fn has_met(&self, goal: Goal, quantity: Quantity) -> bool {
        let (watch, averages) = (&self.watch, &self.watch.averages);
        match goal {
            Goal::Rough => watch.has_settled() && (!quantity.needs_tau() || averages.tau_is_reliable()),
            Goal::Firm if quantity.is_dynamic() => watch.knows_tau(),
            Goal::Firm => watch.is_firm(),
            Goal::Sharp(most) => {
                watch.knows_tau() && averages.tau.pair().is_some_and(|(tau, error)| error <= most * tau)
            }
        }
    }

    /// Against L, a small lattice would wait with a vague τ through the long turns of the large ones.
    fn is_cheap_to_sharpen(&self, Assignment { family, quantity, .. }: &Assignment) -> bool {
        family.against == Setting::Size
            && quantity.needs_tau()
            && self.run.as_ref().is_some_and(|run| run.simulation.cpu_seconds() < 0.5 * TURN_SECONDS)
            && !self.has_met(Goal::Sharp(0.1), *quantity)
    }

    fn begin(&mut self, claim: &mut Claim) -> Result<(), StudyError> {
        let (run, watch) = if self.job.settings.algorithm == Algorithm::Sublattice {
            (self.job.start(None)?, Watch::default())
        } else {
            Equilibrated::new(&self.job.settings, None, || claim.renew())?.start(&self.job)?
        };
        (self.run, self.watch) = (Some(run), watch);
        Ok(())
    }

    fn work(
        &mut self,
        goal: Goal,
        seconds: f64,
        assignment: &Assignment,
        workshop: &Workshop,
    ) -> Result<(), StudyError> {
        let mut claim = workshop.cores.claim();
        let until = self.run.as_ref().map_or(0.0, |run| run.simulation.cpu_seconds()) + seconds;
        while (!self.has_met(goal, assignment.quantity) || self.is_cheap_to_sharpen(assignment))
            && claim.renew()
        {
            let Some(run) = &mut self.run else {
                self.begin(&mut claim)?;
                continue;
            };
            run.step();
            let simulation = &run.simulation;
            if simulation.moments().cycles() >= self.next_look {
                self.next_look = (GROWTH * self.next_look as f64) as u64;
                self.watch = self.watch.after(simulation.moments(), simulation.settings());
                if let Some(mut visit) = Visit::of(simulation, &self.watch) {
                    // Nobody asked for the dynamics of the sampler that measures an equilibrium curve.
                    visit
                        .values
                        .retain(|quantity, _| assignment.family.is_by_method || !quantity.is_dynamic());
                    workshop.publish(visit);
                }
            }
            if simulation.cpu_seconds() > until {
                break;
            }
        }
        Ok(())
    }
}

pub(super) struct Filling {
    assignment: Assignment,
    /// The places of all its points, rising, whether they were missing or not.
    places: Vec<f64>,
    /// The points that have not met the last goal.
    tasks: Vec<Task>,
}

impl Filling {
    /// Gives the curve its shape.
    pub fn outline(assignment: Assignment, workshop: &Workshop) -> Result<Self, String> {
        let against = assignment.family.against;
        let scale = if against == Setting::Size { &assignment.lane } else { &assignment.family.settings };
        let mut coarse = against.coarse_values(scale, assignment.family.is_by_method);
        if against == Setting::BoxRadius {
            // The smallest boxes take longest.
            coarse.reverse();
        }
        let mut filling = Self { assignment, places: Vec::new(), tasks: Vec::new() };
        // Every other one first, so that the whole range shows soon.
        filling.add(coarse.iter().step_by(2).chain(coarse.iter().skip(1).step_by(2)), workshop);
        filling.round(Goal::Rough, workshop)?;
        for _ in 0..REFINEMENTS {
            let family = &filling.assignment.family;
            let value = |quantity, x| workshop.curve(family, quantity)?.point_at(x)?.estimate.mean;
            let finer = against.finer_values(&filling.places, value);
            if finer.is_empty() {
                break;
            }
            filling.add(&finer, workshop);
            filling.round(Goal::Rough, workshop)?;
        }
        filling.round(Goal::Firm, workshop)?;
        Ok(filling)
    }

    /// Gives a turn to each point that lacks the next goal.
    pub fn improve(&mut self, workshop: &Workshop) -> Result<(), String> {
        let quantity = self.assignment.quantity;
        let is_open = |&goal: &Goal| self.tasks.iter().any(|task| !task.has_met(goal, quantity));
        let Some(goal) = self.goals().into_iter().find(is_open) else { return Ok(()) };
        // The peak first, since its errors decide whether it can be seen. Then its cold flank, which is the
        // shallower one, and at one temperature the cheapest.
        let tau = |task: &Task| task.watch.averages.tau.mean.unwrap_or(f64::INFINITY);
        self.tasks.sort_by(|a, b| tau(a).total_cmp(&tau(b)));
        let peak = PEAK_POINTS.min(self.tasks.len());
        self.tasks.rotate_right(peak);
        self.tasks[peak..].sort_by(|a, b| a.job.settings.temperature.total_cmp(&b.job.settings.temperature));
        self.round(goal, workshop)
    }

    pub fn is_finished(&self) -> bool {
        self.tasks.is_empty()
    }

    /// The last is the end of a point.
    fn goals(&self) -> Vec<Goal> {
        if self.assignment.quantity.needs_tau() {
            TAU_ERRORS.map(Goal::Sharp).into()
        } else {
            vec![Goal::Firm]
        }
    }

    fn add<'a>(&mut self, places: impl IntoIterator<Item = &'a f64>, workshop: &Workshop) {
        let Assignment { family, quantity, lane } = &self.assignment;
        let known = workshop.curve(family, *quantity);
        for &x in places {
            let Some(mut settings) =
                family.against.at(x, &Settings { seed: lane.seed, ..family.settings.clone() })
            else {
                continue;
            };
            // A cold lattice would stay stuck in the wrong pattern. Free edges undo it by themselves.
            if settings.geometry().is_periodic() && LowerState::find(&settings).is_some() {
                settings.start = Start::Random;
            }
            self.places.push(x);
            let point = known.as_ref().and_then(|curve| curve.point_at(x));
            let is_sharp = |(mean, error): (f64, f64)| {
                !quantity.needs_tau() || error <= TAU_ERRORS[TAU_ERRORS.len() - 1] * mean
            };
            if !point.is_some_and(|point| point.is_firm && point.estimate.pair().is_some_and(is_sharp)) {
                // A point that was begun before gets new random numbers, and so adds to what it has.
                let replica = point.map_or(0, |point| point.sweeps as u32);
                let job = Job::new(&settings, replica, 0, MOST_SWEEPS);
                self.tasks.push(Task {
                    job,
                    run: None,
                    watch: Watch::default(),
                    next_look: FIRST_LOOK_CYCLES,
                });
            }
        }
        self.places.sort_by(f64::total_cmp);
    }

    fn round(&mut self, goal: Goal, workshop: &Workshop) -> Result<(), String> {
        let assignment = &self.assignment;
        let last_goal = self.goals().pop().unwrap_or(goal);
        let take_turn = |task: &mut Task| {
            if task.job.settings.size <= LARGEST_KEPT {
                return task.work(goal, TURN_SECONDS, assignment, workshop);
            }
            let outcome = task.work(last_goal, f64::INFINITY, assignment, workshop);
            task.run = None;
            outcome
        };
        in_parallel(self.tasks.iter_mut(), all_cores(), &workshop.cores.stop, take_turn)
            .map_err(|cause| cause.to_string())?;
        self.tasks.retain(|task| !task.has_met(last_goal, assignment.quantity));
        Ok(())
    }
}

//! Measuring curves in the background: coarse first, then finer near the peak, and from then on wherever the errors
//! show most. It never ends by itself.

mod choice;
mod round;

pub(super) use self::round::Round;
use self::round::{News, Order, PointId};
use super::watched_run::FirstSpins;
use crate::{
    curves::{Curves, VisitCurve, curve_settings, is_by_method},
    engine::{Quantity, Setting, Settings},
    platform::{Threads, all_cores},
    study::{Scheduler, StudyError},
};

const REFINEMENTS: usize = 2;
/// No curve gets more points than this to close its gaps.
const MOST_POINTS: usize = 48;
/// While points are missing, only errors that are this share of a plot get more time.
const GLARING_ERROR: f64 = 0.03;
/// A further round makes at least this many moves, so that it outlasts the frame in which it is planned.
const FEWEST_MOVES: usize = 5_000_000;
/// A point that a lane has left within this share of a planned place takes that place.
const SAME_PLACE: f64 = 0.005;
/// For the cost of a point that was measured elsewhere.
const TYPICAL_MOVE_SECONDS: f64 = 2e-8;

/// A curve to fill in.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveRequest {
    pub settings: Settings,
    pub against: Setting,
    /// Those on show. The first must come out firm.
    pub quantities: Vec<Quantity>,
    /// The lane whose settings and seed choose the range and the seeds.
    pub lane: Settings,
}

/// Dropping it stops the work.
pub struct FillIn {
    scheduler: Scheduler<Round>,
    plans: Vec<Plan>,
}

struct Plan {
    request: CurveRequest,
    /// In the order in which they were added.
    points: Vec<Point>,
    refinements_left: usize,
}

struct Point {
    x: f64,
    settings: Settings,
    state: State,
    rounds: u32,
    cpu_seconds: f64,
    last_spins: Option<FirstSpins>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Missing,
    Rough,
    Sharpening,
    Resting,
}

impl CurveRequest {
    pub fn is_by_method(&self) -> bool {
        is_by_method(self.against, self.quantities[0])
    }

    /// The curve of `quantity` to which its points add.
    fn curve(&self, quantity: Quantity, curves: &Curves) -> Option<VisitCurve> {
        let wanted = curve_settings(&self.settings, self.against, quantity)?;
        curves.one(&wanted, self.against, quantity)
    }
}

/// The cores that background work may take, of `cores` in all, while `busy` of `lanes` run flat out.
///
/// A race is judged by CPU time, and two threads on one physical core slow each other. So while a race
/// runs, only half the cores count.
pub fn spare_cores(cores: usize, lanes: usize, busy: usize) -> usize {
    if lanes > 1 && busy > 0 {
        (cores / 2).saturating_sub(busy)
    } else if lane_yields_core(cores, lanes) {
        cores
    } else {
        cores.saturating_sub(busy)
    }
}

/// Whether a lane should lend most of its core to background work. With so few cores, that nearly
/// halves the wait, and a lane that races nobody loses nothing but sweeps.
pub fn lane_yields_core(cores: usize, lanes: usize) -> bool {
    lanes == 1 && cores <= 2
}

impl FillIn {
    /// Takes the curves in the order given. Nothing runs until [`Self::poll`] allows it some cores.
    pub fn start(threads: &Threads, requests: Vec<CurveRequest>, known: &Curves) -> Self {
        let mut fill_in =
            Self { scheduler: Scheduler::in_background(threads, all_cores()), plans: Vec::new() };
        for (index, request) in requests.into_iter().enumerate() {
            let CurveRequest { against, settings, lane, .. } = &request;
            let scale = if *against == Setting::Size { lane } else { settings };
            let mut coarse = against.coarse_values(scale, request.is_by_method());
            if *against == Setting::BoxRadius {
                // The smallest boxes take longest.
                coarse.reverse();
            }
            // Every other one first, so that the whole range shows soon.
            let places = coarse.iter().step_by(2).chain(coarse.iter().skip(1).step_by(2)).copied().collect();
            fill_in.plans.push(Plan { request, points: Vec::new(), refinements_left: REFINEMENTS });
            fill_in.add_points(index, places, known);
        }
        fill_in.plan_more(known);
        fill_in
    }

    /// Adds to `curves` what has been measured since the last call, and returns whether there was any.
    pub fn poll(&mut self, cores: usize, curves: &mut Curves) -> Result<bool, StudyError> {
        self.scheduler.allow_cores(cores);
        let (mut has_visits, mut has_progress) = (false, false);
        for news in self.scheduler.messages() {
            has_progress |= !matches!(news, News::Visit(_));
            match news {
                News::Visit(visit) => {
                    curves.add_visit(visit);
                    has_visits = true;
                }
                News::Outlined(id) => self.point(id).state = self.point(id).state.max(State::Rough),
                News::Ended { id, last_spins, cpu_seconds } => {
                    let point = self.point(id);
                    (point.state, point.last_spins, point.cpu_seconds) =
                        (State::Resting, last_spins, cpu_seconds);
                }
            }
        }
        self.scheduler.outcome().transpose()?;
        if has_progress {
            self.plan_more(curves);
        }
        Ok(has_visits)
    }

    /// Whether every point is firm, so that it only makes them sharper.
    pub fn is_sharpening(&self) -> bool {
        self.points().all(|point| point.state >= State::Sharpening)
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.plans.iter().flat_map(|plan| &plan.points)
    }

    fn point(&mut self, id: PointId) -> &mut Point {
        &mut self.plans[id.curve].points[id.point]
    }

    fn plan_more(&mut self, curves: &Curves) {
        for index in 0..self.plans.len() {
            while let Some(places) = self.plans[index].refinement(curves) {
                self.add_points(index, places, curves);
            }
            self.add_points(index, self.plans[index].further_places(curves), curves);
        }
        // One more than the cores, so that none waits for the next frame.
        let under_way = self.points().filter(|point| point.state == State::Sharpening).count();
        if under_way <= all_cores() {
            for (id, sweeps) in self.worst_points(curves).into_iter().take(all_cores() + 1 - under_way) {
                let fewest = FEWEST_MOVES / self.point(id).settings.spin_count();
                self.point(id).state = State::Sharpening;
                self.start_round(id, sweeps, sweeps.max(fewest as u64));
            }
        }
    }

    /// Each with its sweeps so far. Doubling them halves a squared error, and costs the time spent so far,
    /// so the largest error²/time comes first.
    fn worst_points(&self, curves: &Curves) -> Vec<(PointId, u64)> {
        let least_error = if self.is_sharpening() { 0.0 } else { GLARING_ERROR };
        let mut ranked = Vec::new();
        for (index, Plan { request, points, .. }) in self.plans.iter().enumerate() {
            for &quantity in &request.quantities {
                let Some(curve) = request.curve(quantity, curves) else { continue };
                for (x, error) in choice::visible_errors(&curve, request.against, quantity) {
                    let resting =
                        points.iter().position(|point| point.x == x && point.state == State::Resting);
                    if let Some((point, pool)) =
                        resting.zip(curve.point_at(x)).filter(|_| error > least_error)
                    {
                        let gain = error * error / points[point].cpu_seconds.max(1e-3);
                        ranked.push((gain, PointId { curve: index, point }, pool.sweeps() as u64));
                    }
                }
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let once = crate::curves::grouped(ranked, |(_, id, _)| (id.curve, id.point));
        once.iter().map(|entries| (entries[0].1, entries[0].2)).collect()
    }

    /// Those that `known` has firm begin at rest.
    fn add_points(&mut self, curve: usize, places: Vec<f64>, known: &Curves) {
        let request = self.plans[curve].request.clone();
        let known = request.curve(request.quantities[0], known);
        for planned in places {
            let mut visited = known.iter().flat_map(|curve| &curve.points).map(|point| point.0);
            let x = visited.find(|x| (x - planned).abs() <= SAME_PLACE * planned.abs()).unwrap_or(planned);
            let seeded = Settings { seed: request.lane.seed, ..request.settings.clone() };
            let is_new = self.plans[curve].points.iter().all(|point| point.x != x);
            let Some(settings) = request.against.at(x, &seeded).filter(|_| is_new) else { continue };
            let pool = known.as_ref().and_then(|curve| curve.point_at(x));
            let is_firm = pool.is_some_and(|pool| pool.is_firm_in(request.quantities[0]));
            let sweeps = pool.map_or(0.0, |pool| pool.sweeps());
            let id = PointId { curve, point: self.plans[curve].points.len() };
            self.plans[curve].points.push(Point {
                x,
                state: if is_firm { State::Resting } else { State::Missing },
                rounds: 0,
                cpu_seconds: sweeps * settings.spin_count() as f64 * TYPICAL_MOVE_SECONDS,
                last_spins: None,
                settings,
            });
            if !is_firm {
                self.start_round(id, sweeps as u64, 0);
            }
        }
    }

    fn start_round(&mut self, id: PointId, sweeps_so_far: u64, least_sweeps: u64) {
        let Plan { request, points, .. } = &mut self.plans[id.curve];
        let point = &mut points[id.point];
        self.scheduler.add(Round::new(Order {
            id,
            settings: point.settings.clone(),
            replica: (sweeps_so_far as u32).wrapping_add(point.rounds),
            quantity: request.quantities[0],
            is_by_method: request.is_by_method(),
            least_sweeps,
            first_spins: point.last_spins.take(),
            cpu_seconds: point.cpu_seconds,
        }));
        point.rounds += 1;
    }
}

impl Plan {
    /// Rising. `None` until every point is at least rough.
    fn outlined_places(&self) -> Option<Vec<f64>> {
        let mut places: Vec<_> = self.points.iter().map(|point| point.x).collect();
        places.sort_by(f64::total_cmp);
        self.points.iter().all(|point| point.state > State::Missing).then_some(places)
    }

    /// The next halving of the steps round the peak.
    fn refinement(&mut self, curves: &Curves) -> Option<Vec<f64>> {
        let places = self.outlined_places().filter(|_| self.refinements_left > 0)?;
        self.refinements_left -= 1;
        let value = |quantity, x| self.request.curve(quantity, curves)?.point_at(x)?.of(quantity).mean;
        Some(self.request.against.finer_values(&places, value))
    }

    /// Within its range: the points that lanes have left, and the middles of gaps that reweighting cannot cross.
    fn further_places(&self, curves: &Curves) -> Vec<f64> {
        let request = &self.request;
        let Some((places, curve)) = self.outlined_places().zip(request.curve(request.quantities[0], curves))
        else {
            return Vec::new();
        };
        let mut further: Vec<_> = curve.points.iter().map(|point| point.0).collect();
        if !request.is_by_method() && request.against == Setting::Temperature {
            further.extend(choice::middles_of_gaps(&curve));
        }
        further.retain(|x| !places.contains(x) && places.first() < Some(x) && Some(x) < places.last());
        further.truncate(MOST_POINTS.saturating_sub(places.len()));
        further
    }
}

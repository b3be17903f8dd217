//! Measuring the missing points of curves in the background: coarse first, then finer near the peak, then longer.

mod point;

use std::sync::Arc;

pub use self::point::CurveRequest;
use self::point::{News, PointTask};
use crate::{
    curves::{Curves, VisitCurve, curve_settings},
    engine::{Quantity, Setting, Settings},
    platform::{Threads, all_cores},
    study::{Scheduler, StudyError},
};

const REFINEMENTS: usize = 2;

/// Dropping it stops the work.
pub struct FillIn {
    scheduler: Scheduler<PointTask>,
    outlines: Vec<Outline>,
}

/// How far the shape of one curve is known.
struct Outline {
    request: CurveRequest,
    /// The places of all its points, rising, whether they were missing or not.
    places: Vec<f64>,
    /// Its points that are not yet even rough.
    pending: usize,
    refinements_left: usize,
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
    /// Takes the curves in the order given, and leaves out the points that `known` has firm.
    /// Nothing runs until [`Self::poll`] allows it some cores.
    pub fn start(threads: &Threads, requests: Vec<CurveRequest>, known: &Curves) -> Self {
        let mut fill_in = Self { scheduler: Scheduler::new(threads, all_cores()), outlines: Vec::new() };
        for (index, request) in requests.into_iter().enumerate() {
            let CurveRequest { against, settings, lane, .. } = &request;
            let scale = if *against == Setting::Size { lane } else { settings };
            let mut coarse = against.coarse_values(scale, request.is_by_method());
            if *against == Setting::BoxRadius {
                // The smallest boxes take longest.
                coarse.reverse();
            }
            fill_in.outlines.push(Outline {
                request,
                places: Vec::new(),
                pending: 0,
                refinements_left: REFINEMENTS,
            });
            // Every other one first, so that the whole range shows soon.
            fill_in.add(index, coarse.iter().step_by(2).chain(coarse.iter().skip(1).step_by(2)), known);
        }
        fill_in
    }

    /// Adds to `curves` what has been measured since the last call, and returns whether there was any.
    pub fn poll(&mut self, cores: usize, curves: &mut Curves) -> bool {
        self.scheduler.allow_cores(cores);
        let messages = self.scheduler.messages();
        let has_news = !messages.is_empty();
        for news in messages {
            match news {
                News::Visit(visit) => curves.add_visit(Arc::from(visit)),
                News::Outlined { curve } => self.outlines[curve].pending -= 1,
            }
        }
        while let Some(index) =
            self.outlines.iter().position(|own| own.pending == 0 && own.refinements_left > 0)
        {
            let Outline { request, places, refinements_left, .. } = &mut self.outlines[index];
            *refinements_left -= 1;
            let value = |quantity, x| curve_of(request, quantity, curves)?.point_at(x)?.of(quantity).mean;
            let finer = request.against.finer_values(places, value);
            self.add(index, &finer, curves);
        }
        has_news
    }

    /// How the work ended, once it has.
    pub fn outcome(&mut self) -> Option<Result<(), StudyError>> {
        self.scheduler.outcome()
    }

    fn add<'a>(&mut self, curve: usize, places: impl IntoIterator<Item = &'a f64>, known: &Curves) {
        let outline = &mut self.outlines[curve];
        let CurveRequest { against, quantity, settings, lane } = &outline.request;
        let known = curve_of(&outline.request, *quantity, known);
        for &x in places {
            let Some(settings) = against.at(x, &Settings { seed: lane.seed, ..settings.clone() }) else {
                continue;
            };
            outline.places.push(x);
            let point = known.as_ref().and_then(|curve| curve.point_at(x));
            if !point.is_some_and(|pool| {
                pool.is_firm_in(*quantity) && point::is_sharp(*quantity, pool.of(*quantity))
            }) {
                // A point that was begun before gets new random numbers, and so adds to what it has.
                let replica = point.map_or(0, |pool| pool.sweeps() as u32);
                self.scheduler.add(PointTask::new(&outline.request, curve, settings, replica));
                outline.pending += 1;
            }
        }
        outline.places.sort_by(f64::total_cmp);
    }
}

/// The curve of `quantity` to which the points of a request add.
fn curve_of(request: &CurveRequest, quantity: Quantity, curves: &Curves) -> Option<VisitCurve> {
    let wanted = curve_settings(&request.settings, request.against, quantity)?;
    curves.all(request.against, quantity).into_iter().find(|curve| curve.settings == wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_keeps_its_cores_and_a_pause_frees_them() {
        assert_eq!([2, 4, 8, 16].map(|cores| spare_cores(cores, 2, 2)), [0, 0, 2, 6]);
        assert_eq!([1, 2, 8].map(|cores| spare_cores(cores, 1, 1)), [1, 2, 7]);
        assert_eq!(spare_cores(2, 4, 0), 2);
    }
}

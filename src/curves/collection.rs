//! All visits and ramps of a session, in bounded memory, and the curves that they make.

use serde::{Deserialize, Serialize};

use super::{Branches, Quantity, Visit, point::CurvePoint};
use crate::{
    engine::{Setting, Settings, Start},
    sampler::Algorithm,
    support::core_speed,
};

pub(super) const MOST_VISITS: usize = 1_000;
pub(super) const MOST_RAMPS: usize = 4;
/// In one plot.
const MOST_CURVES: usize = 8;
/// A curve of other settings than the lanes' is shown once it has this many points.
const TELLING_POINTS: usize = 3;
/// For equilibrium curves. With more, the energy would be the slow quantity away from T_c.
const EQUILIBRIUM_OR_RATIO: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curves {
    /// The oldest first, as are the ramps.
    visits: Vec<Visit>,
    ramps: Vec<Branches>,
}

/// What the points of one curve have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    pub against: Setting,
    /// Whether each method has a curve of its own. If not, all add to the curve of the system.
    pub is_by_method: bool,
    /// Those to measure it with. Their seed, start and value along the curve mean nothing.
    pub settings: Settings,
}

impl Family {
    /// `None` if the setting along the curve does not apply to the algorithm.
    pub fn of(settings: &Settings, against: Setting, quantity: Quantity) -> Option<Self> {
        let along = against;
        if !along.is_used_by(settings.algorithm) {
            return None;
        }
        let is_by_method = quantity.is_dynamic() || along.is_in_label();
        let mut settings = Settings { seed: 0, start: Start::Ordered, ..settings.clone() };
        if !is_by_method {
            settings.algorithm = Algorithm::Sublattice;
            settings.or_ratio = EQUILIBRIUM_OR_RATIO;
        }
        along.copy(&Settings::default(), &mut settings);
        Some(Self { against, is_by_method, settings: settings.in_effect() })
    }

    /// Whether it is the curve that a lane would draw with this size and algorithm.
    fn is_akin_to(&self, lane: &Settings, quantity: Quantity) -> bool {
        let changed =
            Settings { size: self.settings.size, algorithm: self.settings.algorithm, ..lane.clone() };
        Self::of(&changed, self.against, quantity).as_ref() == Some(self)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub family: Family,
    /// By rising x.
    pub points: Vec<CurvePoint>,
    /// The settings and seed of each visit.
    pub sources: Vec<Settings>,
}

impl Curve {
    pub fn point_at(&self, x: f64) -> Option<&CurvePoint> {
        self.points.iter().find(|point| point.x == x)
    }

    /// On the line between its points; `None` beyond them.
    pub fn value_at(&self, x: f64) -> Option<f64> {
        let after = self.points.get(self.points.partition_point(|point| point.x < x))?;
        if after.x == x {
            return after.estimate.mean;
        }
        let before = self.points.iter().rfind(|point| point.x < x)?;
        let share = (x - before.x) / (after.x - before.x);
        Some((1.0 - share) * before.estimate.mean? + share * after.estimate.mean?)
    }
}

impl Curves {
    pub fn is_empty(&self) -> bool {
        self.visits.is_empty() && self.ramps.is_empty()
    }

    /// A visit that has grown replaces itself. When there are too many, the oldest rough one goes.
    pub fn add_visit(&mut self, visit: Visit) {
        let is_same = |known: &Visit| known.overlaps(&visit) && known.settings == visit.settings;
        match self.visits.iter_mut().find(|known| is_same(known)) {
            Some(known) if known.sweeps <= visit.sweeps => *known = visit,
            Some(_) => {}
            None => {
                if self.visits.len() >= MOST_VISITS {
                    self.visits.remove(self.visits.iter().position(|known| !known.is_firm).unwrap_or(0));
                }
                self.visits.push(visit);
            }
        }
    }

    /// A ramp that has come further replaces itself.
    pub fn add_ramp(&mut self, branches: Branches) {
        match self.ramps.iter_mut().find(|known| known.is_same_ramp(&branches)) {
            Some(known) => *known = branches,
            None => self.ramps.push(branches),
        }
        self.ramps.drain(..self.ramps.len().saturating_sub(MOST_RAMPS));
    }

    pub fn ramps_along(&self, against: Setting) -> impl Iterator<Item = &Branches> + Clone {
        self.ramps.iter().filter(move |branches| branches.ramp.setting == against)
    }

    /// A warning, if the values of t_eff are from cores of different speed.
    pub fn uneven_cores(&self) -> Option<String> {
        let timed = self.visits.iter().filter(|visit| visit.values.contains_key(&Quantity::EffectiveTime));
        core_speed::warning(timed.filter_map(|visit| visit.calibration_seconds))
    }

    #[cfg(test)]
    pub fn visit_count(&self) -> usize {
        self.visits.len()
    }

    /// Every curve that has been visited, in the order of their first visits.
    pub fn all(&self, against: Setting, quantity: Quantity) -> Vec<Curve> {
        let mut families: Vec<(Family, Vec<&Visit>)> = Vec::new();
        for visit in &self.visits {
            let Some(family) = Family::of(&visit.settings, against, quantity) else { continue };
            match families.iter_mut().rfind(|(known, _)| *known == family) {
                Some((_, visits)) => visits.push(visit),
                None => families.push((family, vec![visit])),
            }
        }
        let x = |visit: &Visit| against.value_in(&visit.settings);
        let curve = |(family, mut visits): (Family, Vec<&Visit>)| {
            visits.sort_by(|a, b| x(a).total_cmp(&x(b)));
            let places = visits.chunk_by(|a, b| x(a) == x(b));
            let points = places.filter_map(|visits| CurvePoint::of(x(visits[0]), visits, quantity)).collect();
            Curve { family, points, sources: visits.iter().map(|visit| visit.settings.clone()).collect() }
        };
        families.into_iter().map(curve).collect()
    }

    /// The curves to plot beside these lanes: theirs, those of other sizes and algorithms, and any
    /// that has a shape. Where that is too many, the oldest of those with no lane give way.
    pub fn beside(&self, lanes: &[Settings], against: Setting, quantity: Quantity) -> Vec<Curve> {
        let mut curves = self.all(against, quantity);
        curves.retain(|curve| {
            let is_akin = lanes.iter().any(|lane| curve.family.is_akin_to(lane, quantity));
            curve.points.len() >= if is_akin { 1 } else { TELLING_POINTS }
        });
        let own: Vec<_> = lanes.iter().filter_map(|lane| Family::of(lane, against, quantity)).collect();
        for family in &own {
            if curves.iter().all(|curve| curve.family != *family) {
                curves.push(Curve { family: family.clone(), points: Vec::new(), sources: Vec::new() });
            }
        }
        while curves.len() > MOST_CURVES
            && let Some(oldest) = curves.iter().position(|curve| !own.contains(&curve.family))
        {
            curves.remove(oldest);
        }
        curves
    }

    /// For curves that come from a file.
    pub fn check(&self) -> Result<(), String> {
        if self.visits.len() > MOST_VISITS || self.ramps.len() > MOST_RAMPS {
            return Err(format!("curves hold at most {MOST_VISITS} visits and {MOST_RAMPS} ramps"));
        }
        for (number, visit) in (1..).zip(&self.visits) {
            visit.check().map_err(|cause| format!("visit {number} of the curves: {cause}"))?;
        }
        for (number, branches) in (1..).zip(&self.ramps) {
            branches.check().map_err(|cause| format!("ramp {number} of the curves: {cause}"))?;
        }
        Ok(())
    }
}

//! All visits and ramps of a session, in bounded memory, and the curves that they make.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Branches, Curve, grouped};
use crate::{
    engine::{Quantity, Results, Setting, Settings, Start},
    platform::core_speed,
    sampler::Algorithm,
};

pub(super) const MOST_VISITS: usize = 1_000;
pub(super) const MOST_RAMPS: usize = 4;
/// In one plot.
const MOST_CURVES: usize = 8;
/// A curve of other settings than the lanes' is shown once it has this many points.
const FEWEST_POINTS: usize = 3;
/// For equilibrium curves. With more, the energy would be the slow quantity away from T_c.
const EQUILIBRIUM_OR_RATIO: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curves {
    /// The oldest first, as are the ramps.
    visits: Vec<Arc<Results>>,
    ramps: Vec<Branches>,
}

pub type VisitCurve = Curve<Arc<Results>>;

/// Whether each method has a curve of its own. If not, all add to the curve of the system.
pub fn is_by_method(against: Setting, quantity: Quantity) -> bool {
    quantity.is_dynamic() || against.is_in_label()
}

/// The settings of the curve to which a lane adds, which are also those to measure it with. `None` if the
/// lane's algorithm does not use the setting along the curve.
pub fn curve_settings(lane: &Settings, against: Setting, quantity: Quantity) -> Option<Settings> {
    let mut settings = Settings { seed: 0, start: Start::Ordered, ..lane.clone() };
    if !is_by_method(against, quantity) {
        (settings.algorithm, settings.or_ratio) = (Algorithm::Sublattice, EQUILIBRIUM_OR_RATIO);
    }
    against.copy(&Settings::default(), &mut settings);
    against.is_used_by(lane.algorithm).then(|| settings.in_effect())
}

impl Curves {
    pub fn is_empty(&self) -> bool {
        self.visits.is_empty() && self.ramps.is_empty()
    }

    /// A visit that has grown replaces itself. When there are too many, the oldest rough one goes.
    pub fn add_visit(&mut self, visit: Arc<Results>) {
        let is_same = |known: &Results| known.overlaps(&visit) && known.settings == visit.settings;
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
    pub fn all(&self, against: Setting, quantity: Quantity) -> Vec<VisitCurve> {
        let visits = self
            .visits
            .iter()
            .filter_map(|visit| Some((curve_settings(&visit.settings, against, quantity)?, visit)));
        let curve = |mut visits: Vec<(Settings, &Arc<Results>)>| {
            // Of visits to one point that share random numbers, the longest counts.
            visits.sort_by_key(|(_, visit)| std::cmp::Reverse(visit.sweeps));
            let mut apart: Vec<Arc<Results>> = Vec::new();
            for (_, visit) in visits.iter().filter(|(_, visit)| visit.values.contains_key(&quantity)) {
                if !apart.iter().any(|longer| {
                    longer.overlaps(visit) && !against.differs(&longer.settings, &visit.settings)
                }) {
                    apart.push(Arc::clone(visit));
                }
            }
            Curve::new(visits.swap_remove(0).0, against, apart)
        };
        grouped(visits, |(settings, _)| settings.provenance()).into_iter().map(curve).collect()
    }

    /// The curves to plot beside these lanes: theirs, those of other sizes and algorithms, and any with
    /// [`FEWEST_POINTS`]. Where that is too many, the oldest of those with no lane give way.
    pub fn beside(&self, lanes: &[Settings], against: Setting, quantity: Quantity) -> Vec<VisitCurve> {
        let mut curves = self.all(against, quantity);
        curves.retain(|Curve { settings, points }| {
            let changed = |lane: &Settings| Settings {
                size: settings.size,
                algorithm: settings.algorithm,
                ..lane.clone()
            };
            let is_like_a_lane = lanes
                .iter()
                .any(|lane| curve_settings(&changed(lane), against, quantity).as_ref() == Some(settings));
            points.len() >= if is_like_a_lane { 1 } else { FEWEST_POINTS }
        });
        let own: Vec<_> = lanes.iter().filter_map(|lane| curve_settings(lane, against, quantity)).collect();
        for settings in &own {
            if curves.iter().all(|curve| curve.settings != *settings) {
                curves.push(Curve { settings: settings.clone(), points: Vec::new() });
            }
        }
        while curves.len() > MOST_CURVES
            && let Some(oldest) = curves.iter().position(|curve| !own.contains(&curve.settings))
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

//! All visits and ramps of a session, in bounded memory, and the curves that they make.

use serde::{Deserialize, Serialize};

use super::{Branches, Curve, SmoothCurve, Visit, grouped};
use crate::{
    engine::{Quantity, Setting, Settings, Start},
    platform::core_speed,
    sampler::Algorithm,
};

pub(super) const MOST_VISITS: usize = 1_000;
pub(super) const MOST_RAMPS: usize = 4;
const MOST_SMOOTH_CURVES: usize = 16;
/// In one plot.
const MOST_CURVES: usize = 8;
/// A curve of other settings than the lanes' is shown once it has this many points.
pub const FEWEST_POINTS: usize = 3;
/// For equilibrium curves. With more, the energy would be the slow quantity away from T_c.
const EQUILIBRIUM_OR_RATIO: u32 = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Curves {
    /// The oldest first, as are the ramps.
    #[serde(with = "super::visit::without_samples")]
    visits: Vec<Visit>,
    ramps: Vec<Branches>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    smooth: Vec<SmoothCurve>,
}

pub type VisitCurve = Curve<Visit>;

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

    /// It replaces the one of the same settings.
    pub fn add_smooth(&mut self, curve: SmoothCurve) {
        self.smooth.retain(|known| known.settings != curve.settings);
        self.smooth.push(curve);
        self.smooth.drain(..self.smooth.len().saturating_sub(MOST_SMOOTH_CURVES));
    }

    /// Of the equilibrium curve against T that has these settings.
    pub fn smooth(&self, settings: &Settings) -> Option<&SmoothCurve> {
        self.smooth.iter().find(|curve| curve.settings == *settings)
    }

    /// Takes out the visits of one point of a curve, and the reweighted lines that rest on them.
    pub fn remove_point(&mut self, curve: &Settings, against: Setting, quantity: Quantity, x: f64) -> Self {
        let is_there = |visit: &mut Visit| {
            against.value_in(&visit.settings) == x
                && curve_settings(&visit.settings, against, quantity).as_ref() == Some(curve)
        };
        let visits: Vec<_> = self.visits.extract_if(.., is_there).collect();
        let line_of = |visit: &Visit| curve_settings(&visit.settings, Setting::Temperature, Quantity::Energy);
        let lines: Vec<_> = visits.iter().filter_map(line_of).collect();
        let smooth = self.smooth.extract_if(.., |line| lines.contains(&line.settings)).collect();
        Self { visits, smooth, ramps: Vec::new() }
    }

    /// Puts back what was removed, before all that has come since.
    pub fn restore(&mut self, removed: Self) {
        let Self { visits, ramps, smooth } = std::mem::replace(self, removed);
        visits.into_iter().for_each(|visit| self.add_visit(visit));
        ramps.into_iter().for_each(|branches| self.add_ramp(branches));
        for curve in smooth {
            if self.smooth(&curve.settings).is_none() {
                self.add_smooth(curve);
            }
        }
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
        let curve = |mut visits: Vec<(Settings, &Visit)>| {
            // Of visits to one point that share random numbers, the longest counts.
            visits.sort_by_key(|(_, visit)| std::cmp::Reverse(visit.sweeps));
            let mut apart: Vec<Visit> = Vec::new();
            for (_, visit) in visits.iter().filter(|(_, visit)| visit.values.contains_key(&quantity)) {
                if !apart.iter().any(|longer| {
                    longer.overlaps(visit) && !against.differs(&longer.settings, &visit.settings)
                }) {
                    apart.push(Visit::clone(visit));
                }
            }
            Curve::new(visits.swap_remove(0).0, against, apart)
        };
        grouped(visits, |(settings, _)| settings.provenance()).into_iter().map(curve).collect()
    }

    /// The curve with these settings, if it has been visited.
    pub fn one(&self, settings: &Settings, against: Setting, quantity: Quantity) -> Option<VisitCurve> {
        let is_on_it = |visit: &&Visit| {
            (against == Setting::Size || visit.settings.size == settings.size)
                && curve_settings(&visit.settings, against, quantity).as_ref() == Some(settings)
        };
        Self { visits: self.visits.iter().filter(is_on_it).cloned().collect(), ..Self::default() }
            .all(against, quantity)
            .pop()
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
        if self.visits.len() > MOST_VISITS
            || self.ramps.len() > MOST_RAMPS
            || self.smooth.len() > MOST_SMOOTH_CURVES
        {
            return Err(format!(
                "curves hold at most {MOST_VISITS} visits and {MOST_RAMPS} ramps, and {MOST_SMOOTH_CURVES} smooth lines"
            ));
        }
        for (number, visit) in (1..).zip(&self.visits) {
            visit.check().map_err(|cause| format!("visit {number} of the curves: {cause}"))?;
        }
        for (number, curve) in (1..).zip(&self.smooth) {
            curve.check().map_err(|cause| format!("smooth line {number} of the curves: {cause}"))?;
        }
        for (number, branches) in (1..).zip(&self.ramps) {
            branches.check().map_err(|cause| format!("ramp {number} of the curves: {cause}"))?;
        }
        Ok(())
    }
}

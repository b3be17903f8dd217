//! The colours of curves. Each means one thing in both plots, and stays while its curve is on show.

use crate::{
    curves::curve_settings,
    engine::{Quantity, Setting, Settings},
    figure::NEUTRAL,
};

#[derive(Clone, Default)]
pub struct CurveColours {
    /// The settings of each curve on show.
    given: Vec<(Settings, usize)>,
    /// In a race, the first colours are the lanes'.
    first_free: usize,
}

impl CurveColours {
    /// `own` has the curves that only one lane of a race draws, with that lane.
    pub fn update(&mut self, shown: &[Settings], own: &[(Settings, usize)], lanes: usize, against: Setting) {
        self.first_free = if lanes > 1 { lanes } else { 0 };
        let is_own = |settings: &Settings| own.iter().any(|(curve, _)| curve == settings);
        self.given
            .retain(|(curve, colour)| shown.contains(curve) && *colour >= self.first_free && !is_own(curve));
        self.given.extend_from_slice(own);
        for curve in shown {
            if self.given.iter().all(|(known, _)| known != curve) {
                let colour = self.of_twin(curve, against).unwrap_or_else(|| self.least_used());
                self.given.push((curve.clone(), colour));
            }
        }
    }

    /// A system's equilibrium curve and the τ of its first method share a colour, so that L 16 is one colour in both plots.
    fn of_twin(&self, curve: &Settings, against: Setting) -> Option<usize> {
        let system = |settings: &Settings| curve_settings(settings, against, Quantity::Energy);
        let is_system = |settings: &Settings| system(settings).as_ref() == Some(settings);
        let is_twin = |(known, colour): &&(Settings, usize)| {
            system(known) == system(curve)
                && is_system(known) != is_system(curve)
                && *colour >= self.first_free
                && self.uses(*colour) == 1
        };
        self.given.iter().find(is_twin).map(|(_, colour)| *colour)
    }

    fn uses(&self, colour: usize) -> usize {
        self.given.iter().filter(|(_, given)| *given == colour).count()
    }

    fn least_used(&self) -> usize {
        (self.first_free..NEUTRAL).min_by_key(|&colour| self.uses(colour)).unwrap_or(NEUTRAL)
    }

    pub fn of(&self, curve: &Settings) -> usize {
        self.given.iter().find(|(known, _)| known == curve).map_or(NEUTRAL, |(_, colour)| *colour)
    }

    /// For ramps: those that no curve has, and then any.
    pub fn spare(&self) -> impl Iterator<Item = usize> {
        let free = self.first_free..NEUTRAL;
        free.clone().filter(|&colour| self.uses(colour) == 0).chain(free.rev().cycle())
    }
}

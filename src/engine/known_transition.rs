//! The transition temperatures that are known from the literature.

use super::{Setting, Settings};
use crate::model::{CRITICAL_TEMPERATURE, Lattice};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KnownTransition {
    pub temperature: f64,
    /// `T_c`, or `T_BKT` for a Berezinskii–Kosterlitz–Thouless transition.
    pub symbol: &'static str,
}

impl Lattice {
    /// T_BKT of the XY model with J = 1.
    pub(crate) fn xy_temperature(self) -> f64 {
        match self {
            Self::Triangular => 1.4654,
            Self::Square => 0.8929,
            Self::Honeycomb => 0.575,
            Self::Kagome => 0.825,
        }
    }
}

impl Settings {
    /// That of pure dipoles on the triangular lattice, or of the XY model on any. Each holds only for a periodic lattice
    /// with no vacancies and no field, and goes as the one coupling that there is.
    pub(crate) fn known_transition(&self) -> Option<KnownTransition> {
        let (temperature, symbol) = if !self.geometry().is_periodic() || self.vacancies > 0.0 {
            return None;
        } else if self.is_purely_dipolar() && self.lattice == Lattice::Triangular {
            (self.dipolar * CRITICAL_TEMPERATURE, "T_c")
        } else if self.has_only(Setting::Exchange) && self.exchange > 0.0 {
            (self.exchange * self.lattice.xy_temperature(), "T_BKT")
        } else {
            return None;
        };
        // The product must read well in a text field.
        let temperature = (temperature * 1e6).round() / 1e6;
        Setting::Temperature
            .range()?
            .contains(&temperature)
            .then_some(KnownTransition { temperature, symbol })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;

    #[test]
    fn a_transition_is_known_only_for_pure_dipoles_and_the_pure_xy_model() {
        let known =
            |settings: Settings| settings.known_transition().map(|known| (known.temperature, known.symbol));
        let xy = || Settings { lattice: Lattice::Square, dipolar: 0.0, exchange: 2.0, ..Settings::default() };
        assert_eq!(known(Settings::default()), Some((0.849, "T_c")));
        assert_eq!(known(Settings { dipolar: 0.1, ..Settings::default() }), Some((0.0849, "T_c")));
        assert_eq!(known(xy()), Some((1.7858, "T_BKT")));
        for settings in [
            Settings { exchange: 1.0, ..Settings::default() },
            Settings { lattice: Lattice::Kagome, ..Settings::default() },
            Settings { dipolar: 0.01, ..xy() },
            Settings { exchange: 0.0, ..xy() },
            Settings { exchange: -1.0, lattice: Lattice::Triangular, ..xy() },
            Settings { field_y: 0.1, ..xy() },
            Settings { vacancies: 0.1, ..xy() },
            Settings { shape: Shape::Disc, ..xy() },
        ] {
            assert_eq!(known(settings), None);
        }
    }
}

//! The setting along a curve, and where on it to measure.

use std::ops::RangeInclusive;

use crate::{
    engine::{Quantity, Setting, Settings},
    model::{CRITICAL_TEMPERATURE, Lattice},
    support::named::Named,
};

/// The field of a uniform state, without exchange.
const DIPOLAR_FIELD: f64 = 5.517;
/// Each refinement halves this many intervals.
const REFINED_INTERVALS: usize = 4;

/// About where χ peaks, beside the triangular lattice. It only chooses the range of a plot.
fn rough_order_strength(lattice: Lattice) -> f64 {
    match lattice {
        Lattice::Triangular => 1.0,
        Lattice::Square => 0.9,
        Lattice::Honeycomb => 0.7,
        Lattice::Kagome => 0.55,
    }
}

/// About where χ peaks, in units of where it does for the triangular dipoles.
fn temperature_scale(&Settings { dipolar, exchange, lattice, .. }: &Settings) -> f64 {
    if exchange < 0.0 {
        // In mean-field theory, T_c goes as the field that the other spins exert.
        return (dipolar + 6.0 * exchange / DIPOLAR_FIELD).abs().max(0.5 * dipolar)
            * rough_order_strength(lattice);
    }
    // Together they order sooner than their sum says, as dipoles stiffen the long waves. On the triangular lattice this
    // is within a tenth of T_c.
    let (dipoles, xy) =
        (dipolar * rough_order_strength(lattice), exchange * lattice.xy_temperature() / CRITICAL_TEMPERATURE);
    dipoles + xy + 0.75 * (dipoles * xy).sqrt()
}

impl Setting {
    /// Those that the window's curves can be against.
    pub const AXES: [Self; 6] =
        [Self::Temperature, Self::BoxRadius, Self::OrRatio, Self::Size, Self::FieldX, Self::FieldY];

    pub fn check_axis(self) -> Result<(), String> {
        let refusal = || format!("\"{self}\" is not one of {}", Self::AXES.map(Self::name).join(", "));
        Self::AXES.contains(&self).then_some(()).ok_or_else(refusal)
    }

    pub fn value_in(self, settings: &Settings) -> f64 {
        self.number(settings).unwrap_or_default()
    }

    /// `None` if the value is not allowed with the other settings.
    pub fn at(self, value: f64, settings: &Settings) -> Option<Settings> {
        let mut settings = settings.clone();
        self.set_number(&mut settings, value).ok()?;
        ((settings.or_ratio == 0 || settings.can_overrelax()) && settings.check_sample().is_ok())
            .then_some(settings)
    }

    /// The component of the mean spin that follows this setting, if it is a field.
    pub fn moment(self) -> Option<Quantity> {
        match self {
            Self::FieldX => Some(Quantity::MomentX),
            Self::FieldY => Some(Quantity::MomentY),
            _ => None,
        }
    }

    /// Whether a quantity spans decades along this setting, and so is drawn on a logarithmic axis.
    pub fn has_logarithmic(self, quantity: Quantity) -> bool {
        let is_power_law =
            self == Self::Size && (quantity.needs_tau() || quantity == Quantity::Susceptibility);
        is_power_law || quantity == Quantity::EffectiveTime
    }

    /// To a value that a slider can reach.
    pub fn rounded(self, value: f64) -> f64 {
        match self {
            Self::BoxRadius | Self::OrRatio | Self::Size => value.round(),
            _ => (value * 1e3).round() / 1e3 + 0.0,
        }
    }

    /// The values to measure first, rising. There are fewer temperatures where each point is `costly`.
    pub fn coarse_values(self, settings: &Settings, costly: bool) -> Vec<f64> {
        let size = settings.size as f64;
        let up_to = |most: f64, values: &[f64]| values.iter().copied().filter(|&x| x <= most).collect();
        match self {
            Self::Temperature => {
                let values: &[f64] = if costly {
                    &[0.4, 0.6, 0.8, 1.0, 1.2, 1.6]
                } else {
                    &[0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.45, 1.6]
                };
                let scale = (temperature_scale(settings) * (1.0 - settings.vacancies)).clamp(0.025, 60.0);
                values.iter().map(|value| self.rounded(value * scale)).collect()
            }
            Self::BoxRadius => up_to(size / 2.0, &[0.0, 1.0, 2.0, 4.0, 7.0, 11.0, 16.0, 24.0]),
            Self::OrRatio => vec![0.0, 1.0, 3.0, 6.0, 10.0, 20.0, 30.0],
            Self::Size => {
                let fitting =
                    [8, 12, 16, 24, 32, 48, 64, 96, 128].map(|size| settings.resized(size).size as f64);
                up_to(size.max(33.0), &fitting)
            }
            _ => vec![-0.5, -0.35, -0.2, -0.1, 0.0, 0.1, 0.2, 0.35, 0.5],
        }
    }

    /// What a plot shows even before it has points.
    pub fn usual_range(self, settings: &Settings) -> RangeInclusive<f64> {
        let values = self.coarse_values(settings, true);
        values[0]..=values[values.len() - 1]
    }

    /// The middles of the intervals round the point that matters most: the peak of χ, which lies
    /// with those of τ and C and is the surest to find, or else the least t_eff.
    pub fn finer_values(self, rising: &[f64], value: impl Fn(Quantity, f64) -> Option<f64>) -> Vec<f64> {
        let merit = |x: f64| match self {
            Self::BoxRadius | Self::OrRatio => value(Quantity::EffectiveTime, x).map(|time| -time),
            Self::Size => None,
            _ => value(Quantity::Susceptibility, x),
        };
        let merits = rising.iter().enumerate().filter_map(|(index, &x)| Some((index, merit(x)?)));
        let Some((best, _)) = merits.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Vec::new() };
        let last_start = (rising.len() - 1).saturating_sub(REFINED_INTERVALS);
        let first = best.saturating_sub(REFINED_INTERVALS / 2).min(last_start);
        let intervals = rising.windows(2).skip(first).take(REFINED_INTERVALS);
        let middles = intervals.map(|ends| self.rounded(0.5 * (ends[0] + ends[1])));
        middles.filter(|middle| !rising.contains(middle)).collect()
    }
}

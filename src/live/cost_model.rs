//! The paper's model of the time per move, fitted to this machine:
//!
//! t_spin = t₀ + P_acc·(t_pw·π·r² + 16πβ·t_RND·(1/r − 2/L))
//!
//! The paper has no t₀, the cost of a move before any coupling. The row stencil pays for the box
//! whether or not a move is accepted, so there P_acc leaves the first term.

use std::f64::consts::PI;

use crate::{
    engine::{Quantity, Results},
    sampler::BoxField,
    stats::{Datum, least_squares},
};

/// In nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CostModel {
    pub base: f64,
    pub per_pair: f64,
    pub per_random_number: f64,
}

/// What t₀, t_pw and t_RND multiply. The model holds for 1 ≤ r ≤ L/2.
fn terms(point: &Results) -> Option<[f64; 3]> {
    let (settings, accepted) = (&point.settings, point.acceptance_of_all_moves().mean?);
    let (radius, size) = (settings.box_radius, settings.size as f64);
    let paid_for_box = if settings.box_field == BoxField::Cached { accepted } else { 1.0 };
    let far = 16.0 * PI / settings.temperature * (1.0 / radius - 2.0 / size);
    (1.0..=size / 2.0).contains(&radius).then_some([1.0, paid_for_box * PI * radius * radius, accepted * far])
}

impl CostModel {
    /// Least squares in relative terms. If a time would come out negative, the best fit with one at zero.
    pub fn fit<'a>(points: impl Iterator<Item = &'a Results>) -> Option<Self> {
        let data: Vec<_> =
            points.filter_map(|point| Some((terms(point)?, point.get(Quantity::MoveTime).mean?))).collect();
        let fit_without = |dropped: Option<usize>| {
            let mut data: Vec<_> = data.iter().map(|&(terms, y)| Datum { terms, y, error: y }).collect();
            data.extend(dropped.map(|k| Datum {
                terms: std::array::from_fn(|i| f64::from(i == k)),
                y: 0.0,
                error: 1e-9,
            }));
            let fitted = least_squares(&data)?.map(|time| time.mean.unwrap_or(f64::NAN));
            let [base, per_pair, per_random_number] = fitted.map(|time| time.max(0.0));
            fitted.iter().all(|&time| time > -1e-9).then_some(Self { base, per_pair, per_random_number })
        };
        let misfit =
            |model: &Self| data.iter().map(|&(terms, y)| (model.of(terms) / y - 1.0).powi(2)).sum::<f64>();
        let fits =
            [None, Some(0), Some(1), Some(2)].into_iter().filter(|_| data.len() > 3).filter_map(fit_without);
        fits.min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
    }

    pub fn at(&self, point: &Results) -> Option<f64> {
        terms(point).map(|terms| self.of(terms))
    }

    /// The term t_pw·πr² of a point's time per move.
    pub fn of_box(&self, point: &Results) -> Option<f64> {
        terms(point).map(|[_, pairs, _]| self.per_pair * pairs)
    }

    fn of(&self, [one, pairs, randoms]: [f64; 3]) -> f64 {
        self.base * one + self.per_pair * pairs + self.per_random_number * randoms
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{engine::Settings, stats::Estimate};

    #[test]
    fn the_fit_recovers_known_times() {
        let point = |radius: f64| {
            let accepted = 0.24 - 0.15 / radius;
            let nanoseconds = 9.0
                + accepted
                    * (0.5 * PI * radius * radius + 16.0 * PI / 0.849 * 3.0 * (1.0 / radius - 2.0 / 64.0));
            let settings = Settings {
                box_radius: radius,
                or_ratio: 0,
                box_field: BoxField::Cached,
                ..Settings::default()
            };
            let values = [(Quantity::Acceptance, accepted), (Quantity::MoveTime, nanoseconds)];
            Results {
                settings,
                values: values.map(|(quantity, mean)| (quantity, Estimate::new(mean, None))).into(),
                ..Results::default()
            }
        };
        let model = CostModel::fit([1.0, 2.0, 4.0, 8.0, 16.0].map(point).iter()).unwrap();
        assert!(
            (model.base - 9.0).abs() + (model.per_pair - 0.5).abs() + (model.per_random_number - 3.0).abs()
                < 1e-6,
            "{model:?}"
        );
    }
}

//! One point of a curve, from all the visits to its setting.

use super::{Quantity, Visit};
use crate::stats::{Estimate, Replica, agree, covering};

/// A point is firm if firm visits carry at least this share of its weight.
const FIRM_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub x: f64,
    pub estimate: Estimate,
    pub is_firm: bool,
    /// False if a visit was stuck in some other state than the rest.
    pub visits_agree: bool,
    /// The measured sweeps of all its visits.
    pub sweeps: u64,
}

/// Independent visits, with weights that add up to 1.
struct Pool<'a> {
    members: Vec<(&'a Visit, f64)>,
}

fn mean_of(visit: &Visit, quantity: Quantity) -> Option<f64> {
    visit.values.get(&quantity)?.mean
}

impl<'a> Pool<'a> {
    /// Visits weigh by their sweeps, in units of the τ of all visits by the same method. Weights from
    /// their own errors would favour those that have missed a rare large fluctuation.
    fn new(mut visits: Vec<&'a Visit>) -> Self {
        visits.sort_by_key(|visit| std::cmp::Reverse(visit.sweeps));
        let mut apart: Vec<&Visit> = Vec::new();
        for visit in visits {
            if !apart.iter().any(|longer| longer.overlaps(visit)) {
                apart.push(visit);
            }
        }
        let methods: Vec<_> = apart.iter().map(|visit| visit.settings.label()).collect();
        let weight = |(visit, method): (&&Visit, &String)| {
            let alike = || apart.iter().zip(&methods).filter(|(_, other)| *other == method);
            let sweeps: f64 = alike().map(|(other, _)| other.sweeps as f64).sum();
            let tau = alike().map(|(other, _)| other.sweeps as f64 * other.rough_tau).sum::<f64>() / sweeps;
            visit.sweeps as f64 / tau
        };
        let weights: Vec<_> = apart.iter().zip(&methods).map(weight).collect();
        let total: f64 = weights.iter().sum();
        Self { members: apart.into_iter().zip(weights.iter().map(|weight| weight / total)).collect() }
    }

    fn average(&self, value: impl Fn(&Visit) -> Option<f64>) -> Option<f64> {
        self.members.iter().map(|&(visit, weight)| Some(weight * value(visit)?)).sum()
    }

    /// The variance of the visits' means.
    fn scatter(&self, quantity: Quantity) -> Option<f64> {
        let mean = self.average(|visit| mean_of(visit, quantity))?;
        self.average(|visit| Some((mean_of(visit, quantity)? - mean).powi(2)))
    }

    /// What one series of all the visits would give. A variance also has a part between the visits.
    fn mean(&self, quantity: Quantity) -> Option<f64> {
        let settings = &self.members.first()?.0.settings;
        let sites_over_t = settings.spin_count() as f64 / settings.temperature;
        let within = self.average(|visit| mean_of(visit, quantity))?;
        let m2 = |visit: &Visit| {
            let variance = mean_of(visit, Quantity::Susceptibility)? / sites_over_t;
            Some(variance + mean_of(visit, Quantity::Magnetization)?.powi(2))
        };
        let m4 = |visit: &Visit| Some(3.0 * (1.0 - mean_of(visit, Quantity::Binder)?) * m2(visit)?.powi(2));
        Some(match quantity {
            Quantity::Susceptibility => within + sites_over_t * self.scatter(Quantity::Magnetization)?,
            Quantity::SpecificHeat => {
                within + sites_over_t / settings.temperature * self.scatter(Quantity::Energy)?
            }
            Quantity::Binder => 1.0 - self.average(m4)? / (3.0 * self.average(m2)?.powi(2)),
            _ => within,
        })
    }

    fn error(&self, quantity: Quantity) -> Option<f64> {
        let part =
            |&(visit, weight): &(&Visit, f64)| Some((weight * visit.values.get(&quantity)?.error?).powi(2));
        self.members.iter().map(part).sum::<Option<f64>>().map(f64::sqrt)
    }

    fn agrees_on(&self, quantity: Quantity) -> bool {
        let replica = |&(visit, _): &(&Visit, f64)| Replica {
            estimate: visit.values.get(&quantity).copied().unwrap_or_default(),
            taus: visit.sweeps as f64 / visit.rough_tau,
        };
        agree(&self.members.iter().map(replica).collect::<Vec<_>>())
    }
}

impl CurvePoint {
    /// `None` if no visit has measured the quantity.
    pub(super) fn of(x: f64, visits: &[&Visit], quantity: Quantity) -> Option<Self> {
        let pool =
            Pool::new(visits.iter().copied().filter(|visit| visit.values.contains_key(&quantity)).collect());
        if pool.members.is_empty() {
            return None;
        }
        let agrees = [Quantity::Energy, Quantity::Magnetization, Quantity::Circulation]
            .into_iter()
            .all(|quantity| pool.agrees_on(quantity));
        let estimate = if agrees {
            Estimate::new(pool.mean(quantity)?, pool.error(quantity)?)
        } else {
            let estimates = pool.members.iter().map(|(visit, _)| visit.values[&quantity]);
            covering(pool.average(|visit| mean_of(visit, quantity))?, estimates)
        };
        let firm_share = pool.average(|visit| Some(visit.is_firm_in(quantity).into()))?;
        Some(Self {
            x,
            estimate,
            visits_agree: agrees,
            is_firm: agrees && firm_share >= FIRM_SHARE,
            sweeps: pool.members.iter().fold(0, |sum, (visit, _)| visit.sweeps.saturating_add(sum)),
        })
    }
}

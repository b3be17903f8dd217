//! The one pool: independent results of one point, taken together as if they were one run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{
    engine::{Formula, Means, Quantity, Results, Settings},
    stats::{Estimate, Replica, agree, covering, mean_of_samples},
};

/// From this many runs on, their scatter is a check on their errors.
const FEWEST_FOR_SCATTER: usize = 4;
/// A point is firm if firm runs carry at least this share of its weight.
const FIRM_SHARE: f64 = 0.25;
/// A run that is stuck in another state shows in one of these.
const COMPARED: [Quantity; 3] = [Quantity::Energy, Quantity::Magnetization, Quantity::Circulation];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pool<R> {
    /// At least one.
    pub runs: Vec<R>,
    /// They add up to 1.
    weights: Vec<f64>,
    /// The length of all runs, in units of τ.
    taus: f64,
    /// False if a run was stuck in another state than the rest of its sample.
    pub agrees: bool,
}

impl<R: AsRef<Results> + Clone> Pool<R> {
    /// A run weighs by its sweeps, over the mean τ of all runs of its method. Weights from its own τ or error would
    /// favour those that have missed a rare large fluctuation, whose τ and χ are too small.
    pub fn new(runs: Vec<R>) -> Self {
        let results = || runs.iter().map(R::as_ref);
        let mut by_method = BTreeMap::<String, [f64; 2]>::new();
        for run in results() {
            let [sweeps, weighted_taus] = by_method.entry(run.settings.label()).or_default();
            *sweeps += run.sweeps as f64;
            *weighted_taus += run.sweeps as f64 * run.rough_tau.max(0.5);
        }
        let rate = |[sweeps, weighted_taus]: [f64; 2]| sweeps / weighted_taus;
        let weights: Vec<_> =
            results().map(|run| run.sweeps as f64 * rate(by_method[&run.settings.label()])).collect();
        let total: f64 = weights.iter().sum();

        let agrees_on = |sample: &[R], quantity| {
            let replica = |run: &Results| Replica { estimate: run.get(quantity), taus: run.length_in_taus() };
            agree(&sample.iter().map(R::as_ref).map(replica).collect::<Vec<_>>())
        };
        let is_one_state =
            |sample: &Vec<R>| sample.len() < 2 || COMPARED.iter().all(|&own| agrees_on(sample, own));
        let agrees = by_sample(&runs).iter().all(is_one_state);
        Self { runs, weights: weights.iter().map(|weight| weight / total).collect(), taus: total, agrees }
    }

    /// Those of its first run.
    pub fn settings(&self) -> &Settings {
        &self.runs[0].as_ref().settings
    }

    pub fn sweeps(&self) -> f64 {
        self.runs.iter().map(|run| run.as_ref().sweeps as f64).sum()
    }

    /// sweeps/2τ of each run, with the τ that weighs it.
    pub fn independent_samples(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().map(|weight| 0.5 * weight * self.taus)
    }

    /// The runs of each vacancy seed.
    pub fn samples(&self) -> Vec<Self> {
        by_sample(&self.runs).into_iter().map(Self::new).collect()
    }

    pub fn is_firm_in(&self, quantity: Quantity) -> bool {
        self.agrees && self.mean(|run| Some(run.is_firm_in(quantity).into())) >= Some(FIRM_SHARE)
    }

    pub fn of(&self, quantity: Quantity) -> Estimate {
        let estimates = self.runs.iter().map(|run| run.as_ref().get(quantity));
        let plain_mean = self.mean(|run| run.get(quantity).mean);
        if let [only] = &self.runs[..] {
            only.as_ref().get(quantity)
        } else if !self.agrees {
            covering(plain_mean.unwrap_or(f64::NAN), estimates)
        } else if by_sample(&self.runs).len() > 1 {
            // Each sample is a system of its own, and all weigh alike.
            mean_of_samples(&self.samples().iter().map(|sample| sample.of(quantity)).collect::<Vec<_>>())
        } else if let Formula::OfMeans(formula) = quantity.spec().formula {
            // Each run measures fluctuations about its own mean, and so misses those of that mean.
            Estimate::new(formula(&self.joint_means()), self.error(quantity))
        } else {
            Estimate::new(plain_mean, self.error(quantity))
        }
    }

    fn mean(&self, value: impl Fn(&Results) -> Option<f64>) -> Option<f64> {
        self.runs.iter().zip(&self.weights).map(|(run, weight)| Some(weight * value(run.as_ref())?)).sum()
    }

    fn joint_means(&self) -> Means {
        let all: Vec<_> = self.runs.iter().map(|run| run.as_ref().means()).collect();
        let mut joint = all[0].clone();
        for (&channel, mean) in &mut joint.of_channel {
            *mean = all.iter().zip(&self.weights).map(|(means, weight)| weight * means[channel]).sum();
        }
        joint
    }

    /// √Σ(w·σ)², or the error that their scatter gives, if that is larger.
    fn error(&self, quantity: Quantity) -> Option<f64> {
        let part = |(run, weight): (&R, &f64)| Some((weight * run.as_ref().get(quantity).error?).powi(2));
        let claimed: Option<f64> = self.runs.iter().zip(&self.weights).map(part).sum();
        let centre =
            self.mean(|run| run.get(quantity).mean).filter(|_| self.runs.len() >= FEWEST_FOR_SCATTER);
        let variance = self.mean(|run| Some((run.get(quantity).mean? - centre?).powi(2)));
        let scatter = variance.map(|variance| variance / (self.runs.len() - 1) as f64);
        claimed.into_iter().chain(scatter).reduce(f64::max).map(f64::sqrt)
    }
}

fn by_sample<R: AsRef<Results> + Clone>(runs: &[R]) -> Vec<Vec<R>> {
    grouped(runs.iter().cloned(), |run| run.as_ref().settings.vacancy_seed)
}

/// Those with equal keys together, in the order in which the keys first come.
pub fn grouped<T, K: Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let (mut groups, mut index_of_key) = (Vec::<Vec<T>>::new(), BTreeMap::new());
    for item in items {
        let index = *index_of_key.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(item);
    }
    groups
}

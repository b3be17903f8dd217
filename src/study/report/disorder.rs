//! Averages over the vacancy seeds of each point.

use serde::Serialize;

use super::{Pool, Quantity, Record, Report};
use crate::{
    engine::{Setting, Settings},
    stats::Estimate,
};

#[derive(Clone, Debug, Serialize)]
pub struct VacancyAverage {
    /// Those of its first run.
    settings: Settings,
    vacancy_seeds: Vec<u64>,
    energy: Estimate,
    magnetization: Estimate,
    binder: Estimate,
    specific_heat: Estimate,
    susceptibility: Estimate,
    circulation: Option<Estimate>,
}

impl Report {
    pub(super) fn add_vacancy_averages(&mut self, records: &[&Record]) {
        let mut pools = Pool::all(records);
        pools.retain(|pool| pool.settings().vacancies > 0.0);
        if pools.iter().any(|pool| pool.samples().len() == 1) {
            self.cautions.push(
                "a point with one vacancy seed has the errors of that one sample, without the scatter between \
                 samples; give --vacancy-seed a list"
                    .into(),
            );
        }
        let varying = Setting::varying(pools.iter().map(Pool::settings));
        for pool in pools.iter().filter(|pool| pool.samples().len() > 1) {
            let average = VacancyAverage {
                settings: pool.settings().clone(),
                vacancy_seeds: pool.samples().iter().map(|sample| sample.settings().vacancy_seed).collect(),
                energy: pool.of(Quantity::Energy),
                magnetization: pool.of(Quantity::Magnetization),
                binder: pool.of(Quantity::Binder),
                specific_heat: pool.of(Quantity::SpecificHeat),
                susceptibility: pool.of(Quantity::Susceptibility),
                circulation: pool.0[0].summary().circulation.map(|_| pool.of(Quantity::Circulation)),
            };
            let is_named = |setting| {
                setting == Setting::Vacancies
                    || (setting != Setting::VacancySeed && varying.contains(&setting))
            };
            let branch =
                pool.0[0].role.branch.map(|branch| format!(" · {}", branch.label())).unwrap_or_default();
            self.add_finding(
                format!(
                    "Mean of {} vacancy seeds: {}{branch}",
                    average.vacancy_seeds.len(),
                    pool.settings().describe(is_named)
                ),
                format!("e = {}, m = {}, U₄ = {}", average.energy, average.magnetization, average.binder),
            );
            self.vacancy_averages.push(average);
        }
    }
}

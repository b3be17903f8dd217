//! Averages over the vacancy seeds of each point.

use serde_json::json;

use super::{Pool, Record, Report};
use crate::engine::{Kind, Quantity, Setting};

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
            let seeds: Vec<_> = pool.samples().iter().map(|sample| sample.settings().vacancy_seed).collect();
            let mut average = json!({ "settings": pool.settings(), "vacancy_seeds": seeds });
            for quantity in Quantity::all(&[Kind::Equilibrium]).chain([Quantity::Circulation]) {
                average[quantity.key()] =
                    json!((quantity.spec().is_defined)(pool.settings()).then(|| pool.of(quantity)));
            }
            let [e, m, binder] = [Quantity::Energy, Quantity::Magnetization, Quantity::Binder]
                .map(|quantity| pool.of(quantity));
            let is_named = |setting| {
                setting == Setting::Vacancies
                    || (setting != Setting::VacancySeed && varying.contains(&setting))
            };
            let branch =
                pool.runs[0].role.branch.map(|branch| format!(" · {}", branch.label())).unwrap_or_default();
            self.add_finding(
                format!(
                    "Mean of {} vacancy seeds: {}{branch}",
                    seeds.len(),
                    pool.settings().describe(is_named)
                ),
                format!("e = {e}, m = {m}, U₄ = {binder}"),
            );
            self.vacancy_averages.push(average);
        }
    }
}

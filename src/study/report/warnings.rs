//! What a report must say about its points.

use super::{Data, Pool, Quantity, Record, Report, record::RunRole, size_scan::SizeScan};
use crate::{
    engine::{Setting, warnings},
    platform::core_speed,
    stats::ROUGH_TAUS,
};

/// A warning names this many points; the report's page has them all.
const MOST_NAMED: usize = 20;

/// Some points that share a trouble.
#[derive(Clone, Debug)]
pub struct PointWarning {
    /// Follows "3 of the points".
    pub what: &'static str,
    pub points: Vec<String>,
}

impl PointWarning {
    /// Whether its warning names only some of the points.
    pub fn is_cut_short(&self) -> bool {
        self.points.len() > MOST_NAMED
    }

    fn sentence(&self) -> String {
        let count = self.points.len();
        let more = if self.is_cut_short() { ", and more that the report lists" } else { "" };
        format!(
            "{count} of the points {}: {}{more}",
            self.what,
            self.points[..count.min(MOST_NAMED)].join(", ")
        )
    }
}

fn names<'a>(roles: impl IntoIterator<Item = &'a RunRole>) -> Vec<String> {
    roles.into_iter().map(|role| role.name.clone()).collect()
}

/// The settings of a point, and the range of what its runs found.
fn dispute(pool: &Pool) -> String {
    let range = |quantity: Quantity| {
        let mut values: Vec<_> =
            pool.runs.iter().map(|run| run.results.get(quantity)).filter(|v| v.mean.is_some()).collect();
        values.sort_by(|a, b| a.mean.unwrap_or(0.0).total_cmp(&b.mean.unwrap_or(0.0)));
        format!("{} to {}", values[0], values[values.len() - 1])
    };
    let settings = pool.settings();
    let is_shown = |setting: Setting| match setting {
        Setting::VacancySeed => false,
        _ if setting.is_of_hamiltonian() => !setting.has_default(settings),
        _ => setting.number(settings) != Some(0.0),
    };
    format!(
        "{} (e from {}, m from {})",
        settings.describe(is_shown),
        range(Quantity::Energy),
        range(Quantity::Magnetization)
    )
}

impl Report {
    /// Every warning, in the order in which to read them.
    pub fn warnings(&self) -> Vec<String> {
        self.troubles.iter().map(PointWarning::sentence).chain(self.cautions.clone()).collect()
    }

    fn add_trouble(&mut self, what: &'static str, points: Vec<String>) {
        if let Some(known) = self.troubles.iter_mut().find(|known| known.what == what) {
            known.points.extend(points);
        } else if !points.is_empty() {
            self.troubles.push(PointWarning { what, points });
        }
    }

    pub(super) fn add_troubles_of_folders(&mut self, data: &Data, replaced: Vec<String>) {
        self.add_trouble("are missing", names(data.missing()));
        self.add_trouble("are damaged", data.damaged());
        self.add_trouble("have not yet reached their new length", names(data.unfinished()));
        self.add_trouble(
            "were run more than once from the same seed, and the better run replaces the other",
            replaced,
        );
    }

    pub(super) fn add_troubles_of_runs(&mut self, records: &[&Record]) {
        let such_that =
            |test: fn(&Record) -> bool| names(records.iter().filter(|run| test(run)).map(|run| &run.role));
        self.add_trouble(
            "have replicas that disagree, so some run was stuck in another state; they are drawn hollow, with a \
             bar that covers their runs, and no fit uses them",
            Pool::all(records).iter().filter(|pool| !pool.agrees).map(dispute).collect(),
        );
        self.add_trouble("drift, so their warm-up is too short", such_that(|run| run.drifts));
        self.add_trouble(
            "have under 100τ of data, so their errors may be too small",
            such_that(|run| !run.summary.tau_reliable),
        );
        self.add_trouble(
            "have under 1000τ of data, so their errors are rough",
            such_that(|run| run.results.knows_tau && run.results.length_in_taus() < ROUGH_TAUS),
        );
        self.add_trouble(
            "start ordered, which is not their ground state, and may have stayed stuck near it",
            such_that(|run| {
                run.summary.warnings.iter().any(|warning| warning.starts_with(warnings::WRONG_START))
            }),
        );
        self.add_trouble(
            "have clusters that hardly move, so their τ may be far longer than it seems",
            such_that(|run| warnings::of_clusters(&run.results).is_some()),
        );
        self.add_trouble(
            "are stuck with their spins winding round the lattice, so their m, ξ and Υ are wrong; use --start ordered",
            such_that(Record::is_twisted),
        );
    }

    pub(super) fn add_caution_of_cores(&mut self, records: &[&Record]) {
        let uneven = core_speed::warning(records.iter().filter_map(|run| run.results.calibration_seconds));
        self.cautions.extend(uneven.map(|fact| {
            format!("{fact}, so t_MCS and t_eff cannot be compared between points; time them with --jobs 1")
        }));
    }

    pub(super) fn add_troubles_of_family(&mut self, sizes: &SizeScan) {
        // Replicas of one method have had their warning.
        let disputed = sizes.members.iter().flat_map(|member| &member.disputed);
        self.add_trouble(
            "were run by several methods or branches that disagree, and have no part in T_c",
            disputed
                .filter(|pool| Pool::all(&pool.runs).iter().all(|pool| pool.agrees))
                .map(dispute)
                .collect(),
        );
        let left_out = sizes.members.iter().flat_map(|member| &member.left_out);
        self.add_trouble(
            "are too short to be reweighted, and have no part in T_c",
            names(left_out.map(|run| &run.role)),
        );
    }
}

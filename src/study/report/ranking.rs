//! The methods that were run on one system, ranked by the CPU time of an independent sample.

use serde::Serialize;
use serde_json::Value;

use super::{Pool, Record, Report, evenly_spread, size_scan::model_settings, transition::settings_as_json};
use crate::{
    curves::grouped,
    engine::{Quantity, Setting, Settings},
    stats::Estimate,
};

/// A reader is shown this many tables, and this many rows of each.
const MOST_TABLES: usize = 3;
const MOST_ROWS: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub struct Ranking {
    #[serde(skip)]
    label: String,
    #[serde(skip)]
    size: usize,
    /// What its methods share.
    settings: Value,
    /// The fastest first, and last those that have no rank.
    methods: Vec<Place>,
}

#[derive(Clone, Debug, Serialize)]
struct Place {
    /// From 1. `None` where the runs are too short to measure τ, so that their t_eff is only a lower bound.
    rank: Option<usize>,
    algorithm: String,
    label: String,
    seconds_per_independent_sample: Estimate,
    /// t_eff over that of the first.
    ratio: Estimate,
    tau: Estimate,
    seconds_per_sweep: Estimate,
    reliable: bool,
}

fn system_settings() -> impl Iterator<Item = Setting> + Clone {
    model_settings().chain([Setting::Size, Setting::Temperature])
}

impl Ranking {
    pub const HEADER: [&str; 7] = ["Rank", "Method", "t_eff", "Over the best", "τ (sweeps)", "t_MCS", ""];
    pub const CSV_HEADER: [&str; 12] = [
        "system",
        "rank",
        "method",
        "seconds_per_independent_sample",
        "seconds_per_independent_sample_error",
        "ratio",
        "ratio_error",
        "tau",
        "tau_error",
        "seconds_per_sweep",
        "seconds_per_sweep_error",
        "reliable",
    ];

    /// One for each system that several algorithms were run on, the largest lattices first.
    pub(super) fn all(records: &[&Record]) -> Vec<Self> {
        let system =
            |pool: &Pool| system_settings().map(|setting| setting.text(pool.settings())).collect::<Vec<_>>();
        let mut systems = grouped(Pool::all(records), system);
        systems.retain(|pools| {
            pools.iter().any(|pool| pool.settings().algorithm != pools[0].settings().algorithm)
        });
        let mut rankings: Vec<_> = systems.into_iter().map(Self::new).collect();
        rankings.sort_by_key(|ranking| std::cmp::Reverse(ranking.size));
        rankings
    }

    fn new(mut pools: Vec<Pool>) -> Self {
        let time = |pool: &Pool| pool.of(Quantity::EffectiveTime);
        let ranked_time = |pool: &Pool| time(pool).mean.filter(|_| pool.measures_tau());
        pools.sort_by(|a, b| {
            ranked_time(a).unwrap_or(f64::MAX).total_cmp(&ranked_time(b).unwrap_or(f64::MAX))
        });
        let varying = Setting::varying(pools.iter().map(Pool::settings));
        let is_named = |setting: Setting| {
            setting.is_in_label() || (setting == Setting::TomitaAlpha && varying.contains(&setting))
        };
        let place = |(index, pool): (usize, &Pool)| {
            let rank = ranked_time(pool).map(|_| index + 1);
            let branch = pool.runs[0].role.branch.map(|branch| format!(" · {}", branch.label()));
            Place {
                rank,
                algorithm: pool.settings().algorithm.to_string(),
                label: pool.settings().describe(is_named) + &branch.unwrap_or_default(),
                seconds_per_independent_sample: time(pool),
                ratio: match rank {
                    Some(1) => Estimate::new(1.0, 0.0),
                    Some(_) => time(pool).over(time(&pools[0])),
                    None => Estimate::default(),
                },
                tau: pool.of(Quantity::Tau),
                seconds_per_sweep: pool.of(Quantity::SweepTime),
                reliable: pool.is_reliable(),
            }
        };
        let shared: &Settings = pools[0].settings();
        let is_shown = |setting: Setting| {
            matches!(setting, Setting::Size | Setting::Temperature)
                || (model_settings().any(|own| own == setting) && !setting.has_default(shared))
        };
        Self {
            label: shared.describe(is_shown),
            size: shared.size,
            settings: settings_as_json(shared, system_settings()),
            methods: pools.iter().enumerate().map(place).collect(),
        }
    }

    pub fn title(&self) -> String {
        format!("Algorithms by t_eff: {}", self.label)
    }

    /// Under [`Self::HEADER`], each with whether it is doubtful.
    pub fn rows(&self) -> Vec<([String; 7], bool)> {
        let row = |place: &Place| {
            let (bound, remark) = match place.rank {
                Some(_) => ("", if place.reliable { "" } else { "unreliable" }),
                None => ("≥ ", "too short or stuck, so not ranked"),
            };
            let bounded = |value: Estimate, text: String| {
                if value.mean.is_some() { format!("{bound}{text}") } else { text }
            };
            let time = place.seconds_per_independent_sample;
            let cells = [
                place.rank.map_or("–".into(), |rank| rank.to_string()),
                place.label.clone(),
                bounded(time, time.as_duration()),
                if place.rank == Some(1) { "1".into() } else { place.ratio.to_string() },
                bounded(place.tau, place.tau.to_string()),
                place.seconds_per_sweep.as_duration(),
                remark.into(),
            ];
            (cells, !place.reliable)
        };
        self.methods.iter().take(MOST_ROWS).map(row).collect()
    }

    /// Under [`Self::CSV_HEADER`].
    pub(super) fn csv_rows(&self) -> impl Iterator<Item = [String; 12]> {
        self.methods.iter().map(|place| {
            let cells = |value: Estimate| {
                [value.mean, value.error].map(|x| x.map_or(String::new(), |x| x.to_string()))
            };
            let [[time, time_error], [ratio, ratio_error], [tau, tau_error], [sweep, sweep_error]] =
                [place.seconds_per_independent_sample, place.ratio, place.tau, place.seconds_per_sweep]
                    .map(cells);
            let rank = place.rank.map_or(String::new(), |rank| rank.to_string());
            let (system, method, reliable) =
                (self.label.clone(), place.label.clone(), place.reliable.to_string());
            [
                system,
                rank,
                method,
                time,
                time_error,
                ratio,
                ratio_error,
                tau,
                tau_error,
                sweep,
                sweep_error,
                reliable,
            ]
        })
    }
}

impl Report {
    /// A few rankings of the largest lattice, and a sentence on what they leave out.
    pub fn brief_rankings(&self) -> (Vec<&Ranking>, Option<String>) {
        let largest = self.rankings.chunk_by(|a, b| a.size == b.size).next().unwrap_or_default();
        let shown: Vec<_> = evenly_spread(largest, MOST_TABLES).collect();
        let all_rows: usize = self.rankings.iter().map(|ranking| ranking.methods.len()).sum();
        let rest = all_rows - shown.iter().map(|ranking| ranking.methods.len().min(MOST_ROWS)).sum::<usize>();
        (shown, (rest > 0).then(|| format!("rankings.csv has {rest} more rows.")))
    }
}

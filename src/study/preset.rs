//! The ready-made studies in `assets/studies`.

use std::{collections::BTreeMap, sync::LazyLock};

use serde::Deserialize;

use super::{Grid, Plan, StudyError, Values};
use crate::{
    engine::Setting,
    files::{Fault, ron_text},
    support::named::same_name,
};

macro_rules! embedded {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../assets/studies/", $name, ".ron")))),+] };
}

const SOURCES: [(&str, &str); 8] = embedded!(
    "critical-point",
    "scaling",
    "box-size",
    "or-ratio",
    "far-samplers",
    "tuned-vs-plain",
    "square-lattice",
    "bkt"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Preset {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(skip)]
    pub name: &'static str,
    pub title: String,
    pub about: String,
    /// The settings to plot against.
    pub axes: Vec<Setting>,
    #[serde(default)]
    pub finds_critical_point: bool,
    /// Runs of at most this many sweeps are only timed: reports take nothing else from them.
    #[serde(default)]
    pub timing_sweeps: u64,
    /// The title of the figure to show first.
    pub showpiece: String,
    /// The start of a finding's name, and what the paper gives for it.
    pub published: Vec<(String, String)>,
    quick: Vec<GridText>,
    full: Vec<GridText>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct GridText {
    /// As on the command line.
    values: BTreeMap<Setting, String>,
    warmup: u64,
    sweeps: u64,
    #[serde(default)]
    growth: f64,
    replicas: Option<u32>,
}

impl Preset {
    pub fn all() -> &'static [Self] {
        // A test checks that each of them parses.
        static ALL: LazyLock<Vec<Preset>> =
            LazyLock::new(|| SOURCES.into_iter().flat_map(Preset::parse).collect());
        &ALL
    }

    fn parse((name, source): (&'static str, &'static str)) -> Result<Self, Fault> {
        Ok(Self { name, ..ron_text::parse(Box::new(source.as_bytes()), 1)? })
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|preset| same_name(preset.name, name))
    }

    pub fn plan(&self, full: bool, seed: u64) -> Result<Plan, StudyError> {
        let grid = |text: &GridText| -> Result<Grid, StudyError> {
            let values =
                text.values.iter().map(|(&setting, list)| Ok((setting, Values::parse(setting, list)?)));
            let grid = Grid::new(&values.collect::<Result<Vec<_>, StudyError>>()?, text.warmup, text.sweeps)?;
            Ok(Grid { growth: text.growth, replicas: text.replicas.unwrap_or(1), ..grid })
        };
        let grids = if full { &self.full } else { &self.quick }.iter().map(grid).collect::<Result<_, _>>()?;
        Ok(Plan::new(grids, Some(self.name.into()), seed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Job;

    #[test]
    fn every_study_parses_and_its_quick_form_is_short() {
        for source in SOURCES {
            let preset = Preset::parse(source).unwrap();
            let [quick, full] = [false, true].map(|full| {
                let (jobs, skipped) = preset.plan(full, 1).unwrap().jobs().unwrap();
                assert!(skipped.is_empty(), "{skipped:?}");
                jobs.iter().map(Job::cost).sum::<f64>()
            });
            // Five minutes on two cores, with a third to spare.
            assert!(quick < 400.0 && full > quick, "{}: {quick} s and {full} s", preset.name);
        }
    }
}

//! A setting that moves by itself, there and back, and what the lattice did on the way.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::engine::{Quantity, Setting, Settings};

/// The most steps each way.
const STEPS: u64 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ramp {
    pub setting: Setting,
    pub from: f64,
    pub to: f64,
    /// Each way.
    pub sweeps: u64,
}

impl Ramp {
    pub const SWEEPS: std::ops::RangeInclusive<u64> = 10..=100_000_000;

    /// One that shows something for these settings. `None` for the size, which running spins cannot change.
    pub fn usual(setting: Setting, settings: &Settings) -> Option<Self> {
        let (least, most) = setting.usual_range(settings).into_inner();
        let (from, to, sweeps) = match setting {
            Setting::Size => return None,
            Setting::Temperature => (most, least, 5_000),

            Setting::BoxRadius => (1.0, most, 5_000),
            Setting::OrRatio => (least, most, 5_000),
            _ => (most, least, 500),
        };
        Some(Self { setting, from, to, sweeps })
    }

    /// The steps of the way there.
    pub fn values(&self) -> Vec<f64> {
        let steps = STEPS.min(self.sweeps - 1);
        let value =
            |step| self.setting.rounded(self.from + (self.to - self.from) * step as f64 / steps as f64);
        let mut values: Vec<_> = (0..=steps).map(value).collect();
        values.dedup();
        values
    }

    pub fn check(&self) -> Result<(), String> {
        self.setting.check_axis()?;
        if self.setting == Setting::Size {
            return Err("the size cannot be ramped, because a new size starts afresh".into());
        }
        for end in [self.from, self.to] {
            self.setting.set_number(&mut Settings::default(), end).map_err(|error| error.to_string())?;
        }
        if !Self::SWEEPS.contains(&self.sweeps) {
            Err(format!("a ramp takes from {} to {} sweeps", Self::SWEEPS.start(), Self::SWEEPS.end()))
        } else if self.values().len() < 2 {
            Err("a ramp needs two different ends".into())
        } else {
            Ok(())
        }
    }
}

/// The means over one step of a ramp. They are out of equilibrium, and so have no errors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RampPoint {
    pub x: f64,
    #[serde(with = "crate::engine::listed")]
    pub values: BTreeMap<Quantity, f64>,
}

/// The record of a ramp in one lane.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Branches {
    /// Those of the lane, and the sweep of its chain, when the ramp began.
    pub settings: Settings,
    pub first_sweep: u64,
    pub ramp: Ramp,
    pub there: Vec<RampPoint>,
    /// Both branches hold the turning point.
    pub back: Vec<RampPoint>,
}

impl Branches {
    pub(super) fn is_same_ramp(&self, other: &Self) -> bool {
        self.ramp == other.ramp && self.first_sweep == other.first_sweep && self.settings == other.settings
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.settings.validate().map_err(|error| error.to_string())?;
        self.ramp.check()?;
        let is_sound = |point: &RampPoint| point.values.values().chain([&point.x]).all(|x| x.abs() < 1e100);
        let fits = |branch: &[RampPoint]| branch.len() as u64 <= STEPS + 1 && branch.iter().all(is_sound);
        if fits(&self.there) && fits(&self.back) {
            Ok(())
        } else {
            Err(format!("a branch holds at most {} points, all of them numbers", STEPS + 1))
        }
    }
}

//! The last half minute of a lane, for its plots. Every measurement enters a bucket.

use std::{collections::VecDeque, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{Elapsed, Extents};
use crate::engine::{Kind, Quantity, Sample, Setting, Settings};

const MOST_BUCKETS: usize = 600;
/// Of running time. Buckets start shorter, so that the first moments show too.
const BUCKET_SECONDS: f64 = 0.05;
pub const HISTORY_SECONDS: f64 = MOST_BUCKETS as f64 * BUCKET_SECONDS;
/// Rates of the present moment come from this many buckets.
const PRESENT_BUCKETS: usize = 4;
/// Changes of one setting that are closer together than this are one drag.
const DRAG_SECONDS: f64 = 1.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bucket {
    /// At its end.
    pub time: Elapsed,
    #[serde(with = "crate::support::packed::single")]
    pub extents: Extents,
}

/// A change of one setting, a whole drag of its slider, or a change of the spins by hand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Change {
    pub began: Elapsed,
    pub ended: Elapsed,
    pub label: String,
    setting: Option<Setting>,
    /// Of a number, before the change.
    first_value: Option<f64>,
    /// Until this running time, a further change of the setting belongs to this one.
    open_until: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct History {
    /// Each frame shares them with the one before, all but the last.
    #[serde(with = "crate::support::shared")]
    pub buckets: VecDeque<Arc<Bucket>>,
    pub changes: VecDeque<Change>,
    /// When the last bucket closes, in running time.
    closes_at: f64,
}

impl History {
    /// Whether the next measurement would open a bucket.
    pub fn is_due(&self, running_seconds: f64) -> bool {
        running_seconds >= self.closes_at
    }

    /// The value at this moment, which is no average in equilibrium. `None` unless it is a plain mean.
    pub fn present(&self, quantity: Quantity) -> Option<f64> {
        let last = self.buckets.back()?;
        let since = self.changes.back().map_or(0.0, |change| change.began.sweeps);
        let mut recent =
            self.buckets.iter().rev().take(PRESENT_BUCKETS).filter(|bucket| bucket.time.sweeps > since);
        match quantity.spec().kind {
            // From the clock, since a cycle can take minutes.
            _ if quantity == Quantity::SweepTime => {
                let span = last.time.since(recent.next_back()?.time);
                Some(span.cpu_seconds / span.sweeps).filter(|&seconds| seconds > 0.0)
            }
            Kind::Equilibrium => Some(last.extents.of(quantity)?.mean()),
            // The mean spin may turn within a bucket.
            Kind::Slow => Some(last.extents.of(quantity)?.last),
            _ => {
                let parts =
                    recent.filter_map(|bucket| bucket.extents.of(quantity)).map(|own| (own.sum, own.count));
                parts.reduce(|a, b| (a.0 + b.0, a.1 + b.1)).map(|(sum, count)| sum / count)
            }
        }
    }

    pub fn close_bucket(&mut self) {
        self.closes_at = 0.0;
    }

    pub fn add(&mut self, running_seconds: f64, time: Elapsed, sample: &Sample) {
        if self.is_due(running_seconds) {
            self.closes_at = running_seconds + BUCKET_SECONDS.min(running_seconds / 60.0);
            self.buckets.push_back(Arc::new(Bucket { time, extents: Extents::default() }));
        }
        if let Some(bucket) = self.buckets.back_mut().map(Arc::make_mut) {
            bucket.time = time;
            bucket.extents.add(sample);
        }
        if self.buckets.len() > MOST_BUCKETS {
            self.buckets.pop_front();
            self.changes.retain(|change| change.ended.sweeps >= self.buckets[0].time.sweeps);
        }
    }

    pub fn mark(&mut self, running_seconds: f64, time: Elapsed, before: &Settings, after: &Settings) {
        for setting in
            Setting::differences(before, after).into_iter().filter(|setting| setting.applies_to(after))
        {
            self.mark_one(running_seconds, time, setting, before, after);
        }
    }

    /// While a slider is held, its change stays open however slowly it moves.
    pub fn keep_changes_open(&mut self, running_seconds: f64) {
        for change in self.changes.iter_mut().filter(|change| change.open_until > running_seconds) {
            change.open_until = running_seconds + DRAG_SECONDS;
        }
    }

    fn mark_one(
        &mut self,
        running_seconds: f64,
        time: Elapsed,
        setting: Setting,
        before: &Settings,
        after: &Settings,
    ) {
        let open_until = running_seconds + DRAG_SECONDS;
        let label = match setting {
            Setting::OrRatio => format!("OR {}", after.or_ratio),
            Setting::FarSampler | Setting::BoxField => setting.text(after),
            Setting::FarBlock => format!("K {}", after.far_block),
            _ => after.describe(|other| other == setting),
        };
        let is_open =
            |change: &&mut Change| change.setting == Some(setting) && change.open_until > running_seconds;
        if let Some(change) = self.changes.iter_mut().rfind(is_open) {
            change.open_until = open_until;
            change.ended = time;
            change.label = match change.first_value.zip(setting.number(after)) {
                Some((first, last)) if change.began != time => {
                    format!("{} {first} → {last}", setting.symbol())
                }
                _ => label,
            };
            return;
        }
        let (first_value, setting) = (setting.number(before), Some(setting));
        self.push(Change { began: time, ended: time, label, setting, first_value, open_until });
    }

    pub fn mark_edit(&mut self, time: Elapsed, label: String) {
        self.push(Change {
            began: time,
            ended: time,
            label,
            setting: None,
            first_value: None,
            open_until: 0.0,
        });
    }

    fn push(&mut self, change: Change) {
        self.changes.push_back(change);
        self.changes.drain(..self.changes.len().saturating_sub(MOST_BUCKETS));
        self.close_bucket();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_history_stays_bounded_and_loses_no_extreme() {
        let mut history = History::default();
        let cold = Settings::default();
        let hot = Settings { temperature: 2.0, ..cold.clone() };
        for cycle in 0..1_000_000 {
            let (seconds, energy) = (f64::from(cycle) * 1e-3, if cycle == 999_123 { 7.0 } else { 0.0 });
            let time = Elapsed { sweeps: cycle.into(), cpu_seconds: seconds };
            history.add(seconds, time, &Sample::of_state(&crate::Measurement::new(0, energy, [0.0; 2])));
            if cycle % 2_000 == 0 {
                history.mark(seconds, time, &cold, &hot);
            }
        }
        assert_eq!(history.buckets.len(), MOST_BUCKETS);
        assert!((14..=16).contains(&history.changes.len()) && history.changes[0].label == "T 2");
        assert_eq!(
            history
                .buckets
                .iter()
                .filter(|bucket| bucket.extents.of(Quantity::Energy).unwrap().most == 7.0)
                .count(),
            1
        );
    }

    #[test]
    fn a_held_slider_makes_one_change_however_slowly_it_moves() {
        let labels = |is_held: bool| {
            let mut history = History::default();
            let at = |step: u32| Settings { temperature: f64::from(step), seed: 0, ..Settings::default() };
            for tenth in 0..60 {
                let seconds = f64::from(tenth) / 10.0;
                if is_held {
                    history.keep_changes_open(seconds);
                }
                if tenth % 20 == 0 {
                    history.mark(
                        seconds,
                        Elapsed { sweeps: seconds, cpu_seconds: seconds },
                        &at(1 + tenth / 20),
                        &at(2 + tenth / 20),
                    );
                }
            }
            history.changes.into_iter().map(|change| change.label).collect::<Vec<_>>()
        };
        assert_eq!(labels(true), ["T 1 → 4"]);
        assert_eq!(labels(false), ["T 2", "T 3", "T 4"]);
    }
}

//! What the scoreboard knows of the lanes at one moment. It is plain data, so another thread can draw it too.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    app::{session::Session, widgets},
    engine::{Quantity, Setting, Settings, Watch},
    live::{Frame, Lane},
    stats::Estimate,
};

#[derive(Clone, Serialize, Deserialize)]
pub struct Scores {
    pub lanes: Vec<LaneScores>,
    pub is_paused: bool,
}

/// What is known of a lane with the settings on show.
#[derive(Clone, Serialize, Deserialize)]
pub struct LaneScores {
    pub settings: Settings,
    pub watch: Arc<Watch>,
    /// During a drag the thread is always a moment behind, and its values are still the present ones.
    pub latest: Option<Arc<Frame>>,
}

impl LaneScores {
    fn of(lane: &Lane) -> Self {
        Self {
            settings: lane.settings().clone(),
            watch: lane.current_frame().map(|frame| Arc::clone(&frame.watch)).unwrap_or_default(),
            latest: lane.frame().cloned(),
        }
    }

    pub fn effective_time(&self) -> Option<Estimate> {
        let time = self.watch.results.get(Quantity::EffectiveTime);
        (self.watch.results.knows_tau && time.error.is_some()).then_some(time)
    }

    /// The value of the moment.
    pub fn present(&self, quantity: Quantity) -> Option<f64> {
        self.latest.as_ref()?.history.present(quantity)
    }

    /// t_MCS, however rough.
    pub fn sweep_seconds(&self) -> Option<f64> {
        self.watch.results.get(Quantity::SweepTime).mean.or_else(|| self.present(Quantity::SweepTime))
    }
}

impl Scores {
    pub fn of(session: &Session) -> Self {
        Self { lanes: session.lanes().iter().map(LaneScores::of).collect(), is_paused: session.view.paused }
    }

    pub fn is_race(&self) -> bool {
        self.lanes.len() > 1
    }

    pub fn settings(&self) -> Vec<&Settings> {
        self.lanes.iter().map(|lane| &lane.settings).collect()
    }

    /// Its method, and whatever else tells it from the others.
    pub fn name(&self, lane: usize) -> String {
        widgets::telling_name(&self.lanes[lane].settings, &self.settings(), Setting::is_in_label)
    }

    /// Of the lanes that know their t_eff, the one with the longest. Speed-ups are against it.
    pub fn slowest(&self) -> Option<(usize, Estimate)> {
        let known =
            self.lanes.iter().enumerate().filter_map(|(index, lane)| Some((index, lane.effective_time()?)));
        known.reduce(|a, b| if b.1.mean > a.1.mean { b } else { a })
    }
}

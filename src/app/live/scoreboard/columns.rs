//! What each column means, and what it may say of a lane so far.

use std::sync::Arc;

use crate::{
    engine::{
        Kind,
        Quantity::{self, *},
        Watch,
    },
    live::{Frame, Lane},
    stats::Estimate,
    support::number::grouped,
};

#[derive(Clone, Copy)]
pub struct Column {
    /// `None` for the speed-up.
    pub quantity: Option<Quantity>,
    pub heading: &'static str,
    least_width: f32,
}

const COLUMNS: [(Option<Quantity>, &str, f32); 10] = [
    (Some(Energy), "e", 104.0),
    (Some(Magnetization), "m", 88.0),
    (Some(Circulation), "circulation", 88.0),
    (Some(Binder), "U₄", 88.0),
    (Some(Acceptance), "accepted", 72.0),
    (Some(OrAcceptance), "OR", 72.0),
    (Some(SweepTime), "t_MCS", 92.0),
    (Some(Tau), "τ, sweeps", 76.0),
    (Some(EffectiveTime), "t_eff", 102.0),
    (None, "speed-up", 72.0),
];

impl Column {
    pub fn meaning(self) -> String {
        let Some(quantity) = self.quantity else {
            return "How many times less t_eff is than that of lane A.".into();
        };
        format!("{} The digits in brackets are the error in the last digits.", quantity.spec().meaning)
    }

    pub fn width_of(columns: &[Self]) -> f32 {
        columns.iter().map(|column| column.least_width).sum()
    }

    pub fn fitting(width: f32, is_race: bool, has_free_shape: bool) -> Vec<Self> {
        let mut columns =
            COLUMNS.map(|(quantity, heading, least_width)| Self { quantity, heading, least_width }).to_vec();
        columns.retain(|column| {
            column.quantity.map_or(is_race, |quantity| quantity != Circulation || has_free_shape)
        });
        for dispensable in [Binder, OrAcceptance, Energy, SweepTime, Acceptance, Circulation] {
            if Self::width_of(&columns) > width {
                columns.retain(|column| column.quantity != Some(dispensable));
            }
        }
        columns
    }
}

pub struct Value {
    pub text: String,
    /// Whether it has its error, and will change only within it.
    pub is_final: bool,
}

impl Value {
    pub fn certain(text: impl ToString) -> Self {
        Self { text: text.to_string(), is_final: true }
    }

    fn tentative(text: Option<String>) -> Self {
        Self { text: text.unwrap_or_else(|| "–".into()), is_final: false }
    }
}

/// What is known of a lane with the settings on show.
pub struct LaneScores {
    pub watch: Arc<Watch>,
    latest: Option<Arc<Frame>>,
}

/// To three or four digits, with a smaller error rounded up to the last of them.
fn brief(estimate: Estimate) -> Estimate {
    let last_digit = |mean: f64| 10.0_f64.powf((0.004 * mean).log10().floor());
    let uncertain = estimate.pair().filter(|&(_, error)| error > 0.0);
    Estimate::new(estimate.mean, uncertain.map(|(mean, error)| error.max(3.0 * last_digit(mean))))
}

fn down_to_two_digits(value: f64) -> String {
    let unit = 10.0_f64.powf((value.max(10.0).log10() - 1.0).floor());
    grouped(((value / unit).floor() * unit) as u64)
}

impl LaneScores {
    pub fn of(lane: &Lane) -> Self {
        Self {
            watch: lane.current_frame().map(|frame| Arc::clone(&frame.watch)).unwrap_or_default(),
            // During a drag the thread is always a moment behind, and its values are still the present ones.
            latest: lane.frame().cloned(),
        }
    }

    pub fn effective_time(&self) -> Option<Estimate> {
        self.watch.results.knows_tau.then(|| self.watch.results.get(Quantity::EffectiveTime))
    }

    /// First the present value, then a rough average, and at last one with its error.
    pub fn value(&self, column: Column, first_lane: &Lane) -> Value {
        let Some(quantity) = column.quantity else {
            let times = Self::of(first_lane).effective_time().zip(self.effective_time());
            return times.map_or(Value::tentative(None), |(first, own)| {
                Value::certain(format!("{}×", first.over(own)))
            });
        };
        let (watch, average) = (&self.watch, self.watch.results.get(quantity));
        let now = self.latest.as_ref().and_then(|frame| frame.history.present(quantity));
        match (quantity, watch.results.is_firm_in(quantity) && average.error.is_some()) {
            (SweepTime, true) => Value::certain(brief(average).as_duration()),
            (SweepTime, false) => Value::tentative(
                average
                    .mean
                    .or(now)
                    .map(|seconds| format!("≈ {}", Estimate::new(seconds, None).as_duration())),
            ),
            (EffectiveTime, true) => Value::certain(average.as_duration()),
            (EffectiveTime, false) => Value::tentative(None),
            (Tau, false) => {
                Value::tentative(watch.tau_at_least().map(|tau| format!("τ > {}", down_to_two_digits(tau))))
            }
            (_, true) if quantity.spec().kind == Kind::Rate => Value::certain(brief(average)),
            (_, true) => Value::certain(average),
            (_, false) if watch.has_settled() => {
                Value::tentative(average.mean.map(|mean| format!("≈ {mean:.2}")))
            }
            (_, false) => Value::tentative(now.map(|now| format!("now {now:.2}"))),
        }
    }
}

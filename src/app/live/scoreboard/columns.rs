//! What each column means, and what it may say of a lane so far.

use super::scores::{LaneScores, Scores};
use crate::{
    app::widgets,
    engine::{
        Kind,
        Quantity::{self, *},
    },
    stats::Estimate,
    support::number::grouped,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Name,
    Of(Quantity),
    Bars,
    SpeedUp,
}

/// Each with its heading and its least width in points.
const COLUMNS: [(Column, &str, f32); 12] = [
    (Column::Name, "", 158.0),
    (Column::Of(Energy), "e", 100.0),
    (Column::Of(Magnetization), "m", 88.0),
    (Column::Of(Circulation), "circulation", 88.0),
    (Column::Of(Binder), "U₄", 88.0),
    (Column::Of(Acceptance), "accepted", 72.0),
    (Column::Of(OrAcceptance), "OR", 72.0),
    (Column::Of(SweepTime), "t_MCS", 96.0),
    (Column::Of(Tau), "τ, sweeps", 76.0),
    (Column::Of(EffectiveTime), "t_eff", 112.0),
    (Column::Bars, "", 320.0),
    (Column::SpeedUp, "speed-up", 88.0),
];

impl Column {
    fn entry(self) -> (Self, &'static str, f32) {
        COLUMNS.into_iter().find(|entry| entry.0 == self).unwrap_or((self, "", 0.0))
    }

    pub fn heading(self, scores: &Scores) -> String {
        match self {
            Self::Of(Magnetization) => {
                widgets::order_symbol(scores.lanes.iter().map(|lane| lane.settings.geometry().pattern))
            }
            Self::Of(EffectiveTime) if scores.is_race() => "t_eff = 2τ × t_MCS".into(),
            _ => self.entry().1.into(),
        }
    }

    pub fn meaning(self) -> String {
        match self {
            Self::Of(quantity) => format!(
                "{} The digits in brackets are the error in the last digits.",
                quantity.spec().meaning
            ),
            _ => "How many times less t_eff is than that of the slowest lane that has one.".into(),
        }
    }

    pub fn width_of(columns: &[Self]) -> f32 {
        columns.iter().map(|column| column.entry().2).sum()
    }

    pub fn fitting(width: f32, scores: &Scores) -> Vec<Self> {
        let has_free_shape = scores.lanes.iter().any(|lane| !lane.settings.geometry().is_periodic());
        let mut columns = COLUMNS.map(|entry| entry.0).to_vec();
        columns.retain(|&column| match column {
            Self::Of(quantity) => quantity != Circulation || has_free_shape,
            _ => scores.is_race(),
        });
        let dispensable = match scores.is_race() {
            true => [Binder, OrAcceptance, Acceptance, Energy, Circulation, Magnetization],
            false => [Binder, OrAcceptance, Energy, SweepTime, Acceptance, Circulation],
        };
        for column in dispensable.map(Self::Of).into_iter().chain([Self::Name]) {
            if Self::width_of(&columns) > width {
                columns.retain(|&other| other != column);
            }
        }
        columns
    }

    pub fn value(self, scores: &Scores, lane: usize) -> Value {
        match self {
            Self::Name => Value::certain(scores.name(lane)),
            Self::Of(quantity) => value_of(quantity, &scores.lanes[lane]),
            Self::Bars => Value::certain(""),
            Self::SpeedUp => match scores.slowest().zip(scores.lanes[lane].effective_time()) {
                Some(((slowest, _), _)) if slowest == lane => Value::certain("1×"),
                Some(((_, longest), own)) => Value::certain(format!("{}×", longest.over(own))),
                None => Value::tentative(None),
            },
        }
    }
}

pub struct Value {
    pub text: String,
    /// Whether it has its error, and will change only within it.
    pub is_final: bool,
}

impl Value {
    fn certain(text: impl ToString) -> Self {
        Self { text: text.to_string(), is_final: true }
    }

    fn tentative(text: Option<String>) -> Self {
        Self { text: text.unwrap_or_else(|| "–".into()), is_final: false }
    }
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

/// In the same unit for up to five digits, or a fall from 11 ms to 514 µs would look like a rise.
fn in_unit(seconds: Estimate, per_second: f64, unit: &str) -> String {
    let scaled = seconds.scaled(per_second);
    if scaled.mean < Some(1e5) { format!("{scaled} {unit}") } else { seconds.as_duration() }
}

/// First the present value, then a rough average, and at last one with its error.
fn value_of(quantity: Quantity, lane: &LaneScores) -> Value {
    let (watch, average) = (&lane.watch, lane.watch.results.get(quantity));
    let rough_time = |seconds| format!("≈ {}", in_unit(Estimate::new(seconds, None), 1e6, "µs"));
    match (quantity, watch.results.is_firm_in(quantity) && average.error.is_some()) {
        (SweepTime, true) => Value::certain(in_unit(brief(average), 1e6, "µs")),
        (SweepTime, false) => Value::tentative(lane.sweep_seconds().map(rough_time)),
        (EffectiveTime, true) => Value::certain(in_unit(average, 1e3, "ms")),
        (EffectiveTime, false) => Value::tentative(None),
        (Tau, false) => {
            Value::tentative(watch.tau_at_least().map(|tau| format!("τ > {}", down_to_two_digits(tau))))
        }
        (_, true) if quantity.spec().kind == Kind::Rate => Value::certain(brief(average)),
        (_, true) => Value::certain(average),
        (_, false) if watch.has_settled() => {
            Value::tentative(average.mean.map(|mean| format!("≈ {mean:.2}")))
        }
        (_, false) => Value::tentative(lane.present(quantity).map(|now| format!("now {now:.2}"))),
    }
}

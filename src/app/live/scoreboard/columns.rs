//! What each column means, and what it may say of a lane so far.

use std::sync::Arc;

use crate::{
    curves::Quantity,
    engine::Watch,
    live::{Lane, Present},
    sampler::Move,
    stats::Estimate,
    support::number::grouped,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Energy,
    Magnetization,
    Circulation,
    Binder,
    RandomAcceptance,
    OrAcceptance,
    SweepTime,
    Tau,
    EffectiveTime,
    SpeedUp,
}

use Column::*;

impl Column {
    pub fn heading(self) -> &'static str {
        match self {
            Energy => "e",
            Magnetization => "m",
            Circulation => "circulation",
            Binder => "U₄",
            RandomAcceptance => "accepted",
            OrAcceptance => "OR",
            SweepTime => "t_MCS",
            Tau => "τ, sweeps",
            EffectiveTime => "t_eff",
            SpeedUp => "speed-up",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Energy => "The energy per spin. The digits in brackets are the error in the last digits.",
            Magnetization => Quantity::Magnetization.meaning(),
            Circulation => Quantity::Circulation.meaning(),
            Binder => "The Binder cumulant: 2/3 in order, 1/3 in disorder, and the same for every L at T_c.",
            RandomAcceptance => "The share of random moves accepted.",
            OrAcceptance => "The share of overrelaxation moves accepted.",
            SweepTime => "The CPU time of one sweep.",
            Tau => "The autocorrelation time: the longer of those of e and m.",
            EffectiveTime => {
                "2τ·t_MCS: the CPU time of one independent sample. This is what an algorithm is judged by."
            }
            SpeedUp => "How many times less t_eff is than that of lane A.",
        }
    }

    fn least_width(self) -> f32 {
        match self {
            Energy => 104.0,
            Magnetization | Circulation | Binder => 88.0,
            RandomAcceptance | OrAcceptance | SpeedUp => 72.0,
            SweepTime => 92.0,
            EffectiveTime => 102.0,
            Tau => 76.0,
        }
    }

    pub fn width_of(columns: &[Self]) -> f32 {
        columns.iter().map(|column| column.least_width()).sum()
    }

    pub fn fitting(width: f32, is_race: bool, has_free_shape: bool) -> Vec<Self> {
        let mut columns = vec![
            Energy,
            Magnetization,
            Binder,
            RandomAcceptance,
            OrAcceptance,
            SweepTime,
            Tau,
            EffectiveTime,
        ];
        if has_free_shape {
            columns.insert(2, Circulation);
        }
        columns.extend(is_race.then_some(SpeedUp));
        for dispensable in [Binder, OrAcceptance, Energy, SweepTime, RandomAcceptance, Circulation] {
            if Self::width_of(&columns) > width {
                columns.retain(|&column| column != dispensable);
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
pub struct Standing {
    pub watch: Arc<Watch>,
    present: Option<Present>,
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

impl Standing {
    pub fn of(lane: &Lane) -> Self {
        Self {
            watch: lane.current_frame().map(|frame| Arc::clone(&frame.watch)).unwrap_or_default(),
            // During a drag the thread is always a moment behind, and its values are still the present ones.
            present: lane.frame().and_then(|frame| frame.history.present()),
        }
    }

    pub fn effective_time(&self) -> Option<Estimate> {
        self.watch.knows_tau().then(|| self.watch.averages.seconds_per_independent_sample())
    }

    /// First the present value, then a rough average, and at last one with its error.
    fn in_stages(&self, now: Option<f64>, average: Estimate, is_final: bool) -> Value {
        if is_final {
            Value::certain(average)
        } else if self.watch.has_settled() {
            Value::tentative(average.mean.map(|mean| format!("≈ {mean:.2}")))
        } else {
            Value::tentative(now.map(|now| format!("now {now:.2}")))
        }
    }

    pub fn value(&self, column: Column, first_lane: &Lane) -> Value {
        let Self { watch, present } = self;
        let averages = &watch.averages;
        let rate = |kind: Move, average: Estimate| {
            self.in_stages(
                present.and_then(|now| now.tally.acceptance(kind)),
                brief(average),
                watch.knows_tau(),
            )
        };
        match column {
            Energy => self.in_stages(present.map(|now| now.energy), averages.energy, watch.is_firm()),
            Magnetization => {
                self.in_stages(present.map(|now| now.magnetization), averages.magnetization, watch.is_firm())
            }
            Circulation => {
                let is_final = watch.is_firm() && averages.circulation.error.is_some();
                self.in_stages(present.and_then(|now| now.circulation), averages.circulation, is_final)
            }
            Binder => self.in_stages(None, averages.binder, watch.is_firm()),
            RandomAcceptance => rate(Move::Random, averages.random_acceptance),
            OrAcceptance => rate(Move::Overrelaxation, averages.or_acceptance),
            SweepTime if watch.knows_tau() => Value::certain(brief(averages.seconds_per_sweep).as_duration()),
            SweepTime => {
                let seconds =
                    averages.seconds_per_sweep.mean.or(present.and_then(|now| now.seconds_per_sweep));
                Value::tentative(
                    seconds.map(|seconds| format!("≈ {}", Estimate::new(seconds, None).as_duration())),
                )
            }
            Tau if watch.knows_tau() => Value::certain(averages.tau),
            Tau => {
                Value::tentative(watch.tau_at_least().map(|tau| format!("τ > {}", down_to_two_digits(tau))))
            }
            EffectiveTime => self
                .effective_time()
                .map_or(Value::tentative(None), |time| Value::certain(time.as_duration())),
            SpeedUp => match Self::of(first_lane).effective_time().zip(self.effective_time()) {
                Some((first, own)) => Value::certain(format!("{}×", first.over(own))),
                None => Value::tentative(None),
            },
        }
    }
}

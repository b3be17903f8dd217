//! How long an answer will take, as a range.

use crate::{
    engine::Forecast,
    live::Lane,
    support::number::{grouped, rough_duration},
};

pub const MEANING: &str = "τ is shown once there are 200τ of data after the transient. While τ itself is uncertain, so is the wait.";

pub fn to_two_digits(value: f64, round: fn(f64) -> f64) -> String {
    let unit = 10.0_f64.powf((value.max(10.0).log10() - 1.0).floor());
    grouped((round(value / unit) * unit) as u64)
}

/// In time at this speed, or else in sweeps.
fn in_words(forecast: Forecast, sweeps_per_second: Option<f64>) -> String {
    let Forecast { least, most } = forecast;
    let amount = |sweeps: f64, round: fn(f64) -> f64| match sweeps_per_second {
        Some(speed) => rough_duration(round(sweeps / speed)),
        None => format!("{} sweeps", to_two_digits(sweeps, round)),
    };
    let says_nothing = least < sweeps_per_second.unwrap_or(1.0);
    let (low, high) = (amount(least, f64::floor), most.map(|most| amount(most, f64::ceil)));
    match high {
        None if says_nothing => "settling…".into(),
        None => format!("in {low} or more"),
        Some(high) if says_nothing || high == low => format!("within {high}"),
        Some(high) => {
            let unit = high.rfind(' ').map_or("", |space| &high[space..]);
            format!("in {}–{high}", low.strip_suffix(unit).unwrap_or(&low))
        }
    }
}

pub fn until(forecast: Option<Forecast>, lane: &Lane, paused: bool) -> String {
    let speed = lane.frame().map(|frame| frame.sweeps_per_second).filter(|&speed| speed > 0.0);
    match forecast {
        Some(forecast) if paused => in_words(forecast, None),
        Some(forecast) if speed.is_some() => in_words(forecast, speed),
        _ => "settling…".into(),
    }
}

pub fn for_tau(lane: &Lane, paused: bool) -> String {
    until(lane.current_frame().and_then(|frame| frame.watch.sweeps_until_tau()), lane, paused)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_is_a_range_that_rounding_only_widens() {
        let words = |least, most, speed| in_words(Forecast { least, most }, speed);
        assert_eq!(words(2_900.0, Some(8_100.0), Some(1e3)), "in 2–9 s");
        assert_eq!(words(40_000.0, Some(180_000.0), Some(1e3)), "in 40 s–3 min");
        assert_eq!(words(500.0, Some(1_500.0), Some(1e3)), "within 2 s");
        assert_eq!(words(11_900.0, None, Some(1e3)), "in 11 s or more");
        assert_eq!(words(500.0, None, Some(1e3)), "settling…");
        assert_eq!(words(2_990.0, Some(8_110.0), None), "in 2,900–8,200 sweeps");
    }
}

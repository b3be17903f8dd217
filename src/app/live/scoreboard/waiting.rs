//! How long an answer will take, as a range.

use super::scores::LaneScores;
use crate::{engine::Forecast, support::number::rough_duration};

pub const MEANING: &str = "τ is shown once there are 200τ of data after the transient. While τ itself is uncertain, so is the wait.";

fn in_words(Forecast { least, most }: Forecast, sweeps_per_second: f64) -> String {
    let least = (least / sweeps_per_second).floor();
    let low = rough_duration(least);
    match most.map(|most| rough_duration((most / sweeps_per_second).ceil())) {
        None if least < 1.0 => "settling…".into(),
        None => format!("in {low} or more"),
        Some(high) if least < 1.0 || high == low => format!("within {high}"),
        Some(high) => {
            let unit = high.rfind(' ').map_or("", |space| &high[space..]);
            format!("in {}–{high}", low.strip_suffix(unit).unwrap_or(&low))
        }
    }
}

/// At the lane's present speed.
pub fn for_tau(lane: &LaneScores, paused: bool) -> String {
    let speed = lane.latest.as_ref().map(|frame| frame.sweeps_per_second).filter(|&speed| speed > 0.0);
    match lane.watch.sweeps_until_tau().zip(speed) {
        _ if paused => "paused".into(),
        Some((forecast, speed)) => in_words(forecast, speed),
        None => "settling…".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forecast_is_a_range_that_rounding_only_widens() {
        let words = |least, most| in_words(Forecast { least, most }, 1e3);
        assert_eq!(words(2_900.0, Some(8_100.0)), "in 2–9 s");
        assert_eq!(words(40_000.0, Some(180_000.0)), "in 40 s–3 min");
        assert_eq!(words(500.0, Some(1_500.0)), "within 2 s");
        assert_eq!(words(11_900.0, None), "in 11 s or more");
        assert_eq!(words(500.0, None), "settling…");
    }
}

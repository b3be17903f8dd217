//! The sentence under the averages: how far they can be trusted, or who has won.

use super::scores::{LaneScores, Scores};
use crate::{
    app::{live::doubts, widgets},
    engine::Setting,
    platform::core_speed,
    stats::{Estimate, ROUGH_TAUS},
    support::number::grouped,
};

/// A winner must lead every other lane by this many standard errors of ln t_eff.
const WINNING_SIGMAS: f64 = 2.0;

pub struct Verdict {
    pub text: String,
    pub winner: Option<usize>,
}

/// The lane whose t_eff is surely the least.
fn winner(times: &[Estimate]) -> Option<usize> {
    let beats = |own: Estimate, other: Estimate| {
        other.over(own).pair().is_some_and(|(ratio, error)| ratio.ln() > WINNING_SIGMAS * error / ratio)
    };
    (0..times.len())
        .find(|&lane| (0..times.len()).all(|other| other == lane || beats(times[lane], times[other])))
}

fn of_one_lane(lane: &LaneScores, is_brief: bool) -> String {
    let watch = &lane.watch;
    let results = &watch.results;
    let sweeps = grouped(results.sweeps);
    if let Some(stuck) = doubts::stuck(watch) {
        format!("{}: {}.", stuck.brief, stuck.advice)
    } else if watch.results.is_firm {
        let samples = grouped((0.5 * results.length_in_taus()) as u64);
        let is_rough = results.length_in_taus() < ROUGH_TAUS;
        if is_brief {
            format!(
                "{samples} independent samples{}.",
                if is_rough { "; the errors are still rough" } else { "" }
            )
        } else if !is_rough {
            format!("From {sweeps} sweeps after the transient, worth {samples} independent samples.")
        } else {
            format!("From {sweeps} sweeps, worth {samples} independent samples. The errors are still rough.")
        }
    } else if watch.has_settled() {
        format!("Rough averages, from {sweeps} sweeps after the transient.")
    } else {
        "Still settling: these are the values of the moment, not averages.".into()
    }
}

pub fn of(scores: &Scores, is_brief: bool) -> Verdict {
    let lanes = &scores.lanes[..];
    let plain = |text: &str| Verdict { text: text.into(), winner: None };
    if let [lane] = lanes {
        return plain(&of_one_lane(lane, is_brief));
    }
    let varying = Setting::varying(lanes.iter().map(|lane| &lane.settings));
    let has_other_sites = |lane: &LaneScores| {
        let frames = lane.latest.as_ref().zip(lanes[0].latest.as_ref());
        lane.settings.other_sample(&lanes[0].settings).is_some()
            || frames.is_some_and(|(own, first)| {
                (own.has_edited_sites || first.has_edited_sites) && !own.spins.has_sites_of(&first.spins)
            })
    };
    if varying.iter().any(|setting| setting.is_condition()) || lanes.iter().any(has_other_sites) {
        return plain("The lanes simulate different systems, so none is the winner.");
    }
    let calibrations = lanes.iter().filter_map(|lane| lane.watch.results.calibration_seconds);
    if let Some(warning) = core_speed::warning(calibrations) {
        return plain(&format!("No winner: {warning}."));
    }
    let times: Option<Vec<_>> = lanes.iter().map(LaneScores::effective_time).collect();
    match times.as_deref().map(winner) {
        Some(Some(index)) if doubts::stuck(&lanes[index].watch).is_some() => {
            plain("No winner: the lane that seems fastest is stuck.")
        }
        None => plain("No winner yet: every lane needs its τ first."),
        Some(None) => plain("No winner yet: the errors of the fastest lanes overlap."),
        Some(Some(index)) => {
            let (letter, label) = (widgets::lane_letter(index), scores.name(index));
            let text = format!(
                "The winner is {letter}, {label}: it needs the least CPU time for an independent sample."
            );
            Verdict { text, winner: Some(index) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_winner_is_named_only_when_the_errors_allow() {
        let winner_of =
            |times: [(f64, f64); 3]| winner(&times.map(|(time, error)| Estimate::new(time, error)));
        assert_eq!(winner_of([(10.0, 2.0), (4.0, 1.0), (30.0, 5.0)]), Some(1));
        assert_eq!(winner_of([(6.0, 1.5), (4.0, 1.0), (30.0, 5.0)]), None);
    }
}

//! The autocorrelation of each lane, beside the one that it had before the last change.

use super::traces::{lane_name, with_line_key};
use crate::{
    app::{
        session::Session,
        widgets::{self, chart},
    },
    engine::{Quantity, Results, Setting, Settings},
    figure::{Axis, Corner, Figure, Headline, Style, plots},
    files::TimeAxis,
    live::{Lane, Settled},
};

/// A lane alone keeps its earlier curve to compare with. In a race it has others, and shows it only until it has a new one.
fn earlier<'a>(lane: &'a Lane, session: &Session) -> Option<&'a Settled> {
    lane.earlier().filter(|earlier| {
        lane.settled().is_none()
            || (session.lanes().len() == 1 && !differences(&earlier.settings, lane.settings()).is_empty())
    })
}

/// What `own` has that `other` has not, in a few words.
fn differences(own: &Settings, other: &Settings) -> String {
    widgets::telling_name(own, &[own, other], |setting| {
        setting == Setting::OrRatio && own.or_ratio != other.or_ratio
    })
}

fn tau_of_m(results: &Results) -> Option<String> {
    results.knows_tau.then(|| results.get(Quantity::TauM).to_string())
}

/// `τ_m 105(12); was 310(40) with no OR`, as far as it is known.
fn comparison(lane: &Lane, earlier: &Settled) -> String {
    let at = |own: &Settings, other: &Settings| match differences(own, other) {
        name if name.is_empty() => "before".into(),
        name => name,
    };
    let before = at(&earlier.settings, lane.settings());
    let now = lane.settled().and_then(|settled| tau_of_m(&settled.watch.results));
    match tau_of_m(&earlier.watch.results).zip(now) {
        Some((old, new)) => format!("τ_m {new}; was {old} with {before}"),
        None => format!("faded: {before}"),
    }
}

pub fn figure(session: &Session) -> Figure {
    let by_sweeps = session.view.time_axis == TimeAxis::Sweeps;
    let lag = Axis::linear(if by_sweeps { "lag, sweeps" } else { "lag, CPU ms" });
    let mut figure = plots::autocorrelation(lag, session.view.semi_log);
    let scale = |results: &Results| {
        if by_sweeps { 1.0 } else { 1e3 * results.get(Quantity::SweepTime).mean.unwrap_or(0.0) }
    };
    let is_alone = session.lanes().len() == 1;
    for (index, lane) in session.lanes().iter().enumerate() {
        if let Some(earlier) = earlier(lane, session) {
            let (results, first) = (&earlier.watch.results, figure.series.len());
            let name =
                format!("before: {}, ", earlier.settings.describe(|own| earlier.settings.is_notable(own)));
            plots::add_autocorrelation(&mut figure, results, &name, index, scale(results));
            // Beside the new curves, that of e would only crowd.
            let old = figure
                .series
                .split_off(first)
                .into_iter()
                .filter(|old| old.style == Style::Line || lane.settled().is_none());
            figure.series.extend(old.map(|old| old.faded()));
            figure.headline =
                is_alone.then(|| Headline { text: comparison(lane, earlier), corner: Corner::TopRight });
        }
        if let Some(Settled { watch, .. }) = lane.settled() {
            let results = &watch.results;
            plots::add_autocorrelation(
                &mut figure,
                results,
                &format!("{}, ", lane_name(session, index)),
                index,
                scale(results),
            );
            figure.marks.extend(
                plots::tau_mark(results, index, scale(results)).filter(|_| results.knows_tau && is_alone),
            );
        }
    }
    let longest =
        figure.series.iter().filter_map(|series| series.points.last()).map(|point| point.x).reduce(f64::max);
    figure.x = chart::steady(figure.x, 0.0, longest.unwrap_or(90.0));
    with_line_key(figure, "m", "e")
}

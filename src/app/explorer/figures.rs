//! The explorer's six small plots.

use crate::{
    app::widgets,
    engine::{BestRadius, Quantity, Results, Setting, Settings},
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::{CostModel, Explorer, METHODS},
    sampler::Algorithm,
};

pub fn colour_of(method: Algorithm) -> usize {
    METHODS.iter().position(|&other| other == method).unwrap_or(NEUTRAL)
}

pub fn radius_axis(explorer: &Explorer) -> Axis {
    let furthest = explorer.radii(Algorithm::Sco).fold(4.0, f64::max);
    Axis::linear("r_box").spanning(-0.02 * furthest, 1.07 * furthest)
}

/// With a series for each method, and a mark at the radius in use.
fn figure(
    explorer: &Explorer,
    in_use: &Settings,
    title: &str,
    y: Axis,
    point: impl Fn(&Results) -> Option<Point>,
) -> Figure {
    let mut figure = Figure::new(title, radius_axis(explorer), y);
    for method in METHODS {
        let points = explorer.points_of(method).filter_map(&point);
        figure.series.push(Series::new(method.title(), colour_of(method), Style::Joined, points));
    }
    if in_use.algorithm.has_box() {
        figure.marks.push(Mark { x: in_use.box_radius, label: "in use".into(), colour: NEUTRAL });
    }
    figure.caption = widgets::shared_name(&[&explorer.settings], |setting| {
        !setting.is_in_label() || setting == Setting::OrRatio
    });
    figure.provenance = explorer.points().iter().map(|point| point.settings.provenance()).collect();
    figure
}

pub fn of_costs(explorer: &Explorer, in_use: &Settings) -> [Figure; 5] {
    let costs = |title: &str, y: Axis, quantity: Quantity| {
        figure(explorer, in_use, title, y, |point| {
            Point::estimated(point.settings.box_radius, point.get(quantity), false)
        })
    };
    let mut per_move = costs("Time per move", Axis::logarithmic("ns; dashed: model"), Quantity::MoveTime);
    let mut per_accepted =
        costs("Time per accepted move", Axis::logarithmic("ns"), Quantity::AcceptedMoveTime);
    for (colour, method) in METHODS.into_iter().enumerate() {
        let best = explorer.best_radius(method).and_then(BestRadius::minimum);
        per_accepted.marks.extend(best.map(|x| Mark { x, label: "best".into(), colour }));
        let Some(model) = CostModel::fit(explorer.points_of(method)) else { continue };
        let curve = explorer
            .points_of(method)
            .filter_map(|point| Some(Point::new(point.settings.box_radius, model.at(point)?)));
        per_move.series[colour].style = Style::Markers;
        per_move
            .series
            .push(Series::new(format!("{}, model", method.title()), colour, Style::Dashed, curve).unlisted());
    }

    let y = Axis::linear(if explorer.settings.or_ratio > 0 {
        "random below, OR above"
    } else {
        "of random moves"
    });
    let mut acceptance = costs("Acceptance", y.spanning(0.0, 1.05), Quantity::Acceptance);
    for series in costs("", Axis::default(), Quantity::OrAcceptance).series {
        acceptance.series.push(Series { name: format!("{}, OR", series.name), ..series }.unlisted());
    }
    [
        costs("Pair evaluations", Axis::logarithmic("N_pw"), Quantity::Pairs),
        costs("Random numbers", Axis::logarithmic("N_RND"), Quantity::RandomNumbers),
        per_move,
        acceptance,
        per_accepted,
    ]
}

pub fn effective_time(explorer: &Explorer, in_use: &Settings) -> Figure {
    let title = format!("Effective time at L = {}", explorer.settings.size);
    let mut figure = figure(explorer, in_use, &title, Axis::logarithmic("t_eff, ms"), |point| {
        let milliseconds = point.knows_tau.then(|| point.get(Quantity::EffectiveTime))?.scaled(1e3);
        Point::estimated(point.settings.box_radius, milliseconds, !point.is_firm)
    });
    // An axis that only just held the points would make their scatter look like a trend.
    let times = || figure.series.iter().flat_map(|series| &series.points).map(|point| point.y);
    let range = times().reduce(f64::min).zip(times().reduce(f64::max));
    figure.y.range = range.map(|(least, most)| [least / 2.0, (2.0 * most).max(10.0 * least)]);
    figure
}

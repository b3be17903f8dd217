//! The leading plot: the cost of a move against r_box, in its rising and its falling part.

use super::figures::{colour_of, radius_axis};
use crate::{
    app::widgets::{self, chart},
    engine::{BestRadius, Quantity, Results, Setting, Settings},
    figure::{Axis, Cursor, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::{CostModel, Explorer},
    sampler::Algorithm,
};

/// The colours of the box and of the far spins, here and on the lattice.
pub const BOX_COLOUR: usize = 5;
pub const FAR_COLOUR: usize = 4;
/// The axis reaches this many times the least cost. The smallest boxes cost far more.
const HEIGHT: f64 = 2.2;

fn cost(point: &Results) -> Option<Point> {
    Point::estimated(point.settings.box_radius, point.get(Quantity::AcceptedMoveTime), !point.is_firm)
}

fn costs(explorer: &Explorer, method: Algorithm) -> Vec<Point> {
    explorer.points_of(method).filter_map(cost).collect()
}

fn minimum(explorer: &Explorer, method: Algorithm) -> Option<f64> {
    explorer.best_radius(method).and_then(BestRadius::minimum)
}

/// The box's part is the fitted time of a pair, times its pairs. The far part is the rest of the measured time, so it
/// levels off at what any move costs.
fn parts(explorer: &Explorer, method: Algorithm) -> Vec<Series> {
    let Some(model) = CostModel::fit(explorer.points_of(method)) else { return Vec::new() };
    let per_accepted =
        |point: &Results, time: Option<f64>| Some(time? / point.acceptance_of_all_moves().mean?);
    let along = |value: &dyn Fn(&Results) -> Option<f64>| -> Vec<_> {
        let point = |own: &Results| {
            value(own).map(|y| Point { spread: Some([0.0, y]), ..Point::new(own.settings.box_radius, y) })
        };
        explorer.points_of(method).filter_map(point).collect()
    };
    let of_box = |point: &Results| per_accepted(point, model.of_box(point));
    let modelled = along(&|point| per_accepted(point, model.at(point)))
        .into_iter()
        .map(|point| Point::new(point.x, point.y));
    vec![
        Series::new(
            "far spins",
            FAR_COLOUR,
            Style::Band,
            along(&|point| Some((cost(point)?.y - of_box(point)?).max(0.0))),
        ),
        Series::new("the box", BOX_COLOUR, Style::Band, along(&of_box)),
        Series::new("the paper's model", NEUTRAL, Style::Dashed, modelled),
    ]
}

/// `earlier` was measured with other settings, and stays in sight to show how the minimum has moved.
pub fn figure(explorer: &Explorer, earlier: Option<&Explorer>, method: Algorithm, radius: f64) -> Figure {
    let y = Axis::linear("ns per accepted move");
    let mut figure = Figure::new("The cost of a move", radius_axis(explorer), y);
    figure.caption =
        widgets::shared_name(&[&Settings { algorithm: method, ..explorer.settings.clone() }], |setting| {
            setting != Setting::BoxRadius
        });
    figure.provenance = explorer.points().iter().map(|point| point.settings.provenance()).collect();

    if let Some(earlier) = earlier {
        let (own, other) = (&earlier.settings, &explorer.settings);
        let before = format!("before, {}", widgets::telling_name(own, &[own, other], |_| false));
        figure
            .series
            .push(Series::new(&before, colour_of(method), Style::Dashed, costs(earlier, method)).faded());
        figure.marks.extend(minimum(earlier, method).map(|x| Mark {
            x,
            label: format!("best {before}"),
            colour: NEUTRAL,
        }));
    }
    figure.series.extend(parts(explorer, method));
    let own = costs(explorer, method);
    let on_curve = own.windows(2).find(|ends| (ends[0].x..=ends[1].x).contains(&radius));
    let y = on_curve.map(|ends| egui::remap(radius, ends[0].x..=ends[1].x, ends[0].y..=ends[1].y));
    figure.cursors.push(Cursor { x: radius, y, colour: BOX_COLOUR });
    figure.series.push(Series::new("both", colour_of(method), Style::Joined, own));
    figure.marks.extend(minimum(explorer, method).map(|x| Mark {
        x,
        label: "best".into(),
        colour: colour_of(method),
    }));

    let least = |own: &Explorer| {
        own.best_radius(method).and(costs(own, method).iter().map(|point| point.y).reduce(f64::min))
    };
    let higher = [explorer].into_iter().chain(earlier).filter_map(least).reduce(f64::max);
    figure.y = chart::steady(figure.y, 0.0, HEIGHT * higher.unwrap_or(200.0));
    figure
}

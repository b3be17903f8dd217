//! Why τ matters: the error of a mean against the size of its bins, and the histogram that the mean is taken of.

use super::traces::{frames, lane_name};
use crate::{
    app::{session::Session, widgets::chart},
    engine::Quantity,
    figure::{Axis, Corner, Figure, Headline, Mark, Point, Series, Style},
    live::{Distribution, Frame},
};

fn quantity(session: &Session) -> Quantity {
    if session.view.of_energy { Quantity::Energy } else { Quantity::Magnetization }
}

fn distribution<'a>(session: &Session, frame: &'a Frame) -> &'a Distribution {
    &frame.distributions[usize::from(!session.view.of_energy)]
}

fn highest(figure: &Figure) -> Option<f64> {
    figure.series.iter().flat_map(|series| &series.points).map(|point| point.y).reduce(f64::max)
}

/// In units of the naive error, so that the picture holds still while the run grows. The plateau is √(2τ/cycle).
pub fn binning(session: &Session) -> Figure {
    let quantity = quantity(session);
    let y = Axis::linear(format!("of {}, over the naive", quantity.spec().symbol));
    let mut figure = Figure::new("Error", Axis::logarithmic("bin, sweeps"), y);
    for (index, frame) in frames(session) {
        let errors = &distribution(session, frame).errors;
        let Some(naive) = errors.first().and_then(|(_, error)| error.mean).filter(|&naive| naive > 0.0)
        else {
            continue;
        };
        let points = errors
            .iter()
            .filter_map(|&(bin, error)| Point::estimated(bin, error.scaled(naive.recip()), false));
        let name = lane_name(session, index);
        figure.series.push(Series::new(&name, index, Style::Joined, points));

        let results = &frame.watch.results;
        let Some(error) = results.get(quantity).error.filter(|_| results.is_firm) else { continue };
        let ends = [errors[0].0, errors[errors.len() - 1].0].map(|bin| Point::new(bin, error / naive));
        figure.series.push(Series::new(format!("{name}, from τ"), index, Style::Dashed, ends));
        if session.lanes().len() == 1 {
            let text = format!("true error ≈ {:.0} × naive", error / naive);
            figure.headline = (error > 1.5 * naive).then_some(Headline { text, corner: Corner::TopLeft });
            let tau = results.correlations.get(&quantity).and_then(|correlation| correlation.tau.mean);
            figure.marks.extend(tau.map(|tau| Mark { x: 2.0 * tau, label: "2τ".into(), colour: index }));
        }
    }
    figure.y = chart::padded(chart::steady(figure.y.clone(), 0.0, 1.3 * highest(&figure).unwrap_or(4.0)));
    figure
}

pub fn histogram(session: &Session) -> Figure {
    let x = Axis::linear(quantity(session).spec().symbol);
    let mut figure = Figure::new("Histogram", x, Axis::linear("density"));
    for (index, frame) in frames(session) {
        let Distribution { first, width, densities, .. } = distribution(session, frame);
        let bar = |(bar, &density): (usize, &f64)| {
            [bar, bar + 1].map(|edge| Point {
                spread: Some([0.0, density]),
                ..Point::new(first + width * edge as f64, density)
            })
        };
        figure.series.push(Series::new(
            lane_name(session, index),
            index,
            Style::Band,
            densities.iter().enumerate().flat_map(bar),
        ));
    }
    let places = || figure.series.iter().flat_map(|series| &series.points).map(|point| point.x);
    figure.x = match places().reduce(f64::min).zip(places().reduce(f64::max)) {
        Some((least, most)) if session.view.of_energy => chart::steady(figure.x.clone(), least, most),
        _ => figure.x.clone().spanning(0.0, 1.0),
    };
    figure.y = chart::padded(chart::steady(figure.y.clone(), 0.0, highest(&figure).unwrap_or(1.0)));
    figure
}

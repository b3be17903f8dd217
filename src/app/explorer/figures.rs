//! The explorer's six plots. In each, a series has the colour of its place in [`METHODS`].

use crate::{
    engine::{BestRadius, Quantity, Results, Settings},
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::{CostModel, Explorer, METHODS, Purpose},
};

struct Plotter<'a> {
    explorer: &'a Explorer,
    in_use: &'a Settings,
}

pub fn all(explorer: &Explorer, in_use: &Settings) -> Vec<Figure> {
    let plotter = Plotter { explorer, in_use };
    vec![
        plotter.costs("Pair evaluations", Axis::logarithmic("N_pw"), Quantity::Pairs),
        plotter.costs("Random numbers", Axis::logarithmic("N_RND"), Quantity::RandomNumbers),
        plotter.time_per_move(),
        plotter.acceptance(),
        plotter.time_per_accepted_move(),
        plotter.effective_time(),
    ]
}

impl Plotter<'_> {
    fn figure(
        &self,
        purpose: Purpose,
        title: &str,
        y: Axis,
        point: impl Fn(&Results) -> Option<Point>,
    ) -> Figure {
        let points = || self.explorer.points(purpose);
        let furthest = points().map(|point| point.settings.box_radius).fold(4.0, f64::max);
        let mut figure =
            Figure::new(title, Axis::linear("r_box").spanning(-0.03 * furthest, 1.04 * furthest), y);
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            let points = self.explorer.points_of(purpose, algorithm).filter_map(&point);
            figure.series.push(Series::new(algorithm.title(), colour, Style::Joined, points));
        }
        if self.in_use.algorithm.has_box() && self.in_use.box_radius <= furthest {
            figure.marks.push(Mark { x: self.in_use.box_radius, label: "in use".into(), colour: NEUTRAL });
        }
        figure.provenance = points().map(|point| point.settings.provenance()).collect();
        figure
    }

    fn costs(&self, title: &str, y: Axis, quantity: Quantity) -> Figure {
        self.figure(Purpose::Costs, title, y, |point| {
            Point::estimated(point.settings.box_radius, point.get(quantity), false)
        })
    }

    fn time_per_move(&self) -> Figure {
        let y = Axis::logarithmic("t_spin, ns; dashed: the model");
        let mut figure = self.costs("Time per move", y, Quantity::MoveTime);
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            let points = || self.explorer.points_of(Purpose::Costs, algorithm);
            let Some(model) = CostModel::fit(points()) else { continue };
            let curve =
                points().filter_map(|point| Some(Point::new(point.settings.box_radius, model.at(point)?)));
            let name = format!("{}, model", algorithm.title());
            figure.series[colour].style = Style::Markers;
            figure.series.push(Series::new(name, colour, Style::Dashed, curve).unlisted());
        }
        figure
    }

    fn acceptance(&self) -> Figure {
        let has_or = self.explorer.setup.settings.or_ratio > 0;
        let y = Axis::linear(if has_or { "random below, OR above" } else { "of random moves" });
        let mut figure = self.costs("Acceptance", y.spanning(0.0, 1.05), Quantity::Acceptance);
        for series in self.costs("", Axis::default(), Quantity::OrAcceptance).series {
            figure.series.push(Series { name: format!("{}, OR", series.name), ..series }.unlisted());
        }
        figure
    }

    fn time_per_accepted_move(&self) -> Figure {
        let mut figure =
            self.costs("Time per accepted move", Axis::logarithmic("ns"), Quantity::AcceptedMoveTime);
        for (colour, algorithm) in METHODS.into_iter().enumerate() {
            if let Some(x) = self.explorer.best_radius(algorithm).and_then(BestRadius::minimum) {
                figure.marks.push(Mark { x, label: "best".into(), colour });
            }
        }
        figure
    }

    fn effective_time(&self) -> Figure {
        let title = format!("Effective time at L = {}", self.explorer.setup.size_for_tau);
        let mut figure = self.figure(Purpose::Tau, &title, Axis::logarithmic("t_eff, ms"), |point| {
            let milliseconds = point.knows_tau.then(|| point.get(Quantity::EffectiveTime))?.scaled(1e3);
            Point::estimated(point.settings.box_radius, milliseconds, !point.is_firm)
        });
        // An axis that only just held the points would make their scatter look like a trend.
        let times = || figure.series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let range = times().reduce(f64::min).zip(times().reduce(f64::max));
        figure.y.range = range.map(|(least, most)| [least / 2.0, (2.0 * most).max(10.0 * least)]);
        figure
    }
}

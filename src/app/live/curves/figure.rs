//! The curves of one quantity as a figure, with the lanes riding on them.

use crate::{
    app::{
        session::Session,
        widgets::{self, chart},
    },
    curves::{Branches, Curves, RampPoint, VisitCurve, curve_settings, is_by_method},
    engine::{Quantity, Setting, Settings},
    figure::{Axis, Cursor, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::Lane,
    support::number::grouped,
};

/// Temperatures get a logarithmic axis once they span more than this factor.
const WIDEST_LINEAR: f64 = 25.0;

pub struct CurvePlot {
    pub quantity: Quantity,
    pub curves: Vec<VisitCurve>,
    against: Setting,
    ramps: Vec<Branches>,
    /// For each lane, the index of its curve.
    curve_of_lane: Vec<Option<usize>>,
    /// Those of the curves, and then of the ramps.
    series: Vec<Series>,
}

/// The settings, in a few words, that are `always` said or that tell one of `all` from the others.
fn name(own: &Settings, all: &[&Settings], along: Setting, always: &[Setting]) -> String {
    let differs = |setting: Setting| {
        let mut others = all.iter().filter(|other| setting.is_used_by(other.algorithm));
        others.any(|other| setting.text(other) != setting.text(own))
    };
    let mut name =
        own.describe(|setting| setting != along && (always.contains(&setting) || differs(setting)));
    if own.or_ratio == 0 && along != Setting::OrRatio && differs(Setting::OrRatio) {
        name += if name.is_empty() { "no OR" } else { " · no OR" };
    }
    widgets::with_minus(&name)
}

/// The least and the most.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

impl CurvePlot {
    pub fn new(all: &Curves, lanes: &[Settings], against: Setting, quantity: Quantity) -> Self {
        let curves = all.beside(lanes, against, quantity);
        let curve_of = |lane| {
            let settings = curve_settings(lane, against, quantity)?;
            curves.iter().position(|curve| curve.settings == settings)
        };
        let curve_of_lane = lanes.iter().map(curve_of).collect();
        let ramps = all.ramps_along(against).filter(|_| quantity.channel().is_some()).cloned().collect();
        let mut plot = Self { quantity, curves, against, ramps, curve_of_lane, series: Vec::new() };
        let mut spare_colours = (0..NEUTRAL).filter(|&colour| !plot.is_colour_of_lane(colour)).cycle();
        let mut series = plot.curve_series(&mut spare_colours);
        series.extend(plot.ramp_series(&mut spare_colours));
        plot.series = series;
        plot
    }

    /// In a race, a curve that only one lane draws has that lane's colour. All others keep the order
    /// in which they came, so that a new size does not recolour the old.
    fn is_colour_of_lane(&self, lane: usize) -> bool {
        let Some(&Some(curve)) = self.curve_of_lane.get(lane) else { return false };
        self.curve_of_lane.len() > 1
            && self.curve_of_lane.iter().position(|&other| other == Some(curve)) == Some(lane)
    }

    fn curve_series(&self, spare_colours: &mut impl Iterator<Item = usize>) -> Vec<Series> {
        let all: Vec<_> = self.curves.iter().map(|curve| &curve.settings).collect();
        let series = |(index, curve): (usize, &VisitCurve)| {
            let mut always = vec![
                Setting::Lattice,
                Setting::Shape,
                Setting::Size,
                Setting::Vacancies,
                Setting::Temperature,
            ];
            always.extend(is_by_method(self.against, self.quantity).then_some(Setting::Algorithm));
            let lane = self.curve_of_lane.iter().position(|&own| own == Some(index));
            let colour = lane.filter(|&lane| self.is_colour_of_lane(lane)).or_else(|| spare_colours.next());
            let points = curve.points.iter().filter_map(|(x, pool)| {
                Point::estimated(*x, pool.of(self.quantity), !pool.is_firm_in(self.quantity))
            });
            Series::new(
                name(all[index], &all, self.against, &always),
                colour.unwrap_or(NEUTRAL),
                Style::Joined,
                points,
            )
        };
        self.curves.iter().enumerate().map(series).collect()
    }

    fn ramp_series(&self, spare_colours: &mut impl Iterator<Item = usize>) -> Vec<Series> {
        let all: Vec<_> = self.ramps.iter().map(|branches| &branches.settings).collect();
        let points = |branch: &[RampPoint]| -> Vec<_> {
            branch
                .iter()
                .filter_map(|point| Some(Point::new(point.x, *point.values.get(&self.quantity)?)))
                .collect()
        };
        let mut series = Vec::new();
        for (Branches { settings, ramp, there, back, .. }, colour) in self.ramps.iter().zip(spare_colours) {
            let (way_there, way_back) = if ramp.to < ramp.from { ("down", "up") } else { ("up", "down") };
            let name = name(settings, &all, self.against, &[]);
            let name =
                format!("{name}{}{} sweeps", if name.is_empty() { "" } else { ", " }, grouped(ramp.sweeps));
            series.push(Series::new(format!("{name} {way_there}"), colour, Style::Line, points(there)));
            series.push(
                Series::new(format!("{name} {way_back}"), colour, Style::Dashed, points(back)).unlisted(),
            );
        }
        if !series.is_empty() {
            series.push(Series::new("back", NEUTRAL, Style::Dashed, []));
        }
        series
    }

    /// On its point while it rests there, and else at its present value or on the curve.
    fn cursor(&self, lane: &Lane, curve: usize) -> Cursor {
        let x = self.against.value_in(lane.settings());
        let on_curve = self.curves[curve].value_at(x, self.quantity);
        let has_point = lane.current_frame().is_some_and(|frame| frame.visit.is_some())
            && self.curves[curve].point_at(x).is_some();
        let present =
            lane.frame().filter(|_| !has_point).and_then(|frame| frame.history.present(self.quantity));
        Cursor { x, y: present.or(on_curve), colour: self.series[curve].colour }
    }

    pub fn figure(&self, session: &Session) -> Figure {
        let lanes = session.lanes().iter().zip(&self.curve_of_lane);
        let mut figure = Figure {
            title: self.quantity.spec().title.into(),
            series: self.series.clone(),
            cursors: lanes.filter_map(|(lane, curve)| Some(self.cursor(lane, (*curve)?))).collect(),
            ..Figure::default()
        };
        figure.x = self.x_axis(&figure, session.settings());
        figure.y = self.y_axis(&figure);
        if self.quantity == Quantity::Magnetization {
            figure.y.label =
                widgets::order_symbol(self.curves.iter().map(|curve| curve.settings.geometry().pattern));
        }
        if self.against == Setting::Temperature
            && let Some(known) = self.curves.first().and_then(|curve| curve.settings.known_transition())
            && self.curves.iter().all(|curve| curve.settings.known_transition() == Some(known))
        {
            figure.marks.push(Mark { x: known.temperature, label: known.symbol.into(), colour: NEUTRAL });
        }
        figure
    }

    fn x_axis(&self, figure: &Figure, lane: &Settings) -> Axis {
        let points = figure.series.iter().flat_map(|series| &series.points).map(|point| point.x);
        let (least, most) = self.against.usual_range(lane).into_inner();
        let (low, high) =
            extremes(points.chain(figure.cursors.iter().map(|cursor| cursor.x)).chain([least, most]));
        let label = self.against.symbol();
        if self.against == Setting::Size
            || (self.against == Setting::Temperature && high > WIDEST_LINEAR * low)
        {
            Axis::logarithmic(label).spanning(low / 1.15, high * 1.3)
        } else {
            Axis::linear(label).spanning(low - 0.04 * (high - low), high + 0.07 * (high - low))
        }
    }

    /// One that holds still as points come and cursors move.
    fn y_axis(&self, figure: &Figure) -> Axis {
        use Quantity::*;
        let axis = Axis::linear(self.quantity.label());
        let points = figure.series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let (low, high) = extremes(points.chain(figure.cursors.iter().filter_map(|cursor| cursor.y)));
        let is_power_law = self.against == Setting::Size && matches!(self.quantity, Susceptibility | Tau);
        let padded = |axis: Axis| match axis.range {
            Some([low, high]) => axis.spanning(low - 0.04 * (high - low), high + 0.06 * (high - low)),
            None => axis,
        };
        match self.quantity {
            _ if is_power_law || self.quantity == EffectiveTime => {
                let (low, high) = if 0.0 < low && low <= high { (low, high) } else { (0.01, 1.0) };
                let rung = |value: f64, round: fn(f64) -> f64| 2.0_f64.powf(round(value.log2()));
                Axis { log: true, ..axis }.spanning(rung(low / 1.3, f64::floor), rung(high * 1.3, f64::ceil))
            }
            _ if let Some([least, most]) = self.quantity.spec().bounds => padded(axis.spanning(least, most)),
            Binder => padded(axis.spanning(low.min(0.3), 0.7)),
            Energy if low <= high => padded(chart::steady(axis, low - 0.02, high + 0.02)),
            Energy => axis.spanning(-3.0, -1.0),
            _ => padded(chart::steady(axis, low.min(0.0), if high > 0.0 { 1.1 * high } else { 1.0 })),
        }
    }

    /// The settings and seeds that made the points.
    pub fn provenance(&self) -> Vec<String> {
        let visits = self.curves.iter().flat_map(VisitCurve::runs).map(|visit| &visit.settings);
        let mut lines: Vec<_> = visits
            .chain(self.ramps.iter().map(|branches| &branches.settings))
            .map(Settings::provenance)
            .collect();
        lines.dedup();
        lines
    }
}

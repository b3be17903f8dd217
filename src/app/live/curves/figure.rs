//! The curves of one quantity as a figure, with the lanes riding on them.

use std::collections::BTreeSet;

use super::{colours::CurveColours, findings};
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, padded},
        },
    },
    curves::{Band, Branches, Crossing, Curves, RampPoint, VisitCurve, curve_settings, is_by_method},
    engine::{Quantity, Setting, Settings},
    figure::{Axis, Cursor, Figure, Mark, NEUTRAL, Point, Series, Style},
    live::Lane,
    stats::PowerLaw,
    support::number::grouped,
};

/// Temperatures get a logarithmic axis once they span more than this factor.
const WIDEST_LINEAR: f64 = 25.0;
/// Fewer points than this beyond the usual temperatures are an overshoot of the slider, and do not stretch the axis.
const FEWEST_TO_STRETCH: usize = 3;

pub struct CurvePlot {
    pub quantity: Quantity,
    /// In the order of the legend.
    pub curves: Vec<VisitCurve>,
    pub crossing: Option<Crossing>,
    against: Setting,
    ramps: Vec<Branches>,
    /// For each lane, the index of its curve.
    curve_of_lane: Vec<Option<usize>>,
    /// For each curve against L, its fit and the sizes that it spans.
    fits: Vec<Option<(PowerLaw, [f64; 2])>>,
    /// The points of each curve, then their lines, and then the ramps.
    series: Vec<Series>,
    caption: String,
    provenance: Vec<String>,
}

/// The least and the most.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

impl CurvePlot {
    /// It has no series until [`Self::draw_with`].
    pub fn new(all: &Curves, lanes: &[Settings], against: Setting, quantity: Quantity) -> Self {
        let mut curves = all.beside(lanes, against, quantity);
        curves.sort_by_key(|VisitCurve { settings: own, .. }| {
            let numbers = [own.box_radius, own.temperature].map(f64::to_bits);
            (own.lattice, own.algorithm, own.or_ratio, numbers, own.size)
        });
        let curve_of = |lane| {
            let settings = curve_settings(lane, against, quantity)?;
            curves.iter().position(|curve| curve.settings == settings)
        };
        let ramps: Vec<_> =
            all.ramps_along(against).filter(|_| quantity.channel().is_some()).cloned().collect();
        let has_crossing = (against, quantity) == (Setting::Temperature, Quantity::Binder);
        let has_fit = against == Setting::Size && against.has_logarithmic(quantity);
        let visits = curves.iter().flat_map(VisitCurve::runs).map(|visit| &visit.settings);
        let mut provenance: Vec<_> =
            visits.chain(ramps.iter().map(|branches| &branches.settings)).map(Settings::provenance).collect();
        provenance.dedup();
        Self {
            quantity,
            against,
            curve_of_lane: lanes.iter().map(curve_of).collect(),
            crossing: has_crossing.then(|| findings::crossing(&curves, all)).flatten(),
            fits: curves
                .iter()
                .map(|curve| has_fit.then(|| findings::power_law(curve, quantity)).flatten())
                .collect(),
            series: Vec::new(),
            caption: caption(&curves, against, quantity),
            provenance,
            ramps,
            curves,
        }
    }

    /// In a race, each curve that only one lane draws, with that lane.
    pub fn own_curves(&self) -> impl Iterator<Item = (Settings, usize)> {
        let drawn_by = |curve| self.curve_of_lane.iter().filter(|&&other| other == Some(curve)).count();
        let lanes = self.curve_of_lane.iter().enumerate().filter(|_| self.curve_of_lane.len() > 1);
        lanes.filter_map(move |(lane, &curve)| {
            Some((self.curves[curve.filter(|&own| drawn_by(own) == 1)?].settings.clone(), lane))
        })
    }

    /// Whether its curves can be reweighted.
    pub fn is_of_equilibrium_against_temperature(&self) -> bool {
        self.against == Setting::Temperature && !is_by_method(self.against, self.quantity)
    }

    pub fn draw_with(&mut self, colours: &CurveColours, all: &Curves) {
        let settings: Vec<_> = self.curves.iter().map(|curve| &curve.settings).collect();
        let always = |setting: Setting| {
            setting != self.against
                && (setting == Setting::Temperature
                    || setting.is_of_sample() && setting != Setting::VacancySeed)
        };
        let (mut markers, mut lines) = (Vec::new(), Vec::new());
        for (curve, fit) in self.curves.iter().zip(&self.fits) {
            let points = curve.points.iter().filter_map(|(x, pool)| {
                Point::estimated(*x, pool.of(self.quantity), !pool.is_firm_in(self.quantity))
            });
            let name = widgets::telling_name(&curve.settings, &settings, always);
            let mut own = Series::new(name, colours.of(&curve.settings), Style::Joined, points);
            let smooth = all.smooth(&curve.settings).filter(|_| self.is_of_equilibrium_against_temperature());
            let bands: Vec<_> = smooth.into_iter().flat_map(|smooth| smooth.bands(self.quantity)).collect();
            let own_lines = match fit {
                Some((law, sizes)) => {
                    let points = sizes.map(|size| Point::new(size, law.at(size)));
                    vec![Series::new(format!("{}, fit", own.name), own.colour, Style::Line, points)]
                }
                None => reweighted_lines(&own, &bands),
            };
            if !own_lines.is_empty() {
                own.style = Style::Markers;
            }
            lines.extend(own_lines.into_iter().map(Series::unlisted));
            markers.push(own);
        }
        self.series = [markers, lines, self.ramp_series(colours.spare())].concat();
    }

    fn ramp_series(&self, spare_colours: impl Iterator<Item = usize>) -> Vec<Series> {
        let without_axis = |branches: &Branches| {
            let mut settings = branches.settings.clone();
            self.against.copy(&Settings::default(), &mut settings);
            settings
        };
        let all: Vec<_> = self.ramps.iter().map(without_axis).collect();
        let points = |branch: &[RampPoint]| -> Vec<_> {
            branch
                .iter()
                .filter_map(|point| Some(Point::new(point.x, *point.values.get(&self.quantity)?)))
                .collect()
        };
        let mut series = Vec::new();
        for ((Branches { ramp, there, back, .. }, settings), colour) in
            self.ramps.iter().zip(&all).zip(spare_colours)
        {
            let (way_there, way_back) = if ramp.to < ramp.from { ("down", "up") } else { ("up", "down") };
            let name = widgets::telling_name(settings, &all.iter().collect::<Vec<_>>(), |_| false);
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
            caption: self.caption.clone(),
            series: self.series.clone(),
            provenance: self.provenance.clone(),
            cursors: lanes.filter_map(|(lane, curve)| Some(self.cursor(lane, (*curve)?))).collect(),
            ..Figure::default()
        };
        self.add_slope(&mut figure, session);
        figure.x = self.x_axis(&figure, session.settings());
        figure.y = self.y_axis(&figure);
        if self.quantity == Quantity::Magnetization {
            figure.y.label =
                widgets::order_symbol(self.curves.iter().map(|curve| curve.settings.geometry().pattern));
        }
        if self.against == Setting::Temperature
            && !session.hides_critical_point
            && let Some(known) = self.curves.first().and_then(|curve| curve.settings.known_transition())
            && self.curves.iter().all(|curve| curve.settings.known_transition() == Some(known))
        {
            figure.marks.push(Mark { x: known.temperature, label: known.symbol.into(), colour: NEUTRAL });
        }
        if (self.against, self.quantity) == (Setting::Temperature, Quantity::Helicity) && !figure.is_empty() {
            figure.series.extend(figure.x.range.map(findings::universal_jump));
        }
        if let Some(crossing) = self.crossing {
            findings::mark_crossing(&mut figure, crossing, session.view.at_crossing);
        }
        figure
    }

    /// That of the selected lane's curve, and for τ a guide to compare it with.
    fn add_slope(&self, figure: &mut Figure, session: &Session) {
        let Some((law, sizes)) = self.curve_of_lane[session.selected()].and_then(|curve| self.fits[curve])
        else {
            return;
        };
        let is_tau = self.quantity.needs_tau() && self.quantity != Quantity::EffectiveTime;
        let lane = session.settings();
        let is_critical = session.has_known_critical_point()
            && lane
                .known_transition()
                .is_some_and(|known| (lane.temperature / known.temperature - 1.0).abs() < 0.005);
        figure.headline = Some(findings::headline_of_slope(law, sizes, is_tau && is_critical));
        figure.series.extend(is_tau.then(|| findings::square_guide(law, sizes)));
    }

    fn x_axis(&self, figure: &Figure, lane: &Settings) -> Axis {
        let (least, most) = self.against.usual_range(lane).into_inner();
        let mut places: Vec<_> =
            figure.series.iter().flat_map(|series| &series.points).map(|point| point.x).collect();
        if self.against == Setting::Temperature && self.ramps.is_empty() {
            places = self.curves.iter().flat_map(|curve| &curve.points).map(|point| point.0).collect();
            let below = places.iter().filter(|&&x| x < least).count();
            let above = places.iter().filter(|&&x| x > most).count();
            places.retain(|&x| {
                (x >= least || below >= FEWEST_TO_STRETCH) && (x <= most || above >= FEWEST_TO_STRETCH)
            });
        }
        let cursors = figure.cursors.iter().map(|cursor| cursor.x);
        let (low, high) = extremes(places.iter().copied().chain(cursors).chain([least, most]));
        let label = self.against.symbol();
        if self.against == Setting::Size {
            places.extend(self.against.coarse_values(lane, true));
            places.sort_by(f64::total_cmp);
            places.dedup();
            Axis { ticks_at: places, ..Axis::logarithmic(label).spanning(low / 1.15, high * 1.3) }
        } else if self.against == Setting::Temperature && high > WIDEST_LINEAR * low {
            Axis::logarithmic(label).spanning(low / 1.15, high * 1.3)
        } else {
            Axis::linear(label).spanning(low - 0.04 * (high - low), high + 0.07 * (high - low))
        }
    }

    /// One that holds still as points come and cursors move.
    fn y_axis(&self, figure: &Figure) -> Axis {
        use Quantity::*;
        let axis = Axis::linear(self.quantity.label());
        let [left, right] = figure.x.range.unwrap_or([f64::MIN, f64::MAX]);
        let in_sight = figure
            .series
            .iter()
            .flat_map(|series| &series.points)
            .filter(|point| (left..=right).contains(&point.x));
        let points = in_sight.map(|point| point.y);
        let (low, high) = extremes(points.chain(figure.cursors.iter().filter_map(|cursor| cursor.y)));

        match self.quantity {
            _ if self.against.has_logarithmic(self.quantity) => {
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
}

/// The bands, and thin lines between the points that they do not join. None if there are no bands.
fn reweighted_lines(markers: &Series, bands: &[&Band]) -> Vec<Series> {
    let line = |what: &str, style, points: Vec<Point>| {
        Series::new(format!("{}, {what}", markers.name), markers.colour, style, points)
    };
    let band = |band: &&Band| {
        line(
            "reweighted",
            Style::Band,
            band.points().filter_map(|(x, value)| Point::estimated(x, value, false)).collect(),
        )
    };
    let is_gap = |a: &Point, b: &Point| bands.iter().all(|band| band.at(0.5 * (a.x + b.x)).is_none());
    let gaps = markers.points.chunk_by(is_gap).filter(|points| points.len() > 1 && !bands.is_empty());
    bands
        .iter()
        .map(band)
        .chain(gaps.map(|points| line("joined", Style::Line, points.to_vec()).faded()))
        .collect()
}

/// What the curves share. Any method can add to a curve of the equilibrium, so those that did are named.
fn caption(curves: &[VisitCurve], against: Setting, quantity: Quantity) -> String {
    let (all, by_method): (Vec<_>, _) =
        (curves.iter().map(|curve| &curve.settings).collect(), is_by_method(against, quantity));
    let shared =
        widgets::shared_name(&all, |setting| setting != against && (by_method || !setting.is_in_label()));
    let methods: BTreeSet<_> =
        curves.iter().flat_map(VisitCurve::runs).map(|visit| visit.settings.algorithm.title()).collect();
    if by_method || methods.is_empty() {
        return shared;
    }
    let separator = if shared.is_empty() { "" } else { " · " };
    format!("{shared}{separator}measured with {}", Vec::from_iter(methods).join(", "))
}

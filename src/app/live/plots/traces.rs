//! The plots over time, and the cloud of the mean spin.

use crate::{
    app::{
        session::Session,
        widgets::{self, chart},
    },
    engine::{Quantity, Setting},
    figure::{Axis, Cursor, Figure, Mark, NEUTRAL, Point, Series, Span, Style, plots},
    files::TimeAxis,
    live::{Bucket, Frame, PastState},
};

/// More points than this would share pixels.
const MOST_POINTS: usize = 200;

pub fn frames(session: &Session) -> impl Iterator<Item = (usize, &Frame)> {
    session.lanes().iter().enumerate().filter_map(|(index, lane)| Some((index, &**lane.frame()?)))
}

pub fn lane_name(session: &Session, index: usize) -> String {
    let all: Vec<_> = session.lanes().iter().map(|lane| lane.settings()).collect();
    format!(
        "{}: {}",
        widgets::lane_letter(index),
        widgets::telling_name(all[index], &all, Setting::is_in_label)
    )
}

/// Groups of buckets merge. They are cut by time, not by count, so that they hold still as it scrolls.
fn trace(frame: &Frame, axis: TimeAxis, quantity: Quantity) -> Vec<Point> {
    let point = |bucket: &Bucket| {
        let extent = bucket.extents.of(quantity)?;
        Some(Point {
            spread: Some([extent.least, extent.most]),
            ..Point::new(bucket.time.along(axis), extent.mean())
        })
    };
    let points: Vec<_> = frame.history.buckets.iter().map(AsRef::as_ref).filter_map(point).collect();
    let span = points.last().zip(points.first()).map_or(0.0, |(last, first)| last.x - first.x);
    let width = 2.0_f64.powf((span / MOST_POINTS as f64).log2().ceil());
    points.chunk_by(|a, b| (a.x / width).floor() == (b.x / width).floor()).map(plots::merged).collect()
}

/// The series of every lane, with the changes of settings marked.
fn over_time(
    session: &Session,
    make: impl Fn(Axis) -> Figure,
    series: impl Fn(usize, &Frame, TimeAxis) -> Vec<Series>,
) -> Figure {
    let axis = session.view.time_axis;
    let (label, least_span) = match axis {
        TimeAxis::Sweeps => ("sweeps", 10.0),
        TimeAxis::CpuTime => ("CPU seconds", 1e-4),
    };
    let first = frames(session)
        .filter_map(|(_, frame)| Some(frame.history.buckets.front()?.time.along(axis)))
        .fold(f64::INFINITY, f64::min);
    let last = frames(session).map(|(_, frame)| frame.time.along(axis)).fold(0.0, f64::max);
    let mut figure =
        make(Axis::linear(label).spanning(first.min(last), last.max(first.min(last) + least_span)));
    for (index, frame) in frames(session) {
        figure.series.extend(series(index, frame, axis));
        let colour = if session.lanes().len() == 1 { NEUTRAL } else { index };
        // What has not happened yet is shaded.
        if let Some(state) = frame.rewound.as_ref().filter(|_| index == session.selected()) {
            figure.spans.push(Span {
                from: state.time.along(axis),
                to: frame.time.along(axis),
                label: String::new(),
                colour: NEUTRAL,
            });
        }
        for change in &frame.history.changes {
            // What all lanes share is said once.
            let is_said = frames(session)
                .take_while(|&(earlier, _)| earlier < index)
                .any(|(_, earlier)| earlier.history.changes.iter().any(|other| other.label == change.label));
            let label = if is_said { String::new() } else { widgets::with_minus(&change.label) };
            let (from, to) = (change.began.along(axis), change.ended.along(axis));
            if from == to {
                figure.marks.push(Mark { x: from, label, colour });
            } else {
                figure.spans.push(Span { from, to, label, colour });
            }
        }
    }
    figure
}

/// Legend entries that say what the two kinds of line mean, whatever the lane.
pub fn with_line_key(mut figure: Figure, solid: &str, dashed: &str) -> Figure {
    figure.series.extend([
        Series::new(solid, NEUTRAL, Style::Line, []),
        Series::new(dashed, NEUTRAL, Style::Dashed, []),
    ]);
    figure
}

/// The bands of several lanes would hide each other.
fn trace_style(session: &Session) -> Style {
    if session.lanes().len() == 1 { Style::Band } else { Style::Line }
}

pub fn energy(session: &Session) -> Figure {
    let mut figure = over_time(session, plots::energy, |index, frame, axis| {
        vec![Series::new(
            lane_name(session, index),
            index,
            trace_style(session),
            trace(frame, axis, Quantity::Energy),
        )]
    });
    // The plunge from a hot start may leave the frame, or it would flatten all that follows.
    let recent = figure.series.iter().flat_map(|series| &series.points[series.points.len() / 12..]);
    let extent =
        |point: &Point| point.spread.filter(|_| trace_style(session) == Style::Band).unwrap_or([point.y; 2]);
    let [low, high] =
        recent.map(extent).fold([f64::INFINITY, f64::NEG_INFINITY], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    figure.y = chart::padded(chart::steady(figure.y, low - 1e-3, high + 1e-3));
    figure
}

pub fn magnetization(session: &Session) -> Figure {
    let symbol = widgets::order_symbol(session.lanes().iter().map(|lane| lane.settings().geometry().pattern));
    let make = |x| Figure { y: Axis::linear(&symbol).spanning(-0.04, 1.08), ..plots::magnetization(x) };
    let mut figure = over_time(session, make, |index, frame, axis| {
        let points = trace(frame, axis, Quantity::Magnetization);
        let mut series = vec![Series::new(lane_name(session, index), index, trace_style(session), points)];
        if !frame.settings.geometry().is_periodic() {
            let points = trace(frame, axis, Quantity::Circulation);
            series.push(Series::new(
                format!("{}, circulation", lane_name(session, index)),
                index,
                Style::Dashed,
                points,
            ));
        }
        series
    });
    if figure.series.iter().any(|series| series.style == Style::Dashed) {
        figure = with_line_key(figure, "m", "circulation");
    }
    for (colour, frame) in frames(session) {
        let cursor = |state: &PastState| Cursor {
            x: state.time.along(session.view.time_axis),
            y: Some(state.magnetization),
            colour,
        };
        figure.cursors.extend(frame.rewound.as_deref().map(cursor));
    }
    figure
}

pub fn acceptance(session: &Session) -> Figure {
    let make = |x| Figure::new("Acceptance", x, Axis::linear("").spanning(-0.04, 1.08));
    let figure = over_time(session, make, |index, frame, axis| {
        let kinds =
            [(Quantity::Acceptance, "random", Style::Line), (Quantity::OrAcceptance, "OR", Style::Dashed)];
        let series = |(kind, name, style)| {
            let points = trace(frame, axis, kind);
            Series::new(format!("{}, {name}", lane_name(session, index)), index, style, points)
        };
        kinds.map(series).into()
    });
    with_line_key(figure, "random", "OR")
}

/// Against the age of the mark, on a logarithmic axis, since lanes differ by decades.
pub fn overlap(session: &Session) -> Figure {
    let axis = session.view.time_axis;
    let (label, scale) = if axis == TimeAxis::Sweeps { ("sweeps", 1.0) } else { ("CPU ms", 1e3) };
    let y = Axis::linear("q").spanning(-0.75, 1.08);
    let mut figure = Figure::new("Overlap with the mark", Axis::logarithmic(label), y);
    for (index, frame) in frames(session) {
        let points = frame.views.overlaps.iter().map(|q| Point::new(scale * q.age.along(axis), q.value));
        figure.series.push(Series::new(
            lane_name(session, index),
            index,
            Style::Line,
            points.filter(|q| q.x > 0.0),
        ));
    }
    let ages = || figure.series.iter().flat_map(|series| &series.points).map(|point| point.x.log10());
    let first = ages().reduce(f64::min).unwrap_or(0.0).floor();
    let last = ages().fold(first + 2.0, f64::max).ceil();
    figure.x = figure.x.spanning(10.0_f64.powf(first), 10.0_f64.powf(last));
    figure
}

/// The cloud of (m_x, m_y), for export.
pub fn cloud(session: &Session) -> Figure {
    let axis = |label| Axis::linear(label).spanning(-1.05, 1.05);
    let series = |(index, frame): (usize, &Frame)| {
        Series::new(
            lane_name(session, index),
            index,
            Style::Dots,
            frame.overlays.cloud.iter().map(|mean| Point::new(mean.x.into(), mean.y.into())),
        )
    };
    Figure {
        series: frames(session).map(series).collect(),
        ..Figure::new("Cloud of the mean spin", axis("m_x"), axis("m_y"))
    }
}

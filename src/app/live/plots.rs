//! The plots over time, beside the lattice.

use egui::{Align, Layout, Ui, vec2};

use super::rewind;
use crate::{
    app::{
        session::Session,
        widgets::{
            self,
            chart::{self, Chart, Legend},
            export::{Export, plot_menu},
        },
    },
    engine::{Quantity, Setting},
    figure::{Axis, Cursor, Figure, Mark, NEUTRAL, Point, Series, Span, Style, plots},
    files::{TimeAxis, View},
    live::{Bucket, Frame, Lane, PastState, Settled},
    views::Show,
};

/// More points than this would share pixels.
const MOST_POINTS: usize = 200;

fn frames(session: &Session) -> impl Iterator<Item = (usize, &Frame)> {
    session.lanes().iter().enumerate().filter_map(|(index, lane)| Some((index, &**lane.frame()?)))
}

fn lane_name(index: usize, frame: &Frame) -> String {
    format!("{}: {}", widgets::lane_letter(index), frame.settings.label())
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
    let points: Vec<_> = frame.history.buckets.iter().filter_map(point).collect();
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
fn with_line_key(mut figure: Figure, solid: &str, dashed: &str) -> Figure {
    figure.series.iter_mut().for_each(|series| series.in_legend = false);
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

fn energy(session: &Session) -> Figure {
    let mut figure = over_time(session, plots::energy, |index, frame, axis| {
        vec![Series::new(
            lane_name(index, frame),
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
    figure.y = chart::steady(figure.y, low - 1e-3, high + 1e-3);
    // A tick at the very top would touch the title.
    figure.y.range =
        figure.y.range.map(|[low, high]| [low - 0.03 * (high - low), high + 0.06 * (high - low)]);
    figure
}

fn magnetization(session: &Session) -> Figure {
    let symbol = widgets::order_symbol(session.lanes().iter().map(|lane| lane.settings().geometry().pattern));
    let make = |x| Figure { y: Axis::linear(&symbol).spanning(-0.04, 1.08), ..plots::magnetization(x) };
    let mut figure = over_time(session, make, |index, frame, axis| {
        let points = trace(frame, axis, Quantity::Magnetization);
        let mut series = vec![Series::new(lane_name(index, frame), index, trace_style(session), points)];
        if !frame.settings.geometry().is_periodic() {
            let points = trace(frame, axis, Quantity::Circulation);
            series.push(Series::new(
                format!("{}, circulation", lane_name(index, frame)),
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

fn acceptance(session: &Session) -> Figure {
    let make = |x| Figure::new("Acceptance", x, Axis::linear("").spanning(-0.04, 1.08));
    let figure = over_time(session, make, |index, frame, axis| {
        let kinds =
            [(Quantity::Acceptance, "random", Style::Line), (Quantity::OrAcceptance, "OR", Style::Dashed)];
        let series = |(kind, name, style)| {
            let points = trace(frame, axis, kind);
            Series::new(format!("{}, {name}", lane_name(index, frame)), index, style, points)
        };
        kinds.map(series).into()
    });
    with_line_key(figure, "random", "OR")
}

/// What a lane showed before it last changed, while it has nothing new. The autocorrelation of a
/// transient says nothing of the equilibrium.
fn earlier(lane: &Lane) -> Option<&Settled> {
    lane.last_settled().filter(|_| !lane.current_frame().is_some_and(|frame| frame.watch.has_settled()))
}

/// Tells a faded curve from the settings in force.
fn earlier_label(earlier: &Settled, lane: &Lane) -> String {
    let differences = Setting::differences(&earlier.settings, lane.settings());
    match earlier.settings.describe(|setting| differences.contains(&setting)) {
        _ if differences == [Setting::OrRatio] => format!("before, at OR {}", earlier.settings.or_ratio),
        settings if settings.is_empty() => "before".into(),
        settings => format!("before, at {}", widgets::with_minus(&settings)),
    }
}

fn autocorrelation(session: &Session) -> Figure {
    let by_sweeps = session.view.time_axis == TimeAxis::Sweeps;
    let lag = Axis::linear(if by_sweeps { "lag, sweeps" } else { "lag, CPU ms" });
    let mut figure = plots::autocorrelation(lag, session.view.semi_log);
    for (index, lane) in session.lanes().iter().enumerate() {
        let Some(Settled { settings, watch }) = lane.last_settled() else { continue };
        let results = &watch.results;
        let scale = if by_sweeps { 1.0 } else { 1e3 * results.get(Quantity::SweepTime).mean.unwrap_or(0.0) };
        let age = earlier(lane).map(|earlier| format!("{}, ", earlier_label(earlier, lane)));
        let name = format!(
            "{}: {}, {}",
            widgets::lane_letter(index),
            settings.label(),
            age.as_deref().unwrap_or_default()
        );
        let first = figure.series.len();
        plots::add_autocorrelation(&mut figure, results, &name, index, scale);
        if age.is_some() {
            figure.series[first..].iter_mut().for_each(|series| series.is_faded = true);
        } else if watch.results.knows_tau {
            figure.marks.extend(plots::tau_mark(results, index, scale));
        }
    }
    let longest =
        figure.series.iter().filter_map(|series| series.points.last()).map(|point| point.x).reduce(f64::max);
    figure.x = chart::steady(figure.x, 0.0, longest.unwrap_or(90.0));
    with_line_key(figure, "m", "e")
}

/// Against the age of the mark, on a logarithmic axis, since lanes differ by decades.
fn overlap(session: &Session) -> Figure {
    let axis = session.view.time_axis;
    let (label, scale) = if axis == TimeAxis::Sweeps { ("sweeps", 1.0) } else { ("CPU ms", 1e3) };
    let y = Axis::linear("q").spanning(-0.75, 1.08);
    let mut figure = Figure::new("Overlap with the mark", Axis::logarithmic(label), y);
    for (index, frame) in frames(session) {
        let points = frame.views.overlaps.iter().map(|q| Point::new(scale * q.age.along(axis), q.value));
        figure.series.push(Series::new(
            lane_name(index, frame),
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

#[derive(Clone, Copy, PartialEq)]
enum Plot {
    Energy,
    Magnetization,
    Autocorrelation,
    Acceptance,
    Overlap,
}

impl Plot {
    /// The overlap takes the place of the last.
    fn on_show(view: &View, few: bool) -> Vec<Self> {
        let mut plots = match few {
            true => vec![Self::Magnetization, Self::Autocorrelation],
            false => vec![Self::Energy, Self::Magnetization, Self::Autocorrelation, Self::Acceptance],
        };
        if view.show == Show::Memory {
            plots.pop();
            plots.push(Self::Overlap);
        }
        plots
    }

    fn is_over_time(self) -> bool {
        matches!(self, Self::Energy | Self::Magnetization | Self::Acceptance)
    }

    fn figure(self, session: &Session) -> Figure {
        match self {
            Self::Energy => energy(session),
            Self::Magnetization => magnetization(session),
            Self::Autocorrelation => autocorrelation(session),
            Self::Acceptance => acceptance(session),
            Self::Overlap => overlap(session),
        }
    }

    /// The small controls beside its title.
    fn switches(self, ui: &mut Ui, view: &mut View) {
        match self {
            Self::Energy => {
                let options = [
                    (TimeAxis::CpuTime, "by CPU time", "Plot against each lane's CPU time."),
                    (TimeAxis::Sweeps, "by sweeps", "Plot against sweeps."),
                ];
                view.time_axis = widgets::choice(ui, view.time_axis, &options).unwrap_or(view.time_axis);
            }
            Self::Autocorrelation => {
                let meaning = "A logarithmic axis, on which an exponential decay is a straight line.";
                view.semi_log ^=
                    widgets::explain(ui.add(egui::Button::new("semi-log").selected(view.semi_log)), meaning)
                        .clicked();
            }
            Self::Magnetization | Self::Acceptance | Self::Overlap => {}
        }
    }
}

/// The lanes have their colours, so only a key to the kinds of line is shown.
fn legend(figure: &Figure) -> Legend {
    let has_key = figure.series.iter().any(|series| series.in_legend && series.colour == NEUTRAL);
    if has_key { Legend::Beside } else { Legend::Hidden }
}

/// The top plot says what changed; the others only mark when.
fn figures_of(plots: &[Plot], session: &Session) -> Vec<Figure> {
    let mut figures: Vec<_> = plots.iter().map(|plot| plot.figure(session)).collect();
    for (_, figure) in plots.iter().zip(&mut figures).skip(1).filter(|(plot, _)| plot.is_over_time()) {
        figure.marks.iter_mut().for_each(|mark| mark.label.clear());
        figure.spans.iter_mut().for_each(|span| span.label.clear());
    }
    figures
}

pub fn figures(session: &Session) -> Vec<Figure> {
    figures_of(&Plot::on_show(&session.view, false), session)
}

/// The cloud of (m_x, m_y), for export.
pub fn cloud(session: &Session) -> Figure {
    let axis = |label| Axis::linear(label).spanning(-1.05, 1.05);
    let series = |(index, frame): (usize, &Frame)| {
        Series::new(
            lane_name(index, frame),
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

/// Says why the autocorrelation is faded or missing.
fn explain_autocorrelation(ui: &mut Ui, chart: &Chart, figure: &Figure, session: &Session) {
    if figure.is_empty() {
        chart.say(ui, "waiting for equilibrium");
    }
    let lanes = session.lanes().iter().enumerate();
    let faded = lanes.filter_map(|(index, lane)| Some((index, earlier_label(earlier(lane)?, lane))));
    for (row, (index, label)) in faded.enumerate() {
        let letter = if session.lanes().len() > 1 {
            format!("{} ", widgets::lane_letter(index))
        } else {
            String::new()
        };
        chart.remark(ui, row, &format!("{letter}faded: {label}"));
    }
}

/// With `few`, only the magnetization and the autocorrelation show, without their switches.
pub fn show(ui: &mut Ui, session: &mut Session, few: bool) -> Option<Export> {
    let mut request = None;
    let plots = &Plot::on_show(&session.view, few);
    let rects = chart::grid(ui.available_rect_before_wrap(), plots.len(), 1, vec2(0.0, 6.0));
    for ((plot, figure), rect) in plots.iter().zip(figures_of(plots, session)).zip(rects) {
        let chart = chart::show(ui, rect, &figure, legend(&figure));
        request = request.or(plot_menu(&chart.response, &figure));
        if *plot == Plot::Autocorrelation {
            explain_autocorrelation(ui, &chart, &figure, session);
        } else if *plot == Plot::Overlap {
            chart.footnote(ui, "It also decays as the whole pattern\nturns, so its time is not τ.");
        } else if let Some(drag) = chart.drag() {
            rewind::follow_drag(session, drag, *plot == Plot::Magnetization);
        }
        if !few {
            plot.switches(&mut chart.controls(ui, Layout::right_to_left(Align::Center)), &mut session.view);
        }
    }
    request
}

//! The figures of one quantity against one setting.

use super::{Exponents, LabelledCurve, Pool, Record, evenly_spread, growth::Growth};
use crate::{
    curves::grouped,
    engine::{Kind, Quantity, Role, Setting, Settings},
    figure::{Axis, Figure, Point, Series, Style},
    support::named::Named,
};

/// More curves than there are colours go into further figures, up to this many. Beyond that, one figure has a sample.
const MOST_CURVES_IN_A_FIGURE: usize = 10;
const MOST_FIGURES: usize = 6;
/// Exponents are drawn against T from this many temperatures on.
const FEWEST_TEMPERATURES: usize = 5;

/// What is worth drawing against a setting.
pub fn quantities_against(axis: Setting, records: &[&Record]) -> Vec<Quantity> {
    let has_field = |along: Setting| records.iter().any(|run| !along.has_default(run.settings()));
    let is_drawn = |&quantity: &Quantity| match quantity {
        // The critical peak, and its growth with L, are in τ_m. Elsewhere these two mostly repeat τ.
        Quantity::TauM => matches!(axis, Setting::Temperature | Setting::Size),
        Quantity::TauE => axis == Setting::Temperature,
        _ if axis == Setting::Size => quantity == Quantity::SweepTime || quantity.needs_tau(),
        Quantity::SweepTime => false,
        // A method changes only how the same distribution is sampled.
        _ if axis.spec().role == Role::Method && axis.range().is_some() => {
            quantity.is_dynamic()
                && !matches!(quantity, Quantity::PairsPerAccepted | Quantity::RandomNumbersPerAccepted)
        }
        // Without a field along it, a component of the moment averages to nothing.
        Quantity::MomentX => has_field(Setting::FieldX),
        Quantity::MomentY => has_field(Setting::FieldY),
        _ => true,
    };
    Quantity::VALUES.iter().copied().filter(is_drawn).collect()
}

fn y_axis(quantity: Quantity) -> Axis {
    let log =
        quantity == Quantity::Susceptibility || matches!(quantity.spec().kind, Kind::Dynamics | Kind::Cost);
    Axis { log, ..Axis::linear(quantity.label()) }
}

fn point(x: f64, pool: &Pool, quantity: Quantity) -> Option<Point> {
    if matches!(quantity.spec().kind, Kind::Rate | Kind::Cost) {
        return Point::estimated(x, pool.of(quantity), !pool.agrees);
    }
    Point::estimated(x, pool.of(quantity), !pool.is_reliable()).filter(|_| !pool.is_only_timed())
}

/// A τ from too short a run is only a lower bound, and a curve of nothing else would mislead.
fn is_worth_drawing(pool: &Pool, quantity: Quantity) -> bool {
    pool.of(quantity).mean.is_some() && (!quantity.needs_tau() || pool.measures_tau())
}

/// Against a setting that is a number.
pub fn of_curves(axis: Setting, quantity: Quantity, curves: &[LabelledCurve]) -> Vec<Figure> {
    let is_drawn =
        |curve: &&LabelledCurve| curve.curve.points.iter().any(|(_, pool)| is_worth_drawing(pool, quantity));
    let drawn: Vec<_> = curves.iter().filter(is_drawn).collect();
    let xs = || drawn.iter().flat_map(|curve| &curve.curve.points).map(|point| point.0);
    let is_wide = xs().fold(0.0, f64::max) > 20.0 * xs().fold(f64::INFINITY, f64::min);
    let is_logarithmic = match axis {
        Setting::Size => true,
        Setting::Temperature | Setting::TomitaAlpha => is_wide,
        _ => false,
    };
    let x = Axis { log: is_logarithmic, ..Axis::linear(axis.symbol()) };

    let figure = |which: String, curves: &[&LabelledCurve]| {
        let (name, y) = (quantity.spec().title, y_axis(quantity));
        let mut figure = Figure::new(format!("{name} against {}{which}", x.label), x.clone(), y);
        for (colour, curve) in curves.iter().enumerate() {
            figure.series.extend(series(axis, quantity, curve, colour));
        }
        figure
    };
    let parts = drawn.len().div_ceil(MOST_CURVES_IN_A_FIGURE).max(1);
    if parts > MOST_FIGURES {
        let sample: Vec<_> = evenly_spread(&drawn, MOST_CURVES_IN_A_FIGURE).copied().collect();
        return vec![figure(format!(" ({} of {} curves)", sample.len(), drawn.len()), &sample)];
    }
    let which = |part| if parts > 1 { format!(" ({part} of {parts})") } else { String::new() };
    let chunks = drawn.chunks(drawn.len().div_ceil(parts).max(1));
    (1..).zip(chunks).map(|(part, curves)| figure(which(part), curves)).collect()
}

/// How τ grows with L at each temperature, which peaks at a transition.
pub fn of_exponents(exponents: &[Exponents]) -> Option<Figure> {
    let shared = |found: &&Exponents| Settings { temperature: 1.0, ..found.settings.clone() }.provenance();
    let mut curves = grouped(exponents, shared);
    curves.retain(|curve| curve.len() >= FEWEST_TEMPERATURES);
    let varying = Setting::varying(curves.iter().map(|curve| &curve[0].settings));
    let is_named = |setting: Setting| {
        setting.is_in_label() || (setting != Setting::Temperature && varying.contains(&setting))
    };
    let mut figure = Figure::new("Exponent of τ against T", Axis::linear("T"), Axis::linear("d ln τ/d ln L"));
    for (colour, curve) in evenly_spread(&curves, MOST_CURVES_IN_A_FIGURE).enumerate() {
        let point = |found: &&Exponents| Point::estimated(found.settings.temperature, found.tau, false);
        let name = curve[0].settings.describe(is_named);
        figure.series.push(Series::new(name, colour, Style::Markers, curve.iter().filter_map(point)));
    }
    (!figure.is_empty()).then_some(figure)
}

/// The points, and against L their power law.
fn series(axis: Setting, quantity: Quantity, curve: &LabelledCurve, colour: usize) -> Vec<Series> {
    let points = curve.curve.points.iter().filter_map(|(x, pool)| point(*x, pool, quantity));
    let fit = if axis == Setting::Size { curve.growth(quantity) } else { None };
    let Some(Growth { law, sizes }) = fit else {
        return vec![Series::new(&curve.label, colour, Style::Joined, points)];
    };
    let line = sizes.into_iter().map(|size| Point::new(size, law.at(size)));
    vec![
        Series::new(format!("{}: exponent {}", curve.label, law.exponent), colour, Style::Markers, points),
        Series::new(format!("{}, fit", curve.label), colour, Style::Line, line).unlisted(),
    ]
}

/// For runs that differ in no number: side by side, by their method, their start or else their seed.
pub fn of_choices(records: &[&Record]) -> Vec<Figure> {
    let mut differing = Setting::varying(records.iter().map(|record| record.settings()));
    if differing.len() > 1 {
        differing.retain(|&setting| setting != Setting::Seed);
    }
    if differing.len() > 1 {
        differing.retain(|&setting| setting != Setting::VacancySeed);
    }
    let name = |run: &&Record| {
        let used = differing.iter().filter(|setting| setting.is_used_by(run.settings().algorithm));
        used.map(|setting| setting.text(run.settings())).collect::<Vec<_>>().join(" · ")
    };
    let choices =
        grouped(records.iter().copied(), name).into_iter().map(|runs| (name(&runs[0]), Pool::new(runs)));
    let choices: Vec<_> = choices.collect();
    let Some(&axis) = differing.first() else { return Vec::new() };
    let figure = |quantity: Quantity| {
        let (title, y) = (quantity.spec().title, y_axis(quantity));
        let x = Axis::of_choices(axis.symbol(), choices.iter().map(|choice| choice.0.clone()).collect());
        let mut figure = Figure::new(format!("{title} against {}", x.label), x, y);
        for (index, (name, pool)) in choices.iter().enumerate() {
            let point =
                point((index + 1) as f64, pool, quantity).filter(|_| is_worth_drawing(pool, quantity));
            let series = Series::new(format!("{}: {name}", index + 1), index, Style::Markers, point);
            figure.series.push(Series { in_legend: choices.len() <= 2 * MOST_CURVES_IN_A_FIGURE, ..series });
        }
        figure
    };
    quantities_against(axis, records).into_iter().map(figure).filter(|figure| !figure.is_empty()).collect()
}

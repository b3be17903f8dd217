//! The figures of a running simulation, shared by the window and `dipolab run --plots`.

use super::{Axis, Figure, Mark, Point, Series, Style};
use crate::engine::{Quantity, Results, Simulation};

/// An autocorrelation function is shown this many τ far.
const SHOWN_TAUS: f64 = 5.0;
const MOST_POINTS: usize = 400;
/// The floor of a semi-logarithmic plot; under it there is only noise.
const SMALLEST_PHI: f64 = 0.01;

pub fn energy(x: Axis) -> Figure {
    Figure::new("Energy", x, Axis::linear("e"))
}

pub fn magnetization(x: Axis) -> Figure {
    Figure::new("Magnetization", x, Axis::linear("m"))
}

pub fn autocorrelation(x: Axis, semi_log: bool) -> Figure {
    let y = if semi_log {
        Axis::logarithmic("φ").spanning(SMALLEST_PHI, 1.2)
    } else {
        Axis::linear("φ").spanning(-0.12, 1.05)
    };
    Figure::new("Autocorrelation", x, y)
}

/// Adds φ of m as a line and of e dashed. Lags are in sweeps times `scale`.
pub fn add_autocorrelation(figure: &mut Figure, results: &Results, name: &str, colour: usize, scale: f64) {
    let Some(tau) = results.get(Quantity::Tau).mean else { return };
    for (quantity, style) in [(Quantity::Magnetization, Style::Line), (Quantity::Energy, Style::Dashed)] {
        let Some(correlation) = results.correlations.get(&quantity) else { continue };
        let lags =
            ((SHOWN_TAUS * tau / correlation.sweeps_per_lag).ceil() as usize + 2).min(correlation.phi.len());
        let shown = correlation.phi[..lags].iter().enumerate().step_by(lags.div_ceil(MOST_POINTS));
        let points =
            shown.map(|(lag, &phi)| Point::new(lag as f64 * correlation.sweeps_per_lag * scale, phi));
        let above_floor =
            points.take_while(|point| !figure.y.log || point.y > 0.5 * SMALLEST_PHI).collect::<Vec<_>>();
        figure.series.push(Series::new(
            format!("{name}{}", quantity.spec().symbol),
            colour,
            style,
            above_floor,
        ));
    }
}

/// At τ_m, which belongs to the solid line.
pub fn tau_mark(results: &Results, colour: usize, scale: f64) -> Option<Mark> {
    results.get(Quantity::TauM).mean.map(|tau| Mark { x: tau * scale, label: "τ_m".into(), colour })
}

/// The mean of some points, with their whole range as its spread.
pub fn merged(points: &[Point]) -> Point {
    let mean = |part: fn(&Point) -> f64| points.iter().map(part).sum::<f64>() / points.len() as f64;
    let ends = points.iter().map(|point| point.spread.unwrap_or([point.y; 2]));
    Point {
        spread: ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
        ..Point::new(mean(|p| p.x), mean(|p| p.y))
    }
}

pub fn of_run(simulation: &Simulation) -> [Figure; 3] {
    let (settings, moments) = (simulation.settings(), simulation.moments());
    let (results, per_cycle) = (&moments.results(settings), settings.sweeps_per_cycle() as f64);
    let first_sweep =
        simulation.sweeps_of_whole_cycles() as f64 - (moments.cycles() as f64 - 1.0) * per_cycle;
    let trace = |mut figure: Figure, value: fn([f64; 3]) -> f64| {
        let point = |bin: [f64; 3]| Point::new(first_sweep + bin[0] * per_cycle, value(bin));
        let points: Vec<_> = moments.trace().map(point).collect();
        let thinned = points.chunks(points.len().div_ceil(MOST_POINTS).max(1)).map(merged);
        figure.series.push(Series::new(settings.label(), 0, Style::Band, thinned));
        figure
    };
    let mut correlations = autocorrelation(Axis::linear("lag (sweeps)"), false);
    add_autocorrelation(&mut correlations, results, "", 0, 1.0);
    correlations.marks.extend(tau_mark(results, 0, 1.0).filter(|_| results.tau_is_reliable()));
    let sweeps = || Axis::linear("sweeps");
    let figures =
        [trace(energy(sweeps()), |[_, e, _]| e), trace(magnetization(sweeps()), |[_, _, m]| m), correlations];
    let (caption, provenance) =
        (settings.describe(|setting| settings.is_notable(setting)), vec![settings.provenance()]);
    figures.map(|figure| Figure { caption: caption.clone(), provenance: provenance.clone(), ..figure })
}

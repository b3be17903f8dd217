//! Short-time dynamics: from an ordered start, m(t) is a pure power law only at T_c. Below T_c it
//! bends up in a log-log plot and above T_c down, so T_c is where the bend changes sign.
//!
//! m is the length of the mean spin. A fixed component would also decay because the spin turns.

use super::{LabelledCurve, Record, Report};
use crate::{
    engine::{LowerState, Setting},
    figure::{Axis, Figure, Point, Series, Style},
    stats::{Datum, Estimate, consensus, jackknife_error, least_squares, mean, root_of_parabola},
};

pub const FEWEST_REPLICAS: usize = 4;
/// The first sweeps show the microscopic scales. Fits start at each of these sweeps in turn.
const FIRST_SWEEPS: [f64; 4] = [10.0, 20.0, 40.0, 80.0];
/// A window spans at least this factor in time, and twice as much if a correction is fitted too.
const SHORTEST_SPAN: f64 = 6.0;
/// The powers Δ tried for a correction t^(−Δ) to the slope. Δ = ω/z.
const CORRECTION_POWERS: [f64; 2] = [0.5, 1.0];
/// The bend must fall with T by this many errors to have a root worth giving.
const CLEAR_FALL: f64 = 4.0;

/// m of each replica at one time.
struct Snapshot {
    sweep: f64,
    values: Vec<f64>,
}

/// The replicas at one temperature.
struct Relaxation {
    temperature: f64,
    /// At times that grow by a fifth each.
    snapshots: Vec<Snapshot>,
}

/// One way to fit the bend.
#[derive(Clone, Copy)]
struct Window {
    first: f64,
    last: f64,
    correction: Option<f64>,
}

impl Snapshot {
    fn mean(&self, left_out: Option<usize>) -> f64 {
        let without = |replica: usize| {
            (self.values.iter().sum::<f64>() - self.values[replica]) / (self.values.len() - 1) as f64
        };
        left_out.map_or_else(|| mean(&self.values), without)
    }
}

impl Relaxation {
    fn new(temperature: f64, runs: &[&Record]) -> Option<Self> {
        let length = runs.iter().map(|run| run.relaxation.len()).min()?;
        let indices = std::iter::successors(Some(0), |index| Some(index + 1 + index / 5));
        let snapshot = |index: usize| Snapshot {
            sweep: runs[0].relaxation[index].0 as f64,
            values: runs.iter().map(|run| run.relaxation[index].1).collect(),
        };
        let snapshots = indices.take_while(|&index| index < length).map(snapshot).collect();
        (runs.len() >= FEWEST_REPLICAS && length > 0).then_some(Self { temperature, snapshots })
    }

    /// With a jackknife over the replicas, as the times within one are correlated.
    fn estimate(&self, value: impl Fn(Option<usize>) -> Option<f64>) -> Option<Estimate> {
        let count = self.snapshots[0].values.len();
        let replicas = (0..count).map(|replica| value(Some(replica))).collect::<Option<Vec<_>>>()?;
        // An error from few replicas is itself noisy: this is the width of Student's t.
        let widening = ((count - 1) as f64 / (count - 3) as f64).sqrt();
        Some(Estimate::new(value(None)?, widening * jackknife_error(&replicas)?))
    }

    /// b in d ln m/d ln t = a + b·√t + c·t^(−Δ). Scaling makes b ∝ T_c − T, and the power of t that
    /// goes with it 1/νz, which is about ½; another would move the size of b, but not its root.
    fn bend(&self, window: Window) -> Option<Estimate> {
        self.estimate(|left_out| match window.correction {
            None => self.fit_slopes(window, left_out, |t| [t.sqrt(), 1.0]),
            Some(power) => self.fit_slopes(window, left_out, |t| [t.sqrt(), 1.0, t.powf(-power)]),
        })
    }

    /// Slopes are fitted because they are nearly independent, which the values of m are not.
    fn fit_slopes<const K: usize>(
        &self,
        window: Window,
        left_out: Option<usize>,
        terms: impl Fn(f64) -> [f64; K],
    ) -> Option<f64> {
        let is_inside =
            |[early, late]: &&[Snapshot; 2]| early.sweep >= window.first && late.sweep <= window.last;
        let datum = |[early, late]: &[Snapshot; 2]| {
            let step = (late.sweep / early.sweep).ln();
            Datum {
                terms: terms((early.sweep * late.sweep).sqrt()),
                y: (late.mean(left_out) / early.mean(left_out)).ln() / step,
                // ln m wanders about as a random walk does.
                error: (late.sweep - early.sweep).sqrt() / step,
            }
        };
        least_squares(&self.snapshots.array_windows().filter(is_inside).map(datum).collect::<Vec<_>>())?[0]
            .mean
    }

    fn series(&self, colour: usize) -> Series {
        let point = |snapshot: &Snapshot| {
            Point::estimated(snapshot.sweep, self.estimate(|left_out| Some(snapshot.mean(left_out)))?, false)
        };
        Series::new(
            format!("T = {}", self.temperature),
            colour,
            Style::Band,
            self.snapshots.iter().filter_map(point),
        )
    }
}

impl Window {
    /// The first is the widest, and has no correction.
    fn all(longest: f64) -> Vec<Self> {
        let mut windows = Vec::new();
        for last in [longest, 0.5 * longest] {
            for first in FIRST_SWEEPS.into_iter().filter(|first| last >= SHORTEST_SPAN * first) {
                windows.push(Self { first, last, correction: None });
                if last >= 2.0 * SHORTEST_SPAN * first {
                    windows.extend(CORRECTION_POWERS.map(|power| Self {
                        first,
                        last,
                        correction: Some(power),
                    }));
                }
            }
        }
        windows
    }

    /// (T, bend, its error) of each relaxation.
    fn bends(self, relaxations: &[Relaxation]) -> Option<Vec<[f64; 3]>> {
        let bend = |relaxation: &Relaxation| {
            relaxation.bend(self)?.pair().map(|(bend, error)| [relaxation.temperature, bend, error])
        };
        relaxations.iter().map(bend).collect()
    }
}

fn critical_temperature(relaxations: &[Relaxation]) -> Result<Estimate, &'static str> {
    const TOO_SHORT: &str = "the relaxations are too short";
    let ends = relaxations.iter().filter_map(|relaxation| relaxation.snapshots.last());
    let windows = Window::all(ends.map(|snapshot| snapshot.sweep).reduce(f64::min).unwrap_or(0.0));
    if windows.iter().all(|window| window.correction.is_none()) {
        return Err(TOO_SHORT);
    }
    let bends = windows[0].bends(relaxations).ok_or(TOO_SHORT)?;
    let last_positive =
        bends.array_windows().position(|[colder, hotter]| colder[1] > 0.0 && hotter[1] <= 0.0);
    let last_positive = last_positive.ok_or("the curves do not change from bending up to bending down")?;

    // The bend is steeper above T_c than below, so parabolas go through the four and the six nearest.
    let near =
        |count: usize| (last_positive + 1).saturating_sub(count)..bends.len().min(last_positive + 1 + count);
    let ([_, colder, colder_error], [_, hotter, hotter_error]) =
        (bends[near(2).start], bends[near(2).end - 1]);
    if colder - hotter < CLEAR_FALL * colder_error.hypot(hotter_error) {
        return Err("the bends are within their noise; run more replicas");
    }
    let mut roots = Vec::new();
    for bends in windows.iter().filter_map(|window| window.bends(relaxations)) {
        roots.extend([2, 3].into_iter().filter_map(|count| root_of_parabola(&bends[near(count)])));
    }
    // A root that is known worse than the temperatures span comes from a slope that is only noise.
    let span = bends[near(2).end - 1][0] - bends[near(2).start][0];
    consensus(roots.into_iter().filter(|root| root.error.is_some_and(|error| error < span))).ok_or(TOO_SHORT)
}

impl Report {
    pub(super) fn add_relaxation(&mut self, records: &[&Record]) {
        let curves = LabelledCurve::along(Setting::Temperature, records);
        let Some(curve) = curves.iter().max_by_key(|curve| curve.curve.settings.size) else { return };
        let relaxations: Vec<_> = curve
            .curve
            .points
            .iter()
            .filter_map(|(temperature, pool)| Relaxation::new(*temperature, &pool.runs))
            .collect();
        if relaxations.is_empty() {
            return;
        }
        let mut figure = Figure::new(
            "Relaxation from the ordered state",
            Axis::logarithmic("sweeps"),
            Axis::logarithmic("⟨m⟩"),
        );
        figure
            .series
            .extend(relaxations.iter().enumerate().map(|(colour, relaxation)| relaxation.series(colour)));
        self.figures.push(figure);

        let temperature = if self.doubts_power_law(&curve.curve.settings) {
            Err("the transition does not show a power law")
        } else if LowerState::find(&curve.curve.settings).is_some() {
            Err("the ordered start is not the ground state")
        } else {
            critical_temperature(&relaxations)
        };
        self.short_time_temperature = temperature.ok();
        self.add_finding(
            format!("T_c by short-time dynamics, L = {}", curve.curve.settings.size),
            temperature
                .map_or_else(|reason| format!("unknown: {reason}"), |temperature| temperature.to_string()),
        );
    }
}

//! What η, ξ/L and Υ say of the sizes that were run at the same temperatures.

use std::f64::consts::PI;

use super::{
    Pool, Transition,
    size_scan::{ReweightedSize, SizeScan},
};
use crate::{
    engine::Quantity,
    figure::{Axis, Figure, Mark, NEUTRAL, Point, Series, Style},
    stats::{AtSizes, CLEAR_SIGMAS, Estimate, StiffnessFlow, eta},
};

/// Sizes are compared if they differ by the first of these factors that leaves three of them.
const SIZE_RATIOS: [f64; 2] = [2.0, 1.3];
/// The largest sizes give T_BKT, unless smaller ones have an error that is this many times smaller.
const NOISIER: f64 = 2.0;
/// η at a BKT transition, and the most that its figure shows.
pub const CRITICAL_ETA: f64 = 0.25;
const LARGEST_ETA: f64 = 0.6;

/// Rising sizes that lie well apart, up to the largest.
pub struct Ladder<'a>(Vec<&'a ReweightedSize<'a>>);

/// Neighbours on a ladder.
#[derive(Clone, Copy)]
pub struct Rungs<'a, const K: usize>([&'a ReweightedSize<'a>; K]);

/// The flow of the stiffness between some sizes, which are in its name.
pub struct NamedFlow {
    name: String,
    flow: StiffnessFlow,
}

/// Its name, and its height at each T.
type GuideLine = (&'static str, fn(f64) -> f64);

impl<'a> Ladder<'a> {
    pub fn new(sizes: &'a SizeScan<'a>) -> Self {
        let rungs = |ratio: f64| {
            let smaller = |large: &&ReweightedSize| {
                sizes.members.iter().rfind(|small| ratio * small.size as f64 <= large.size as f64)
            };
            let mut rungs: Vec<_> = std::iter::successors(sizes.members.last(), smaller).collect();
            rungs.reverse();
            rungs
        };
        let [wide, close] = SIZE_RATIOS.map(rungs);
        Self(if wide.len() >= 3 || wide.len() == close.len() { wide } else { close })
    }

    /// Every `K` neighbours, the smallest first.
    pub fn rungs<const K: usize>(&self) -> impl DoubleEndedIterator<Item = Rungs<'a, K>> {
        self.0.array_windows().map(|members| Rungs(*members))
    }

    pub fn helicity_flows(&self) -> Vec<NamedFlow> {
        let flow = |pair: Rungs<2>| NamedFlow {
            name: format!("Υ, {}", pair.name()),
            flow: StiffnessFlow::of_helicity(pair.spins(), &pair.values(Quantity::Helicity)),
        };
        self.rungs().map(flow).collect()
    }

    pub fn eta_flows(&self) -> Vec<NamedFlow> {
        let flow = |triple: Rungs<3>| NamedFlow {
            name: format!("η, {}", triple.name()),
            flow: StiffnessFlow::of_magnetization(triple.spins(), &triple.values(Quantity::Magnetization)),
        };
        self.rungs().map(flow).collect()
    }

    /// About where η = ¼, from the temperature that comes closest. Near there, η grows roughly as T².
    pub fn rough_bkt_temperature(&self) -> Option<f64> {
        let etas = self.rungs::<2>().rev().map(Rungs::etas).find(|etas| !etas.is_empty())?;
        let ratios =
            etas.iter().filter_map(|(t, eta)| Some((t, CRITICAL_ETA / eta.mean.filter(|&eta| eta > 0.0)?)));
        let (temperature, ratio) = ratios.min_by(|a, b| a.1.ln().abs().total_cmp(&b.1.ln().abs()))?;
        Some(temperature * ratio.sqrt().clamp(0.75, 2.0))
    }
}

impl<const K: usize> Rungs<'_, K> {
    pub fn spins(self) -> [f64; K] {
        self.0.map(ReweightedSize::spins)
    }

    /// `L = 16, 32 and 64`.
    pub fn name(self) -> String {
        let sizes = self.0.map(|member| member.size.to_string());
        format!("L = {} and {}", sizes[..K - 1].join(", "), sizes[K - 1])
    }

    /// At each temperature where every size has it, from runs that are long enough and do not drift.
    pub fn values(self, quantity: Quantity) -> Vec<AtSizes<K>> {
        let value = |member: &ReweightedSize, temperature: f64| {
            let pool = member.agreed.iter().find(|pool| pool.settings().temperature == temperature)?;
            // Runs from before the quantity was measured may share the point with newer ones.
            let usable =
                pool.runs.iter().filter(|run| !run.drifts && run.results.get(quantity).error.is_some());
            let runs: Vec<_> = usable.copied().collect();
            (!runs.is_empty()).then(|| Pool::new(runs).of(quantity))
        };
        let row = |pool: &Pool| {
            let temperature = pool.settings().temperature;
            let values: Option<Vec<_>> = self.0.iter().map(|member| value(member, temperature)).collect();
            Some((temperature, values?.try_into().ok()?))
        };
        self.0[K - 1].agreed.iter().filter_map(row).collect()
    }
}

impl Rungs<'_, 2> {
    pub fn etas(self) -> Vec<(f64, Estimate)> {
        let row = |(temperature, lengths)| (temperature, Estimate::of(lengths, |m| eta(self.spins(), m)));
        self.values(Quantity::Magnetization).into_iter().map(row).collect()
    }
}

/// That of the largest sizes that are not much noisier than the rest. Its error reaches any that disagree with it.
pub fn bkt_temperature(flows: &[NamedFlow]) -> Option<Estimate> {
    let roots: Vec<_> = flows.iter().filter_map(|named| named.flow.root()?.pair()).collect();
    let least_error = roots.iter().map(|root| root.1).reduce(f64::min)?;
    let &(mean, error) = roots.iter().rfind(|root| root.1 <= NOISIER * least_error)?;
    let disagreeing =
        roots.iter().filter(|other| (other.0 - mean).abs() > CLEAR_SIGMAS * error.hypot(other.1));
    Some(Estimate::new(mean, disagreeing.map(|other| (other.0 - mean).abs()).fold(error, f64::max)))
}

impl Transition {
    /// The root of each flow, and the figure that shows them.
    pub(super) fn add_flows(&mut self, flows: &[NamedFlow], title: &str) {
        let mut figure =
            Figure::new(title, Axis::linear("T"), Axis::linear("c, which is 0 at T_BKT").spanning(-0.6, 0.6));
        for (colour, NamedFlow { name, flow }) in flows.iter().enumerate() {
            if let Some(root) = flow.root() {
                self.add_finding(format!("T_BKT from {name}"), root);
            }
            let points = flow.points().filter_map(|(t, c)| Point::estimated(t, c, false));
            figure.series.push(Series::new(name, colour, Style::Joined, points));
        }
        self.add_figure(figure, Some(("c = 0", |_| 0.0)));
    }

    pub(super) fn add_stiffness_figures(&mut self, sizes: &SizeScan, ladder: &Ladder) {
        let y = Axis::linear("η, from m ∝ L^(−η/2)").spanning(0.0, LARGEST_ETA);
        let mut figure = Figure::new("η against T", Axis::linear("T"), y);
        for (colour, pair) in ladder.rungs().enumerate() {
            let points = Rungs::etas(pair).into_iter().filter_map(|(t, eta)| Point::estimated(t, eta, false));
            figure.series.push(Series::new(pair.name(), colour, Style::Joined, points));
        }
        self.add_figure(figure, Some(("η = 1/4", |_| CRITICAL_ETA)));

        let by_size = |title: &str, label: &str, value: fn(&Pool) -> Estimate| {
            let mut figure = Figure::new(title, Axis::linear("T"), Axis::linear(label));
            for (colour, member) in sizes.members.iter().enumerate() {
                let point = |pool: &Pool| {
                    Point::estimated(pool.settings().temperature, value(pool), !pool.is_reliable())
                };
                let points = member.agreed.iter().filter_map(point);
                figure.series.push(Series::new(
                    format!("L = {}", member.size),
                    colour,
                    Style::Joined,
                    points,
                ));
            }
            figure
        };
        let ratio =
            |pool: &Pool| pool.of(Quantity::CorrelationLength).scaled(1.0 / pool.settings().size as f64);
        self.add_figure(by_size("ξ/L against T", "ξ/L", ratio), None);
        let helicity = by_size("The jump of the helicity modulus", "helicity modulus Υ", |pool| {
            pool.of(Quantity::Helicity)
        });
        self.add_figure(helicity, Some(("2T/π", |temperature| 2.0 * temperature / PI)));
    }

    /// If it has a curve. It gets a mark at the transition, and a straight line to compare the curves with.
    fn add_figure(&mut self, mut figure: Figure, line: Option<GuideLine>) {
        if figure.series.iter().all(|series| series.points.len() < 2) {
            return;
        }
        figure.series.retain(|series| !series.points.is_empty());
        let temperatures = || figure.series.iter().flat_map(|series| &series.points).map(|point| point.x);
        let ends = [temperatures().fold(f64::MAX, f64::min), temperatures().fold(0.0, f64::max)];
        if let Some((name, line)) = line {
            figure.series.push(Series::new(
                name,
                NEUTRAL,
                Style::Dashed,
                ends.map(|t| Point::new(t, line(t))),
            ));
        }
        let mark = |found: Estimate| {
            Some(Mark { x: found.mean?, label: format!("{} = {found}", self.kind.symbol()), colour: NEUTRAL })
        };
        figure.marks.extend(self.temperature.and_then(mark));
        self.figures.push(figure);
    }
}

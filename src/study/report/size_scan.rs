//! The runs of one model at several sizes, reweighted to the temperatures between them.

use std::{collections::BTreeMap, ops::Range};

use super::{Pool, Record};
use crate::{
    curves::grouped,
    engine::{Setting, Settings, binder},
    figure::{Axis, Figure, Point, Series, Style},
    stats::{FEWEST_TAUS, MultiHistogram, Replicas, Reweighted, WeightedRun},
};

/// The averages of m, m² and m⁴ at one temperature.
pub type PowersOfM = Reweighted<3>;
pub type Function = fn(&PowersOfM) -> f64;

pub const BINDER: Function = |q| binder(q.means[1], q.means[2]);

/// U₄ tends to 1/3 above T_c and to 2/3 below it. Curves that meet near either limit meet by noise.
pub const CRITICAL_BINDERS: Range<f64> = 0.45..0.664;

/// Two sizes whose Binder cumulants are compared.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub small: &'a ReweightedSize<'a>,
    pub large: &'a ReweightedSize<'a>,
}

pub struct AtTemperature {
    pub temperature: f64,
    pub moments: Replicas<PowersOfM>,
}

/// The runs of one size.
pub struct ReweightedSize<'a> {
    pub size: usize,
    pub runs: Vec<&'a Record>,
    /// The runs of each temperature at which they disagree. They are not reweighted.
    pub disputed: Vec<Pool<'a>>,
    /// Those that are too short to be reweighted.
    pub left_out: Vec<&'a Record>,
    chains: Vec<MultiHistogram<'a, 3>>,
    /// Unbroken stretches of rising temperature.
    pub pieces: Vec<Vec<AtTemperature>>,
}

/// Any algorithm will do, as all sample the same distribution.
pub struct SizeScan<'a> {
    /// Those of one of its runs.
    pub settings: &'a Settings,
    /// By rising size.
    pub members: Vec<ReweightedSize<'a>>,
}

/// Why the Binder cumulant of runs like this one gives no T_c.
pub fn why_no_transition(run: &Record) -> Option<&'static str> {
    let settings = run.settings();
    if settings.field_x != 0.0 || settings.field_y != 0.0 {
        Some("in a field m never vanishes, so there is no transition to find")
    } else if !settings.geometry().is_periodic() {
        Some(
            "it is sought only on periodic lattices, since free edges can curl the order up and hide it from m",
        )
    } else if run.summary.spins < settings.geometry().place_count() {
        Some(
            "it is not sought with vacancies, where each sample has its own and runs cannot be reweighted together",
        )
    } else {
        None
    }
}

/// τ at the temperature of `run`, as the mean over all runs of its method near it.
/// A weight from a run's own τ would favour those that met few large fluctuations.
fn neighbourhood(run: &Record, same_method: &[&Record]) -> Option<f64> {
    let histogram = run.histogram.as_ref()?;
    let (mut sweeps, mut sum) = (0.0, 0.0);
    for other in same_method {
        let Some(tau) = other.summary.tau else { continue };
        let distance = histogram.distance_to(1.0 / other.settings().temperature);
        let weight = other.sweeps() * (-0.25 * distance * distance).exp();
        sweeps += weight;
        sum += weight * tau;
    }
    (sweeps > 0.0).then(|| (sum / sweeps).max(0.5 * run.settings().sweeps_per_cycle() as f64))
}

/// `None` if it is too short.
fn weighted<'a>(run: &'a Record, same_method: &[&Record]) -> Option<WeightedRun<'a, 3>> {
    let histogram = run.histogram.as_ref()?;
    let taus =
        Some(run.steady_sweeps / neighbourhood(run, same_method)?).filter(|&taus| taus >= FEWEST_TAUS)?;
    Some(WeightedRun { histogram, independent_samples: (0.5 * taus).min(histogram.samples) })
}

impl<'a> ReweightedSize<'a> {
    fn new(size: usize, mut runs: Vec<&'a Record>) -> Self {
        runs.sort_by(|a, b| a.settings().temperature.total_cmp(&b.settings().temperature));
        let by_temperature = grouped(runs.iter().copied(), |run| run.settings().temperature.to_bits());
        let (agreed, disputed): (Vec<_>, _) =
            by_temperature.into_iter().map(Pool::new).partition(|pool| pool.agrees);
        let by_method = grouped(agreed.into_iter().flat_map(|pool| pool.runs), |run| run.settings().label());
        let (mut used, mut left_out) = (Vec::new(), Vec::new());
        for same_method in &by_method {
            for &run in same_method {
                match weighted(run, same_method) {
                    Some(weighted) => used.push(weighted),
                    None => left_out.push(run),
                }
            }
        }
        let chains = MultiHistogram::join(used);
        let mut pieces = Vec::new();
        for chain in &chains {
            pieces.push(Vec::new());
            for temperature in chain.temperatures() {
                match (chain.at(temperature), pieces.last_mut()) {
                    (Some(moments), Some(piece)) => piece.push(AtTemperature { temperature, moments }),
                    _ => pieces.push(Vec::new()),
                }
            }
        }
        pieces.retain(|piece| piece.len() > 1);
        Self { size, runs, disputed, left_out, chains, pieces }
    }

    pub fn is_disputed(&self, run: &Record) -> bool {
        self.disputed.iter().any(|pool| pool.settings().temperature == run.settings().temperature)
    }

    /// Whether its curves run unbroken between two temperatures.
    pub fn spans(&self, low: f64, high: f64) -> bool {
        self.pieces
            .iter()
            .any(|piece| piece[0].temperature <= low && high <= piece[piece.len() - 1].temperature)
    }

    /// `None` where its runs do not reach.
    pub fn at(&self, temperature: f64) -> Option<Replicas<PowersOfM>> {
        self.chains.iter().find_map(|chain| chain.at(temperature))
    }
}

impl<'a> SizeScan<'a> {
    /// Of the models among the records, the one that can have a T_c and has the most sizes, and then runs.
    pub fn best(records: &[&'a Record]) -> Option<Self> {
        let mut models = BTreeMap::<_, BTreeMap<usize, Vec<&Record>>>::new();
        for &record in records {
            let of_model = Setting::all(|setting| setting.is_of_hamiltonian() || setting == Setting::Lattice);
            let model: Vec<_> = of_model.map(|setting| setting.text(record.settings())).collect();
            let model = (model, why_no_transition(record));
            models.entry(model).or_default().entry(record.settings().size).or_default().push(record);
        }
        let merit = |by_size: &BTreeMap<usize, Vec<&Record>>| {
            let runs = || by_size.values().flatten();
            (runs().all(|run| why_no_transition(run).is_none()), by_size.len(), runs().count())
        };
        let by_size = models.into_values().rev().max_by_key(merit)?;
        let settings = by_size.values().flatten().last()?.settings();
        Some(Self {
            settings,
            members: by_size.into_iter().map(|(size, runs)| ReweightedSize::new(size, runs)).collect(),
        })
    }

    pub fn is_temperature_scan(&self) -> bool {
        let varies = |runs: &[&Record]| {
            runs.iter().any(|run| run.settings().temperature != runs[0].settings().temperature)
        };
        self.members.iter().any(|member| varies(&member.runs))
    }

    /// No line is drawn across temperatures that the runs do not reach.
    pub fn figure(&self, title: &str, y: Axis, function: Function) -> Figure {
        let mut figure = Figure::new(title, Axis::linear("T"), y);
        let point = |sample: &AtTemperature| {
            Point::estimated(sample.temperature, sample.moments.map(function).estimate(), false)
        };
        for (colour, member) in self.members.iter().enumerate() {
            for (index, piece) in member.pieces.iter().enumerate() {
                let series = Series::new(
                    format!("L = {}", member.size),
                    colour,
                    Style::Band,
                    piece.iter().filter_map(point),
                );
                figure.series.push(Series { in_legend: index == 0, ..series });
            }
        }
        figure
    }
}

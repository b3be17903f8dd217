//! The runs of one model at several sizes, reweighted to the temperatures between them.

use super::{Pool, Record};
use crate::{
    curves::grouped,
    engine::{Role, Setting, Settings, binder},
    figure::{Axis, Figure, Point, Series, Style},
    stats::{FEWEST_TAUS, MultiHistogram, Replicas, Reweighted, WeightedRun},
};

/// The averages of m, m² and m⁴ at one temperature.
pub type PowersOfM = Reweighted<3>;
pub type Function = fn(&PowersOfM) -> f64;

pub const BINDER: Function = |q| binder(q.means[1], q.means[2]);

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
    /// The runs of each temperature at which they agree, by rising temperature.
    pub agreed: Vec<Pool<'a>>,
    /// Those of the other temperatures. They are not reweighted.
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

/// The settings that say what is simulated, at whatever size and temperature.
pub fn model_settings() -> impl Iterator<Item = Setting> + Clone {
    Setting::all(|setting| {
        !matches!(setting.spec().role, Role::Method | Role::Beginning | Role::Temperature)
            && !matches!(setting, Setting::Size | Setting::VacancySeed)
    })
}

/// Why the Binder cumulant of runs like this one gives no T_c.
fn why_no_transition(run: &Record) -> Option<&'static str> {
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
        let untwisted = runs.iter().copied().filter(|run| !run.is_twisted());
        let by_temperature = grouped(untwisted, |run| run.settings().temperature.to_bits());
        let (agreed, disputed): (Vec<_>, _) =
            by_temperature.into_iter().map(Pool::new).partition(|pool| pool.agrees);
        let usable = agreed.iter().filter(|pool| why_no_transition(pool.runs[0]).is_none());
        let by_method =
            grouped(usable.flat_map(|pool| pool.runs.iter().copied()), |run| run.settings().label());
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
        Self { size, runs, agreed, disputed, left_out, chains, pieces }
    }

    pub fn spins(&self) -> f64 {
        self.runs[0].summary.spins as f64
    }

    /// Whether the run, or another at its temperature, was stuck.
    pub fn is_disputed(&self, run: &Record) -> bool {
        run.is_twisted()
            || self.disputed.iter().any(|pool| pool.settings().temperature == run.settings().temperature)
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
    /// One for each Hamiltonian, in the order of the plans.
    pub fn all(records: &[&'a Record]) -> Vec<Self> {
        let model = |run: &&Record| {
            (
                model_settings().map(|setting| setting.text(run.settings())).collect::<Vec<_>>(),
                why_no_transition(run),
            )
        };
        let scan = |mut runs: Vec<&'a Record>| {
            runs.sort_by_key(|run| run.settings().size);
            let members = runs.chunk_by(|a, b| a.settings().size == b.settings().size);
            let members =
                members.map(|runs| ReweightedSize::new(runs[0].settings().size, runs.to_vec())).collect();
            Self { settings: runs[runs.len() - 1].settings(), members }
        };
        grouped(records.iter().copied(), model).into_iter().map(scan).collect()
    }

    pub fn runs(&self) -> impl Iterator<Item = &'a Record> {
        self.members.iter().flat_map(|member| member.runs.iter().copied())
    }

    pub fn why_no_transition(&self) -> Option<&'static str> {
        self.runs().find_map(why_no_transition)
    }

    pub fn compares_methods(&self) -> bool {
        self.runs().any(|run| run.settings().label() != self.settings.label())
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

//! A curve against T, reweighted to the temperatures between its points, and where two such curves of U₄ cross.

use serde::{Deserialize, Serialize};

use super::{Visit, VisitCurve};
use crate::{
    engine::{Channel, Kind, Means, Quantity, Settings},
    stats::{EnergyHistogram, Estimate, MultiHistogram, Replicas, Reweighted, WeightedRun, falling_crossing},
};

/// U₄ tends to 1/3 above T_c and to 2/3 below it. Curves that meet near either limit meet by noise.
pub const CRITICAL_BINDERS: std::ops::Range<f64> = 0.45..0.664;
/// Every observable that is a formula of these can be reweighted.
const CHANNELS: [Channel; 5] = [Channel::E, Channel::E2, Channel::M, Channel::M2, Channel::M4];
/// A report's steps in T are this many times finer than a screen needs.
const COARSENING: usize = 2;

/// Files keep it, since they do not keep the samples that it is made from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SmoothCurve {
    pub settings: Settings,
    /// What it rests on: how many temperatures, and how many cycles in all.
    basis: (usize, u64),
    bands: Vec<Band>,
}

/// One quantity over an unbroken stretch of temperatures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    quantity: Quantity,
    /// T, the value and its error, by rising T.
    #[serde(with = "crate::support::packed")]
    rows: Vec<[f64; 3]>,
}

/// Where the Binder cumulants of two sizes are equal.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub sizes: [usize; 2],
    pub temperature: Estimate,
    pub binder: f64,
}

impl Band {
    pub fn points(&self) -> impl Iterator<Item = (f64, Estimate)> {
        self.rows.iter().map(|&[temperature, value, error]| (temperature, Estimate::new(value, error)))
    }

    /// The value and its error, on the line between two rows.
    pub fn at(&self, temperature: f64) -> Option<[f64; 2]> {
        let rows = self.rows.windows(2).find(|rows| (rows[0][0]..=rows[1][0]).contains(&temperature))?;
        let share = (temperature - rows[0][0]) / (rows[1][0] - rows[0][0]);
        Some([1, 2].map(|column| (1.0 - share) * rows[0][column] + share * rows[1][column]))
    }
}

fn basis_of(curve: &VisitCurve) -> (usize, u64) {
    let agreed = curve.points.iter().filter(|(_, pool)| pool.agrees);
    let cycles = agreed.map(|(_, pool)| pool.runs.iter().map(|visit| visit.samples.cycles()).sum::<u64>());
    cycles.filter(|&cycles| cycles > 0).fold((0, 0), |(points, sum), cycles| (points + 1, sum + cycles))
}

fn histogram(visit: &Visit) -> Option<EnergyHistogram<5>> {
    let samples = || visit.samples.values.iter().map(|sample| sample.map(f64::from));
    let spins = visit.spin_count() as f64;
    let energies: Vec<_> = samples().map(|[e, _]| spins * e).collect();
    let values = samples().map(|[e, m]| [e, e * e, m, m * m, m.powi(4)]);
    EnergyHistogram::new(visit.settings.temperature.recip(), &energies, values)
}

impl SmoothCurve {
    /// Points whose visits disagree are left out. It reaches no further than the outermost points.
    pub fn of(curve: &VisitCurve) -> Self {
        let agreed = curve.points.iter().filter(|(_, pool)| pool.agrees);
        let visits = agreed.flat_map(|(_, pool)| pool.runs.iter().zip(pool.independent_samples()));
        let with_histogram = |(visit, independent): (&Visit, f64)| {
            let sampled =
                (visit.samples.cycles() * visit.settings.sweeps_per_cycle()) as f64 / visit.sweeps as f64;
            Some((histogram(visit)?, sampled * independent))
        };
        let histograms: Vec<_> = visits.filter_map(with_histogram).collect();
        let runs = histograms.iter().map(|(histogram, independent)| WeightedRun {
            histogram,
            independent_samples: independent.min(histogram.samples),
        });

        let places = || curve.points.iter().map(|point| point.0);
        let [first, last] = [f64::min, f64::max].map(|pick| places().fold(f64::NAN, pick));
        let mut bands = Vec::new();
        for chain in MultiHistogram::join(runs.collect()) {
            let steps = chain.temperatures().step_by(COARSENING).filter(|&at| first < at && at < last);
            let temperatures = [first].into_iter().chain(steps).chain((first < last).then_some(last));
            let averages: Vec<_> = temperatures.map(|at| Some((at, chain.at(at)?))).collect();
            for unbroken in averages.split(Option::is_none) {
                bands.extend(Quantity::all(&[Kind::Equilibrium]).filter_map(|quantity| {
                    let row = |(at, averages): &(f64, _)| row(quantity, *at, averages, &curve.settings);
                    let rows: Vec<_> = unbroken.iter().flatten().map(row).collect::<Option<_>>()?;
                    (rows.len() > 1).then_some(Band { quantity, rows })
                }));
            }
        }
        Self { settings: curve.settings.clone(), basis: basis_of(curve), bands }
    }

    /// Whether `curve` has enough new samples to be worth reweighting, after what is `known`.
    pub fn is_due(known: Option<&Self>, curve: &VisitCurve) -> bool {
        let ((points, cycles), (known_points, known_cycles)) =
            (basis_of(curve), known.map_or((1, u64::MAX), |known| known.basis));
        points > known_points || (points == known_points && cycles as f64 > 1.05 * known_cycles as f64)
    }

    pub fn bands(&self, quantity: Quantity) -> impl Iterator<Item = &Band> {
        self.bands.iter().filter(move |band| band.quantity == quantity)
    }

    /// `None` unless the `larger` lattice's U₄ lies clearly above this one's, and then clearly below.
    pub fn crossing(&self, larger: &Self) -> Option<Crossing> {
        let own = |temperature| self.bands(Quantity::Binder).find_map(|band| band.at(temperature));
        // The two sizes are independent, while the errors of neighbouring temperatures move together.
        let difference = |&[temperature, value, error]: &[f64; 3]| {
            let [own_value, own_error] = own(temperature)?;
            Some((temperature, Replicas::about(value - own_value, error.hypot(own_error))))
        };
        larger.bands(Quantity::Binder).find_map(|band| {
            let differences: Vec<_> = band.rows.iter().map(difference).collect();
            differences.split(Option::is_none).find_map(|unbroken| {
                let root = falling_crossing(&unbroken.iter().flatten().copied().collect::<Vec<_>>())?;
                // The fit gives the error. The value is where the drawn lines meet, or the mark would stand beside that.
                let meeting = |pair: &[Option<(f64, Replicas)>]| {
                    let ((left, above), (right, below)) = pair[0].zip(pair[1])?;
                    (above.value > 0.0 && below.value <= 0.0)
                        .then(|| left + (right - left) * above.value / (above.value - below.value))
                };
                let distance = |at: &f64| (at - root.value).abs();
                let at = unbroken
                    .windows(2)
                    .filter_map(meeting)
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
                let [binder, _] = own(at).filter(|[binder, _]| CRITICAL_BINDERS.contains(binder))?;
                let sizes = [self.settings.size, larger.settings.size];
                Some(Crossing { sizes, temperature: Estimate::new(at, root.estimate().error), binder })
            })
        })
    }

    /// For one that comes from a file.
    pub(super) fn check(&self) -> Result<(), String> {
        self.settings.validate().map_err(|error| error.to_string())?;
        let is_sound = |band: &Band| {
            band.rows.is_sorted_by(|a, b| a[0] < b[0])
                && band
                    .rows
                    .iter()
                    .all(|row| row[0] > 0.0 && row[2] >= 0.0 && row.iter().all(|x| x.abs() < 1e100))
        };
        self.bands
            .iter()
            .all(is_sound)
            .then_some(())
            .ok_or("it needs rising temperatures, with values and errors".into())
    }
}

/// `None` for a quantity that needs other channels.
fn row(
    quantity: Quantity,
    temperature: f64,
    averages: &Replicas<Reweighted<5>>,
    settings: &Settings,
) -> Option<[f64; 3]> {
    let (spins, least_wave_number) = (settings.spin_count() as f64, settings.geometry().least_wave_number());
    let value = |averages: &Reweighted<5>| {
        let of_channel = CHANNELS.into_iter().zip(averages.means).collect();
        quantity.at(&Means { of_channel, energy_origin: 0.0, spins, temperature, least_wave_number })
    };
    averages.map(value).estimate().pair().map(|(value, error)| [temperature, value, error])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// U₄ = `binder` − `slope`·(T − 0.85), from T = 0.8 to 0.9.
    fn straight(size: usize, binder: f64, slope: f64, error: f64) -> SmoothCurve {
        let row =
            |step: i32| [0.85 + 0.002 * f64::from(step), binder - slope * 0.002 * f64::from(step), error];
        let bands = vec![Band { quantity: Quantity::Binder, rows: (-25..=25).map(row).collect() }];
        SmoothCurve { settings: Settings { size, ..Settings::default() }, basis: (2, 1), bands }
    }

    #[test]
    fn two_lines_cross_with_their_joint_error_over_the_difference_of_their_slopes() {
        let crossing = straight(16, 0.63, 0.5, 0.0003).crossing(&straight(32, 0.632, 1.0, 0.0004)).unwrap();
        let (temperature, error) = crossing.temperature.pair().unwrap();
        assert!(
            (temperature - 0.854).abs() < 1e-9
                && (error - 0.001).abs() < 1e-9
                && (crossing.binder - 0.628).abs() < 1e-9
        );
    }

    #[test]
    fn lines_that_are_never_two_errors_apart_or_meet_at_a_limit_do_not_cross() {
        assert!(straight(16, 0.63, 0.5, 0.01).crossing(&straight(32, 0.63, 1.0, 0.01)).is_none());
        assert!(straight(16, 0.34, 0.5, 0.001).crossing(&straight(32, 0.34, 1.0, 0.001)).is_none());
    }

    #[test]
    fn a_line_from_a_file_must_have_rising_temperatures_and_errors() {
        assert!(straight(16, 0.63, 0.5, 0.001).check().is_ok());
        let mut backward = straight(16, 0.63, 0.5, 0.001);
        backward.bands[0].rows.reverse();
        assert!(
            [backward, straight(16, 0.63, 0.5, -0.001), straight(16, f64::NAN, 0.5, 0.001)]
                .iter()
                .all(|line| line.check().is_err())
        );
    }
}

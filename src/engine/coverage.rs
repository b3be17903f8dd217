//! The errors of real runs at T_c against their true scatter. docs/physics.md has the table that this prints.

use super::{Settings, Simulation, Summary};
use crate::{
    sampler::Algorithm,
    stats::{Estimate, Replica, agree, mean},
};

/// The runs of one length, one for each seed.
struct Row(Vec<Summary>);

/// e, m, U₄, C and χ.
fn results(run: &Summary) -> [Estimate; 5] {
    let [e, m] = [run.energy, run.magnetization].map(|own| Estimate::new(own.mean, own.error));
    [e, m, run.binder, run.specific_heat, run.susceptibility]
}

/// At rising lengths in sweeps. A seed's longer runs continue its shorter ones.
fn measure(size: usize, seeds: u64, lengths: &[u64]) -> Vec<Row> {
    let mut rows: Vec<_> = lengths.iter().map(|_| Row(Vec::new())).collect();
    for seed in 0..seeds {
        let settings = Settings { algorithm: Algorithm::Sublattice, size, seed, ..Settings::default() };
        let mut simulation = Simulation::new(settings).unwrap();
        simulation.warm_up(2_000);
        for (row, sweeps) in rows.iter_mut().zip(lengths) {
            simulation.run(sweeps - simulation.moments().cycles() * simulation.settings().sweeps_per_cycle());
            row.0.push(simulation.summary());
        }
    }
    rows
}

impl Row {
    fn column(&self, k: usize) -> Vec<Estimate> {
        self.0.iter().map(|run| results(run)[k]).collect()
    }

    fn means(&self, k: usize) -> Vec<f64> {
        self.column(k).iter().flat_map(|result| result.mean).collect()
    }

    /// The median error, over the standard deviation of the results.
    fn error_over_scatter(&self, k: usize) -> f64 {
        let mut errors: Vec<_> = self.column(k).iter().flat_map(|result| result.error).collect();
        errors.sort_by(f64::total_cmp);
        let (means, centre) = (self.means(k), mean(&self.means(k)));
        errors[errors.len() / 2]
            / mean(&means.iter().map(|own| (own - centre).powi(2)).collect::<Vec<_>>()).sqrt()
    }

    /// Of those that have an error.
    fn share_within_two_errors(&self, k: usize, truth: f64) -> f64 {
        let pairs = self.column(k).into_iter().flat_map(Estimate::pair);
        mean(&pairs.map(|(own, error)| f64::from((own - truth).abs() < 2.0 * error)).collect::<Vec<_>>())
    }

    /// The share of all pairs of seeds that are said to disagree in e or m.
    fn false_alarms(&self) -> f64 {
        let replica = |run: &Summary, k: usize| Replica {
            estimate: results(run)[k],
            taus: 2.0 * run.independent_samples.unwrap(),
        };
        let pairs = self.0.iter().enumerate().flat_map(|(i, a)| self.0[..i].iter().map(move |b| (a, b)));
        let alarm = |(a, b)| f64::from(!(0..2).all(|k| agree(&[replica(a, k), replica(b, k)])));
        mean(&pairs.map(alarm).collect::<Vec<_>>())
    }

    fn unwarned(&self) -> Self {
        Self(self.0.iter().filter(|run| run.warnings.is_empty()).cloned().collect())
    }
}

#[test]
fn errors_are_neither_wider_nor_narrower_than_the_scatter_between_seeds() {
    // At L = 8, from tests/reference/equilibrium.csv.
    const TRUTH: [f64; 5] = [-2.195_552, 0.729_018, 0.633_326, 1.195_100, 1.462_702];
    const SEEDS: f64 = 300.0;
    // About 250τ and 1500τ.
    let [short, long] = &measure(8, SEEDS as u64, &[4_400, 26_400])[..] else { unreachable!() };
    assert!(short.unwarned().0.is_empty() && long.unwarned().0.len() as f64 > 0.5 * SEEDS);
    for (k, truth) in TRUTH.into_iter().enumerate() {
        for ratio in [short, long].map(|row| row.error_over_scatter(k)) {
            // The scatter is itself known to 1/√(2·seeds).
            assert!((ratio - 1.0).abs() < 4.0 / (2.0 * SEEDS).sqrt(), "{k}: {ratio}");
        }
        let share = long.unwarned().share_within_two_errors(k, truth);
        assert!((share - 0.954).abs() < 4.0 * (0.954 * 0.046 / SEEDS).sqrt(), "{k}: {share}");
    }
    assert!(short.false_alarms() < 0.01 && long.false_alarms() < 0.01);
}

#[test]
#[ignore = "takes three CPU-minutes"]
fn errors_match_the_scatter_at_every_length() {
    for size in [12, 16] {
        let unit = if size == 12 { 1_320 } else { 1_760 };
        let rows = measure(size, 600, &[1, 2, 4, 9, 20, 40].map(|units| units * unit));
        // The mean of the longest runs is 25 times as precise as any one of them.
        let longest = &rows[rows.len() - 1];
        let tau = mean(&longest.0.iter().flat_map(|run| run.tau).collect::<Vec<_>>());
        let within =
            |row: &Row| [0, 1, 2, 3, 4].map(|k| row.share_within_two_errors(k, mean(&longest.means(k))));
        for row in &rows {
            let (taus, unwarned) = (row.0[0].sweeps as f64 / tau, row.unwarned());
            let ratios = [0, 1, 2, 3, 4].map(|k| row.error_over_scatter(k));
            println!(
                "L = {size}, {taus:.0}τ: error/scatter {ratios:.2?}, within 2σ {:.2?}, false alarms {:.4}; \
                 {} with no warning, within 2σ {:.2?}",
                within(row),
                row.false_alarms(),
                unwarned.0.len(),
                within(&unwarned),
            );
            assert!(taus < 190.0 || ratios.iter().all(|ratio| (0.8..=1.2).contains(ratio)));
            assert!(row.false_alarms() < 0.01);
        }
    }
}

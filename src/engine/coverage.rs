//! How often the errors of real runs cover the truth. docs/physics.md has the table that this prints.

use super::{Settings, Simulation, Summary};
use crate::{sampler::Algorithm, stats::Estimate};

/// e, m, U₄, C and χ at L = 16 and T = 0.849, from tests/reference/equilibrium.csv.
const TRUTH: [f64; 5] = [-2.180_074, 0.658_221, 0.631_299, 1.426_497, 4.943_371];

/// The runs of one length.
struct Row {
    sweeps: u64,
    seeds: u64,
    /// The distances from the truth in errors, for each run with no warning.
    sigmas: Vec<[f64; 5]>,
}

fn sigmas(summary: &Summary) -> [f64; 5] {
    let Summary { energy, magnetization, binder, specific_heat, susceptibility, .. } = *summary;
    let results: [Estimate; 5] =
        [energy.estimate(), magnetization.estimate(), binder, specific_heat, susceptibility];
    std::array::from_fn(|k| {
        results[k].pair().map_or(f64::INFINITY, |(mean, error)| (mean - TRUTH[k]).abs() / error)
    })
}

/// From (sweeps, seeds) at rising lengths. A seed's longer runs continue its shorter ones.
fn measure(plan: &[(u64, u64)]) -> Vec<Row> {
    let mut rows: Vec<_> =
        plan.iter().map(|&(sweeps, seeds)| Row { sweeps, seeds, sigmas: Vec::new() }).collect();
    for seed in 0..rows[0].seeds {
        let settings =
            Settings { algorithm: Algorithm::HeatBath, size: 16, or_ratio: 3, seed, ..Settings::default() };
        let mut simulation = Simulation::new(settings).unwrap();
        simulation.warm_up(1_000);
        let mut done = 0;
        for row in rows.iter_mut().filter(|row| seed < row.seeds) {
            simulation.run(row.sweeps - done);
            done = row.sweeps;
            let summary = simulation.summary();
            if summary.warnings.is_empty() {
                row.sigmas.push(sigmas(&summary));
            }
        }
    }
    rows
}

impl Row {
    fn beyond(&self, limit: f64) -> [usize; 5] {
        std::array::from_fn(|k| self.sigmas.iter().filter(|sigmas| sigmas[k] > limit).count())
    }

    /// At most 7% beyond 2σ and 1.5% beyond 3σ, give or take four binomial errors.
    fn is_covered(&self) -> bool {
        [(2.0, 0.07), (3.0, 0.015)].into_iter().all(|(limit, share)| {
            let expected = share * self.sigmas.len() as f64;
            self.beyond(limit)
                .iter()
                .all(|&count| count as f64 <= expected + 4.0 * (expected * (1.0 - share)).sqrt() + 0.5)
        })
    }

    fn line(&self) -> String {
        let runs = self.sigmas.len();
        let percent = |count: usize| {
            if runs == 0 { "–".into() } else { format!("{:.1}", 100.0 * count as f64 / runs as f64) }
        };
        let within = self.beyond(2.0).map(|count| percent(runs - count)).join(", ");
        format!(
            "| {} | {runs} of {} | {within} | {} |",
            self.sweeps,
            self.seeds,
            self.beyond(3.0).map(percent).join(", ")
        )
    }
}

#[test]
fn runs_just_past_reliable_are_warned_of_and_long_ones_are_not() {
    let rows = measure(&[(3_000, 40), (40_000, 6)]);
    assert_eq!([rows[0].sigmas.len(), rows[1].sigmas.len()], [0, 6]);
    assert!(rows[1].is_covered(), "{}", rows[1].line());
}

#[test]
#[ignore = "takes ten CPU-minutes"]
fn errors_of_runs_without_a_warning_cover_the_truth_at_every_length() {
    let rows = measure(&[
        (1_000, 6_000),
        (3_000, 6_000),
        (4_500, 6_000),
        (6_000, 6_000),
        (8_000, 1_000),
        (12_000, 600),
        (25_000, 400),
        (60_000, 200),
    ]);
    for row in &rows {
        println!("{}", row.line());
    }
    assert!(rows.iter().all(Row::is_covered));
}

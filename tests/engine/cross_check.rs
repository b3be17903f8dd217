//! The paper's own cross-check, too long for every change. Run it with
//! `cargo test --release --test engine cross_check -- --ignored --nocapture`.

use dipolab::{Algorithm, Observable, Summary};

use crate::{measure, settings, sigmas_apart};

fn run_four_methods(or_ratio: u32, sweeps: u64) -> Vec<Summary> {
    let methods = [Algorithm::Metropolis, Algorithm::Clock, Algorithm::Sco, Algorithm::Tomita];
    let run = |(index, algorithm)| {
        // A box of 60 sites leaves 195 far ones, so the far rules have work to do.
        let mut settings = settings(algorithm, 16, 1.4, 4.0, or_ratio);
        // Each run has its own stream, so that their errors are independent.
        settings.seed = 1 + index as u64 + 4 * u64::from(or_ratio);
        measure(&settings, sweeps)
    };
    methods.into_iter().enumerate().map(run).collect()
}

#[test]
#[ignore = "takes about 20 minutes on two cores"]
#[allow(clippy::disallowed_methods, reason = "it is no part of the program")]
fn four_methods_agree_to_four_digits() {
    let summaries = std::thread::scope(|scope| {
        let with_or = scope.spawn(|| run_four_methods(1, 12_000_000));
        [run_four_methods(0, 16_000_000), with_or.join().unwrap()].concat()
    });
    println!("| Algorithm | OR ratio | e | m |\n|---|---|---|---|");
    let pair = |observable: Observable| (observable.mean.unwrap(), observable.error.unwrap());
    for summary in &summaries {
        let [e, m] = [summary.energy, summary.magnetization]
            .map(pair)
            .map(|(x, error)| format!("{x:.5}({:.0})", error * 1e5));
        println!("| {} | {} | {e} | {m} |", summary.settings.algorithm, summary.settings.or_ratio);
    }
    for (index, a) in summaries.iter().enumerate() {
        assert!(pair(a.energy).1.max(pair(a.magnetization).1) < 2e-4, "{:?}", a.settings);
        for b in &summaries[..index] {
            for (x, y) in [(a.energy, b.energy), (a.magnetization, b.magnetization)] {
                assert!(
                    sigmas_apart(x.mean, x.error, pair(y)) < 4.0,
                    "{:?} and {:?}",
                    a.settings,
                    b.settings
                );
            }
        }
    }
}

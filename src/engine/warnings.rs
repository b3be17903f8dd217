//! What a reader must know before trusting a run's averages, in words.

use super::{Channel, Drift, LowerState, Quantity, Results, Setting, Settings, Start, number::grouped};
use crate::stats::{FEWEST_TAUS, RELIABLE_TAUS, ROUGH_TAUS};

/// A short run's τ is usually too small, so the length to suggest is well past the least.
const SUGGESTED_TAUS: f64 = 2.0 * ROUGH_TAUS;
/// Where a smaller share of the spins reflects in a sweep, clusters are slower than local moves.
const FEWEST_REFLECTED: f64 = 0.2;
pub const WRONG_START: &str = "the ordered start is not the ground state";

pub(super) fn of_run(results: &Results) -> Vec<String> {
    let start = of_start(&results.settings);
    if results.sweeps == 0 {
        return start.into_iter().collect();
    }
    let drift = results.drift.map(|drift| of_drift(drift, results.first_sweep));
    let is_unknown = |channel| !results.means.contains_key(&channel);
    let unknown = match [Channel::MomentX, Channel::VortexDensity].map(is_unknown) {
        [true, _] => Some("the moment is unknown, as are the correlations and the vortex density"),
        [_, true] => Some("the correlations and the vortex density are unknown"),
        _ => None,
    };
    let unknown = unknown
        .map(|what| format!("{what}, because this run was begun by a version that did not measure them"));
    let is_free =
        Setting::all(Setting::is_of_hamiltonian).all(|term| term.number(&results.settings) == Some(0.0));
    let free = is_free
        .then(|| "with g = 0 and J = 0 the spins do not interact; the XY model has --exchange 1".to_owned());
    [start, free, of_clusters(results), of_twist(results), drift, of_length(results), unknown]
        .into_iter()
        .flatten()
        .collect()
}

pub fn of_start(settings: &Settings) -> Option<String> {
    let LowerState { energy, ordered_energy, .. } =
        (settings.start == Start::Ordered).then(|| LowerState::find(settings))??;
    Some(format!(
        "{WRONG_START} here: on a small lattice it has e = {ordered_energy:.2}, and \
         another state {energy:.2}. A cold run can stay stuck near it, so compare with a random start"
    ))
}

pub fn of_clusters(results: &Results) -> Option<String> {
    let reflected =
        results.get(Quantity::Acceptance).mean.filter(|_| results.settings.algorithm.moves_clusters())?;
    (reflected < FEWEST_REFLECTED).then(|| {
        format!(
            "the clusters hardly move: {:.1}% of the spins reflect in a sweep, where free clusters give 50%. The field \
             of the dipoles, or h, pins them, so τ may be far longer than it seems; compare with the sublattice algorithm",
            100.0 * reflected
        )
    })
}

/// A cold XY sample can be caught with its spins winding round the torus, which no local move undoes. The weight of
/// m² then lies in the longest waves, or Υ is far below zero.
pub fn of_twist(results: &Results) -> Option<String> {
    let (settings, means) = (&results.settings, results.means());
    let (helicity, error) = results.get(Quantity::Helicity).pair().filter(|_| settings.exchange > 0.0)?;
    let is_wavy = settings.geometry().pattern.is_ferromagnet()
        && means[Channel::LongestWaves] > f64::max(0.05, 4.0 * means[Channel::M2]);
    (is_wavy || helicity + 4.0 * error < -settings.exchange).then(|| {
        "the spins wind round the periodic lattice, and are stuck so, which makes m, ξ and Υ wrong; use --start ordered".into()
    })
}

fn of_drift(Drift { quantity, sweeps, warmup_lacking }: Drift, warmup: u64) -> String {
    format!(
        "the {quantity} drifts during the first {} measured sweeps or more, which biases the averages; \
         use a warm-up of at least {} sweeps",
        grouped(sweeps as u64),
        grouped(rounded_up(warmup as f64 + warmup_lacking)),
    )
}

fn of_length(results: &Results) -> Option<String> {
    let taus = results.length_in_taus();
    if taus == 0.0 {
        return Some(format!(
            "the run is under {RELIABLE_TAUS}τ long, and too short to measure τ, so errors are withheld; \
             run more sweeps"
        ));
    }
    let trouble = if !results.has_errors() {
        format!(
            "under {RELIABLE_TAUS}τ long, and even under {FEWEST_TAUS}τ, so errors are withheld \
             and the true τ may be far longer"
        )
    } else if !results.tau_is_reliable() {
        format!("under {RELIABLE_TAUS}τ long, so its errors are rough, and they and τ may be too small")
    } else if taus < ROUGH_TAUS {
        format!("under {ROUGH_TAUS}τ long, so it may have missed rare fluctuations, and its errors are rough")
    } else {
        return None;
    };
    let suggested = rounded_up(results.sweeps as f64 * SUGGESTED_TAUS / taus);
    Some(format!("the run is {trouble}; run at least {} sweeps", grouped(suggested)))
}

/// Up to one significant digit, as advice should not look precise.
pub fn rounded_up(sweeps: f64) -> u64 {
    let unit = 10.0_f64.powf(sweeps.max(1.0).log10().floor());
    ((sweeps / unit).ceil() * unit) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::{Settings, Simulation, analysis::tests::moments},
        stats::synthetic::ar1,
    };

    #[test]
    fn the_warning_and_the_errors_follow_the_length() {
        let cases = [
            (ar1(0.9, 5, 1), Some("too short to measure τ"), false),
            ((0..1_000).map(|t| 1e-3 * f64::from(t)).collect(), Some("errors are withheld"), false),
            (ar1(0.9, 500, 1), Some("under 100τ long, so"), true),
            (ar1(0.9, 2_000, 1), Some("errors are rough"), true),
            (ar1(0.9, 7_000, 1), Some("errors are rough"), true),
            (ar1(0.9, 20_000, 1), None, true),
        ];
        for (series, expected, has_errors) in cases {
            let count = series.len();
            let results = moments(series).results(&Settings::default());
            let warning = of_length(&results);
            assert_eq!(warning.is_some(), expected.is_some(), "{count}: {warning:?}");
            assert!(warning.unwrap_or_default().contains(expected.unwrap_or_default()), "{count}");
            let results = [
                results.get(Quantity::Energy),
                results.get(Quantity::Magnetization),
                results.get(Quantity::Binder),
                results.get(Quantity::Susceptibility),
            ];
            assert!(results.iter().all(|result| result.error.is_some() == has_errors), "{count}");
        }
    }

    #[test]
    fn spins_that_are_stuck_winding_round_the_lattice_are_warned_of() {
        for (temperature, [x, y], is_stuck) in [
            (0.2, [1, 0], true),
            (0.2, [0, 1], true),
            (0.2, [2, 1], true),
            (0.2, [0, 0], false),
            (3.0, [1, 0], false),
        ] {
            let settings = Settings {
                algorithm: crate::Algorithm::Sublattice,
                size: 24,
                dipolar: 0.0,
                exchange: 1.0,
                temperature,
                seed: 1,
                ..Settings::default()
            };
            let angles: Vec<_> = (0..24 * 24)
                .map(|i| std::f64::consts::TAU * f64::from(x * (i % 24) + y * (i / 24)) / 24.0)
                .collect();
            let mut simulation = Simulation::with_angles(settings, &angles).unwrap();
            simulation.warm_up(500);
            simulation.run(4_000);
            assert_eq!(of_twist(&simulation.results()).is_some(), is_stuck, "T = {temperature}, ({x}, {y})");
        }
    }

    #[test]
    fn a_cold_run_without_warm_up_is_told_one_that_gives_the_right_specific_heat() {
        let summary = |warmup| {
            let settings = Settings { size: 16, temperature: 0.1, seed: 1, ..Settings::default() };
            let mut simulation = Simulation::new(settings).unwrap();
            simulation.warm_up(warmup);
            simulation.run(20_000);
            simulation.summary()
        };
        let warning = summary(0).warnings.remove(0);
        let (_, advice) = warning.split_once("use a warm-up of at least ").unwrap();
        let warmed = summary(advice.replace(|c: char| !c.is_ascii_digit(), "").parse().unwrap());
        assert!(warmed.warnings.iter().all(|warning| !warning.contains("drifts")), "{:?}", warmed.warnings);
        // Equipartition gives ½, and about 100 independent energies give that to ±0.07.
        assert!((warmed.specific_heat.mean.unwrap() - 0.51).abs() < 4.0 * 0.07, "{}", warmed.specific_heat);
    }
}

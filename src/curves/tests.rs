//! Visits, points and curves, with numbers whose answers are known.

use super::{
    collection::{MOST_RAMPS, MOST_VISITS},
    *,
};
use crate::{
    engine::{
        Quantity::{self, *},
        Results, Setting, Settings,
    },
    sampler::Algorithm,
    stats::{Estimate, mean},
};

/// Of 100 spins at T = 2, with these values of m, and e = −m. Every error is 0.01.
fn visit(seed: u64, series: &[f64]) -> Results {
    let moment = |power| mean(&series.iter().map(|m| m.powi(power)).collect::<Vec<_>>());
    let variance = moment(2) - moment(1).powi(2);
    let values = [
        (Magnetization, moment(1)),
        (Energy, -moment(1)),
        (Susceptibility, 50.0 * variance),
        (SpecificHeat, 25.0 * variance),
        (Binder, 1.0 - moment(4) / (3.0 * moment(2).powi(2))),
        (Tau, 5.0),
    ];
    Results {
        settings: Settings { size: 10, temperature: 2.0, seed, ..Settings::default() },
        first_sweep: 0,
        sweeps: series.len() as u64,
        rough_tau: 5.0,
        is_firm: true,
        knows_tau: true,

        values: values.map(|(quantity, value)| (quantity, Estimate::new(value, 0.01))).into(),
        ..Results::default()
    }
}

fn changed(mut visit: Results, change: impl FnOnce(&mut Settings)) -> Results {
    change(&mut visit.settings);
    visit.settings = visit.settings.in_effect();
    visit
}

fn curves_of(visits: impl IntoIterator<Item = Results>) -> Curves {
    let mut curves = Curves::default();
    visits.into_iter().for_each(|visit| curves.add_visit(visit.into()));
    curves
}

struct CurvePoint {
    estimate: Estimate,
    is_firm: bool,
    visits_agree: bool,
    sweeps: u64,
}

fn only_point(curves: &Curves, quantity: Quantity) -> CurvePoint {
    let all = curves.all(Setting::Temperature, quantity);
    assert_eq!((all.len(), all[0].points.len()), (1, 1));
    let pool = &all[0].points[0].1;
    CurvePoint {
        estimate: pool.of(quantity),
        is_firm: pool.is_firm_in(quantity),
        visits_agree: pool.agrees,
        sweeps: pool.sweeps() as u64,
    }
}

#[test]
fn two_visits_give_what_one_series_of_both_would() {
    let (first, second) = ([0.2, 0.5, 0.8], [0.52]);
    let curves = curves_of([visit(1, &first), visit(2, &second)]);
    let whole = visit(3, &[&first[..], &second].concat());
    for (&quantity, expected) in &whole.values {
        let point = only_point(&curves, quantity);
        let (mean, error) = point.estimate.pair().unwrap();
        assert!((mean - expected.mean.unwrap()).abs() < 1e-12, "{quantity}");
        assert!((error - 0.01 * 0.75_f64.hypot(0.25)).abs() < 1e-12 && point.is_firm && point.sweeps == 4);
    }
}

#[test]
fn the_same_random_numbers_count_once() {
    let by = |algorithm| changed(visit(1, &[0.5; 8]), |settings| settings.algorithm = algorithm);
    let replayed = changed(visit(1, &[0.5; 6]), |settings| settings.algorithm = Algorithm::Metropolis);
    let mut curves = curves_of([by(Algorithm::Metropolis), replayed, by(Algorithm::FftMetropolis)]);
    assert_eq!(only_point(&curves, Magnetization).sweeps, 8);
    curves.add_visit(Results { first_sweep: 8, ..by(Algorithm::Metropolis) }.into());
    assert_eq!(only_point(&curves, Magnetization).sweeps, 16);
}

#[test]
fn a_visit_that_was_stuck_elsewhere_leaves_the_point_hollow_with_an_error_that_covers_both() {
    let point = only_point(&curves_of([visit(1, &[0.9; 9_000]), visit(2, &[0.4; 1_000])]), Magnetization);
    let (mean, error) = point.estimate.pair().unwrap();
    assert!(!point.is_firm && !point.visits_agree);
    assert!((mean - 0.85).abs() < 1e-12 && (error - 0.46).abs() < 1e-12);
}

#[test]
fn rough_visits_never_add_up_to_a_firm_point_and_a_slow_algorithm_counts_for_little() {
    let rough = |seed| Results { is_firm: false, ..visit(seed, &[0.5; 10]) };
    assert!(!only_point(&curves_of((0..50).map(rough)), Magnetization).is_firm);
    let slow =
        Results { rough_tau: 5_000.0, sweeps: 1_000, ..changed(rough(1), |settings| settings.or_ratio = 0) };
    assert!(only_point(&curves_of([visit(2, &[0.5; 10]), slow]), Magnetization).is_firm);
}

#[test]
fn each_size_has_a_curve_and_each_algorithm_a_dynamic_one() {
    let lane = visit(1, &[0.5]).settings;
    let curves = curves_of([
        visit(1, &[0.5]),
        changed(visit(2, &[0.5]), |settings| settings.algorithm = Algorithm::HeatBath),
        changed(visit(3, &[0.5]), |settings| settings.size = 20),
        changed(visit(4, &[0.5]), |settings| settings.field_x = 1.0),
    ]);
    let count = |against, quantity| curves.beside(std::slice::from_ref(&lane), against, quantity).len();
    assert_eq!(count(Setting::Temperature, Binder), 2);
    assert_eq!(count(Setting::Temperature, Tau), 3);
    assert_eq!(count(Setting::Size, Binder), 1);
    // The heat bath has no box.
    assert_eq!(count(Setting::BoxRadius, Binder), 2);
    assert_eq!(curves.all(Setting::FieldX, Binder)[0].points.len(), 2);
}

#[test]
fn memory_is_bounded_and_rough_visits_go_first() {
    let rough =
        |seed| Results { is_firm: false, ..changed(visit(seed, &[0.5]), |settings| settings.size = 20) };
    let mut curves = curves_of([visit(0, &[0.5])].into_iter().chain((1..3_000).map(rough)));
    assert_eq!(curves.visit_count(), MOST_VISITS);
    assert!(curves.all(Setting::Temperature, Energy)[0].points[0].1.is_firm_in(Energy));
    let settings = Settings::default();
    let ramp = Ramp::usual(Setting::FieldX, &settings).unwrap();
    for first_sweep in 0..100 {
        curves.add_ramp(Branches {
            settings: settings.clone(),
            first_sweep,
            ramp,
            there: vec![],
            back: vec![],
        });
    }
    assert_eq!(curves.ramps_along(Setting::FieldX).count(), MOST_RAMPS);
    assert_eq!(curves.check(), Ok(()));
}

#[test]
fn finer_values_close_in_on_the_peak_or_the_best_radius() {
    let peak = |_, x: f64| Some(-(x - 0.91_f64).abs());
    let coarse = Setting::Temperature.coarse_values(&Settings::default(), false);
    assert_eq!(Setting::Temperature.finer_values(&coarse, peak), [0.75, 0.85, 0.95, 1.05]);
    assert_eq!(Setting::Temperature.finer_values(&coarse, |_, x| Some(-x)), [0.45, 0.55, 0.65, 0.75]);
    let radii = Setting::BoxRadius.coarse_values(&Settings::default(), true);
    assert_eq!(Setting::BoxRadius.finer_values(&radii, |_, r| Some((r - 2.0).abs())), [3.0, 6.0]);
}

#[test]
fn a_ramp_that_cannot_run_says_why() {
    let ramp = Ramp { setting: Setting::Temperature, from: 2.0, to: 0.5, sweeps: 100 };
    let values = ramp.values();
    assert_eq!((ramp.check(), values[0], values[1], values[50]), (Ok(()), 2.0, 1.97, 0.5));
    for (bad, reason) in [
        (Ramp { to: 0.0, ..ramp }, "from 0.01 to 100"),
        (Ramp { to: f64::NAN, ..ramp }, "from 0.01 to 100"),
        (Ramp { to: 2.0, ..ramp }, "two different ends"),
        (Ramp { sweeps: 0, ..ramp }, "from 10 to"),
        (Ramp { setting: Setting::Size, ..ramp }, "starts afresh"),
    ] {
        assert!(bad.check().unwrap_err().contains(reason), "{bad:?}");
    }
}

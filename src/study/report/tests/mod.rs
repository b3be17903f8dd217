//! Reports on synthetic runs whose answers are known.

mod critical;
mod curves;
mod kinds;

pub use critical::synthetic_report;

use super::{record::RunRole, *};
use crate::{
    engine::{Measurement, Settings, Simulation},
    study::folder::PointFile,
};

const TRUE_TC: f64 = 0.9;

fn record(
    size: usize,
    temperature: f64,
    role: RunRole,
    series: &[Measurement],
    edit: impl Fn(&mut Summary),
) -> Record {
    let mut summary = Simulation::new(Settings { size: 4, ..Settings::default() }).unwrap().summary();
    summary.settings.size = size;
    summary.spins = size * size;
    summary.settings.temperature = temperature;
    edit(&mut summary);
    let errors = [("seconds_per_sweep".into(), summary.cost.seconds_per_sweep.map(|t| 0.01 * t))].into();
    Record::new(role, PointFile { format: 1, summary, errors, series_bytes: 0, results: None }, series)
}

fn report_of(records: &[Record]) -> Report {
    let mut report = Report::default();
    report.add_results(&records.iter().collect::<Vec<_>>(), None);
    report
}

#[test]
fn times_from_cores_of_different_speeds_are_warned_of() {
    let is_warned_of = |loop_seconds: [f64; 2]| {
        let mut records = [8, 16].map(|size| record(size, TRUE_TC, RunRole::default(), &[], |_| {}));
        for (record, seconds) in records.iter_mut().zip(loop_seconds) {
            record.results.calibration_seconds = Some(seconds);
        }
        report_of(&records).warnings().concat().contains("cores that differ")
    };
    assert!(is_warned_of([8e-6, 16e-6]) && !is_warned_of([8e-6, 9e-6]));
}

//! `dipolab report`, which also ends a study.

use std::path::Path;

use super::{Failure, args::ReportArgs, table, terminal};
use crate::study::report::{Data, Finding, Report};

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    if let Some(hand_ins) = super::hand_ins::HandIns::find(&args.folders) {
        return hand_ins.report(args);
    }
    let data = Data::read(&args.folders)?;
    let beside_data = args.folders.first().map(|folder| folder.join("report"));
    publish(&data, &args.out.clone().or(beside_data).unwrap_or_default(), args.json)
}

pub fn publish(data: &Data, out: &Path, json: bool) -> Result<(), Failure> {
    let report = Report::new(data);
    for warning in report.warnings() {
        terminal::warn(&warning);
    }
    let saved = report.save(out);
    let printed =
        if json { terminal::print_json(&report.to_json()) } else { terminal::print(&findings(&report)) };
    terminal::say(&format!("The report is {}.", saved?.display()));
    printed
}

fn findings(report: &Report) -> String {
    let heading = format!("{}: {} points, {} figures", report.title, report.runs.len(), report.figures.len());
    if report.findings.is_empty() {
        return heading;
    }
    let paper =
        if report.findings.iter().any(|finding| finding.published.is_some()) { "The paper" } else { "" };
    let mut rows = vec![["Finding", "Here", paper].map(String::from)];
    rows.extend(report.findings.iter().map(Finding::cells));
    format!("{heading}\n\n{}", table::columns(&rows))
}

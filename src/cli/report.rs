//! `dipolab report`, which also ends a study.

use std::path::Path;

use super::{Failure, args::ReportArgs, table, terminal};
use crate::study::report::{Data, Report};

/// A warning names this many points; the report's page has them all.
const MOST_NAMED: usize = 20;

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    let data = Data::read(&args.folders)?;
    let beside_data = args.folders.first().map(|folder| folder.join("report"));
    publish(&data, &args.out.clone().or(beside_data).unwrap_or_default(), args.json)
}

pub fn publish(data: &Data, out: &Path, json: bool) -> Result<(), Failure> {
    let report = Report::new(data);
    let troubles = [
        ("are missing", &report.missing),
        ("are damaged", &report.damaged),
        ("have under 100τ of data, and are left out of the fits", &report.unreliable),
    ];
    for (trouble, points) in troubles.into_iter().filter(|(_, points)| !points.is_empty()) {
        let more = if points.len() > MOST_NAMED { ", and more that the report lists" } else { "" };
        terminal::warn(&format!(
            "{} of the points {trouble}: {}{more}",
            points.len(),
            points[..points.len().min(MOST_NAMED)].join(", ")
        ));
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
    rows.extend(
        report
            .findings
            .iter()
            .map(|f| [f.name.clone(), f.ours.clone(), f.published.clone().unwrap_or_default()]),
    );
    format!("{heading}\n\n{}", table::columns(&rows))
}

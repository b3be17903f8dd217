//! `dipolab report`, which also ends a study.

use std::path::Path;

use super::{Failure, args::ReportArgs, terminal};
use crate::{
    api::{Report, table},
    study::report::{Finding, Ranking},
};

pub fn report(args: &ReportArgs) -> Result<(), Failure> {
    if let Some(hand_ins) = super::hand_ins::HandIns::find(&args.folders) {
        return hand_ins.report(args);
    }
    let report = Report::read(&args.folders)?;
    let beside_data = args.folders.first().map(|folder| folder.join("report"));
    publish(&report, &args.out.clone().or(beside_data).unwrap_or_default(), args.json)
}

pub fn publish(report: &Report, out: &Path, json: bool) -> Result<(), Failure> {
    for warning in report.warnings() {
        terminal::warn(&warning);
    }
    let saved = report.save(out);
    let printed = if json { terminal::print_json(report) } else { terminal::print(&findings(report)) };
    terminal::say(&format!("The report is {}.", saved?.display()));
    printed
}

fn findings(Report(report): &Report) -> String {
    let mut parts =
        vec![format!("{}: {} points, {} figures", report.title, report.runs.len(), report.figures.len())];
    if !report.findings.is_empty() {
        let paper =
            if report.findings.iter().any(|finding| finding.published.is_some()) { "The paper" } else { "" };
        let mut rows = vec![["Finding", "Here", paper].map(String::from)];
        rows.extend(report.brief_findings().iter().map(Finding::cells));
        parts.push(table::columns(&rows));
    }
    let (rankings, rest) = report.brief_rankings();
    for ranking in rankings {
        let mut rows = vec![Ranking::HEADER.map(String::from)];
        rows.extend(ranking.rows().into_iter().map(|(cells, _)| cells));
        parts.push(format!("{}\n{}", ranking.title(), table::columns(&rows)));
    }
    parts.extend(rest);
    parts.join("\n\n")
}

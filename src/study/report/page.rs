//! A report as one HTML page that needs no other file.

use std::io::{self, Write};

use super::{Ranking, Report};
use crate::{
    engine::Summary,
    figure::{escaped, with_subscripts},
    stats::Estimate,
};

/// A longer table of points is folded away.
const MOST_OPEN_ROWS: usize = 100;

const STYLE: &str = "body{font:16px/1.5 Inter,system-ui,sans-serif;color:#1c1f26;background:#fff;max-width:1480px;margin:2em auto;padding:0 1em}\
table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{text-align:left;padding:.25em 1.2em .25em 0;border-bottom:1px solid #e4e6ea}\
body>svg{max-width:100%;height:auto;vertical-align:top;margin-bottom:1em}code{font-size:85%}.doubtful{color:#a35200}";

impl Report {
    pub(super) fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">"
        )?;
        writeln!(
            out,
            "<title>dipolab: {}</title><style>{STYLE}</style>\n<h1>{}</h1>",
            escaped(&self.title),
            html(&self.title)
        )?;
        if !self.findings.is_empty() {
            let is_published = self.findings.iter().any(|finding| finding.published.is_some());
            let paper = if is_published { "Ismailzadeh and Niry" } else { "" };
            let rows = self.brief_findings().into_iter().map(|finding| (finding.cells(), false));
            write_html_table(out, ["Finding", "Here", paper], rows)?;
        }
        let (rankings, rest) = self.brief_rankings();
        for ranking in rankings {
            writeln!(out, "<h2>{}</h2>", html(&ranking.title()))?;
            write_html_table(out, Ranking::HEADER, ranking.rows().into_iter())?;
        }
        rest.map_or(Ok(()), |rest| writeln!(out, "<p>{rest}</p>"))?;
        let list = |out: &mut dyn Write, heading: &str, lines: &[String]| {
            let items: String =
                lines.iter().map(|line| format!("<li><code>{}</code></li>", escaped(line))).collect();
            if lines.is_empty() { Ok(()) } else { writeln!(out, "<h2>{heading}</h2><ul>{items}</ul>") }
        };
        list(out, "Warnings", &self.warnings())?;
        if !self.figures.is_empty() {
            writeln!(out, "<h2>Figures</h2>")?;
            self.figures.iter().try_for_each(|figure| out.write_all(figure.to_svg().as_bytes()))?;
        }

        writeln!(out, "<h2>Points</h2><p>A point with under 100τ of data is marked as unreliable.</p>")?;
        let row = |(name, run): (&String, &Summary)| {
            let estimates = [
                Estimate::new(run.energy.mean, run.energy.error),
                Estimate::new(run.magnetization.mean, run.magnetization.error),
                run.binder,
                Estimate::new(run.tau, run.tau_error),
            ];
            let [e, m, binder, tau] = estimates.map(|estimate| estimate.to_string());
            let flag = if run.tau_reliable { "" } else { "unreliable" }.into();
            (
                [name.clone(), run.settings.label(), run.sweeps.to_string(), e, m, binder, tau, flag],
                !run.tau_reliable,
            )
        };
        let header = ["Point", "Method", "Sweeps", "e", "m", "U₄", "τ", ""];
        let open = if self.runs.len() <= MOST_OPEN_ROWS { " open" } else { "" };
        writeln!(out, "<details{open}><summary>{} points</summary>", self.runs.len())?;
        write_html_table(out, header, self.names.iter().zip(&self.runs).map(row))?;
        writeln!(out, "</details>")?;
        for trouble in self.troubles.iter().filter(|trouble| trouble.is_cut_short()) {
            list(out, &format!("Points that {}", trouble.what), &trouble.points)?;
        }
        list(out, "Made by", &self.provenance)?;
        writeln!(out, "</html>")
    }
}

fn html(text: &str) -> String {
    with_subscripts(text, "<sub>", "</sub>")
}

/// Each row comes with whether it is doubtful.
fn write_html_table<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: impl Iterator<Item = ([String; N], bool)>,
) -> io::Result<()> {
    writeln!(out, "<table><tr>{}</tr>", header.map(|cell| format!("<th>{}</th>", html(cell))).concat())?;
    for (cells, is_doubtful) in rows {
        let class = if is_doubtful { " class=\"doubtful\"" } else { "" };
        writeln!(out, "<tr{class}>{}</tr>", cells.map(|cell| format!("<td>{}</td>", html(&cell))).concat())?;
    }
    writeln!(out, "</table>")
}

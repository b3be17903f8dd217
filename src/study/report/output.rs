//! A report as JSON, as a tidy CSV table and as one HTML page.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::Report;
use crate::{
    engine::{Setting, Summary},
    figure::{escaped, spreadsheet_safe, with_subscripts},
    files::{FileError, atomic, has_extension, save_figure},
    platform::disk,
    stats::Estimate,
    support::named::Named,
};

const STYLE: &str = "body{font:16px/1.5 Inter,system-ui,sans-serif;color:#1c1f26;background:#fff;max-width:1480px;margin:2em auto;padding:0 1em}\
table{border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{text-align:left;padding:.25em 1.2em .25em 0;border-bottom:1px solid #e4e6ea}\
body>svg{max-width:100%;height:auto;vertical-align:top;margin-bottom:1em}code{font-size:85%}.doubtful{color:#a35200}";

impl Report {
    pub fn to_json(&self) -> Value {
        json!({
            "format": Summary::FORMAT,
            "runs": self.runs,
            "critical_temperature": self.critical_temperature(),
            "critical_temperature_infinite_lattice": self.infinite_lattice_temperature,
            "critical_exponents": self.critical_exponents,
            "binder_crossings": self.binder_crossings,
            "critical_temperature_from_derivatives": self.derivative_temperature,
            "critical_temperature_from_relaxation": self.short_time_temperature,
            "inverse_nu": self.inverse_nu,
            "exponents": self.exponents,
            "vacancy_averages": self.vacancy_averages,
            "findings": self.findings,
            "unreliable": self.unreliable,
            "missing": self.missing,
            "damaged": self.damaged,
            "names": self.names,
            "warnings": self.warnings(),
        })
    }

    /// Writes the table, each figure and the page. Returns the page's path.
    pub fn save(&self, folder: &Path) -> Result<PathBuf, FileError> {
        atomic::create_folder(folder)?;
        atomic::write(&folder.join("results.csv"), |out| self.write_table(out))?;
        for figure in &self.figures {
            save_figure(&folder.join(format!("{}.svg", figure.file_stem())), figure)?;
        }
        let page = folder.join("report.html");
        self.remove_outdated_figures(folder, &page);
        atomic::write(&page, |out| self.write_page(out))?;
        Ok(page)
    }

    /// Removes each picture that the previous page shows, byte for byte. Those that were just
    /// written again stay.
    fn remove_outdated_figures(&self, folder: &Path, previous_page: &Path) {
        let text = |path: &Path| disk::open(path).and_then(io::read_to_string);
        let (Ok(page), Ok(entries)) = (text(previous_page), disk::entries(folder)) else { return };
        for path in entries.into_iter().filter(|path| has_extension(path, "svg")) {
            let is_current = self
                .figures
                .iter()
                .any(|figure| path.file_stem().is_some_and(|stem| *stem == *figure.file_stem()));
            if !is_current && text(&path).is_ok_and(|svg| svg.starts_with("<svg") && page.contains(&svg)) {
                disk::remove(&path);
            }
        }
    }

    /// One row a run, with a column for each value of its summary.
    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        for (index, (name, summary)) in self.stems.iter().zip(&self.runs).enumerate() {
            let mut cells = vec![("point".to_owned(), name.clone())];
            let mut values = serde_json::to_value(summary)?;
            // It keeps both its columns.
            values["circulation"] = json!(summary.circulation.unwrap_or_default());
            flatten("", &values, &mut cells);
            cells.sort_by_key(|(column, _)| age_of(column, summary));
            if index == 0 {
                table.write_record(cells.iter().map(|(column, _)| column))?;
            }
            table.write_record(cells.iter().map(|(_, value)| value))?;
        }
        table.flush()
    }

    fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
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
            let rows = self.findings.iter().map(|finding| (finding.cells(), false));
            write_html_table(out, ["Finding", "Here", "Ismailzadeh and Niry"], rows)?;
        }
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
        write_html_table(out, header, self.names.iter().zip(&self.runs).map(row))?;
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

/// Newer columns come later, so that a script that counts columns finds the others where they always were.
fn age_of(column: &str, summary: &Summary) -> usize {
    let later = [
        "moment_",
        "spins",
        "circulation",
        "lattice",
        "shape",
        "vacanc",
        "seconds_per_independent_sample_error",
    ];
    let is_newest = Setting::from_name(column).is_some_and(Setting::is_optional)
        || summary.others.keys().any(|quantity| column.trim_end_matches("_error") == quantity.key());
    later
        .iter()
        .position(|start| column.starts_with(start))
        .or(is_newest.then_some(later.len()))
        .map_or(0, |at| at + 1)
}

/// `energy: {mean, error}` becomes the columns `energy` and `energy_error`.
fn flatten(column: &str, value: &Value, cells: &mut Vec<(String, String)>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, value)| match (column, key.as_str()) {
            ("" | "settings" | "cost", _) => flatten(key, value, cells),
            (_, "mean") => flatten(column, value, cells),
            _ => flatten(&format!("{column}_{key}"), value, cells),
        }),
        Value::Array(items) => {
            let texts: Vec<_> = items.iter().filter_map(Value::as_str).collect();
            cells.push((column.into(), spreadsheet_safe(&texts.join(" | "))));
        }
        Value::Null => cells.push((column.into(), String::new())),
        Value::String(text) => cells.push((column.into(), spreadsheet_safe(text))),
        _ => cells.push((column.into(), value.to_string())),
    }
}

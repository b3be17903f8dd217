//! A report as JSON, and as a folder of tables, figures and a page.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::{Finding, Ranking, Report};
use crate::{
    engine::{Setting, Summary},
    figure::spreadsheet_safe,
    files::{FileError, atomic, has_extension, save_figure},
    platform::disk,
    support::named::Named,
};

impl Report {
    pub fn to_json(&self) -> Value {
        let main = &self.main_transition;
        json!({
            "format": Summary::FORMAT,
            "runs": self.runs,
            "critical_temperature": main.crossing_temperature(),
            "critical_temperature_infinite_lattice": main.infinite_lattice_temperature,
            "critical_exponents": main.critical_exponents,
            "binder_crossings": main.binder_crossings,
            "critical_temperature_from_derivatives": main.derivative_temperature,
            "critical_temperature_from_relaxation": self.short_time_temperature,
            "inverse_nu": main.inverse_nu,
            "transitions": self.transitions,
            "rankings": self.rankings,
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

    /// Writes the tables, each figure as a picture and as a table, and the page. Returns the page's path.
    pub fn save(&self, folder: &Path) -> Result<PathBuf, FileError> {
        atomic::create_folder(folder)?;
        atomic::write(&folder.join("results.csv"), |out| self.write_table(out))?;
        let findings = self.findings.iter().map(Finding::cells);
        save_table(&folder.join("findings.csv"), ["finding", "here", "published"], findings)?;
        let places = self.rankings.iter().flat_map(Ranking::csv_rows);
        save_table(&folder.join("rankings.csv"), Ranking::CSV_HEADER, places)?;
        for figure in &self.figures {
            for extension in ["svg", "csv"] {
                save_figure(&folder.join(format!("{}.{extension}", figure.file_stem())), figure)?;
            }
        }
        let page = folder.join("report.html");
        self.remove_outdated_figures(folder, &page);
        atomic::write(&page, |out| self.write_page(out))?;
        Ok(page)
    }

    /// Removes each picture that the previous page shows, byte for byte, and its table. Those that were just
    /// written again stay.
    fn remove_outdated_figures(&self, folder: &Path, previous_page: &Path) {
        let (Some(page), Ok(entries)) = (text_of(previous_page), disk::entries(folder)) else { return };
        for path in entries.into_iter().filter(|path| has_extension(path, "svg")) {
            let is_current = self
                .figures
                .iter()
                .any(|figure| path.file_stem().is_some_and(|stem| *stem == *figure.file_stem()));
            if !is_current && text_of(&path).is_some_and(|svg| svg.starts_with("<svg") && page.contains(&svg))
            {
                disk::remove(&path);
                remove_table(&path.with_extension("csv"), ",low,high,reliable,made_by");
            }
        }
    }

    /// One row a run, with a column for each value of its summary.
    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        for (index, (name, summary)) in self.stems.iter().zip(&self.runs).enumerate() {
            let mut cells = vec![("point".to_owned(), name.clone())];
            let mut values = serde_json::to_value(summary)?;
            // Each keeps both its columns where it is not defined.
            for (key, value) in [
                ("circulation", summary.circulation),
                ("correlation_length", summary.correlation_length),
                ("helicity", summary.helicity),
            ] {
                values[key] = json!(value.unwrap_or_default());
            }
            flatten("", &values, &mut cells);
            cells.sort_by_key(|(column, _)| age_of(column, summary));
            if index == 0 {
                table.write_record(cells.iter().map(|(column, _)| column))?;
            }
            table.write_record(cells.iter().map(|(_, value)| value))?;
        }
        table.flush()
    }
}

fn text_of(path: &Path) -> Option<String> {
    disk::open(path).and_then(io::read_to_string).ok()
}

/// Only if its header ends so, which shows that a report wrote it.
fn remove_table(path: &Path, end_of_header: &str) {
    if text_of(path)
        .is_some_and(|text| text.lines().next().is_some_and(|header| header.ends_with(end_of_header)))
    {
        disk::remove(path);
    }
}

/// With no rows there is no file, and that of an earlier report goes.
fn save_table<const N: usize>(
    path: &Path,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<(), FileError> {
    let rows: Vec<_> = rows.map(|row| row.map(|cell| spreadsheet_safe(&cell))).collect();
    if rows.is_empty() {
        remove_table(path, &header.join(","));
        return Ok(());
    }
    atomic::write(path, |out| {
        // Excel reads UTF-8 only after a byte-order mark.
        if !rows.iter().flatten().all(|cell| cell.is_ascii()) {
            out.write_all("\u{feff}".as_bytes())?;
        }
        let mut table = csv::Writer::from_writer(out);
        table.write_record(header)?;
        rows.iter().try_for_each(|row| table.write_record(row))?;
        table.flush()
    })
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
        "correlation_length",
        "helicity",
        "vortex_density",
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
        Value::Array(_) if column == "correlation_function" => {}
        Value::Array(items) => {
            let texts: Vec<_> = items.iter().filter_map(Value::as_str).collect();
            cells.push((column.into(), spreadsheet_safe(&texts.join(" | "))));
        }
        Value::Null => cells.push((column.into(), String::new())),
        Value::String(text) => cells.push((column.into(), spreadsheet_safe(text))),
        _ => cells.push((column.into(), value.to_string())),
    }
}

//! The measurements of a run as CSV, one row a cycle.

mod earlier_rows;
#[cfg(test)]
mod tests;
mod writer;

use std::{io::BufReader, path::Path};

pub use earlier_rows::EarlierRows;
pub use writer::SeriesFile;

use super::{Fault, FileError, text::Lines};
use crate::{
    engine::{Measurement, Run},
    platform::disk,
};

/// The columns that every series begins with.
pub const HEADER: &str = "sweep,energy,magnetization,mx,my";

/// The first five cells of a row. Every number has all its digits.
fn cells_of(row: &Measurement) -> String {
    format!("{},{},{},{},{}", row.sweep, row.energy, row.magnetization, row.mx, row.my)
}

/// The names of the columns past the first five. Empty too if the file is no series.
pub fn further_columns(path: &Path) -> Vec<String> {
    Rows::open(path).map(|rows| rows.further_names).unwrap_or_default()
}

/// The rows of a file, each with the bytes that its line has when it ends in LF.
struct Rows {
    lines: Lines,
    header_bytes: u64,
    /// Of the columns past the first five, and their cells in the last row read.
    further_names: Vec<String>,
    further_cells: Vec<String>,
}

impl Rows {
    fn open(path: &Path) -> Result<Self, Fault> {
        // A pipe could block for ever.
        if !disk::is_file(path) {
            return Err(Fault::new("the series is missing"));
        }
        let mut lines = Lines::new(Box::new(BufReader::new(disk::open(path)?)))?;
        let header = lines.next()?.unwrap_or_default();
        let mut names = header.split(',');
        if !names.by_ref().take(5).eq(HEADER.split(',')) {
            return Err(Fault::at(1, format!("expected the header {HEADER}")));
        }
        let further_names = names.map(str::to_owned).collect();
        Ok(Self { lines, header_bytes: header.len() as u64 + 1, further_names, further_cells: Vec::new() })
    }

    fn parse(&mut self, line: &str) -> Result<(Measurement, u64), Fault> {
        let mut cells = line.split(',');
        let numbers = [(); 5].map(|()| cells.next()?.parse::<f64>().ok().filter(|x| x.is_finite()));
        self.further_cells = cells.map(str::to_owned).collect();
        match numbers {
            [Some(sweep), Some(e), Some(_), Some(mx), Some(my)]
                if self.lines.was_ended && self.further_cells.len() == self.further_names.len() =>
            {
                Ok((Measurement::new(sweep as u64, e, [mx, my]), line.len() as u64 + 1))
            }
            _ => Err(self
                .lines
                .fault("expected a whole row of five numbers; the series is cut short or changed")),
        }
    }

    /// Of the last row read. NaN if it has none.
    fn further_value(&self, name: &str) -> f64 {
        let column = self.further_names.iter().position(|own| own == name);
        column.and_then(|column| self.further_cells[column].parse().ok()).unwrap_or(f64::NAN)
    }
}

impl Iterator for Rows {
    type Item = Result<(Measurement, u64), Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.lines.next().transpose()?.and_then(|line| self.parse(&line)))
    }
}

/// A whole series, and the bytes that it had as we wrote it, whatever its line ends are now.
pub fn read(path: &Path) -> Result<(Vec<Measurement>, u64), FileError> {
    let whole = || {
        let rows = Rows::open(path)?;
        let (mut series, mut bytes) = (Vec::new(), rows.header_bytes);
        for row in rows {
            let (row, length) = row?;
            series.push(row);
            bytes += length;
        }
        Ok((series, bytes))
    };
    whole().map_err(|fault: Fault| fault.in_file(path))
}

/// Picks the first row that it sees, and that of every `stride`-th cycle after it.
struct Picker {
    sweeps_apart: u64,
    next_sweep: Option<u64>,
}

impl Picker {
    fn new(run: &Run, stride: u64) -> Self {
        Self { sweeps_apart: stride * run.simulation.settings().sweeps_per_cycle(), next_sweep: None }
    }

    fn picks(&mut self, row: &Measurement) -> bool {
        let is_due = self.next_sweep.is_none_or(|next| row.sweep == next);
        if is_due {
            self.next_sweep = Some(row.sweep.saturating_add(self.sweeps_apart));
        }
        is_due
    }
}

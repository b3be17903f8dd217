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

const HEADER: &str = "sweep,energy,magnetization,mx,my\n";

/// Every number has all its digits.
fn line_of(row: &Measurement) -> String {
    format!("{},{},{},{},{}\n", row.sweep, row.energy, row.magnetization, row.mx, row.my)
}

/// The rows of a file, each with the bytes that its line has when it ends in LF.
struct Rows(Lines);

impl Rows {
    fn open(path: &Path) -> Result<Self, Fault> {
        // A pipe could block for ever.
        if !disk::is_file(path) {
            return Err(Fault::new("the series is missing"));
        }
        let mut lines = Lines::new(Box::new(BufReader::new(disk::open(path)?)))?;
        if lines.next()?.as_deref() != Some(HEADER.trim_end()) {
            return Err(Fault::at(1, format!("expected the header {}", HEADER.trim_end())));
        }
        Ok(Self(lines))
    }

    fn parse(&self, line: &str) -> Result<(Measurement, u64), Fault> {
        let mut numbers = line.split(',').map(|cell| cell.parse::<f64>().ok().filter(|x| x.is_finite()));
        match [(); 6].map(|()| numbers.next()) {
            [Some(Some(sweep)), Some(Some(e)), Some(Some(_)), Some(Some(mx)), Some(Some(my)), None]
                if self.0.was_ended =>
            {
                Ok((Measurement::new(sweep as u64, e, [mx, my]), line.len() as u64 + 1))
            }
            _ => {
                Err(self.0.fault("expected a whole row of five numbers; the series is cut short or changed"))
            }
        }
    }
}

impl Iterator for Rows {
    type Item = Result<(Measurement, u64), Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next().transpose()?.and_then(|line| self.parse(&line)))
    }
}

/// A whole series, and the bytes that it had as we wrote it, whatever its line ends are now.
pub fn read(path: &Path) -> Result<(Vec<Measurement>, u64), FileError> {
    let whole = || {
        let (mut series, mut bytes) = (Vec::new(), HEADER.len() as u64);
        for row in Rows::open(path)? {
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

//! The measurements of a run as CSV, one row a cycle.

use std::{io, path::Path};

use super::{Fault, FileError, atomic, text};
use crate::engine::Measurement;

const HEADER: &str = "sweep,energy,magnetization,mx,my";

/// Every number is written with all its digits.
pub fn save(path: &Path, series: &[Measurement]) -> Result<(), FileError> {
    atomic::write(path, |out| -> io::Result<()> {
        writeln!(out, "{HEADER}")?;
        series
            .iter()
            .try_for_each(|m| writeln!(out, "{},{},{},{},{}", m.sweep, m.energy, m.magnetization, m.mx, m.my))
    })
}

/// Reads back what [`save`] wrote.
pub fn read(path: &Path) -> Result<Vec<Measurement>, FileError> {
    let rows = || -> Result<Vec<Measurement>, Fault> {
        let mut lines = text::Lines::new(Box::new(io::BufReader::new(std::fs::File::open(path)?)))?;
        if lines.next()?.as_deref() != Some(HEADER) {
            return Err(Fault::at(1, format!("expected the header {HEADER}")));
        }
        let mut series = Vec::new();
        while let Some(line) = lines.next()? {
            let mut numbers = line.split(',').map(|cell| cell.parse::<f64>().ok().filter(|x| x.is_finite()));
            match [(); 6].map(|()| numbers.next()) {
                [Some(Some(sweep)), Some(Some(e)), Some(Some(_)), Some(Some(mx)), Some(Some(my)), None]
                    if lines.was_ended =>
                {
                    series.push(Measurement::new(sweep as u64, e, [mx, my]));
                }
                _ => return Err(lines.fault("expected a whole row of five numbers")),
            }
        }
        Ok(series)
    };
    rows().map_err(|fault| fault.in_file(path))
}

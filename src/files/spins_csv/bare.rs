//! Tables with no header, as numpy and MATLAB write them: what the columns hold follows from the numbers.

use std::collections::HashSet;

use super::{
    cells::{DECIMAL_COMMAS, cells, filled, is_blank},
    table::{Entry, Table, Value},
};
use crate::{
    engine::number::parse_real,
    files::{Fault, error::quoted},
    model::Geometry,
};

/// Those of x, y and three components.
const MOST_COLUMNS: usize = 5;

pub struct Numbers {
    separator: char,
    width: usize,
    values: Vec<f64>,
    /// Of each row.
    lines: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Columns {
    Angle,
    AngleAndOccupied,
    Components,
}

impl Numbers {
    pub fn new(separator: char, width: usize) -> Self {
        Self { separator, width, values: Vec::new(), lines: Vec::new() }
    }

    pub fn add(&mut self, line: &str, number: usize) -> Result<(), Fault> {
        if is_blank(line) {
            return Ok(());
        }
        let cells = cells(line, self.separator);
        let (count, width) = (filled(&cells), self.width);
        if count != width {
            let hint = if count < width { "; the file may be cut short" } else { "" };
            return Err(Fault::at(
                number,
                format!("the row has {count} columns and the first has {width}{hint}"),
            ));
        } else if self.values.len() >= width.min(MOST_COLUMNS) * Geometry::MAX_SIZE.pow(2) {
            return Err(Table::too_long(number));
        }
        for cell in &cells[..width] {
            let fault = || Fault::at(number, format!("{} is not a finite number", quoted(cell.trim())));
            self.values.push(parse_real(cell).ok_or_else(fault)?);
        }
        self.lines.push(number as u32);
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks(self.width)
    }

    /// Whether each of the first rows begins with the indices of another site. Without this test, a list of
    /// sites that was cut short could pass for a square table of angles.
    fn lists_sites(&self) -> bool {
        let is_index = |value: f64| value.fract() == 0.0 && value >= 0.0;
        let is_square = self.lines.len() == self.width;
        let mut seen = HashSet::new();
        self.width <= MOST_COLUMNS
            && self.rows().take(self.width).all(|row| {
                let is_early = !is_square || row[0].max(row[1]) <= self.width as f64;
                is_index(row[0])
                    && is_index(row[1])
                    && is_early
                    && seen.insert([row[0] as u64, row[1] as u64])
            })
    }

    fn columns(&self) -> Result<Columns, Fault> {
        let is_unit_or_zero = |row: &[f64]| {
            let square: f64 = row[2..].iter().map(|component| component * component).sum();
            square == 0.0 || (square - 1.0).abs() < 0.03
        };
        let are_components = self.rows().all(is_unit_or_zero);
        let has_flags = self.width == 4
            && self.rows().all(|row| row[3] == 0.0 || row[3] == 1.0)
            && self.rows().any(|row| row[3] == 1.0);
        match (self.width, are_components, has_flags) {
            (3, ..) => Ok(Columns::Angle),
            (_, true, false) => Ok(Columns::Components),
            (_, false, true) => Ok(Columns::AngleAndOccupied),
            (width, ..) => Err(Fault::new(format!(
                "there is no header, and the numbers do not show what the {width} columns are; \
                 put a header on top, such as x,y,angle,occupied or x,y,sx,sy{}",
                if self.separator == ',' { DECIMAL_COMMAS } else { "" }
            ))),
        }
    }

    pub fn fill(&self, table: &mut Table) -> Result<(), Fault> {
        if self.width == 3 || self.lists_sites() {
            self.fill_from_list(table)
        } else {
            self.fill_from_square(table)
        }
    }

    fn fill_from_list(&self, table: &mut Table) -> Result<(), Fault> {
        let columns = self.columns()?;
        let names = match columns {
            Columns::Angle => "x, y and the angle",
            Columns::AngleAndOccupied => "x, y, the angle and whether the site is occupied",
            Columns::Components => "x, y and the components of the spin",
        };
        table.notes.push(format!("there is no header, so the columns were taken as {names}"));
        for (row, &line) in self.rows().zip(&self.lines) {
            let index = |name, value: f64| {
                Entry::index(name, Some(value), || value.to_string())
                    .map_err(|cause| Fault::at(line as usize, cause))
            };
            let value = match columns {
                Columns::AngleAndOccupied if row[3] == 0.0 => Value::Empty,
                Columns::Angle | Columns::AngleAndOccupied => Value::Angle(row[2]),
                Columns::Components => Value::Vector([row[2], row[3], row.get(4).copied().unwrap_or(0.0)]),
            };
            table.add(Entry { x: index("x", row[0])?, y: index("y", row[1])?, value }, line as usize)?;
        }
        Ok(())
    }

    fn fill_from_square(&self, table: &mut Table) -> Result<(), Fault> {
        let (height, width) = (self.lines.len(), self.width);
        if height != width || width > Geometry::MAX_SIZE {
            let hint = if height < width { "; the file may be cut short" } else { "" };
            return Err(Fault::new(format!(
                "there is no header, and {height} rows of {width} numbers are neither a list of sites nor an \
                 L×L table of angles with L up to {}{hint}",
                Geometry::MAX_SIZE
            )));
        }
        table.notes.push(format!(
            "there is no header, so this was taken as a {width}×{width} table of angles, with a row for each y \
             from y = 0"
        ));
        for ((y, row), &line) in (0..).zip(self.rows()).zip(&self.lines) {
            for (x, &angle) in (0..).zip(row) {
                table.add(Entry { x, y, value: Value::Angle(angle) }, line as usize)?;
            }
        }
        Ok(())
    }
}

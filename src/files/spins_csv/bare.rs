//! Tables with no header, as numpy, MATLAB, pandas and R write them: what the columns hold follows from the numbers.

use std::collections::HashSet;

use super::{
    cells::{
        DECIMAL_COMMAS, SEPARATORS, are_counting, cells, filled, has_default_labels, is_blank,
        separator_of_numbers,
    },
    direction::{Directions, Value},
    header::{Header, places_of_components},
    table::Table,
    unit::Unit,
};
use crate::{
    files::{
        Fault,
        error::quoted,
        spin_data::SpinData,
        text::{Lines, parse_number},
    },
    model::Geometry,
};

/// The widest list of sites has x, y, z and three components of the spin.
const MOST_COLUMNS: usize = 6;
/// Where the components of the spin would begin, in a list of each width.
const FIRST_COMPONENT: [usize; MOST_COLUMNS + 1] = [0, 0, 0, 0, 2, 2, 3];

/// `top` holds the lines that have been read in search of a header.
pub fn read(top: &[String], mut lines: Lines) -> Result<SpinData, Fault> {
    let row_of =
        |fewest| (0..top.len()).find_map(|place| Some((place, separator_of_numbers(&top[place], fewest)?)));
    let Some((mut first, separator)) = row_of(3).or_else(|| row_of(2)) else {
        let first = top.iter().position(|line| !is_blank(line));
        return Err(first.map_or(Fault::new("the file is empty"), |place| no_header(top, place)));
    };
    let width_of = |place: usize| top.get(place).map_or(0, |line| filled(&cells(line, separator)));
    // Between spaces, the empty label over a column of row labels is lost.
    if has_default_labels(&top[first], separator) && width_of(first + 1) == width_of(first) + 1 {
        first += 1;
    }
    let title = &top[..first];
    let mut numbers = Numbers { separator, width: width_of(first), values: Vec::new(), lines: Vec::new() };
    numbers.check_names(title)?;
    for (place, line) in top.iter().enumerate().skip(first) {
        numbers.add(line, place + 1)?;
    }
    while let Some(line) = lines.next()? {
        numbers.add(&line, lines.number)?;
    }

    let mut table = Table::new(vec![Directions::default()], title);
    numbers.drop_labels(&mut table.remarks.notes);
    numbers.check_names(title)?;
    if numbers.is_list() {
        numbers.fill_from_list(&mut table)?
    } else {
        numbers.fill_from_square(&mut table)?
    }
    table.arranged()
}

fn no_header(top: &[String], place: usize) -> Fault {
    let expected = "expected a header such as x,y,angle or x,y,sx,sy, or only numbers";
    Fault::at(place + 1, format!("{expected}, but found {}", quoted(&top[place])))
}

struct Numbers {
    separator: char,
    width: usize,
    values: Vec<f64>,
    /// Each row's line in the file.
    lines: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Columns {
    Angle,
    AngleAndOccupied,
    /// The components begin at this column. If that is 0, the rows have no x and y.
    Components(usize),
}

impl Numbers {
    /// Names that we do not know may put the columns in any order, so they must not pass for a title.
    fn check_names(&self, title: &[String]) -> Result<(), Fault> {
        let Some(above) = title.iter().rposition(|line| !line.trim_matches([' ', '#']).is_empty()) else {
            return Ok(());
        };
        let (line, names) = (&title[above], title[above].trim_start_matches(['#', '%']));
        let is_title =
            line.starts_with(['#', '%']) || (self.separator == ' ' && Unit::in_title(line).is_some());
        let is_unknown = |own: char| match places_of_components(line, own) {
            _ if Header::is_attempted_by(line, own) => true,
            // They must be the last columns and in order, after at most a label.
            Some(places) if self.width <= places.len() + 1 && (self.width <= 3 || !is_title) => {
                !places.iter().copied().eq(self.width - places.len()..self.width)
            }
            _ => own == self.separator && !is_title && !has_default_labels(line, own),
        };
        let mut fits = SEPARATORS.into_iter().filter(|&own| filled(&cells(names, own)) == self.width);
        if fits.any(is_unknown) { Err(no_header(title, above)) } else { Ok(()) }
    }

    fn add(&mut self, line: &str, number: usize) -> Result<(), Fault> {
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
        } else if self.values.len() >= width.min(MOST_COLUMNS + 1) * (Geometry::MAX_SIZE.pow(2) + 1) {
            return Err(Table::too_long(number));
        }
        for cell in &cells[..width] {
            let fault = || Fault::at(number, format!("{} is not a finite number", quoted(cell.trim())));
            self.values.push(parse_number(cell).ok_or_else(fault)?);
        }
        self.lines.push(number as u32);
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.values.chunks(self.width)
    }

    /// Drops a first row and a first column that only count, as pandas and R write them. In a table that is whole
    /// as it stands, they are data.
    fn drop_labels(&mut self, notes: &mut Vec<String>) {
        let (height, width) = (self.lines.len(), self.width);
        let is_whole_list = width <= MOST_COLUMNS && height.isqrt().pow(2) == height;
        if height != width && !is_whole_list && are_counting(self.values.iter().copied().take(width)) {
            self.values.drain(..width);
            notes.push(format!("line {} only counts the columns, and was left out", self.lines.remove(0)));
        }
        // In the first row of a lattice, x counts too.
        let is_cut_list = (4..=MOST_COLUMNS).contains(&width)
            && self.lines.len() < width
            && self.has_unit_vectors_from(FIRST_COMPONENT[width]);
        if self.lines.len() != width
            && width > 2
            && !is_cut_list
            && are_counting(self.rows().map(|row| row[0]))
        {
            let mut columns = (0..width).cycle();
            self.values.retain(|_| columns.next() != Some(0));
            self.width -= 1;
            notes.push("the first column only counts the rows, and was left out".into());
        }
    }

    /// Whether a row is a site, and not a row of the lattice. A list that was cut short could pass for a square
    /// table of angles, but each of its rows begins with the indices of another site.
    fn is_list(&self) -> bool {
        let is_index = |value: f64| value.fract() == 0.0 && (0.0..=self.width as f64).contains(&value);
        let mut seen = HashSet::new();
        let is_new_site =
            |row: &[f64]| is_index(row[0]) && is_index(row[1]) && seen.insert([row[0] as u8, row[1] as u8]);
        match self.width {
            ..Geometry::MIN_SIZE => true,
            width if width > MOST_COLUMNS => false,
            width if self.lines.len() > width => true,
            width => self.rows().all(is_new_site) && (width < MOST_COLUMNS || self.has_unit_vectors_from(3)),
        }
    }

    fn has_unit_vectors_from(&self, first: usize) -> bool {
        let squares = self.rows().map(|row| row[first..].iter().map(|part| part * part).sum::<f64>());
        let mut of_spins = squares.filter(|&square| square > 0.0).peekable();
        of_spins.peek().is_some() && of_spins.all(|square| (square - 1.0).abs() < 0.03)
    }

    fn columns(&self) -> Result<Columns, Fault> {
        let first = FIRST_COMPONENT[self.width];
        let has_flags = self.width == 4
            && self.rows().all(|row| row[3] == 0.0 || row[3] == 1.0)
            && self.rows().any(|row| row[3] == 1.0);
        match (self.width, self.has_unit_vectors_from(first), has_flags) {
            (_, true, false) => Ok(Columns::Components(first)),
            (3, ..) => Ok(Columns::Angle),
            (_, false, true) => Ok(Columns::AngleAndOccupied),
            (width, ..) => Err(Fault::new(format!(
                "there is no header, and the numbers do not show what the {width} columns are; \
                 put a header on top, such as x,y,angle,occupied or x,y,sx,sy{}",
                if self.separator == ',' { DECIMAL_COMMAS } else { "" }
            ))),
        }
    }

    fn fill_from_list(&self, table: &mut Table) -> Result<(), Fault> {
        let (columns, count) = (self.columns()?, self.lines.len());
        let (has_places, size) = (columns != Columns::Components(0), count.isqrt());
        if !has_places && size * size != count {
            return Err(Fault::new(format!(
                "there are no columns x and y, and {count} spins do not fill an L×L lattice; the file may be cut short"
            )));
        }
        let taken_as = |names| format!("there is no header, so the columns were taken as {names}");
        table.remarks.notes.push(match columns {
            Columns::Angle => taken_as("x, y and the angle"),
            Columns::AngleAndOccupied => taken_as("x, y, the angle and whether the site is occupied"),
            Columns::Components(0) => format!(
                "there are no columns x and y, so the rows were taken as the components of {size}×{size} spins, \
                 with x running fastest"
            ),
            Columns::Components(2) => taken_as("x, y and the components of the spin"),
            Columns::Components(_) => taken_as("x, y, z and the components of the spin"),
        });
        for (number, (row, &line)) in self.rows().zip(&self.lines).enumerate() {
            let value = match columns {
                Columns::AngleAndOccupied if row[3] == 0.0 => Value::Empty,
                Columns::Angle | Columns::AngleAndOccupied => Value::Angle(row[2]),
                Columns::Components(x) => {
                    Value::Vector([x, x + 1, x + 2].map(|at| *row.get(at).unwrap_or(&0.0)))
                }
            };
            let place =
                if has_places { [row[0], row[1]] } else { [number % size, number / size].map(|i| i as f64) };
            table.add(place, vec![value], line as usize)?;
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
        table.remarks.notes.push(format!(
            "there is no header, so this was taken as a {width}×{width} table of angles, with a row for each y \
             from y = 0"
        ));
        for ((y, row), &line) in (0_u32..).zip(self.rows()).zip(&self.lines) {
            for (x, &angle) in (0..).zip(row) {
                table.add([x, y].map(f64::from), vec![Value::Angle(angle)], line as usize)?;
            }
        }
        Ok(())
    }
}

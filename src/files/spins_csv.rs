//! Spins as CSV: lattice indices x and y, the angle in radians, and where sites are empty, `occupied`.

use std::io::{self, Write};

use super::{
    Fault,
    error::quoted,
    spin_file::Found,
    text::{Lines, Source},
};
use crate::{
    engine::number::parse_real,
    model::{Geometry, Site, Spins, Vec2},
};

/// Lines of titles and notes that may stand above the header.
const MOST_TITLE_LINES: usize = 100;
const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

const DECIMAL_COMMAS: &str = "; with decimal commas, put semicolons between the columns";

pub fn write(out: &mut dyn Write, spins: &Spins) -> io::Result<()> {
    let is_full = spins.count() == spins.geometry().site_count();
    writeln!(out, "x,y,angle{}", if is_full { "" } else { ",occupied" })?;
    spins.geometry().sites().try_for_each(|site| match spins.has_spin_at(site) {
        true => {
            writeln!(out, "{},{},{}{}", site.x, site.y, spins[site].angle(), if is_full { "" } else { ",1" })
        }
        false => writeln!(out, "{},{},0,0", site.x, site.y),
    })
}

/// Kept small, as there may be four million.
struct Row {
    y: u16,
    x: u16,
    line: u32,
    spin: Vec2,
}

impl Row {
    fn site(&self) -> Site {
        Site { x: self.x.into(), y: self.y.into() }
    }
}

/// What the header says of the rows.
struct Layout {
    separator: char,
    /// The places of x, y and the angle.
    columns: [usize; 3],
    occupied: Option<usize>,
    width: usize,
    radians_per_unit: f64,
}

impl Layout {
    fn of_header(line: &str) -> Option<Result<Self, String>> {
        SEPARATORS.into_iter().find_map(|separator| Self::split_by(line, separator))
    }

    fn split_by(line: &str, separator: char) -> Option<Result<Self, String>> {
        // A unit in brackets belongs to the name before it, even where spaces separate columns.
        let line = line.trim_start_matches('#').to_lowercase().replace(" (", "(").replace(" [", "[");
        let names: Vec<_> = cells(&line, separator).iter().map(|cell| cell.trim().to_owned()).collect();
        let is_named =
            |name: &str, wanted: &str| name.split([' ', '_', '(', '[', '/']).next() == Some(wanted);
        let places = ["x", "y", "angle"].map(|wanted| -> Vec<usize> {
            let exact: Vec<_> = (0..names.len()).filter(|&i| names[i] == wanted).collect();
            if exact.is_empty() {
                (0..names.len()).filter(|&i| is_named(&names[i], wanted)).collect()
            } else {
                exact
            }
        });
        let columns = [*places[0].first()?, *places[1].first()?, *places[2].first()?];
        if places.iter().any(|places| places.len() > 1) {
            return Some(Err("the header names x, y or angle more than once".into()));
        }
        let unit = names[columns[2]]["angle".len()..].trim_matches([' ', '_', '(', ')', '[', ']', '/']);
        let radians_per_unit = match unit.trim_start_matches("in ") {
            "" | "rad" | "radian" | "radians" => 1.0,
            "°" | "deg" | "degree" | "degrees" => 1.0_f64.to_radians(),
            _ => return Some(Err(format!("the angle's unit is {}; it must be rad or deg", quoted(unit)))),
        };
        let occupied = names.iter().position(|name| name == "occupied");
        Some(Ok(Self { separator, columns, occupied, width: filled(&names), radians_per_unit }))
    }

    /// The header, and the first row under it. Of several lines that look like a header, that is
    /// the last, since a title may mention x, y and the angle too.
    fn find(lines: &mut Lines) -> Result<(Self, String), Fault> {
        let (mut header, mut fault): (Option<Self>, _) = (None, None);
        while let Some(line) = lines.next()? {
            if let Some(layout) = Self::of_header(&line) {
                fault = layout.as_ref().err().map(|cause| lines.fault(cause));
                header = layout.ok();
            } else if !is_blank(&line) {
                let row = header.as_ref().map(|layout| layout.row(&cells(&line, layout.separator)).map(drop));
                let no_header = || {
                    format!("expected a header with the columns x, y and angle, but found {}", quoted(&line))
                };
                fault =
                    fault.or(row.unwrap_or_else(|| Err(no_header())).err().map(|cause| lines.fault(cause)));
                if let Some(layout) = header.take_if(|_| fault.is_none()) {
                    return Ok((layout, line));
                }
            }
            if let Some(fault) = fault.take_if(|_| lines.number > MOST_TITLE_LINES) {
                return Err(fault);
            }
        }
        Err(fault
            .or(header.map(|_| lines.fault("there are no spins under the header")))
            .unwrap_or(Fault::new("the file is empty")))
    }

    /// Whether a row could be one whose angle was split in two at a decimal comma.
    fn may_be_split(&self, cells: &[String]) -> bool {
        let [angle, next] = [0, 1].map(|step| cells.get(self.columns[2] + step).map_or("", String::as_str));
        let is_spare = !self.columns.contains(&(self.columns[2] + 1));
        self.separator == ','
            && is_spare
            && angle.parse::<i32>().is_ok()
            && next.len() > 2
            && next.bytes().all(|byte| byte.is_ascii_digit())
    }

    fn row(&self, cells: &[String]) -> Result<(Site, Vec2), String> {
        let filled = filled(cells);
        if filled > self.width {
            let hint = if self.separator == ',' { DECIMAL_COMMAS } else { "" };
            return Err(format!("the row has {filled} columns and the header {}{hint}", self.width));
        }
        let [x, y, angle] = self.columns.map(|column| cells.get(column).map_or("", |cell| cell.trim()));
        let index = |name: &str, text: &str| {
            let limit = Geometry::MAX_SIZE - 1;
            let allowed = parse_real(text)
                .filter(|x| x.fract() == 0.0 && (0.0..=limit as f64).contains(x))
                .map(|x| x as usize);
            allowed.ok_or_else(|| {
                format!("{name} must be a whole number from 0 to {limit}, not {}", quoted(text))
            })
        };
        let site = Site { x: index("x", x)?, y: index("y", y)? };
        match self.occupied.map(|column| cells.get(column).map_or("", |cell| cell.trim())) {
            Some(flag) if parse_real(flag) == Some(0.0) => return Ok((site, Vec2::ZERO)),
            Some(flag) if parse_real(flag) != Some(1.0) => {
                return Err(format!("occupied must be 1 or 0, not {}", quoted(flag)));
            }
            _ => {}
        }
        let angle = parse_real(angle).ok_or_else(|| match angle {
            "" => "the angle is missing; the file may be cut short".into(),
            _ => format!("the angle must be a finite number, not {}", quoted(angle)),
        })?;
        Ok((site, Vec2::from_angle(angle * self.radians_per_unit)))
    }
}

/// The cells up to the last that has something in it.
fn filled(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
}

fn is_blank(line: &str) -> bool {
    line.trim_start().starts_with("# ")
        || line.chars().all(|c| c.is_whitespace() || SEPARATORS.contains(&c) || "\"#".contains(c))
}

/// Splits a line, minding quotes. Spaces as separators come in runs.
fn cells(line: &str, separator: char) -> Vec<String> {
    let mut in_quotes = false;
    let is_boundary = |c: char| {
        in_quotes ^= c == '"';
        c == separator && !in_quotes
    };
    line.split(is_boundary)
        .filter(|cell| separator != ' ' || !cell.is_empty())
        .map(|cell| cell.replace('"', ""))
        .collect()
}

pub fn read(source: Source) -> Result<Found, Fault> {
    let mut lines = Lines::new(source)?;
    let (layout, first_row) = Layout::find(&mut lines)?;
    let mut first_row = Some(first_row);
    // Memory grows with the rows that are there, never with an index that one of them claims.
    let mut rows: Vec<Row> = Vec::new();
    let (mut first_split, mut has_fractions) = (None, false);
    while let Some(line) = first_row.take().map_or_else(|| lines.next(), |line| Ok(Some(line)))? {
        if is_blank(&line) {
            continue;
        }
        let cells = cells(&line, layout.separator);
        first_split = first_split.or(layout.may_be_split(&cells).then_some(lines.number));
        has_fractions |= cells.get(layout.columns[2]).is_some_and(|angle| angle.contains(['.', ',']));
        let (site, spin) = layout.row(&cells).map_err(|cause| lines.fault(cause))?;
        if rows.len() == Geometry::MAX_SIZE.pow(2) {
            return Err(lines.fault(format!(
                "there are more rows than the largest lattice, L = {}, has sites",
                Geometry::MAX_SIZE
            )));
        }
        rows.push(Row { y: site.y as u16, x: site.x as u16, line: lines.number as u32, spin });
    }

    if let Some(line) = first_split.filter(|_| !has_fractions) {
        return Err(Fault::at(
            line,
            format!("the angle is a whole number, and the next column may be its decimals{DECIMAL_COMMAS}"),
        ));
    }
    arranged(rows).map(Found::from)
}

/// Every site of the lattice must have one row.
fn arranged(mut rows: Vec<Row>) -> Result<Spins, Fault> {
    rows.sort_unstable_by_key(|row| (row.y, row.x, row.line));
    if let Some([first, second]) = rows.array_windows().find(|[a, b]| a.site() == b.site()) {
        return Err(Fault::at(
            second.line as usize,
            format!("site ({}, {}) is repeated; it is also on line {}", first.x, first.y, first.line),
        ));
    }
    let (size, line) =
        rows.iter().map(|row| (usize::from(row.x.max(row.y)) + 1, row.line)).max().unwrap_or_default();
    let is_absent = |&(index, site): &(usize, Site)| rows.get(index).is_none_or(|row| row.site() != site);
    if let Some((_, Site { x, y })) = Geometry::triangular(size).sites().enumerate().find(is_absent) {
        let hint = if rows.iter().all(|row| row.x > 0 && row.y > 0) { "; indices start at 0" } else { "" };
        let (count, needed) = (rows.len(), size * size);
        return Err(Fault::new(format!(
            "site ({x}, {y}) is missing: line {line} makes L = {size}, which needs {needed} rows, and there are {count}{hint}"
        )));
    }
    Spins::from_vec(rows.into_iter().map(|row| row.spin).collect()).map_err(Fault::new)
}

//! Spins as a table: lattice indices x and y, the angle in radians, and where sites are empty, `occupied`.
//! The reader also takes the tables that other programs write.

mod bare;
mod cells;
mod header;
mod table;
mod unit;

use std::io::{self, Write};

use self::{
    bare::Numbers,
    cells::{DECIMAL_COMMAS, cells, filled, is_blank, separator_of_numbers},
    header::Header,
    table::Table,
    unit::Unit,
};
use super::{
    Fault,
    error::quoted,
    spin_file::Found,
    text::{Lines, Source},
};
use crate::model::Spins;

/// Lines of titles and notes that may stand above the header.
pub const MOST_TITLE_LINES: usize = 100;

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

/// Whether a line shows that its file is such a table.
pub fn is_header_or_row(line: &str) -> bool {
    Header::of(line).is_some() || separator_of_numbers(line).is_some()
}

pub fn read(source: Source) -> Result<Found, Fault> {
    let mut lines = Lines::new(source)?;
    let mut top = Vec::new();
    match find_header(&mut lines, &mut top)? {
        Some(header) => read_under(&header, top, lines),
        None => read_bare(&top, lines),
    }
}

/// Reads into `top` up to the first row under the header. Of several lines that look like a header, that is the
/// last, since a title may mention x, y and the angle too.
fn find_header(lines: &mut Lines, top: &mut Vec<String>) -> Result<Option<Header>, Fault> {
    let (mut header, mut fault): (Option<Header>, _) = (None, None);
    while let Some(line) = lines.next()? {
        let mut is_first_row = false;
        if let Some(found) = Header::of(&line) {
            fault = found.as_ref().err().map(|cause| lines.fault(cause));
            header = found.ok();
        } else if let Some(header) = header.as_ref().filter(|_| !is_blank(&line)) {
            fault =
                fault.or(header.entry(&cells(&line, header.separator)).err().map(|cause| lines.fault(cause)));
            is_first_row = fault.is_none();
        }
        let is_in_vain =
            lines.number > MOST_TITLE_LINES && !is_blank(&line) && (header.is_none() || fault.is_some());
        top.push(line);
        if is_first_row {
            return Ok(header);
        } else if is_in_vain || lines.number > 100 * MOST_TITLE_LINES {
            break;
        }
    }
    fault.or(header.map(|_| lines.fault("there are no spins under the header"))).map_or(Ok(None), Err)
}

/// Takes the unit from the header, or else from the lines above the first row.
fn empty_table(unit: Option<Unit>, title: &[String]) -> Table {
    let unit_of_title = Unit::in_title(&title.join("\n")).filter(|_| unit.is_none());
    let mut table = Table::new(unit.or(unit_of_title));
    if unit_of_title == Some(Unit::Degrees) {
        table.notes.push("the angles were read as degrees, as the title says".into());
    }
    table
}

fn read_under(header: &Header, mut top: Vec<String>, mut lines: Lines) -> Result<Found, Fault> {
    let mut next = top.pop();
    let mut table = empty_table(header.unit, &top);
    table.notes.extend(header.note.map(String::from));
    let (mut first_split, mut has_fractions) = (None, false);
    while let Some(line) = next {
        if !is_blank(&line) {
            let cells = cells(&line, header.separator);
            first_split = first_split.or(header.may_be_split(&cells).then_some(lines.number));
            has_fractions |= header.has_fractional_angle(&cells);
            table.add(header.entry(&cells).map_err(|cause| lines.fault(cause))?, lines.number)?;
        }
        next = lines.next()?;
    }
    if let Some(line) = first_split.filter(|_| !has_fractions) {
        return Err(Fault::at(
            line,
            format!("the angle is a whole number, and the next column may be its decimals{DECIMAL_COMMAS}"),
        ));
    }
    table.arranged()
}

fn read_bare(top: &[String], mut lines: Lines) -> Result<Found, Fault> {
    let no_header = |place: usize| {
        let expected = "expected a header such as x,y,angle or x,y,sx,sy, or only numbers";
        Fault::at(place + 1, format!("{expected}, but found {}", quoted(&top[place])))
    };
    let first_row =
        top.iter().enumerate().find_map(|(place, line)| Some((place, separator_of_numbers(line)?)));
    let Some((first, separator)) = first_row else {
        return Err(top
            .iter()
            .position(|line| !is_blank(line))
            .map_or(Fault::new("the file is empty"), no_header));
    };
    let width = filled(&cells(&top[first], separator));

    // Names that we do not know may put the columns in any order, so they must not pass for a title.
    if let Some(above) = top[..first].iter().rposition(|line| !line.trim_matches([' ', '#']).is_empty()) {
        let (line, names) = (&top[above], top[above].trim_start_matches(['#', '%']));
        let is_title = line.starts_with(['#', '%']) || (separator == ' ' && Unit::in_title(line).is_some());
        let mut fits = cells::SEPARATORS.into_iter().filter(|&own| filled(&cells(names, own)) == width);
        if fits.any(|own| Header::is_attempted_by(line, own) || (own == separator && !is_title)) {
            return Err(no_header(above));
        }
    }

    let mut numbers = Numbers::new(separator, width);
    for (place, line) in top.iter().enumerate().skip(first) {
        numbers.add(line, place + 1)?;
    }
    while let Some(line) = lines.next()? {
        numbers.add(&line, lines.number)?;
    }
    let mut table = empty_table(None, &top[..first]);
    numbers.fill(&mut table)?;
    table.arranged()
}

//! Spins as a table: lattice indices x and y, the angle in radians, and where sites are empty, `occupied`.
//! The reader also takes the tables that other programs write.

mod bare;
mod cells;
mod direction;
mod header;
mod sites;
mod table;
mod unit;

use std::io::{self, Write};

use self::{
    cells::{DECIMAL_COMMAS, is_blank, separator_of_numbers},
    header::Header,
    table::Table,
};
use super::{
    Fault,
    spin_data::SpinData,
    text::{Lines, Source},
};
use crate::model::Spins;

/// Lines of titles and notes that may stand above the header.
pub const MOST_TITLE_LINES: usize = 100;

pub fn write(out: &mut dyn Write, spins: &Spins) -> io::Result<()> {
    let is_full = spins.count() == spins.geometry().site_count();
    let (column, flag) = if is_full { ("", "") } else { (",occupied", ",1") };
    writeln!(out, "x,y,angle{column}")?;
    spins.geometry().sites().try_for_each(|site| match spins.has_spin_at(site) {
        true => writeln!(out, "{},{},{}{flag}", site.x, site.y, spins[site].angle()),
        false => writeln!(out, "{},{},0,0", site.x, site.y),
    })
}

/// Whether a line shows that its file is such a table.
pub fn is_header_or_row(line: &str) -> bool {
    Header::of(line).is_some() || separator_of_numbers(line, 3).is_some()
}

pub fn read(source: Source) -> Result<SpinData, Fault> {
    let mut lines = Lines::new(source)?;
    let mut top = Vec::new();
    match find_header(&mut lines, &mut top)? {
        Some(header) => read_under(&header, top, lines),
        None => bare::read(&top, lines),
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
            fault = fault.or(header.entry(&header.cells(&line, 1)).err().map(|cause| lines.fault(cause)));
            is_first_row = fault.is_none();
        }
        let is_past_titles =
            lines.number > MOST_TITLE_LINES && !is_blank(&line) && (header.is_none() || fault.is_some());
        top.push(line);
        if is_first_row {
            return Ok(header);
        } else if is_past_titles || lines.number > 100 * MOST_TITLE_LINES {
            break;
        }
    }
    fault.or(header.map(|_| lines.fault("there are no spins under the header"))).map_or(Ok(None), Err)
}

fn read_under(header: &Header, mut top: Vec<String>, mut lines: Lines) -> Result<SpinData, Fault> {
    let mut next = top.pop();
    // The unit of one column says nothing of another.
    top.retain(|line| !header.gives_a_unit() || Header::of(line).is_none());
    let mut table = Table::new(header.directions(), &top);
    table.remarks.notes.clone_from(&header.notes);
    let (mut rows, mut first_split, mut has_fractions) = (0, None, false);
    while let Some(line) = next {
        if !is_blank(&line) {
            rows += 1;
            let cells = header.cells(&line, rows);
            first_split = first_split.or(header.may_be_split(&cells).then_some(lines.number));
            has_fractions |= header.has_fractional_angle(&cells);
            let (place, values) = header.entry(&cells).map_err(|cause| lines.fault(cause))?;
            table.add(place, values, lines.number)?;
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

//! The cells of a line, under any of the usual separators.

use crate::engine::number::parse_real;

pub const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

pub const DECIMAL_COMMAS: &str = "; with decimal commas, put semicolons between the columns";

/// Splits a line, minding quotes. Spaces as separators come in runs.
pub fn cells(line: &str, separator: char) -> Vec<String> {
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

/// The cells up to the last that has something in it.
pub fn filled(cells: &[String]) -> usize {
    cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
}

pub fn is_blank(line: &str) -> bool {
    line.trim_start().starts_with("# ")
        || line.chars().all(|c| c.is_whitespace() || SEPARATORS.contains(&c) || "\"#".contains(c))
}

/// The separator under which a line is three or more numbers and nothing else.
pub fn separator_of_numbers(line: &str) -> Option<char> {
    SEPARATORS.into_iter().find(|&separator| {
        let cells = cells(line, separator);
        filled(&cells) >= 3 && cells[..filled(&cells)].iter().all(|cell| parse_real(cell).is_some())
    })
}

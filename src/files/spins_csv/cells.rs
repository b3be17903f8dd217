//! The cells of a line, under any of the usual separators.

use crate::files::text::parse_number;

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

/// The separator under which a line is at least so many numbers, and nothing else.
pub fn separator_of_numbers(line: &str, fewest: usize) -> Option<char> {
    SEPARATORS.into_iter().find(|&separator| {
        let cells = cells(line, separator);
        filled(&cells) >= fewest && cells[..filled(&cells)].iter().all(|cell| parse_number(cell).is_some())
    })
}

/// Whether the numbers count up from 0 or from 1.
pub fn are_counting(numbers: impl Iterator<Item = f64> + Clone) -> bool {
    [0, 1]
        .into_iter()
        .any(|first| numbers.clone().zip(first..).all(|(number, count)| number == f64::from(count)))
}

/// Whether a line has the labels that programs give to columns with no names: `,0,1,2`, `V1 V2 V3` and the like.
pub fn has_default_labels(line: &str, separator: char) -> bool {
    let cells = cells(line, separator);
    let labels = cells.iter().map(|cell| cell.trim()).filter(|label| !label.is_empty());
    let number = |label: &str| label.trim_start_matches(char::is_alphabetic).parse().unwrap_or(f64::NAN);
    labels.clone().count() > 1 && are_counting(labels.map(number))
}

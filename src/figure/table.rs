//! A figure's numbers as a tidy CSV table.

use std::io::{self, Write};

use super::Figure;

impl Figure {
    /// One row a point. The `made_by` column starts with the provenance, a line to a row.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let header = ["series", &self.x.label, &self.y.label, "low", "high", "reliable", "made_by"];
        table.write_record(header.map(spreadsheet_safe))?;
        let mut provenance = self.provenance.iter().map(|line| spreadsheet_safe(line));
        for (series, point) in self.series.iter().flat_map(|s| s.points.iter().map(move |point| (s, point))) {
            let [low, high] = point.spread.map(|ends| ends.map(|end| end.to_string())).unwrap_or_default();
            let (x, y, reliable) = (point.x.to_string(), point.y.to_string(), (!point.doubtful).to_string());
            let made_by = provenance.next().unwrap_or_default();
            table.write_record([spreadsheet_safe(&series.name), x, y, low, high, reliable, made_by])?;
        }
        provenance.try_for_each(|line| table.write_record(["", "", "", "", "", "", &line]))?;
        let text = table.into_inner().map_err(csv::IntoInnerError::into_error)?;
        // Excel reads UTF-8 only after a byte-order mark. A table in ASCII gets none, since some readers take the
        // mark for a part of the first column's name.
        if !text.is_ascii() {
            out.write_all("\u{feff}".as_bytes())?;
        }
        out.write_all(&text)
    }
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn spreadsheet_safe(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    format!("{}{text}", if is_formula { "'" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::{super::Axis, *};

    #[test]
    fn only_a_table_with_more_than_ascii_begins_with_a_byte_order_mark() {
        for (label, header) in [("τ", "\u{feff}series,L,τ,"), ("m", "series,L,m,")] {
            let mut text = Vec::new();
            Figure::new("τ", Axis::logarithmic("L"), Axis::logarithmic(label)).write_csv(&mut text).unwrap();
            assert!(text.starts_with(header.as_bytes()), "{text:?}");
        }
    }
}

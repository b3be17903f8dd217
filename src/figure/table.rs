//! A figure's numbers as a tidy CSV table.

use std::io::{self, Write};

use super::Figure;

impl Figure {
    /// The header, and a row for each point, or for each cell of a colour map.
    fn rows(&self) -> Vec<Vec<String>> {
        let (x, y) = (self.x.label.as_str(), self.y.label.as_str());
        let texts = |texts: &[&str]| texts.iter().map(|text| spreadsheet_safe(text)).collect();
        if let Some(map) = &self.map {
            let cells = map
                .cells()
                .map(|([x, y], value)| vec![format!("{x:.4}"), format!("{y:.4}"), value.to_string()]);
            return std::iter::once(texts(&[x, y, &map.scale.label])).chain(cells).collect();
        }
        let mut rows = vec![texts(&["series", x, y, "low", "high", "reliable"])];
        for (series, point) in self.series.iter().flat_map(|s| s.points.iter().map(move |point| (s, point))) {
            let [low, high] = point.spread.map(|ends| ends.map(|end| end.to_string())).unwrap_or_default();
            let (x, y, reliable) = (point.x.to_string(), point.y.to_string(), (!point.doubtful).to_string());
            rows.push(vec![spreadsheet_safe(&series.name), x, y, low, high, reliable]);
        }
        rows
    }

    /// The last column, `made_by`, starts with the provenance, a line to a row.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        let (mut table, mut rows) = (csv::Writer::from_writer(Vec::new()), self.rows());
        rows.resize(rows.len().max(1 + self.provenance.len()), vec![String::new(); rows[0].len()]);
        let provenance = self.provenance.iter().map(|line| spreadsheet_safe(line));
        let mut made_by = std::iter::once("made_by".to_owned()).chain(provenance);
        for row in rows {
            table.write_record(row.into_iter().chain([made_by.next().unwrap_or_default()]))?;
        }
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

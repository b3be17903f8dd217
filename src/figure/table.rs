//! A figure's numbers as a tidy CSV table.

use std::io::{self, Write};

use super::Figure;

impl Figure {
    /// One row a point. The `made_by` column starts with the provenance, a line to a row.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(writer);
        let header = ["series", &self.x.label, &self.y.label, "low", "high", "reliable", "made_by"];
        table.write_record(header.map(spreadsheet_safe))?;
        let mut provenance = self.provenance.iter().map(|line| spreadsheet_safe(line));
        for (series, point) in self.series.iter().flat_map(|s| s.points.iter().map(move |point| (s, point))) {
            let [low, high] = point.spread.map(|ends| ends.map(|end| end.to_string())).unwrap_or_default();
            let (x, y, reliable) = (point.x.to_string(), point.y.to_string(), (!point.doubtful).to_string());
            table.write_record([
                spreadsheet_safe(&series.name),
                x,
                y,
                low,
                high,
                reliable,
                provenance.next().unwrap_or_default(),
            ])?;
        }
        provenance.try_for_each(|line| table.write_record(["", "", "", "", "", "", &line]))?;
        table.flush()
    }
}

/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn spreadsheet_safe(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    format!("{}{text}", if is_formula { "'" } else { "" })
}

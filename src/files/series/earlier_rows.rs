//! Finding the rows that a resumed run has measured so far.

use std::path::{Path, PathBuf};

use super::{Picker, Rows};
use crate::engine::{Measurement, Run};

/// Unbroken rows that lead up to a run's present.
#[derive(Clone, Debug, Default)]
pub struct EarlierRows {
    /// `None` for the run's own first rows.
    pub(super) file: Option<PathBuf>,
    pub(super) rows: u64,
    /// Where these rows end, and the last of them.
    pub(super) end: Option<(u64, Measurement)>,
    /// Whether they go back to the first measured cycle.
    pub is_whole: bool,
}

impl EarlierRows {
    /// The longest that the run itself or one of `files` holds; of equal parts of a series, the first file.
    /// `None` if none reaches the present.
    pub fn find<'a>(run: &Run, stride: u64, files: impl IntoIterator<Item = &'a Path>) -> Option<Self> {
        if run.simulation.moments().cycles() == 0 && run.first_rows.is_empty() {
            return Some(Self { is_whole: true, ..Self::default() });
        }
        let mut longest = Self::among(run.first_rows.iter().map(|&row| (row, 0)), 0, run, stride);
        for path in files {
            // The run itself keeps only the first five columns.
            let has_columns = |earlier: &Self| earlier.file.is_some() || run.series_also.is_empty();
            if longest.as_ref().is_some_and(|earlier| earlier.is_whole && has_columns(earlier)) {
                break;
            }
            let Ok(rows) = Rows::open(path) else { continue };
            // A kill can leave half a row, but only after those that count.
            let (header_bytes, rows) = (rows.header_bytes, rows.map_while(Result::ok));
            if let Some(earlier) = Self::among(rows, header_bytes, run, stride)
                && longest
                    .as_ref()
                    .is_none_or(|longest| (earlier.rows, true) > (longest.rows, longest.file.is_some()))
            {
                longest = Some(Self { file: Some(path.to_owned()), ..earlier });
            }
        }
        longest
    }

    pub fn is_in(&self, path: &Path) -> bool {
        self.file.as_deref() == Some(path)
    }

    fn among(
        rows: impl Iterator<Item = (Measurement, u64)>,
        header_bytes: u64,
        run: &Run,
        stride: u64,
    ) -> Option<Self> {
        let (moments, present) = (run.simulation.moments(), run.simulation.sweeps_of_whole_cycles());
        let mut rows = rows.take_while(|(row, _)| row.sweep <= present).peekable();
        // An energy with all its digits tells one run from another.
        let first = rows.peek()?.0.energy;
        if first != moments.energy_origin && run.first_rows.first().is_none_or(|own| own.energy != first) {
            return None;
        }
        let (mut earlier, mut picker) = (Self::default(), Picker::new(run, stride));
        let (mut bytes, mut energy) = (header_bytes, 0.0);
        for (row, length) in rows.filter(|(row, _)| picker.picks(row)) {
            bytes += length;
            energy += row.energy;
            earlier.rows += 1;
            earlier.end = Some((bytes, row));
        }
        let is_edited = earlier.rows == moments.cycles()
            && (energy / earlier.rows as f64 - moments.mean_energy()).abs() > 1e-8;
        earlier.is_whole = earlier.rows >= moments.cycles().div_ceil(stride);
        (picker.next_sweep? > present && !is_edited).then_some(earlier)
    }
}

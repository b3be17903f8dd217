//! Writing a series while it is measured, in bounded memory.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use super::{EarlierRows, HEADER, Picker, Rows, cells_of, further_columns};
use crate::{
    engine::{Measurement, Run},
    files::{
        FileError,
        atomic::{self, AtomicFile},
    },
    platform::disk,
};

const BUFFER_BYTES: usize = 1 << 16;

pub struct SeriesFile {
    path: PathBuf,
    picker: Picker,
    /// The columns past the first five.
    further_names: Vec<String>,
    /// Whether a cell of those is empty, as it was not measured.
    pub has_gaps: bool,
    /// Whole lines that are not yet written.
    buffer: String,
    /// Those that are.
    bytes: u64,
    /// A new series leaves the old file whole until it is first saved. A stream stays here for good.
    hidden: Option<AtomicFile>,
    in_place: Option<File>,
}

impl SeriesFile {
    /// A series of every `stride`-th cycle, which goes on from `earlier`.
    pub fn open(path: &Path, earlier: &EarlierRows, run: &Run, stride: u64) -> Result<Self, FileError> {
        let mut series = Self {
            path: path.to_owned(),
            picker: Picker::new(run, stride),
            further_names: run.series_also.iter().map(|quantity| quantity.key()).collect(),
            has_gaps: false,
            buffer: String::new(),
            bytes: 0,
            hidden: None,
            in_place: None,
        };
        if earlier.is_in(path)
            && further_columns(path) == series.further_names
            && let Some((end, last)) = earlier.end
            && let Some(file) = cut_after(path, end, &last).map_err(atomic::failure(path))?
        {
            series.picker.picks(&last);
            return Ok(Self { bytes: end, in_place: Some(file), ..series });
        }
        series.hidden = Some(AtomicFile::create(path).map_err(atomic::failure(path))?);
        series.buffer =
            series.further_names.iter().fold(HEADER.to_owned(), |header, name| header + "," + name) + "\n";
        let Some((_, last)) = earlier.end else { return Ok(series) };
        match &earlier.file {
            None => run.first_rows.iter().try_for_each(|row| series.push(row))?,
            Some(source) => series.copy(source, last.sweep)?,
        }
        Ok(series)
    }

    fn copy(&mut self, source: &Path, last_sweep: u64) -> Result<(), FileError> {
        let mut rows = Rows::open(source).map_err(|fault| fault.in_file(source))?;
        while let Some(row) = rows.next() {
            let (row, _) = row.map_err(|fault| fault.in_file(source))?;
            let further: Vec<_> = self.further_names.iter().map(|name| rows.further_value(name)).collect();
            self.push_with(&row, &further)?;
            if row.sweep >= last_sweep {
                break;
            }
        }
        Ok(())
    }

    /// Takes every measured cycle, and keeps those that are due.
    pub fn push(&mut self, row: &Measurement) -> Result<(), FileError> {
        self.push_with(row, &[])
    }

    /// With the values of the further columns. One that is missing or NaN leaves its cell empty.
    pub fn push_with(&mut self, row: &Measurement, further: &[f64]) -> Result<(), FileError> {
        if self.picker.picks(row) {
            self.buffer += &cells_of(row);
            for column in 0..self.further_names.len() {
                let value = further.get(column).filter(|value| value.is_finite());
                self.has_gaps |= value.is_none();
                self.buffer += &value.map_or(",".into(), |value| format!(",{value}"));
            }
            self.buffer.push('\n');
        }
        if self.buffer.len() >= BUFFER_BYTES {
            self.write_buffer().map_err(atomic::failure(&self.path))?;
        }
        Ok(())
    }

    fn write_buffer(&mut self) -> io::Result<()> {
        if let Some(hidden) = &mut self.hidden {
            hidden.write_all(self.buffer.as_bytes())?;
            hidden.flush()?;
        }
        if let Some(file) = &mut self.in_place {
            // A full disk must not leave half a row.
            file.write_all(self.buffer.as_bytes()).inspect_err(|_| drop(file.set_len(self.bytes)))?;
        }
        self.bytes += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }

    /// Puts every row so far on the disk, under the file's own name. Returns its bytes.
    pub fn save(&mut self) -> Result<u64, FileError> {
        self.try_saving().map_err(atomic::failure(&self.path))?;
        Ok(self.bytes)
    }

    fn try_saving(&mut self) -> io::Result<()> {
        self.write_buffer()?;
        if disk::Stream::at(&self.path).is_some() {
            return Ok(());
        }
        if let Some(file) = &mut self.in_place {
            if disk::metadata(&self.path).is_ok_and(|named| named.len() == self.bytes) {
                return disk::sync(file);
            }
            // The name was removed or replaced meanwhile, as an editor does, but the open file has the rows.
            file.rewind()?;
            if io::copy(file, self.hidden.insert(AtomicFile::create(&self.path)?))? != self.bytes {
                return Err(io::Error::other("another program changed it during the run"));
            }
        }
        self.in_place = None;
        self.hidden.take().map_or(Ok(()), AtomicFile::commit)?;
        self.in_place = Some(open_at(&self.path, self.bytes)?);
        Ok(())
    }
}

fn open_at(path: &Path, position: u64) -> io::Result<File> {
    let mut file = disk::open_to_edit(path)?;
    file.seek(SeekFrom::Start(position))?;
    Ok(file)
}

/// Drops the rows that were written after the checkpoint. `None`, with nothing changed, unless `last` ends at
/// byte `end`, as it does not if the file has other line ends or is to be thinned.
fn cut_after(path: &Path, end: u64, last: &Measurement) -> io::Result<Option<File>> {
    const LONGEST_LINE: u64 = 4096;
    let start = end.saturating_sub(LONGEST_LINE);
    let (mut file, mut found) = (open_at(path, start)?, vec![0; (end - start) as usize]);
    if file.read_exact(&mut found).is_err() || found.pop() != Some(b'\n') {
        return Ok(None);
    }
    let line = found.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    if !matches!(line.strip_prefix(cells_of(last).as_bytes()), Some([] | [b',', ..])) {
        return Ok(None);
    }
    file.set_len(end)?;
    Ok(Some(file))
}

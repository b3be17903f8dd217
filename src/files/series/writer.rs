//! Writing a series while it is measured, in bounded memory.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use super::{EarlierRows, HEADER, Picker, Rows, line_of};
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
            buffer: String::new(),
            bytes: 0,
            hidden: None,
            in_place: None,
        };
        if earlier.is_in(path)
            && let Some((end, last)) = earlier.end
            && let Some(file) = cut_after(path, end, &last).map_err(atomic::failure(path))?
        {
            series.picker.picks(&last);
            return Ok(Self { bytes: end, in_place: Some(file), ..series });
        }
        series.hidden = Some(AtomicFile::create(path).map_err(atomic::failure(path))?);
        series.buffer.push_str(HEADER);
        let Some((_, last)) = earlier.end else { return Ok(series) };
        match &earlier.file {
            None => run.first_rows.iter().try_for_each(|row| series.push(row))?,
            Some(source) => series.copy(source, last.sweep)?,
        }
        Ok(series)
    }

    fn copy(&mut self, source: &Path, last_sweep: u64) -> Result<(), FileError> {
        for row in Rows::open(source).map_err(|fault| fault.in_file(source))? {
            let (row, _) = row.map_err(|fault| fault.in_file(source))?;
            self.push(&row)?;
            if row.sweep >= last_sweep {
                break;
            }
        }
        Ok(())
    }

    /// Takes every measured cycle, and keeps those that are due.
    pub fn push(&mut self, row: &Measurement) -> Result<(), FileError> {
        if self.picker.picks(row) {
            self.buffer.push_str(&line_of(row));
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
    let line = line_of(last);
    let (mut file, mut found) = (open_at(path, end.saturating_sub(line.len() as u64))?, vec![0; line.len()]);
    if file.read_exact(&mut found).is_err() || found != line.as_bytes() {
        return Ok(None);
    }
    file.set_len(end)?;
    Ok(Some(file))
}

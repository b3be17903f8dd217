//! Text as people's programs save it: any common encoding and any line ending.

use std::{
    io::{BufRead, BufReader, Cursor, Read},
    path::Path,
};

use super::{Fault, FileError};
use crate::{
    engine::number::{grouped, parse_real},
    platform::disk,
};

/// Room for four lanes of the largest lattice.
const LARGEST_FILE: u64 = 512 << 20;
/// No line of a table or a header comes near this.
const LONGEST_LINE: usize = 1 << 20;

pub type Source = Box<dyn BufRead>;

/// Opens a plain file of an allowed size. Anything else, such as a pipe, could block for ever.
pub fn open(path: &Path) -> Result<Source, FileError> {
    let opened = || -> Result<Source, Fault> {
        match disk::length(path)? {
            None => Err(Fault::new("is a folder or a device, not a file")),
            Some(0) => Err(Fault::new("the file is empty")),
            Some(1..=LARGEST_FILE) => Ok(Box::new(BufReader::new(disk::reader(path)?.take(LARGEST_FILE)))),
            Some(bytes) => Err(Fault::new(format!(
                "the file has {} bytes; the limit is {}, or {} MiB",
                grouped(bytes),
                grouped(LARGEST_FILE),
                LARGEST_FILE >> 20
            ))),
        }
    };
    opened().map_err(|fault| fault.in_file(path))
}

/// The same text with no byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32.
pub fn without_wide_encoding(mut source: Source) -> Result<Source, Fault> {
    let start = source.fill_buf()?;
    if start.starts_with(b"PK\x03\x04")
        || start.starts_with(b"\xd0\xcf\x11\xe0")
        || start.starts_with(b"\x1f\x8b")
    {
        return Err(Fault::new("this is a workbook or an archive, not text; unpack it, or save it as CSV"));
    }
    let unit: fn([u8; 2]) -> u16 = match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Fault::new("the file is in UTF-32; save it as UTF-8"));
        }
        [0xef, 0xbb, 0xbf, ..] => {
            source.consume(3);
            return without_further_marks(source);
        }
        // Without a mark, UTF-16 shows by the zero half of each ASCII character.
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => u16::from_be_bytes,
        _ => return Ok(source),
    };
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    // Half a unit at the end is damage, as is half a pair.
    let units: Vec<_> = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit)).collect();
    without_further_marks(Box::new(Cursor::new(String::from_utf16_lossy(&units))))
}

/// Some programs add a second mark to a file that has one.
fn without_further_marks(mut source: Source) -> Result<Source, Fault> {
    while source.fill_buf()?.starts_with(b"\xef\xbb\xbf") {
        source.consume(3);
    }
    Ok(source)
}

/// It is Latin-1, but for the 32 codes from 0x80 on. A crate for this would bring the tables of all encodings.
fn windows_1252(code: u8) -> char {
    const OTHERS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    code.checked_sub(0x80).and_then(|index| OTHERS.chars().nth(index.into())).unwrap_or(code.into())
}

/// A number in a table. Fortran writes the exponent of a double with a D.
pub fn parse_number(text: &str) -> Option<f64> {
    parse_real(text).or_else(|| parse_real(&text.replacen(['D', 'd'], "e", 1)))
}

/// Lines ended by LF, CRLF or CR, read one at a time so that a bad file fails early.
pub struct Lines {
    pub source: Source,
    /// Of the latest line, from 1.
    pub number: usize,
    /// Whether the latest line had an ending.
    pub was_ended: bool,
    longest: usize,
}

impl Lines {
    pub fn new(source: Source) -> Result<Self, Fault> {
        Ok(Self { source: without_wide_encoding(source)?, number: 0, was_ended: true, longest: LONGEST_LINE })
    }

    /// For formats that pack whole arrays into one line.
    pub fn of_any_length(self) -> Self {
        Self { longest: usize::MAX, ..self }
    }

    /// A line that is not UTF-8 is taken as Windows-1252. Every name and number that we read is
    /// ASCII, so another code page can garble only free text.
    pub fn next(&mut self) -> Result<Option<String>, Fault> {
        let mut bytes = Vec::new();
        self.number += 1;
        self.was_ended = false;
        while !self.was_ended {
            let buffer = self.source.fill_buf()?;
            let length =
                buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0)).unwrap_or(buffer.len());
            let ending = buffer.get(length).copied();
            if buffer.is_empty() {
                break;
            } else if ending == Some(0) {
                return Err(self.fault("this is binary data, not text"));
            } else if bytes.len() + length > self.longest {
                return Err(self.fault("the line is over a million characters long"));
            }
            bytes.extend_from_slice(&buffer[..length]);
            self.was_ended = ending.is_some();
            self.source.consume(length + usize::from(self.was_ended));
            if ending == Some(b'\r') && self.source.fill_buf()?.starts_with(b"\n") {
                self.source.consume(1);
            }
        }
        if bytes.is_empty() && !self.was_ended {
            self.number -= 1;
            return Ok(None);
        }
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|bad| bad.as_bytes().iter().copied().map(windows_1252).collect());
        // DOS programs end a file with Ctrl-Z.
        Ok(Some(if text.ends_with('\u{1a}') { text.replace('\u{1a}', "") } else { text }))
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.number, cause)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_code_of_windows_1252_is_read_as_the_standard_says() {
        let codes: Vec<_> = (0..=255).collect();
        let own: String = codes.iter().copied().map(super::windows_1252).collect();
        assert_eq!(own, encoding_rs::WINDOWS_1252.decode(&codes).0);
    }
}

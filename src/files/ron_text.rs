//! RON as people type it. The text is put into strict RON, line for line, and then parsed.

use std::{io::Write, path::Path};

use ron::{Options, extensions::Extensions, ser::PrettyConfig};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Fault, FileError, atomic,
    strict_ron::Strict,
    text::{self, Lines, Source},
};

fn options() -> Options {
    Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

pub fn read<T: DeserializeOwned>(path: &Path, newest_format: u32) -> Result<T, FileError> {
    parse(text::open(path)?, newest_format).map_err(|fault| fault.in_file(path))
}

/// Checks the `format` field first, as a newer file may differ in any other.
pub fn parse<T: DeserializeOwned>(source: Source, newest_format: u32) -> Result<T, Fault> {
    let mut lines = Lines::new(source)?.of_any_length();
    let mut strict = Strict::new(newest_format);
    while let Some(line) = lines.next()? {
        strict.add_line(&line).map_err(|fault| lines.fault(fault.cause))?;
    }
    let text = strict.finish(lines.number)?;
    options().from_str(&text).map_err(|error| Fault::at(error.span.end.line, error.code.to_string()))
}

pub fn save(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    atomic::write(path, |out| write(out, value))
}

pub fn save_compact(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    atomic::write(path, |out| writeln!(out, "{}", compact_text(value)?))
}

/// With each visit of the curves on one line, which makes it less than half as long.
pub fn compact_text(value: &impl Serialize) -> std::io::Result<String> {
    text_of(value, PrettyConfig::new().depth_limit(3))
}

/// With no spaces, and with texts as they are, so that no escape in them can be taken for TeX.
#[cfg(feature = "gui")]
pub fn to_shortest(value: &impl Serialize) -> Result<String, ron::Error> {
    options().to_string_pretty(value, PrettyConfig::new().depth_limit(0).separator("").escape_strings(false))
}

pub fn write(out: &mut dyn Write, value: &impl Serialize) -> std::io::Result<()> {
    writeln!(out, "{}", text_of(value, PrettyConfig::new())?)
}

fn text_of(value: &impl Serialize, layout: PrettyConfig) -> std::io::Result<String> {
    options().to_string_pretty(value, layout.new_line("\n")).map_err(std::io::Error::other)
}

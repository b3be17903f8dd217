//! RON as people type it. The text is put into strict RON, line for line, and then parsed.

use std::{io::Write, path::Path};

use ron::{Options, extensions::Extensions, ser::PrettyConfig};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Fault, FileError, atomic,
    error::quoted,
    text::{self, Lines, Source},
};
use crate::engine::number::as_thousands;

const DEEPEST_NESTING: usize = 24;

fn options() -> Options {
    Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

pub fn read<T: DeserializeOwned>(path: &Path, newest_format: u32) -> Result<T, FileError> {
    parse(text::open(path)?, newest_format).map_err(|fault| fault.in_file(path))
}

/// Checks the `format` field first, as a newer file may differ in any other.
pub fn parse<T: DeserializeOwned>(source: Source, newest_format: u32) -> Result<T, Fault> {
    let mut lines = Lines::new(source)?.of_any_length();
    let mut strict = Strict { newest_format, ..Strict::default() };
    while let Some(line) = lines.next()? {
        strict.add_line(&line).map_err(|fault| lines.fault(fault.cause))?;
    }
    match strict {
        Strict { opened: false, .. } => {
            Err(Fault::new("the file is empty; it should hold settings such as (size: 32)"))
        }
        Strict { depth: 1.., .. } | Strict { closing_quote: Some(_), .. } => {
            Err(lines.fault("the file ends before its brackets and quotes are closed; it may be cut short"))
        }
        _ => options()
            .from_str(&strict.text)
            .map_err(|error| Fault::at(error.span.end.line, error.code.to_string())),
    }
}

pub fn save(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    atomic::write(path, |out| write(out, value))
}

pub fn write(out: &mut dyn Write, value: &impl Serialize) -> std::io::Result<()> {
    let text = options()
        .to_string_pretty(value, PrettyConfig::new().new_line("\n"))
        .map_err(std::io::Error::other)?;
    writeln!(out, "{text}")
}

/// Lowers the case of field names, quotes bare words, drops struct names and comments, and turns
/// decimal commas into points and semicolons into commas.
#[derive(Default)]
struct Strict {
    text: String,
    newest_format: u32,
    opened: bool,
    depth: usize,
    in_map: bool,
    comment_depth: usize,
    /// What ends the string that we are in.
    closing_quote: Option<String>,
    /// The field whose value comes next.
    field: Option<String>,
}

impl Strict {
    fn add_line(&mut self, mut rest: &str) -> Result<(), Fault> {
        while !rest.is_empty() {
            rest = if let Some(quote) = self.closing_quote.take() {
                self.string(rest, quote)
            } else if self.comment_depth > 0 || rest.starts_with("/*") {
                self.comment(rest)
            } else if rest.starts_with("//") || rest.starts_with('#') {
                ""
            } else {
                self.token(rest)?
            };
        }
        self.text.push('\n');
        Ok(())
    }

    fn comment<'a>(&mut self, rest: &'a str) -> &'a str {
        let next = rest.as_bytes().windows(2).position(|pair| pair == b"/*" || pair == b"*/");
        let Some(at) = next else { return "" };
        self.comment_depth =
            if rest[at..].starts_with("/*") { self.comment_depth + 1 } else { self.comment_depth - 1 };
        &rest[at + 2..]
    }

    fn string<'a>(&mut self, rest: &'a str, quote: String) -> &'a str {
        let is_raw = quote.ends_with('#');
        let mut escaped = false;
        let end = rest.char_indices().find(|&(at, c)| {
            let ends = !escaped && quote.starts_with(c) && rest[at..].starts_with(&quote);
            escaped = !is_raw && !escaped && c == '\\';
            ends
        });
        let Some((at, _)) = end else {
            self.text += rest;
            self.closing_quote = Some(quote);
            return "";
        };
        self.text += &rest[..at];
        self.text += if is_raw { &quote } else { "\"" };
        &rest[at + quote.len()..]
    }

    fn token<'a>(&mut self, rest: &'a str) -> Result<&'a str, Fault> {
        let Some(first) = rest.chars().next() else { return Ok("") };
        let after_first = &rest[first.len_utf8()..];
        let hashes = after_first.bytes().take_while(|&byte| byte == b'#').count();
        let in_word = |c: char| c.is_alphanumeric() || "_-+.−/".contains(c);
        let quoted_key = after_first
            .split_once('"')
            .filter(|(key, after)| key.chars().all(in_word) && after.trim_start().starts_with(':'));
        match first {
            _ if first.is_whitespace() => {
                self.text.push(' ');
                return Ok(after_first);
            }
            'r' if hashes > 0 && after_first[hashes..].starts_with('"') => {
                self.text += &rest[..hashes + 2];
                (self.closing_quote, self.field) = (Some(format!("\"{}", "#".repeat(hashes))), None);
                return Ok(&rest[hashes + 2..]);
            }
            _ if in_word(first) => {
                let ends = [rest.find(|c| !in_word(c)), rest.find("//"), rest.find("/*")];
                let (word, after) = rest.split_at(ends.into_iter().flatten().min().unwrap_or(rest.len()));
                return self.word(word, after);
            }
            _ if !self.opened && first != '(' => return Err(not_settings(rest)),
            ':' => {
                self.text.push(':');
                return Ok(after_first);
            }
            // The keys of a map are text, but those of a struct are names.
            '"' if !self.in_map
                && let Some((key, after)) = quoted_key =>
            {
                return self.word(key, after);
            }
            '"' if self.field.as_deref() == Some("start")
                && let Some((path, after)) = after_first.split_once('"')
                && !path.contains(r"\\")
                && !path.ends_with('\\') =>
            {
                // A Windows path, typed with single backslashes.
                self.text += &format!("\"{}\"", path.replace('\\', r"\\"));
                self.field = None;
                return Ok(after);
            }
            '"' | '“' | '\'' => {
                self.text.push('"');
                self.closing_quote = Some(if first == '“' { '”' } else { first }.into());
            }
            '(' | '[' | '{' if self.depth >= DEEPEST_NESTING => {
                return Err(Fault::new(format!("brackets are nested more than {DEEPEST_NESTING} deep")));
            }
            '(' | '[' | '{' => {
                (self.opened, self.depth, self.in_map) = (true, self.depth + 1, first == '{');
                self.text.push(first);
            }
            _ => {
                self.in_map &= first != '}';
                self.depth = self.depth.saturating_sub(usize::from(")]}".contains(first)));
                self.text.push(if first == ';' { ',' } else { first });
            }
        }
        self.field = None;
        Ok(after_first)
    }

    fn word<'a>(&mut self, word: &str, mut after: &'a str) -> Result<&'a str, Fault> {
        let (lower, field) = (word.to_lowercase(), self.field.take());
        if after.trim_start().starts_with('(') {
            self.text += if lower == "some" { "Some" } else { "" };
        } else if !self.opened {
            return Err(not_settings(&format!("{word}{after}")));
        } else if after.trim_start().starts_with(':') {
            let name = lower.replace('-', "_");
            self.text += &name;
            self.field = Some(name);
        } else if word.starts_with(|c: char| c.is_ascii_digit() || "-+.−".contains(c)) {
            let mut number = word.replace('−', "-");
            // No field's name starts with a digit, so here a comma before one is a decimal comma.
            if let Some(decimals) = after
                .strip_prefix(',')
                .filter(|d| field.is_some() && d.starts_with(|c: char| c.is_ascii_digit()))
            {
                let length = decimals
                    .find(|c: char| !c.is_ascii_digit() && !"eE+-".contains(c))
                    .unwrap_or(decimals.len());
                number = format!("{number},{}", &decimals[..length]);
                after = &decimals[length..];
            }
            if field.as_deref() == Some("format") && self.depth == 1 {
                number.parse().map_or(Ok(()), |format| Fault::check_format(format, self.newest_format))?;
            }
            // What is not plainly a number goes on as text, for its field to accept or explain.
            let plain = number.replace(',', ".").replace('_', "");
            let is_plain =
                plain.parse::<f64>().is_ok_and(f64::is_finite) && as_thousands(&number, &[',']).is_none();
            self.text += &if is_plain { plain } else { format!("\"{number}\"") };
        } else {
            self.text += &match lower.as_str() {
                "true" | "false" => lower,
                "none" => "None".into(),
                _ => format!("\"{word}\""),
            };
        }
        Ok(after)
    }
}

fn not_settings(found: &str) -> Fault {
    Fault::new(format!(
        "expected \"(\", as in (size: 32), but found {}; a comment starts with //",
        quoted(found)
    ))
}

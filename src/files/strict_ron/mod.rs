//! From RON as people type it to strict RON, line for line.
//!
//! No step looks further ahead than the next token, so the time is linear however long a line is.

mod latex;

use super::{Fault, error::quoted};
use crate::engine::number::{as_thousands, grouped};

pub const MOST_LANES: usize = 4;
const MOST_STEPS: usize = 1_000;
const MOST_QUESTIONS: usize = 50;
const DEEPEST_NESTING: usize = 24;
/// The fields of a lesson that may hold LaTeX.
const PROSE: [&str; 3] = ["title", "heading", "text"];

/// A bracket that is open.
enum Bracket {
    Map,
    /// A list of texts that may hold LaTeX.
    Choices,
    /// A list that may have only `most` entries. It is refused at the first one too many.
    Bounded {
        name: &'static str,
        most: usize,
        entries: usize,
    },
    Other,
}

/// A string that has begun and not yet ended.
struct OpenString {
    closing_quote: String,
    is_raw: bool,
    /// Where its inside begins in the strict text, if it may hold LaTeX.
    prose_from: Option<usize>,
}

/// Lowers the case of field names, quotes bare words, drops struct names and comments, and turns
/// decimal commas into points and semicolons into commas.
#[derive(Default)]
pub struct Strict {
    text: String,
    newest_format: u32,
    opened: bool,
    brackets: Vec<Bracket>,
    comment_depth: usize,
    string: Option<OpenString>,
    /// The field whose value comes next.
    field: Option<String>,
    /// Only the program writes a worksheet, so there `\nu` is a new line and a "u".
    has_worksheet: bool,
}

impl Strict {
    pub fn new(newest_format: u32) -> Self {
        Self { newest_format, ..Self::default() }
    }

    pub fn finish(self, last_line: usize) -> Result<String, Fault> {
        if !self.opened {
            Err(Fault::new("the file is empty; it should hold settings such as (size: 32)"))
        } else if !self.brackets.is_empty() || self.string.is_some() {
            Err(Fault::at(
                last_line,
                "the file ends before its brackets and quotes are closed; it may be cut short",
            ))
        } else {
            Ok(self.text)
        }
    }

    pub fn add_line(&mut self, mut rest: &str) -> Result<(), Fault> {
        while !rest.is_empty() {
            rest = if let Some(string) = self.string.take() {
                self.string(rest, string)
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

    fn string<'a>(&mut self, rest: &'a str, string: OpenString) -> &'a str {
        let (quote, is_raw) = (string.closing_quote.as_str(), string.is_raw);
        let mut escaped = false;
        let end = rest.char_indices().find(|&(at, c)| {
            let ends = !escaped && quote.starts_with(c) && rest[at..].starts_with(quote);
            escaped = !is_raw && !escaped && c == '\\';
            ends
        });
        let Some((at, _)) = end else {
            self.text += rest;
            self.string = Some(string);
            return "";
        };
        self.text += &rest[..at];
        if let Some(from) = string.prose_from {
            let typed = self.text.split_off(from);
            self.text += &latex::with_commands_kept(&typed);
        }
        self.text += if is_raw { quote } else { "\"" };
        &rest[at + quote.len()..]
    }

    fn token<'a>(&mut self, rest: &'a str) -> Result<&'a str, Fault> {
        let Some(first) = rest.chars().next() else { return Ok("") };
        let after_first = &rest[first.len_utf8()..];
        let hashes =
            if first == 'r' { after_first.bytes().take_while(|&byte| byte == b'#').count() } else { 0 };
        match first {
            _ if first.is_whitespace() => {
                self.text.push(' ');
                return Ok(after_first);
            }
            'r' if self.opened && after_first[hashes..].starts_with('"') => {
                self.text += &rest[..hashes + 2];
                let closing_quote = format!("\"{}", "#".repeat(hashes));
                self.string = Some(OpenString { closing_quote, is_raw: true, prose_from: None });
                self.field = None;
                return Ok(&rest[hashes + 2..]);
            }
            _ if is_in_word(first) => {
                let (word, after) = split_word(rest);
                return self.word(word, after);
            }
            _ if !self.opened && first != '(' => return Err(not_settings(rest)),
            ':' => {
                self.text.push(':');
                return Ok(after_first);
            }
            // The keys of a map are text, but those of a struct are names.
            '"' if !matches!(self.brackets.last(), Some(Bracket::Map))
                && let Some((key, after)) = quoted_key(after_first) =>
            {
                return self.word(key, after);
            }
            '"' if self.field.as_deref() == Some("start")
                && let Some((path, after)) = after_first.split_once('"')
                && has_single_backslashes(path) =>
            {
                self.text += &format!("\"{}\"", path.replace('\\', r"\\"));
                self.field = None;
                return Ok(after);
            }
            '"' | '“' | '\'' => {
                self.text.push('"');
                let is_prose = self.field.as_deref().is_some_and(|field| PROSE.contains(&field))
                    || matches!(self.brackets.last(), Some(Bracket::Choices));
                self.string = Some(OpenString {
                    closing_quote: if first == '“' { '”' } else { first }.into(),
                    is_raw: false,
                    prose_from: (is_prose && !self.has_worksheet).then_some(self.text.len()),
                });
            }
            '(' | '[' | '{' => self.open(first)?,
            ')' | ']' | '}' => {
                self.brackets.pop();
                self.text.push(first);
            }
            ';' => self.text.push(','),
            _ => self.text.push(first),
        }
        self.field = None;
        Ok(after_first)
    }

    fn open(&mut self, bracket: char) -> Result<(), Fault> {
        if self.brackets.len() >= DEEPEST_NESTING {
            return Err(Fault::new(format!("brackets are nested more than {DEEPEST_NESTING} deep")));
        }
        if let Some(Bracket::Bounded { name, most, entries }) = self.brackets.last_mut() {
            *entries += 1;
            if entries > most {
                let (entries, most) = (grouped(*entries as u64), grouped(*most as u64));
                return Err(Fault::new(format!("there are {entries} {name} or more; the limit is {most}")));
            }
        }
        self.brackets.push(match (bracket, self.field.as_deref()) {
            ('{', _) => Bracket::Map,
            ('[', Some("lanes")) => Bracket::Bounded { name: "lanes", most: MOST_LANES, entries: 0 },
            ('[', Some("steps")) => Bracket::Bounded { name: "steps", most: MOST_STEPS, entries: 0 },
            ('[', Some("questions")) => {
                Bracket::Bounded { name: "questions on a page", most: MOST_QUESTIONS, entries: 0 }
            }
            ('[', Some("choices")) => Bracket::Choices,
            _ => Bracket::Other,
        });
        self.opened = true;
        self.text.push(bracket);
        Ok(())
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
            self.has_worksheet |= name == "worksheet";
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
            if field.as_deref() == Some("format") && self.brackets.len() == 1 {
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

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_-+.−/".contains(c)
}

/// A bare word may be a path, but a comment ends it.
fn split_word(text: &str) -> (&str, &str) {
    let ends_word = |&(at, c): &(usize, char)| {
        !is_in_word(c) || text[at..].starts_with("//") || text[at..].starts_with("/*")
    };
    text.split_at(text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at))
}

/// The name and what follows its closing quote, if the text after an opening quote is `name":`.
fn quoted_key(text: &str) -> Option<(&str, &str)> {
    let (key, after) = text.split_at(text.find(|c| !is_in_word(c))?);
    let after = after.strip_prefix('"')?;
    after.trim_start().starts_with(':').then_some((key, after))
}

/// Whether it is a Windows path as people type it, and not text with the escapes that we write.
fn has_single_backslashes(path: &str) -> bool {
    let is_our_escape = |after: &str| after.is_empty() || after.starts_with('\'') || after.starts_with("u{");
    path.contains('\\') && !path.split('\\').skip(1).any(is_our_escape)
}

fn not_settings(found: &str) -> Fault {
    Fault::new(format!(
        "expected \"(\", as in (size: 32), but found {}; a comment starts with //",
        quoted(found)
    ))
}

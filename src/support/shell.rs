//! Command lines for people to paste.

use std::path::Path;

/// `dipolab` with these arguments.
pub fn command(arguments: impl IntoIterator<Item = String>) -> String {
    arguments.into_iter().fold("dipolab".into(), |line, word| format!("{line} {}", quoted(&word)))
}

/// A path as one argument, which no program takes for a flag.
pub fn path(path: &Path) -> String {
    let text = path.to_string_lossy();
    quoted(&if text.starts_with('-') { format!("./{text}") } else { text.into_owned() })
}

/// In quotes if a shell would read it otherwise.
pub fn quoted(word: &str) -> String {
    let is_plain =
        |c: char| c.is_alphanumeric() || "-_./:+".contains(c) || c == if cfg!(windows) { '\\' } else { ',' };
    match word.chars().all(is_plain) {
        true => word.into(),
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

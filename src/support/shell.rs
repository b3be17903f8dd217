//! Command lines for people to paste.

/// `dipolab` with these arguments, each quoted if a shell would read it otherwise.
pub fn command(arguments: impl IntoIterator<Item = String>) -> String {
    let quoted = |word: String| match word.chars().all(|c| c.is_alphanumeric() || "-_./:+".contains(c)) {
        true => format!(" {word}"),
        false if cfg!(windows) => format!(" \"{word}\""),
        false => format!(" '{}'", word.replace('\'', r"'\''")),
    };
    format!("dipolab{}", arguments.into_iter().map(quoted).collect::<String>())
}

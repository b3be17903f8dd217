//! TeX in a lesson's text, where RON would read `\tau` as a tab and "au".

use crate::files::prose::tex;

/// Whether RON has an escape that this text, which follows a backslash, begins with.
fn begins_with_escape(text: &str) -> bool {
    match text.as_bytes() {
        [b'x', high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        [b'n' | b'r' | b't' | b'0' | b'\\' | b'"' | b'\'' | b'\n', ..] | [b'u', b'{', ..] => true,
        _ => false,
    }
}

/// The inside of a RON string, with each backslash doubled that begins no escape. A command is all the letters after
/// the backslash, so `\nu` is one, and `\nuntil` is still a new line.
pub fn with_commands_kept(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let is_escape = begins_with_escape(after) && !tex::is_command(tex::split_command(after).0);
        text.extend([before, "\\", if is_escape { &after[..1] } else { "\\" }]);
        rest = &after[usize::from(is_escape)..];
    }
    text + rest
}

//! Sub- and superscripts: `t_eff`, `t_{eff}`, `L^z`, `L^{-1/ν}` and `L^(−1/ν)`, and Pandoc's `U~4~` and `L^2^`.

use super::{Script, Span, Style, tex::split_group};
use crate::figure::subscripted_pieces;

/// Adds the spans of `text`. In a formula any `_` begins a subscript, and braces only group.
pub fn typeset(text: &str, is_formula: bool, style: &Style, spans: &mut Vec<Span>) {
    let mut done = 0;
    for (at, mark) in text.match_indices(['_', '^', '~']) {
        let has_base = is_formula || text[..at].ends_with(|c: char| !c.is_whitespace());
        if at < done || !has_base {
            continue;
        }
        let Some((inside, after)) = split_script(mark, &text[at + 1..], is_formula) else { continue };
        push(&text[done..at], is_formula, style, spans);
        // There is one level, so a script of a script stays in its line.
        let own = if mark == "^" { Script::Super } else { Script::Sub };
        let script = if style.script == Script::Normal { own } else { style.script };
        typeset(inside, true, &Style { script, ..style.clone() }, spans);
        done = text.len() - after.len();
    }
    push(&text[done..], is_formula, style, spans);
}

/// The script that follows a mark, and the rest.
fn split_script<'a>(mark: &str, text: &'a str, is_formula: bool) -> Option<(&'a str, &'a str)> {
    let braced = split_group(text, *b"{}");
    match mark {
        "_" => braced.or_else(|| split_run(text).filter(|_| is_formula)),
        "^" => braced.or_else(|| split_group(text, *b"()")).or_else(|| {
            let (run, after) = split_run(text)?;
            Some((run, after.strip_prefix('^').unwrap_or(after)))
        }),
        _ => split_run(text).and_then(|(run, after)| Some((run, after.strip_prefix('~')?))),
    }
}

/// A number or a word of one case, with its sign: so `S_iS_j` has two subscripts, and `t_MCS` one.
fn split_run(text: &str) -> Option<(&str, &str)> {
    let unsigned = text.strip_prefix(['-', '−']).unwrap_or(text);
    let first = unsigned.chars().next().filter(|c| c.is_alphanumeric())?;
    let belongs = |c: char| match first {
        '0'..='9' => c.is_ascii_digit() || c == '.',
        _ => c.is_alphabetic() && c.is_uppercase() == first.is_uppercase(),
    };
    let after = unsigned[first.len_utf8()..].trim_start_matches(belongs);
    Some(text.split_at(text[..text.len() - after.len()].trim_end_matches('.').len()))
}

/// Outside a formula, the subscripts are those of all the window's text, so `box_radius` has none.
fn push(text: &str, is_formula: bool, style: &Style, spans: &mut Vec<Span>) {
    let text = if is_formula { text.replace(['{', '}'], "").replace('-', "−") } else { text.into() };
    for (piece, is_subscript) in subscripted_pieces(&text).into_iter().filter(|piece| !piece.0.is_empty()) {
        let style = Style { script: if is_subscript { Script::Sub } else { style.script }, ..style.clone() };
        match spans.last_mut().filter(|last| last.style == style) {
            Some(last) => last.text += piece,
            None => spans.push(Span { text: piece.into(), style }),
        }
    }
}

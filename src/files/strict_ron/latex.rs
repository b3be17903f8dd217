//! LaTeX in a lesson's text, where RON would read `\tau` as a tab and "au".

/// `\ne` is left out, as it may well be a new line and the energy e.
const SYMBOLS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta θ \
    iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ρ sigma σ tau τ upsilon υ phi φ varphi φ chi χ \
    psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω \
    langle ⟨ rangle ⟩ times × cdot · pm ± approx ≈ sim ~ propto ∝ neq ≠ le ≤ leq ≤ ge ≥ geq ≥ ll ≪ gg ≫ \
    to → rightarrow → leftarrow ← infty ∞ sum Σ sqrt √ partial ∂ nabla ∇ dots … ldots … \
    sin sin cos cos tan tan tanh tanh exp exp ln ln log log";

/// Commands that have no symbol, and begin like the escapes `\n`, `\r` and `\t`.
const OTHER_COMMANDS: [&str; 11] =
    ["text", "textbf", "textit", "textrm", "texttt", "tfrac", "tilde", "right", "rm", "ref", "newline"];

fn symbol(command: &str) -> Option<&'static str> {
    let mut words = SYMBOLS.split(' ');
    std::iter::from_fn(|| words.next().zip(words.next())).find(|pair| pair.0 == command).map(|pair| pair.1)
}

/// Whether RON has an escape that this text, which follows a backslash, begins with.
fn begins_with_escape(text: &str) -> bool {
    match text.as_bytes() {
        [b'x', high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        [b'n' | b'r' | b't' | b'0' | b'\\' | b'"' | b'\'' | b'\n', ..] | [b'u', b'{', ..] => true,
        _ => false,
    }
}

/// The inside of a RON string, with a symbol for each command that has one, and then without the `$` round formulas.
/// A command is all the letters after the backslash, so `\nuntil` is still a new line. Other commands show as typed.
pub fn with_symbols(mut rest: &str) -> String {
    let (mut text, mut has_symbols) = (String::new(), false);
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let command = &after[..after.bytes().take_while(u8::is_ascii_alphabetic).count()];
        rest = if let Some(symbol) = symbol(command) {
            has_symbols = true;
            text += symbol;
            &after[command.len()..]
        } else if begins_with_escape(after) && !OTHER_COMMANDS.contains(&command) {
            text.extend(["\\", &after[..1]]);
            &after[1..]
        } else {
            text += r"\\";
            after
        };
    }
    text += rest;
    if has_symbols && text.matches('$').count().is_multiple_of(2) { text.replace('$', "") } else { text }
}

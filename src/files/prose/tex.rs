//! Simple TeX as plain text.

/// `\ne` is left out, as in a RON string it may well be a new line and the energy e.
pub const SYMBOLS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ vartheta θ \
    iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ρ sigma σ tau τ upsilon υ phi φ varphi φ chi χ \
    psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω \
    langle ⟨ rangle ⟩ times × cdot · pm ± mp ∓ approx ≈ simeq ≃ sim ~ equiv ≡ propto ∝ neq ≠ le ≤ leq ≤ ge ≥ geq ≥ \
    ll ≪ gg ≫ in ∈ to → rightarrow → leftarrow ← infty ∞ sum Σ prod ∏ int ∫ sqrt √ partial ∂ nabla ∇ dots … ldots … \
    sin sin cos cos tan tan tanh tanh exp exp ln ln log log min min max max";

/// Commands that only choose a font or a size. They are dropped.
const STYLES: [&str; 11] =
    ["text", "textbf", "textit", "textrm", "texttt", "mathrm", "mathbf", "mathit", "rm", "left", "right"];

/// Commands that show as typed, and that begin like the escapes `\n`, `\r` and `\t`.
const OTHERS: [&str; 4] = ["tfrac", "tilde", "ref", "newline"];

/// In bytes. It bounds the time and the depth that brackets can cost.
const LONGEST_GROUP: usize = 200;

fn symbol(command: &str) -> Option<&'static str> {
    let mut words = SYMBOLS.split(' ');
    std::iter::from_fn(|| words.next().zip(words.next())).find(|pair| pair.0 == command).map(|pair| pair.1)
}

/// All the letters that `text` begins with, and the rest.
pub fn split_command(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count())
}

pub fn is_command(name: &str) -> bool {
    symbol(name).is_some() || STYLES.contains(&name) || OTHERS.contains(&name)
}

/// The inside of the brackets that `text` begins with, and what follows them.
pub(super) fn split_group(text: &str, [open, close]: [u8; 2]) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.strip_prefix(char::from(open))?, 1);
    let end = inside.bytes().take(LONGEST_GROUP).position(|byte| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// With a symbol for each command that has one. Sub- and superscripts keep their marks and braces.
pub(super) fn as_text(mut rest: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let (command, after) = split_command(after);
        let argument = split_group(after, *b"{}");
        let (shown, after) = match (command, argument) {
            ("frac" | "tfrac", Some((over, after)))
                if let Some((under, after)) = split_group(after, *b"{}") =>
            {
                (format!("{}/{}", operand(over), operand(under)), after)
            }
            ("sqrt", Some((inside, after))) => (format!("√{}", operand(inside)), after),
            ("", _) if after.starts_with([',', ';', ' ']) => (" ".into(), &after[1..]),
            ("langle", _) => ("⟨".into(), after.trim_start()),
            ("rangle", _) => {
                text.truncate(text.trim_end().len());
                ("⟩".into(), after)
            }
            (_, Some((inside, after))) if STYLES.contains(&command) && !text.ends_with(['_', '^']) => {
                (as_text(inside), after)
            }
            _ if STYLES.contains(&command) => (String::new(), after.trim_start()),
            _ if let Some(symbol) = symbol(command) => (symbol.into(), after),
            // The brackets keep a formula from dropping the braces, and so from joining the name to its argument.
            (_, Some((inside, after))) => (format!("\\{command}({})", as_text(inside)), after),
            _ => (format!("\\{command}"), after),
        };
        text += &shown;
        rest = after;
    }
    text + rest
}

/// In brackets, unless it is one number or one symbol with its scripts.
fn operand(tex: &str) -> String {
    let text = as_text(tex);
    let base = text.split(['_', '^']).next().unwrap_or_default();
    let is_single = base.chars().count() == 1 || base.bytes().all(|byte| byte.is_ascii_digit());
    if is_single && !text.contains(['+', '-', '/', ' ']) { text } else { format!("({text})") }
}

use proptest::prelude::*;

use super::*;
use crate::support::testing::seeded;

/// A line for each paragraph, with each style in brackets.
fn shown(markdown: &str) -> String {
    let of_span = |Span { text, style }: &Span| {
        let (sub, sup) = (style.script == Script::Sub, style.script == Script::Super);
        let styles = [(sub, "sub"), (sup, "sup"), (style.is_italic, "i"), (style.is_bold, "b")];
        let names =
            styles.into_iter().filter(|style| style.0).map(|style| style.1).chain(style.link.as_deref());
        names.fold(text.clone(), |text, name| format!("«{name} {text}»"))
    };
    let of_paragraph = |Paragraph { depth, marker, spans }: &Paragraph| {
        format!("{}{marker}{}", " ".repeat(*depth), spans.iter().map(of_span).collect::<String>())
    };
    paragraphs(markdown).iter().map(of_paragraph).collect::<Vec<_>>().join("\n")
}

#[test]
fn lists_and_paragraphs_are_found_however_far_the_file_indents_them() {
    let text = "Do *this*,\n      in **order**:\n\n      3. one\n         - a\n         - b\n      4. two\n\n      # Then\n      rest";
    assert_eq!(shown(text), "Do «i this», in «b order»:\n 3.one\n  •a\n  •b\n 4.two\n«b Then»\nrest");
    assert_eq!(shown("\n\t\t- a\n\n\t\t  more\n\t\t- b\n\t"), " •a\n more\n •b");
    assert_eq!(plain("1. *hot*, at\n T_c"), "1. hot, at T_c");
    assert_eq!(plain("**z** in L^z"), "z in L^z");
}

#[test]
fn scripts_and_tex_are_typeset() {
    for (typed, expected) in [
        ("t_eff at T_c, m_x_y", "t«sub eff» at T«sub c», m«sub x»_y"),
        ("L^z, L^2.17. L^-1 L^(−1/ν)", "L«sup z», L«sup 2.17». L«sup −1» L«sup −1/ν»"),
        ("U~4~ L^2^ U<sub>4</sub> L<sup>z</sup>", "U«sub 4» L«sup 2» U«sub 4» L«sup z»"),
        (r"\tau_int and $\tau_{m} \sim L^{z}$", "τ«sub int» and τ«sub m» ~ L«sup z»"),
        (r"$t_\text{eff} = 2\tau\,t_{\rm MCS}$", "t«sub eff» = 2τ t«sub MCS»"),
        (r"$1 - \frac{\langle m^4 \rangle}{3}$", "1 − (⟨m«sup 4»⟩)/3"),
        (
            r"$S_iS_j$, $e^{-t/\tau}$, $\sqrt{2\tau}$, $\bar{m}$",
            r"S«sub i»S«sub j», e«sup −t/τ», √(2τ), \bar(m)",
        ),
        (r"`T_c \tau`", r"T_c \tau"),
    ] {
        assert_eq!(shown(typed), expected);
    }
}

#[test]
fn plain_text_reads_as_it_was_typed() {
    for text in [
        "2*tau*t and L**2 + N**2, or 3 * 4 * 5",
        "<m> and <m2> stay < 1 & > 0",
        "box_radius and or_ratio, for $1 or $2",
        "τ ~ L² and ξ ~ L, on [0, 1] {always} ^ so",
        "f[i](x), [home](file:///home/a) and [mail](mailto:a)",
    ] {
        assert_eq!(shown(text), text);
    }
    assert_eq!(shown("if T\n    > 1,  then m\n    = 0\n    <div>"), "if T > 1, then m = 0 <div>");
    assert_eq!(shown("a\n  b\n\n        c\n        d"), "a b\nc d");
}

#[test]
fn web_addresses_are_links() {
    assert_eq!(
        shown("[T_c](https://a.example/T_c) (http://b.example/t_x).\n<https://c.example>"),
        "«https://a.example/T_c T»«https://a.example/T_c «sub c»» («http://b.example/t_x http://b.example/t_x»). \
         «https://c.example https://c.example»"
    );
}

#[test]
fn deep_brackets_are_read() {
    for piece in ["^{", r"\frac{", "*a ", "[", "- "] {
        assert!(!paragraphs(&format!("x{}y{}", piece.repeat(20_000), "}".repeat(20_000))).is_empty());
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_letter_is_lost_among_marks(text in r"[ж_^~*$`{}()\\<>#\n 1.²−-]{0,40}") {
        // The word after a fence names a language.
        prop_assume!(!text.contains("```") && !text.contains("~~~"));
        prop_assert_eq!(shown(&text).matches('ж').count(), text.matches('ж').count());
    }
}

//! The words of the field. Settings, observables and algorithms are explained by their own tables.
//!
//! A word is explained wherever it stands, since it is looked for in the text that was painted under the pointer.

use std::{ops::Range, sync::LazyLock};

use egui::{
    Align, Context, Id, Order, Rect, Sense, Shape, Ui, UiBuilder,
    cache::{ComputerMut, FrameCache},
    text::LayoutJob,
};

use super::{
    text::{self, rects_of},
    touch,
};
use crate::{
    engine::{Quantity, Setting},
    model::CRITICAL_TEMPERATURE,
    platform::IS_BROWSER,
    sampler::Algorithm,
    support::named::Named,
};

pub struct Term {
    /// It may be empty.
    pub symbol: &'static str,
    pub title: &'static str,
    meaning: &'static str,
    /// What stands for it in a text, beside its symbol and its title.
    other_words: &'static [&'static str],
}

/// Terms, with the characters of a text that stand for them.
type Found = Vec<(Range<usize>, &'static Term)>;

const fn term(symbol: &'static str, title: &'static str, meaning: &'static str) -> Term {
    Term { symbol, title, meaning, other_words: &[] }
}

impl Term {
    fn of_setting(setting: Setting) -> Self {
        term(setting.spec().symbol, setting.spec().title, setting.spec().meaning)
    }

    fn also(self, other_words: &'static [&'static str]) -> Self {
        Self { other_words, ..self }
    }

    pub fn heading(&self) -> String {
        if self.symbol.is_empty() { self.title.into() } else { format!("{}, {}", self.title, self.symbol) }
    }

    pub fn meaning(&self, hides_critical_point: bool) -> String {
        if self.symbol == "T_c" && !hides_critical_point {
            format!("{} On the periodic triangular lattice it is {CRITICAL_TEMPERATURE}.", self.meaning)
        } else if IS_BROWSER && ["t_MCS", "t_eff"].contains(&self.symbol) {
            format!(
                "{} A browser has no CPU clock, so this is time on the wall, which grows when lanes outnumber cores.",
                self.meaning
            )
        } else {
            self.meaning.into()
        }
    }

    /// The length of the longest of its words that `text` begins with. Subscripts are painted without their `_`.
    fn length_at(&self, text: &[char], ends_word: impl Fn(usize) -> bool) -> Option<usize> {
        // Alone, a Latin capital is more often a lane or a key.
        let words = [self.symbol, self.title].into_iter().chain(self.other_words.iter().copied());
        let words = words.filter(|word| word.len() > 1 || word.starts_with(char::is_lowercase));
        let length = |word: &str| {
            // "OR" is not "or", but "Box" is "box".
            let is_name = word.len() > 2 && !word.contains('_');
            let is_same =
                |own: char, other: &char| own == *other || (is_name && own.eq_ignore_ascii_case(other));
            let letters = || word.chars().filter(|&c| c != '_');
            let start = text.get(..letters().count())?;
            (letters().zip(start).all(|(own, other)| is_same(own, other)) && ends_word(start.len()))
                .then_some(start.len())
        };
        words.filter_map(length).max()
    }
}

/// Under their headings.
pub static TERMS: LazyLock<[(&str, Vec<Term>); 3]> = LazyLock::new(|| {
    let ideas = vec![
        term("T_c", "Critical temperature", "Where order sets in, on a lattice of infinite size."),
        term(
            "",
            "Critical slowing down",
            "Near T_c the patches are large, single moves take long to turn them, and τ peaks.",
        ),
        term("z", "Dynamic exponent", "At T_c, τ grows as L to the power z. Local moves have z near 2."),
        term(
            "ν",
            "Correlation-length exponent",
            "The width of the transition shrinks as L to the power −1/ν.",
        ),
        term(
            "",
            "Sweep",
            "One try to move each spin. Times are counted in sweeps, or Monte Carlo steps (MCS).",
        )
        .also(&["sweeps", "MCS"]),
        term(
            "φ",
            "Autocorrelation",
            "How alike two states are, against the sweeps between them. Its sum is τ.",
        ),
        term("OR", "Overrelaxation", Setting::OrRatio.spec().meaning).also(&["OR ratio"]),
        Term::of_setting(Setting::BoxRadius).also(&["box"]),
        term("N_box", "Spins in the box", "How many other spins lie within r_box of a spin."),
        term(
            "",
            "Far spins",
            "Those outside the box. Each couples weakly, so a move draws only a few, at random.",
        )
        .also(&["far spin"]),
        Term { symbol: "", ..Term::of_setting(Setting::FarSampler) },
        term("", "XY model", "Spins in a plane that feel only their neighbours: g = 0, and J above 0."),
        term("G(r)", "Correlation function", "The mean cosine of the angle between two spins that are r apart."),
        term("S(k)", "Structure factor", "The strength of each wave in the spins: the Fourier transform of their correlations."),
        term("", "Vortex", "A point round which the spins turn once. Round an antivortex they turn the other way.")
            .also(&["vortices", "antivortex", "antivortices"]),
        term(
            "T_BKT",
            "BKT transition",
            "Named for Berezinskii, Kosterlitz and Thouless. Pairs of vortices unbind there, and G(r) turns from a power law into an exponential.",
        )
        .also(&["BKT"]),
        term("", "Lane", "One simulation. Several lanes run side by side, to be compared.").also(&["lanes"]),
    ];
    let algorithms = Algorithm::VALUES.iter().map(|algorithm| {
        let description = algorithm.description();
        term("", description.title, description.tooltip)
    });
    let quantities =
        Quantity::VALUES.iter().map(|quantity| quantity.spec()).filter(|spec| !spec.meaning.is_empty());
    let quantities = quantities.map(|spec| {
        term(spec.symbol, spec.title, spec.meaning).also(if spec.symbol == "U₄" {
            &["U_4", "Binder"]
        } else {
            &[]
        })
    });
    [("Ideas", ideas), ("What is measured", quantities.collect()), ("Algorithms", algorithms.collect())]
});

/// The terms in a text, each with the range of its characters.
fn terms_in(job: &LayoutJob) -> Found {
    let (mut text, mut is_raised) = (Vec::new(), Vec::new());
    for section in &job.sections {
        text.extend(job.text[section.byte_range.start.0..section.byte_range.end.0].chars());
        is_raised.resize(text.len(), section.format.valign == Align::TOP);
    }
    let is_letter = |at: usize| text.get(at).is_some_and(|c| c.is_alphabetic());
    let is_boundary =
        |at: usize| at == 0 || !is_letter(at - 1) || !is_letter(at) || is_raised[at - 1] != is_raised[at];
    let mut found = Found::new();
    for start in (0..text.len()).filter(|&at| is_letter(at) && is_boundary(at)) {
        if found.last().is_some_and(|(last, _)| start < last.end) {
            continue;
        }
        let length_of = |term: &Term| term.length_at(&text[start..], |length| is_boundary(start + length));
        let matches =
            TERMS.iter().flat_map(|(_, terms)| terms).filter_map(|term| Some((length_of(term)?, term)));
        let longest = matches.min_by_key(|&(length, _)| std::cmp::Reverse(length));
        found.extend(longest.map(|(length, term)| (start..start + length, term)));
    }
    found
}

/// [`terms_in`], kept for as long as every frame asks for it.
pub fn cached_terms_in(ctx: &Context, job: &LayoutJob) -> Found {
    #[derive(Default)]
    struct Search;
    impl ComputerMut<&LayoutJob, Found> for Search {
        fn compute(&mut self, job: &LayoutJob) -> Found {
            terms_in(job)
        }
    }
    ctx.memory_mut(|memory| memory.caches.cache::<FrameCache<Found, Search>>().get(job).clone())
}

pub fn entry(ui: &mut Ui, term: &Term, hides_critical_point: bool) {
    ui.spacing_mut().item_spacing.y = 1.0;
    text::heading(ui, &term.heading());
    ui.label(text::body(&term.meaning(hides_critical_point)));
}

/// Call when all is painted. A widget's own tooltip comes first.
pub fn explain_word_under_pointer(ctx: &Context, hides_critical_point: bool) {
    let Some(pointer) = ctx.pointer_hover_pos() else { return };
    let Some(layer) = ctx.layer_id_at(pointer).filter(|layer| layer.order != Order::Tooltip) else { return };
    let term_in = |shape: &Shape| -> Option<(Rect, &Term)> {
        let Shape::Text(painted) = shape else { return None };
        painted.galley.rect.translate(painted.pos.to_vec2()).contains(pointer).then_some(())?;
        terms_in(&painted.galley.job).into_iter().find_map(|(characters, term)| {
            let mut rects = rects_of(&painted.galley, characters, painted.pos).map(|rect| rect.expand(1.0));
            Some((rects.find(|rect| rect.contains(pointer))?, term))
        })
    };
    let found = ctx.graphics(|layers| {
        let mut shapes =
            layers.get(layer)?.all_entries().filter(|clipped| clipped.clip_rect.contains(pointer));
        shapes.find_map(|clipped| term_in(&clipped.shape))
    });
    if let Some((rect, term)) = found {
        let id = Id::unique("glossary").with(term.title);
        let ui = Ui::new(ctx.clone(), id, UiBuilder::new().layer_id(layer).max_rect(rect));
        let word = ui.interact(rect, id.with("word"), Sense::hover());
        touch::tooltip(word, |ui| entry(ui, term, hides_critical_point));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_words_are_terms_and_the_longest_wins() {
        let job = text::body("SCO's Box or boxes: OR ratio, 2τ·t_MCS and t_eff in lane C, at T_c; U₄, U_4");
        let symbols: Vec<_> = terms_in(&job).into_iter().map(|(_, term)| term.symbol).collect();
        assert_eq!(symbols, ["", "r_box", "OR", "τ", "t_MCS", "t_eff", "", "T_c", "U₄", "U₄"]);
    }
}

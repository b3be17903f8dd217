//! The unit of an angle, from a column's name or a title.

use std::f64::consts::{PI, TAU};

/// The words that make a unit of the π after them. In "angles from −π to π" it is none.
const BEFORE_PI: [&str; 14] = [
    "units of",
    "unit of",
    "units",
    "unit",
    "multiples of",
    "fractions of",
    "divided by",
    "angles in",
    "angle in",
    "angle /",
    "theta /",
    "phi /",
    "θ /",
    "φ /",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Radians,
    Degrees,
    Pi,
    TwoPi,
}

/// In lower case, with "pi" for π. The signs that matter beside π are words of their own.
fn words(text: &str) -> Vec<String> {
    let spaced = ["/", "=", "-", "−", "±"]
        .iter()
        .fold(text.to_lowercase(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    let spaced = spaced.replace('π', " pi ").replace("2pi", "2 pi");
    let words = spaced.split(|c: char| !c.is_alphanumeric() && !"°/=-−±".contains(c));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

impl Unit {
    fn named(word: &str) -> Option<Self> {
        match word {
            "rad" | "radian" | "radians" => Some(Self::Radians),
            "°" | "deg" | "degree" | "degrees" => Some(Self::Degrees),
            _ => None,
        }
    }

    /// From what follows the name of an angle's column, such as ` (deg)` or `/pi`. The error is a unit that we do
    /// not know.
    pub fn after_name(text: &str) -> Result<Option<Self>, String> {
        let mut words = words(text);
        words.retain(|word| !["angle", "in", "units", "of", "over", "/"].contains(&word.as_str()));
        match words.join(" ").as_str() {
            "" => Ok(None),
            "pi" | "pi rad" => Ok(Some(Self::Pi)),
            "2 pi" | "turns" => Ok(Some(Self::TwoPi)),
            other => Self::named(other).map(Some).ok_or_else(|| other.to_owned()),
        }
    }

    /// The one unit that a title names. That of a number, as in "a field at 30 degrees", does not count.
    pub fn in_title(title: &str) -> Option<Self> {
        let title = title.to_lowercase();
        let in_line = |line: &str| -> Vec<Self> {
            let words =
                line.split(|c: char| !c.is_alphanumeric() && c != '°').filter(|word| !word.is_empty());
            let words: Vec<_> = std::iter::once("").chain(words).collect();
            let alone = words.array_windows().filter(|[before, _]| !before.ends_with(char::is_numeric));
            alone.filter_map(|[_, word]| Self::named(word)).collect()
        };
        let units: Vec<_> = title.replace("degrees of freedom", "").lines().flat_map(in_line).collect();
        let unit = units.first().copied().filter(|first| units.iter().all(|unit| unit == first));
        // "In units of π radians" names radians too.
        title.lines().find_map(Self::multiple_of_pi).filter(|_| unit != Some(Self::Degrees)).or(unit)
    }

    /// Not that of a wave number, "in units of π/a", or of one value, "φ/π = 0.5".
    fn multiple_of_pi(line: &str) -> Option<Self> {
        let line = format!(" {} ", words(line).join(" "));
        let is_unit = |pi: &str| {
            let mut found =
                BEFORE_PI.iter().filter_map(|before| line.split_once(&format!(" {before} {pi} ")));
            found.any(|(_, after)| !after.starts_with(['/', '=']))
        };
        is_unit("pi").then_some(Self::Pi).or(is_unit("2 pi").then_some(Self::TwoPi))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Radians => "radians",
            Self::Degrees => "degrees",
            Self::Pi => "multiples of π",
            Self::TwoPi => "multiples of 2π",
        }
    }

    pub fn to_radians(self, angle: f64) -> f64 {
        match self {
            Self::Radians => angle,
            Self::Degrees => angle.to_radians(),
            Self::Pi => angle % 2.0 * PI,
            Self::TwoPi => angle % 1.0 * TAU,
        }
    }
}

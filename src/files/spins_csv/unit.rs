//! Radians or degrees.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Radians,
    Degrees,
}

impl Unit {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "rad" | "radian" | "radians" => Some(Self::Radians),
            "°" | "deg" | "degree" | "degrees" => Some(Self::Degrees),
            _ => None,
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
        units.first().copied().filter(|first| units.iter().all(|unit| unit == first))
    }

    pub fn to_radians(self, angle: f64) -> f64 {
        match self {
            Self::Radians => angle,
            Self::Degrees => angle.to_radians(),
        }
    }
}

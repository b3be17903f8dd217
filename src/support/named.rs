//! Enums whose values have fixed names on the command line and in files.

/// An enum with a name for each value.
pub trait Named: Copy + 'static {
    /// Every value, in the order in which lists show them.
    const VALUES: &'static [Self];

    /// The fixed name, in lower case with hyphens.
    fn name(self) -> &'static str;

    /// Reads a name in any letter case, with hyphens, underscores, spaces or nothing between words.
    fn from_name(text: &str) -> Option<Self> {
        Self::VALUES.iter().copied().find(|value| same_name(value.name(), text))
    }

    /// All names, for a message: "one of a, b, c".
    fn choices() -> String {
        let names: Vec<_> = Self::VALUES.iter().map(|value| value.name()).collect();
        format!("one of {}", names.join(", "))
    }
}

/// Whether two names are equal but for letter case and the marks between their words.
pub fn same_name(a: &str, b: &str) -> bool {
    let letters = |text: &str| text.replace(['-', '_', '–', ' '], "").to_lowercase();
    letters(a) == letters(b)
}

/// Implements [`Named`], `Display` and serde for an enum from one list of names.
macro_rules! named {
    ($type:ident { $($variant:ident = $name:literal),+ $(,)? }) => {
        impl $crate::support::named::Named for $type {
            const VALUES: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::support::named::Named::name(*self))
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str($crate::support::named::Named::name(*self))
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use $crate::support::named::Named;
                let text = String::deserialize(deserializer)?;
                Self::from_name(&text).ok_or_else(|| {
                    serde::de::Error::custom(format!("\"{text}\" is not {}", Self::choices()))
                })
            }
        }
    };
}
pub(crate) use named;

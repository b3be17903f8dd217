//! Enums whose values have fixed names on the command line and in files.

use strum::VariantArray;

/// An enum that derives strum's [`VariantArray`] and `IntoStaticStr`.
pub trait Named: Copy + VariantArray + Into<&'static str> {
    /// Every value, in the order in which lists show them.
    const VALUES: &'static [Self] = Self::VARIANTS;

    /// The fixed name, in lower case with hyphens.
    fn name(self) -> &'static str {
        self.into()
    }

    /// Reads a name in any letter case, with hyphens, underscores, spaces or nothing between words.
    fn from_name(text: &str) -> Option<Self> {
        let find = |is_same: fn(&str, &str) -> bool| {
            Self::VALUES.iter().copied().find(|value| is_same(value.name(), text))
        };
        // The program's own messages hold thousands of exact ones.
        find(str::eq).or_else(|| find(same_name))
    }

    fn names() -> Vec<&'static str> {
        Self::VALUES.iter().map(|value| value.name()).collect()
    }
}

impl<T: Copy + VariantArray + Into<&'static str>> Named for T {}

/// Whether two names are equal but for letter case and the marks between their words.
pub fn same_name(a: &str, b: &str) -> bool {
    let letters = |text: &str| text.replace(['-', '_', '–', ' '], "").to_lowercase();
    letters(a) == letters(b)
}

/// Saves [`Named`] enums as their names, and reads them as [`Named::from_name`] does.
macro_rules! serde_by_name {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str((*self).into())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use $crate::support::named::Named;
                let text = String::deserialize(deserializer)?;
                let refusal = || format!("\"{text}\" is not one of {}", Self::names().join(", "));
                Self::from_name(&text).ok_or_else(|| serde::de::Error::custom(refusal()))
            }
        }
    )+};
}

pub(crate) use serde_by_name;

//! Settings as a user gives them: some named, and the rest left to their defaults.

use std::{collections::BTreeMap, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{DeserializeSeed, Error, MapAccess, Visitor},
    ser::SerializeStruct,
};

use super::{Setting, Settings, SettingsError};
use crate::support::named::Named;

/// Each value has been checked against its own range.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    values: BTreeMap<Setting, String>,
}

impl Draft {
    pub fn set(&mut self, setting: Setting, text: &str) -> Result<(), SettingsError> {
        let mut scratch = Settings::default();
        setting.set(&mut scratch, text)?;
        self.values.insert(setting, setting.text(&scratch));
        Ok(())
    }

    pub fn get(&self, setting: Setting) -> Option<&str> {
        self.values.get(&setting).map(String::as_str)
    }

    /// This draft, with the values of `other` in place of its own.
    pub fn overridden_by(&self, other: &Self) -> Self {
        Self { values: self.values.clone().into_iter().chain(other.values.clone()).collect() }
    }

    /// `base` with these values. An OR ratio that is not named drops to 0 where OR is impossible, a
    /// size that is not named snaps to the lattice, and an order that is not named follows g.
    pub fn applied_to(&self, base: &Settings) -> Result<Settings, SettingsError> {
        let mut settings = base.clone();
        for (setting, text) in &self.values {
            setting.set(&mut settings, text)?;
        }
        if self.get(Setting::OrRatio).is_none() && !settings.can_overrelax() {
            settings.or_ratio = 0;
        }
        if self.get(Setting::Order).is_none() {
            settings.keep_usual_order(base);
        }
        if self.get(Setting::Size).is_none() {
            settings = settings.resized(settings.size);
        }
        settings.validate()?;
        Ok(settings.without_ignored_or())
    }

    /// Takes the value that a deserialiser holds for a setting.
    pub fn read_entry<'de, M: MapAccess<'de>>(
        &mut self,
        setting: Setting,
        map: &mut M,
    ) -> Result<(), M::Error> {
        // Checked as part of reading the value, so that an error carries that value's line.
        map.next_value_seed(Entry(self, setting))
    }

    /// Writes each value as a field, numbers as numbers.
    pub fn write_entries<S: SerializeStruct>(&self, fields: &mut S) -> Result<(), S::Error> {
        self.values.iter().try_for_each(|(setting, text)| match (text.parse::<u64>(), text.parse::<f64>()) {
            (Ok(whole), _) if setting.is_whole() => fields.serialize_field(setting.key(), &whole),
            (_, Ok(real)) => fields.serialize_field(setting.key(), &real),
            _ => fields.serialize_field(setting.key(), text),
        })
    }
}

impl From<&Settings> for Draft {
    fn from(settings: &Settings) -> Self {
        let needed = Setting::all(|setting| !setting.is_optional() || setting.applies_to(settings));
        Self { values: needed.map(|setting| (setting, setting.text(settings))).collect() }
    }
}

/// The name of a field.
pub struct Key(pub String);

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(AsText).map(Self)
    }
}

/// The place in a draft for a number or a name.
struct Entry<'a>(&'a mut Draft, Setting);

impl<'de> DeserializeSeed<'de> for Entry<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Self(draft, setting) = self;
        let refusal = |error: SettingsError| {
            Error::custom(error.to_string().replacen(setting.name(), setting.key(), 1))
        };
        draft.set(setting, &deserializer.deserialize_any(AsText)?).map_err(refusal)
    }
}

struct AsText;

impl Visitor<'_> for AsText {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or a name")
    }

    fn visit_str<E>(self, value: &str) -> Result<String, E> {
        Ok(value.to_owned())
    }

    fn visit_u64<E>(self, value: u64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_i64<E>(self, value: i64) -> Result<String, E> {
        Ok(value.to_string())
    }

    fn visit_f64<E>(self, value: f64) -> Result<String, E> {
        Ok(value.to_string())
    }
}

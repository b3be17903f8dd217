//! RON structs whose fields may all be left out, and in which settings stand beside other fields.

/// Says that a field is unknown, with the nearest known one if it looks like a slip.
pub fn unknown_field(key: &str, known: &[&str]) -> String {
    if ["sweeps", "warmup"].contains(&key) {
        return format!("`{key}` is not a setting; give it as the flag --{key}");
    }
    let distance = |name: &&&str| strsim::damerau_levenshtein(name, key);
    match known.iter().filter(|_| key.len() < 40).min_by_key(distance).filter(|name| distance(name) <= 2) {
        Some(nearest) => format!("unknown field `{key}`; did you mean `{nearest}`?"),
        None => {
            format!("unknown field {}; the fields here are {}", super::error::quoted(key), known.join(", "))
        }
    }
}

/// Declares a struct with a `settings: Draft`, whose values are read and written among its own
/// fields. A field that has its default is not written.
macro_rules! among_settings {
    ($(#[$doc:meta])* pub struct $name:ident {
        $($(#[$before_doc:meta])* $before:ident: $before_type:ty,)*
        ..
        $($(#[$field_doc:meta])* $field:ident: $type:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $name {
            $($(#[$before_doc])* pub $before: $before_type,)*
            pub settings: $crate::engine::Draft,
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let mut fields = serializer.serialize_struct(stringify!($name), 1)?;
                $(if self.$before != <$before_type>::default() {
                    fields.serialize_field(stringify!($before), &self.$before)?;
                })*
                self.settings.write_entries(&mut fields)?;
                $(if self.$field != <$type>::default() {
                    fields.serialize_field(stringify!($field), &self.$field)?;
                })*
                fields.end()
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                use serde::de::{Error, MapAccess, Visitor};
                use $crate::{engine::{Key, Setting}, support::named::Named};

                struct Fields;

                impl<'de> Visitor<'de> for Fields {
                    type Value = $name;

                    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        f.write_str("fields in brackets, such as (size: 32, temperature: 0.9)")
                    }

                    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<$name, M::Error> {
                        let (mut value, mut seen) = ($name::default(), Vec::new());
                        while let Some(Key(key)) = map.next_key()? {
                            let setting = Setting::from_name(&key);
                            let key = setting.map_or(key, |setting| setting.key().to_owned());
                            if seen.contains(&key) {
                                return Err(Error::custom(format!("`{key}` is given twice")));
                            }
                            match (key.as_str(), setting) {
                                $((stringify!($before), _) => value.$before = map.next_value()?,)*
                                $((stringify!($field), _) => value.$field = map.next_value()?,)*
                                (_, Some(setting)) => value.settings.read_entry(setting, &mut map)?,
                                (_, None) => {
                                    let mut known = vec![$(stringify!($before),)* $(stringify!($field)),*];
                                    known.extend(Setting::VALUES.iter().map(|setting| setting.key()));
                                    return Err(Error::custom($crate::files::fields::unknown_field(&key, &known)));
                                }
                            }
                            seen.push(key);
                        }
                        Ok(value)
                    }
                }

                deserializer.deserialize_struct(stringify!($name), &[], Fields)
            }
        }
    };
}
pub(super) use among_settings;

/// Declares a struct of which only the fields that differ from its `Default` are written.
macro_rules! without_defaults {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        pub struct $name { $($(#[$doc])* pub $field: $type,)* }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let default = Self::default();
                let count = 0 $(+ usize::from(self.$field != default.$field))*;
                let mut fields = serializer.serialize_struct(stringify!($name), count)?;
                $(if self.$field != default.$field {
                    fields.serialize_field(stringify!($field), &self.$field)?;
                })*
                fields.end()
            }
        }
    };
}
pub(super) use without_defaults;

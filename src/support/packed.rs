//! Serde for long arrays of numbers: their little-endian bytes, which is exact and compact. Text has them as base64.

use std::ops::Deref;

use base64::{Engine, engine::general_purpose::STANDARD};
use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

const _: () = assert!(cfg!(target_endian = "little"), "saved arrays are little-endian");

/// For an array that is no field of its own.
pub struct Packed<A>(pub A);

impl<T: Pod> Serialize for Packed<&[T]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes = bytemuck::cast_slice(self.0);
        if serializer.is_human_readable() {
            serializer.serialize_str(&STANDARD.encode(bytes))
        } else {
            serializer.serialize_bytes(bytes)
        }
    }
}

impl<'de, T: Pod> Deserialize<'de> for Packed<Vec<T>> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let decoded;
        let bytes = if deserializer.is_human_readable() {
            decoded = STANDARD
                .decode(String::deserialize(deserializer)?)
                .map_err(|cause| Error::custom(format!("a packed array is damaged ({cause})")))?;
            &decoded
        } else {
            <&[u8]>::deserialize(deserializer)?
        };
        if bytes.len() % size_of::<T>() != 0 {
            return Err(Error::custom("a packed array is cut short"));
        }
        Ok(Self(bytemuck::pod_collect_to_vec(bytes)))
    }
}

pub fn serialize<T: Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    Packed(values).serialize(serializer)
}

pub fn deserialize<'de, T: Pod, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    Ok(Packed::deserialize(deserializer)?.0)
}

/// The same for an array that may be absent.
pub mod optional {
    use super::*;

    pub fn serialize<T: Pod, S: Serializer>(
        values: &Option<impl Deref<Target = [T]>>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        values.as_deref().map(Packed).serialize(serializer)
    }

    pub fn deserialize<'de, T: Pod, A: Deref<Target = [T]> + From<Vec<T>>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<A>, D::Error> {
        Ok(Option::<Packed<Vec<T>>>::deserialize(deserializer)?.map(|packed| packed.0.into()))
    }
}

/// The same for one value that is all numbers.
pub mod single {
    use super::*;

    pub fn serialize<T: Pod, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        super::serialize(std::slice::from_ref(value), serializer)
    }

    pub fn deserialize<'de, T: Pod, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        super::deserialize(deserializer)?.pop().ok_or_else(|| Error::custom("a packed value is missing"))
    }
}

/// For an array that files hold as a plain list.
pub mod in_messages {
    use super::*;

    pub fn serialize<T: Pod + Serialize, S: Serializer>(
        values: &[T],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            values.serialize(serializer)
        } else {
            super::serialize(values, serializer)
        }
    }

    pub fn deserialize<'de, T: Pod + Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<T>, D::Error> {
        if deserializer.is_human_readable() {
            Vec::deserialize(deserializer)
        } else {
            super::deserialize(deserializer)
        }
    }
}

//! Serde for long arrays of floats: base64 of their little-endian bytes, which is exact and compact.

use base64::{Engine, engine::general_purpose::STANDARD};
use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serializer, de::Error};

const _: () = assert!(cfg!(target_endian = "little"), "saved arrays are little-endian");

pub fn serialize<T: Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&STANDARD.encode(bytemuck::cast_slice(values)))
}

pub fn deserialize<'de, T: Pod, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    let bytes = STANDARD
        .decode(String::deserialize(deserializer)?)
        .map_err(|cause| Error::custom(format!("a packed array is damaged ({cause})")))?;
    if bytes.len() % size_of::<T>() != 0 {
        return Err(Error::custom("a packed array is cut short"));
    }
    Ok(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
}

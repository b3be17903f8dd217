//! Values by quantity, saved as a list of `(quantity: "energy", value: …)`.
//!
//! The forgiving reader of documents takes every name inside a map for a key, so no struct can stand in one.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Quantity;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry<T> {
    quantity: Quantity,
    value: T,
}

pub fn serialize<T: Serialize, S: Serializer>(
    values: &BTreeMap<Quantity, T>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(values.iter().map(|(&quantity, value)| Entry { quantity, value }))
}

pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<Quantity, T>, D::Error> {
    let entries = Vec::<Entry<T>>::deserialize(deserializer)?;
    Ok(entries.into_iter().map(|entry| (entry.quantity, entry.value)).collect())
}

//! Messages as bytes, for work that shares no memory with the window.

use serde::{Serialize, de::DeserializeOwned};

use crate::support::shared::Known;

/// One end of one direction. It must see every message, in order.
#[derive(Default)]
pub struct Wire(Known);

impl Wire {
    pub fn write(&mut self, message: &impl Serialize) -> Result<Vec<u8>, String> {
        // With the names of fields, because files leave some of them out.
        let bytes = self.0.during(|| rmp_serde::to_vec_named(message));
        bytes.map_err(|cause| format!("a message could not be written: {cause}"))
    }

    pub fn read<T: DeserializeOwned>(&mut self, bytes: &[u8]) -> Result<T, String> {
        let message = self.0.during(|| rmp_serde::from_slice(bytes));
        message.map_err(|cause| format!("a message could not be read: {cause}"))
    }
}

#[cfg(test)]
mod tests {
    use std::{collections::VecDeque, sync::Arc};

    use super::*;

    #[derive(Serialize, serde::Deserialize)]
    struct Message(#[serde(with = "crate::support::shared")] VecDeque<Arc<String>>);

    #[test]
    fn what_the_last_message_held_is_not_sent_again_and_the_rest_is_let_go() {
        let (mut sender, mut receiver) = (Wire::default(), Wire::default());
        let [long, short] = ["x".repeat(1000), "y".into()].map(Arc::new);
        let mut send = |values: &[&Arc<String>]| {
            let bytes = sender.write(&Message(values.iter().copied().cloned().collect())).unwrap();
            let Message(arrived) = receiver.read(&bytes).unwrap();
            assert!(arrived.iter().eq(values.iter().copied()));
            (bytes.len(), arrived)
        };
        let (first, _, second) = (send(&[&long]), send(&[]), send(&[&short, &long]));
        assert!(first.0 > 1000 && second.0 < 50 && Arc::ptr_eq(&first.1[0], &second.1[1]));
        send(&[&short]);
        assert_eq!(Arc::strong_count(&long), 1);
        assert!(send(&[&long]).0 > 1000);

        // As a history scrolls.
        let many: Vec<_> = (0..601).map(|number| Arc::new(number.to_string())).collect();
        send(&Vec::from_iter(&many[..600]));
        assert!(send(&Vec::from_iter(&many[1..])).0 < 50);
    }
}

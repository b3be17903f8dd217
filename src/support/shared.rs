//! Serde for `Arc`s that one message after another repeats. What the last message held is sent as its address alone,
//! and arrives as the same `Arc` again, just as it would between threads.

use std::{
    any::Any,
    cell::RefCell,
    collections::{BTreeMap, VecDeque, btree_map::Entry},
    sync::Arc,
};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

type Value = Arc<dyn Any + Send + Sync>;

/// What one end of a connection has lately sent or received, by the sender's addresses. Holding the values keeps
/// those addresses from being used for anything else.
#[derive(Default)]
pub struct Known {
    /// With whether the message under way holds it.
    values: BTreeMap<usize, (Value, bool)>,
}

thread_local! {
    /// Of the message under way. Serde has no other way to hand it down.
    static KNOWN: RefCell<Option<Known>> = const { RefCell::new(None) };
}

impl Known {
    /// Writes or reads one message.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn during<T>(&mut self, message: impl FnOnce() -> T) -> T {
        KNOWN.set(Some(std::mem::take(self)));
        let outcome = message();
        *self = KNOWN.take().unwrap_or_default();
        // A message that holds none, such as word of a race, leaves them for the next.
        if self.values.values().any(|&(_, is_held)| is_held) {
            self.values.retain(|_, (_, is_held)| std::mem::take(is_held));
        }
        outcome
    }
}

/// Notes that the message under way holds this address, with the value if that is at hand. Returns the value that
/// was known for it before.
fn note(address: usize, value: Option<Value>) -> Option<Value> {
    KNOWN.with_borrow_mut(|known| match known.as_mut()?.values.entry(address) {
        Entry::Occupied(entry) => {
            let (before, is_held) = entry.into_mut();
            *is_held = true;
            Some(Arc::clone(before))
        }
        Entry::Vacant(entry) => {
            entry.insert((value?, true));
            None
        }
    })
}

/// A field that holds `Arc`s.
pub trait Holder: Sized {
    type Item: Any + Send + Sync;

    fn arcs(&self) -> impl Iterator<Item = &Arc<Self::Item>>;

    fn holding(arcs: VecDeque<Arc<Self::Item>>) -> Option<Self>;
}

impl<T: Any + Send + Sync> Holder for Arc<T> {
    type Item = T;

    fn arcs(&self) -> impl Iterator<Item = &Arc<T>> {
        std::iter::once(self)
    }

    fn holding(mut arcs: VecDeque<Arc<T>>) -> Option<Self> {
        arcs.pop_front()
    }
}

impl<T: Any + Send + Sync> Holder for Option<Arc<T>> {
    type Item = T;

    fn arcs(&self) -> impl Iterator<Item = &Arc<T>> {
        self.iter()
    }

    fn holding(mut arcs: VecDeque<Arc<T>>) -> Option<Self> {
        Some(arcs.pop_front())
    }
}

impl<T: Any + Send + Sync> Holder for VecDeque<Arc<T>> {
    type Item = T;

    fn arcs(&self) -> impl Iterator<Item = &Arc<T>> {
        self.iter()
    }

    fn holding(arcs: Self) -> Option<Self> {
        Some(arcs)
    }
}

pub fn serialize<H: Holder<Item: Serialize>, S: Serializer>(
    holder: &H,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(holder.arcs().map(|arc| {
        let address = Arc::as_ptr(arc).addr();
        (address, note(address, Some(arc.clone())).is_none().then_some(&**arc))
    }))
}

pub fn deserialize<'de, H: Holder<Item: Deserialize<'de>>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<H, D::Error> {
    let resolved = |(address, sent): (usize, Option<Arc<H::Item>>)| {
        let before = note(address, sent.clone().map(|sent| sent as Value));
        sent.or_else(|| before?.downcast().ok())
    };
    let arcs: Option<_> = Vec::deserialize(deserializer)?.into_iter().map(resolved).collect();
    arcs.and_then(H::holding).ok_or_else(|| Error::custom("a message names a value that was never sent"))
}

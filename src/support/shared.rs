//! Serde for `Arc`s that one message after another repeats. What the last message held is sent as its place there,
//! and arrives as the same `Arc` again, just as it would between threads.

use std::{any::Any, cell::RefCell, collections::VecDeque, ptr, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

type Value = Arc<dyn Any + Send + Sync>;

/// The places `from..to` in the list of known values, or else a new value.
type Piece<T> = (usize, usize, Option<T>);

/// The values of the last message, followed by those of the one under way. Both ends of a connection have the same list.
#[derive(Default)]
pub struct Known(Vec<Value>);

thread_local! {
    /// Of the message under way. Serde has no other way to hand it down.
    static KNOWN: RefCell<Option<Known>> = const { RefCell::new(None) };
}

impl Known {
    /// Writes or reads one message.
    #[cfg(any(test, target_family = "wasm"))]
    pub fn during<T>(&mut self, message: impl FnOnce() -> T) -> T {
        let earlier = self.0.len();
        KNOWN.set(Some(std::mem::take(self)));
        let outcome = message();
        *self = KNOWN.take().unwrap_or_default();
        // A message that holds none leaves them for the next.
        if self.0.len() > earlier {
            self.0.drain(..earlier);
        }
        outcome
    }
}

/// Outside a message, nothing is known.
fn with_known<T>(look: impl FnOnce(&[Value]) -> T) -> T {
    KNOWN.with_borrow(|known| look(known.as_ref().map_or(&[], |known| &known.0)))
}

fn note(holder: &impl Holder) {
    KNOWN.with_borrow_mut(|known| {
        if let Some(Known(values)) = known {
            values.extend(holder.arcs().map(|arc| Arc::clone(arc) as Value));
        }
    });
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
    let mut pieces: Vec<Piece<&H::Item>> = Vec::new();
    with_known(|known| {
        for arc in holder.arcs() {
            let is_it = |value: &Value| ptr::addr_eq(Arc::as_ptr(value), Arc::as_ptr(arc));
            match pieces.last_mut() {
                Some((_, to, None)) if known.get(*to).is_some_and(is_it) => *to += 1,
                _ => pieces.push(match known.iter().position(is_it) {
                    Some(place) => (place, place + 1, None),
                    None => (0, 0, Some(arc)),
                }),
            }
        }
    });
    pieces.serialize(serializer).inspect(|_| note(holder))
}

pub fn deserialize<'de, H: Holder<Item: Deserialize<'de>>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<H, D::Error> {
    let pieces = Vec::<Piece<Arc<H::Item>>>::deserialize(deserializer)?;
    let holder = with_known(|known| {
        let mut arcs = VecDeque::new();
        for (from, to, new) in pieces {
            for value in known.get(from..to)? {
                arcs.push_back(Arc::clone(value).downcast().ok()?);
            }
            arcs.extend(new);
        }
        H::holding(arcs)
    });
    holder.inspect(note).ok_or_else(|| Error::custom("a message names a value that was never sent"))
}

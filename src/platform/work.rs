//! Step functions whose messages are plain data, and which can therefore run in a Web Worker.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::Threads;

pub trait Work: Default + Send + 'static {
    /// By which a Web Worker finds it.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "only a browser has Web Workers"))]
    const NAME: &'static str;
    type Order: Serialize + DeserializeOwned + Send;
    type Answer: Serialize + DeserializeOwned + Send;

    /// Works for a few milliseconds, and adds its news to `answer`, which may hold those of earlier steps. Returns
    /// how long it has nothing to do, unless an order comes.
    fn step(
        &mut self,
        orders: Vec<Self::Order>,
        answer: &mut Option<Self::Answer>,
    ) -> Result<Duration, String>;
}

/// Work wherever this platform does it: here on the calling thread, and in a browser in a Web Worker.
pub struct Hosted<W>(W);

impl<W: Work> Hosted<W> {
    pub fn new(_: &Threads) -> Self {
        Self(W::default())
    }

    /// The answer to an order may come only with a later call.
    pub fn step(&mut self, orders: Vec<W::Order>) -> Result<(Option<W::Answer>, Duration), String> {
        let mut answer = None;
        let wait = self.0.step(orders, &mut answer)?;
        Ok((answer, wait))
    }
}

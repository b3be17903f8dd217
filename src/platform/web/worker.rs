//! Both ends of a Web Worker. Static hosts do not allow shared memory, so each has a copy of the program to itself.

use std::{cell::RefCell, collections::BTreeMap, marker::PhantomData, time::Duration};

use crossbeam_channel::Receiver;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::page;
use crate::platform::{Threads, Work, clock, wire::Wire};

/// The failure of work whose worker has vanished, through no fault of its own.
pub const LOST: &str = "the browser has ended its worker";
/// A worker looks for orders, and sends what it has to say, this often.
const SLICE: Duration = Duration::from_millis(12);

thread_local! {
    /// By the number of their worker. They stay here because they are not `Send`.
    static LISTENERS: RefCell<BTreeMap<u32, Closure<dyn FnMut(JsValue)>>> = RefCell::default();
}

/// The page's end. Dropping it ends the worker.
pub struct Hosted<W> {
    number: u32,
    arrivals: Receiver<Result<Vec<u8>, String>>,
    orders: Wire,
    answers: Wire,
    work: PhantomData<W>,
}

impl<W: Work> Hosted<W> {
    /// Each answer makes `threads` call its step functions, one of which is to call [`Self::step`].
    pub fn new(threads: &Threads) -> Self {
        let (threads, (sender, arrivals)) = (threads.clone(), crossbeam_channel::unbounded());
        let listener = Closure::new(move |news: JsValue| {
            let bytes = news.dyn_ref().map(Uint8Array::to_vec);
            sender.send(bytes.ok_or_else(|| news.as_string().unwrap_or_else(|| LOST.into()))).ok();
            threads.relay();
        });
        let number = page::start_worker(W::NAME, &listener);
        LISTENERS.with_borrow_mut(|all| all.insert(number, listener));
        Self { number, arrivals, orders: Wire::default(), answers: Wire::default(), work: PhantomData }
    }

    pub fn step(&mut self, orders: Vec<W::Order>) -> Result<(Option<W::Answer>, Duration), String> {
        if !orders.is_empty() {
            page::send_to_worker(self.number, &self.orders.write(&orders)?);
        }
        let answer = self.arrivals.try_recv().ok().map(|bytes| self.answers.read(&bytes?));
        Ok((answer.transpose()?, Duration::MAX))
    }
}

impl<W> Drop for Hosted<W> {
    fn drop(&mut self) {
        page::end_worker(self.number);
        LISTENERS.with_borrow_mut(|all| all.remove(&self.number));
    }
}

/// What a slice of work gives to `web/worker.js`.
#[wasm_bindgen]
pub struct Slice {
    answer: Option<Vec<u8>>,
    /// In milliseconds.
    pub wait: f64,
}

#[wasm_bindgen]
impl Slice {
    pub fn into_answer(self) -> Option<Vec<u8>> {
        self.answer
    }
}

type Serve = dyn FnMut(Vec<Uint8Array>) -> Result<Slice, String>;

/// The worker's end.
#[wasm_bindgen]
pub struct Server(Box<Serve>);

impl Server {
    /// `None` if this is not the work of that name.
    pub fn of<W: Work>(name: &str) -> Option<Self> {
        let mut work = (name == W::NAME).then(W::default)?;
        let (mut incoming, mut outgoing) = (Wire::default(), Wire::default());
        Some(Self(Box::new(move |messages| {
            let (until, mut orders, mut answer) = (clock::now() + SLICE, Vec::new(), None);
            for message in messages {
                orders.extend(incoming.read::<Vec<W::Order>>(&message.to_vec())?);
            }
            // The page may be waiting for the answer to an order.
            let is_asked = !orders.is_empty();
            let mut wait = work.step(orders, &mut answer)?;
            while wait.is_zero() && clock::now() < until && !(is_asked && answer.is_some()) {
                wait = work.step(Vec::new(), &mut answer)?;
            }
            let answer = answer.map(|answer| outgoing.write(&answer)).transpose()?;
            Ok(Slice { answer, wait: 1e3 * wait.as_secs_f64() })
        })))
    }
}

#[wasm_bindgen]
impl Server {
    pub fn work(&mut self, messages: Vec<Uint8Array>) -> Result<Slice, String> {
        (self.0)(messages)
    }
}

//! A batch of random values that is refilled when it runs out.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::Generator;

/// Values made at a time, unless a batch has a size of its own.
pub const BATCH: usize = 128;

/// `B` holds `N` values.
pub struct Batched<B, const N: usize = BATCH> {
    batch: Box<B>,
    /// The next value to hand out. From `N` up, it points into the batch not yet made.
    next: usize,
    generator: Generator,
    generator_before_batch: Generator,
    batches_made: u64,
}

/// Enough to make the current batch again and to find the place in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BatchedState {
    generator: Generator,
    used: usize,
}

impl BatchedState {
    /// The state of a generator that is used without batches.
    pub fn unbatched(generator: Generator) -> Self {
        Self { generator, used: 0 }
    }

    pub fn into_generator(self) -> Result<Generator, String> {
        super::checked(self.generator)
    }
}

impl<B, const N: usize> Batched<B, N> {
    /// `batch` is only storage: it is filled before its first use.
    pub fn new(generator: Generator, batch: B) -> Self {
        let generator_before_batch = generator.clone();
        Self { batch: Box::new(batch), next: N, generator, generator_before_batch, batches_made: 0 }
    }

    /// The batch, and the place of its first unused value. `fill` must depend on the generator
    /// alone, or a restored batch would differ.
    #[inline(always)]
    pub fn peek(&mut self, fill: impl FnOnce(&mut Generator, &mut B)) -> (&B, usize) {
        if self.next >= N {
            self.refill(fill);
        }
        (&self.batch, self.next % N)
    }

    /// Marks values as used, up to the end of the batch.
    #[inline(always)]
    pub fn consume(&mut self, count: usize) {
        self.next += count;
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self, fill: impl FnOnce(&mut Generator, &mut B)) {
        self.generator_before_batch = self.generator.clone();
        fill(&mut self.generator, &mut self.batch);
        self.next -= N;
        self.batches_made += 1;
    }

    /// A count that grows by one for each value handed out.
    pub fn drawn(&self) -> u64 {
        self.batches_made * N as u64 + self.next as u64
    }

    pub fn state(&self) -> BatchedState {
        let made = self.next < N;
        let generator = if made { &self.generator_before_batch } else { &self.generator };
        BatchedState { generator: generator.clone(), used: self.next % N }
    }

    pub fn restore(&mut self, state: BatchedState) -> Result<(), String> {
        if state.used >= N {
            return Err(format!("a generator's `used` is {}, but must be under {N}", state.used));
        }
        self.next = N + state.used;
        self.generator = state.into_generator()?;
        Ok(())
    }
}

/// A batch of 32-bit words, two from each step of the generator.
#[inline(always)]
pub fn random_words(generator: &mut Generator) -> [u32; BATCH] {
    let mut words = [0; BATCH];
    for pair in words.chunks_exact_mut(2) {
        let bits = generator.next_u64();
        (pair[0], pair[1]) = (bits as u32, (bits >> 32) as u32);
    }
    words
}

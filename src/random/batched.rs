//! A batch of random values that is refilled when it runs out.

use fearless_simd::{Simd, prelude::*, u64x4};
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

/// Four Xoshiro256++ generators side by side, for one batch.
pub struct FourGenerators<S: Simd>([u64x4<S>; 4]);

impl<S: Simd> FourGenerators<S> {
    /// Starts them at random places in a period of 2²⁵⁶, where they will never meet.
    #[inline(always)]
    pub fn new(simd: S, parent: &mut Generator) -> Self {
        let mut words = [[0; 4]; 4];
        words.as_flattened_mut().fill_with(|| parent.next_u64());
        Self(words.map(|part| u64x4::load_array(simd, part)))
    }

    #[inline(always)]
    pub fn next_words(&mut self) -> u64x4<S> {
        let [s0, s1, s2, s3] = self.0;
        let (sum, s2, s3) = (s0 + s3, s2 ^ s0, s3 ^ s1);
        self.0 = [s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), s3 << 45 | s3 >> 19];
        (sum << 23 | sum >> 41) + s0
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::support::simd::available_levels;

    #[test]
    fn each_of_four_generators_is_xoshiro() {
        for level in available_levels() {
            let mut parent = Generator::seed_from_u64(1);
            let seeds: [u64; 16] = std::array::from_fn(|_| parent.next_u64());
            let mut plain = [0, 1, 2, 3].map(|lane| {
                Generator::from_seed(bytemuck::cast([0, 4, 8, 12].map(|i| seeds[i + lane].to_le())))
            });
            fearless_simd::dispatch!(level, simd => {
                let mut four = FourGenerators::new(simd, &mut Generator::seed_from_u64(1));
                for _ in 0..100 {
                    assert_eq!(four.next_words().to_array(), plain.each_mut().map(Rng::next_u64));
                }
            });
        }
    }
}

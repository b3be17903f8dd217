//! Random numbers: Xoshiro streams, turned into directions and exponentials in vectorised batches.

mod batched;
mod shapes;
mod von_mises;
mod wide;
mod wide_von_mises;

use fearless_simd::{f32x8, prelude::*};
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Serialize};

use batched::{BATCH, random_words};
pub use batched::{Batched, BatchedState};
pub use shapes::{exponentials, uniform};
pub use von_mises::von_mises;
pub use wide::WideGenerator;
pub use wide_von_mises::WideVonMises;

use crate::{
    model::Vec2,
    support::{
        simd::{autovectorize, with_eight_lanes},
        vector::Vector,
    },
};

pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The random numbers of one chain.
pub struct Random {
    directions: Batched<[Vec2; BATCH]>,
    /// Each number as u and as −ln u.
    exponentials: Batched<[[f32; BATCH]; 2]>,
    parent: Generator,
}

/// A [`Random`] as saved in a checkpoint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RandomState {
    directions: BatchedState,
    exponentials: BatchedState,
    parent: Generator,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self::from_parent(Generator::seed_from_u64(seed))
    }

    /// For a random start: 2¹⁹² steps from the chain's numbers, so the two never meet.
    pub fn for_first_spins(seed: u64) -> Self {
        let mut parent = Generator::seed_from_u64(seed);
        parent.long_jump();
        Self::from_parent(parent)
    }

    fn from_parent(mut parent: Generator) -> Self {
        let directions = Batched::new(split(&mut parent), [Vec2::ZERO; BATCH]);
        let exponentials = Batched::new(split(&mut parent), [[0.0; BATCH]; 2]);
        Self { directions, exponentials, parent }
    }

    /// A new stream that overlaps no other of this chain.
    pub fn split(&mut self) -> Generator {
        split(&mut self.parent)
    }

    /// Generators for the lanes of a vector.
    #[inline(always)]
    pub fn wide<V: Vector>(&mut self, simd: V::Set) -> WideGenerator<V> {
        WideGenerator::new(simd, &mut self.parent)
    }

    /// Uniform on the unit circle.
    #[inline]
    pub fn direction(&mut self) -> Vec2 {
        let (directions, index) = self.directions.peek(|generator, directions| {
            let words = random_words(generator);
            autovectorize!(for i in 0..BATCH {
                directions[i] = shapes::direction(words[i]);
            });
        });
        let direction = directions[index];
        self.directions.consume(1);
        direction
    }

    /// Exponential with mean 1. It exceeds x with probability exp(−x), so no test needs `exp`.
    #[inline]
    pub fn exponential(&mut self) -> f32 {
        self.uniform_and_exponential()[1]
    }

    /// u, uniform in (0, 1], and −ln u.
    #[inline]
    pub fn uniform_and_exponential(&mut self) -> [f32; 2] {
        let ([uniforms, logs], index) = self.exponentials.peek(|generator, [uniforms, logs]| {
            let words = random_words(generator);
            with_eight_lanes!(simd => {
                for i in 0..BATCH {
                    uniforms[i] = uniform(words[i]);
                }
                for (uniforms, logs) in uniforms.chunks_exact(8).zip(logs.chunks_exact_mut(8)) {
                    exponentials(f32x8::from_slice(simd, uniforms)).store_slice(logs);
                }
            });
        });
        let value = [uniforms[index], logs[index]];
        self.exponentials.consume(1);
        value
    }

    /// A running count of the numbers handed out.
    pub fn drawn(&self) -> u64 {
        self.directions.drawn() + self.exponentials.drawn()
    }

    pub fn state(&self) -> RandomState {
        RandomState {
            directions: self.directions.state(),
            exponentials: self.exponentials.state(),
            parent: self.parent.clone(),
        }
    }

    pub fn restore(&mut self, state: RandomState) -> Result<(), String> {
        self.directions.restore(state.directions)?;
        self.exponentials.restore(state.exponentials)?;
        self.parent = checked(state.parent)?;
        Ok(())
    }
}

/// Refuses the all-zero state, from which Xoshiro gives zeros for ever.
fn checked(generator: Generator) -> Result<Generator, String> {
    let mut moved = generator.clone();
    moved.next_u64();
    if moved == generator { Err("a generator's state is all zeros".into()) } else { Ok(generator) }
}

/// The next 2¹²⁸ numbers of `parent`.
fn split(parent: &mut Generator) -> Generator {
    let child = parent.clone();
    parent.jump();
    child
}

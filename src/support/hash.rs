//! Seeds from text and data.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// By SplitMix64, cut to the 53 bits that any JSON reader keeps. Saved scans are checked against
/// it, so it is part of their format.
pub fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash, &byte| SplitMix64::seed_from_u64(hash ^ u64::from(byte)).next_u64()) >> 11
}

pub fn hash_numbers(numbers: &[u64]) -> u64 {
    hash(bytemuck::cast_slice(numbers))
}

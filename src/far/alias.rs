//! Walker's alias method: an index drawn by weight from one random word.
//!
//! `rand_distr` has one too, but spends two words and twice the memory on a draw.

#[derive(Clone, Copy)]
struct Slot {
    /// The chance to keep this slot's own index, times 2³².
    keep: u32,
    alias: u32,
}

pub struct AliasTable {
    slots: Vec<Slot>,
}

impl AliasTable {
    /// Vose's construction, from positive weights.
    pub fn new(mut weights: Vec<f64>) -> Self {
        let scale = weights.len() as f64 / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        let indices = 0..weights.len() as u32;
        let mut slots: Vec<_> = indices.clone().map(|alias| Slot { keep: u32::MAX, alias }).collect();
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = indices.partition(|&i| weights[i as usize] < 1.0);
        while let (Some(short), Some(&donor)) = (light.pop(), heavy.last()) {
            let own = weights[short as usize];
            slots[short as usize] = Slot { keep: (own * 4_294_967_296.0).round() as u32, alias: donor };
            weights[donor as usize] -= 1.0 - own;
            if weights[donor as usize] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self { slots }
    }

    /// An index for each random word. The whole part of n·u picks a slot, and the fraction chooses between its two indices.
    #[inline(always)]
    pub fn draw(&self, words: &[u64], picks: &mut [u32]) {
        let slots = &self.slots[..];
        for (&bits, pick) in words.iter().zip(picks) {
            let scaled = u128::from(bits) * slots.len() as u128;
            let (index, fraction) = ((scaled >> 64) as usize, (scaled >> 32) as u32);
            let slot = slots[index];
            *pick = std::hint::select_unpredictable(fraction < slot.keep, index as u32, slot.alias);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn slots_add_up_to_the_weights(exponents in prop::collection::vec(-9.0..2.0_f64, 1..200)) {
            let weights: Vec<_> = exponents.iter().map(|&e| 10.0_f64.powf(e)).collect();
            let table = AliasTable::new(weights.clone());
            let mut shares = vec![0.0; weights.len()];
            for (index, slot) in table.slots.iter().enumerate() {
                let keep = f64::from(slot.keep) / 4_294_967_296.0;
                shares[index] += keep;
                shares[slot.alias as usize] += 1.0 - keep;
            }
            let mean = weights.iter().sum::<f64>() / weights.len() as f64;
            for (share, weight) in shares.iter().zip(&weights) {
                prop_assert!((share - weight / mean).abs() < 1e-9 * (1.0 + share));
            }
        }
    }
}

//! Points that follow one another, each from the last spins of the one before.

use std::collections::HashMap;

use super::{Job, Stage};
use crate::{
    engine::{Draft, Setting, Settings, SettingsError, Start},
    sampler::Algorithm,
    support::{
        hash::{hash, hash_numbers},
        named::Named,
    },
};

/// A hash of every setting that is the same along the chain, from the draft of any of its points.
pub fn identity(chained: Setting, draft: &Draft, seed: u64, replica: u32) -> Result<u64, SettingsError> {
    let mut shared = Settings { seed, ..Settings::default() };
    for &setting in Setting::VALUES {
        if let Some(text) = draft.get(setting) {
            setting.set(&mut shared, text)?;
        }
    }
    // Any fixed value can stand for the chained one. Tomita is the algorithm that ignores no setting.
    chained.copy(&Settings { algorithm: Algorithm::Tomita, seed: 0, ..Settings::default() }, &mut shared);
    let flags: Vec<_> = shared.flags().flatten().collect();
    Ok(hash(format!("{chained} {} {replica}", flags.join(" ")).as_bytes()))
}

/// Makes a chain of independent points. A stage's seed is a hash of all that went before it, so
/// no two visits share random numbers, and a stage whose past has changed is another run.
pub fn link(jobs: &mut [Job], setting: Setting, chain: u64) {
    let mut visits = HashMap::new();
    let mut past = chain;
    for (place, job) in jobs.iter_mut().enumerate() {
        let visit = visits.entry(job.point).and_modify(|count| *count += 1).or_insert(0);
        job.settings.seed = hash_numbers(&[past, job.point]);
        job.point = hash_numbers(&[chain, job.point, *visit]);
        job.stage = Some(Stage { setting, chain, place });
        if place > 0 {
            job.settings.start = Start::Continued(format!("point {place} of its chain"));
        }
        past = hash_numbers(&[job.settings.seed, job.warmup_cycles(), job.cycles()]);
    }
}

//! What a lane's data do not support: averages of a stuck chain, and a ξ that is no length.

use crate::{
    engine::{Quantity, Watch, warnings},
    stats::Estimate,
};

/// Free clusters reflect half of the spins, with a scatter of at most 0.5/√sweeps. From here on, that is 4σ from pinned.
const FEWEST_CLUSTER_SWEEPS: u64 = 45;
/// Beyond this share of L, ξ says more of the lattice's size than of the spins.
const LONGEST_LENGTH: f64 = 0.25;

/// Why a lane's averages may be wrong, however long it runs.
pub struct Stuck {
    pub brief: &'static str,
    pub advice: &'static str,
    pub explanation: String,
}

/// The mean share of the spins that a cluster sweep reflects, once it is more than chance.
pub fn share_reflected(watch: &Watch) -> Option<f64> {
    watch.results.get(Quantity::Acceptance).mean.filter(|_| watch.results.sweeps >= FEWEST_CLUSTER_SWEEPS)
}

pub fn stuck(watch: &Watch) -> Option<Stuck> {
    if let Some(warning) = share_reflected(watch).and_then(|_| warnings::of_clusters(&watch.results)) {
        let explanation = format!("Here {warning}.");
        Some(Stuck { brief: "The clusters hardly move", advice: "τ may be far longer", explanation })
    } else if watch.has_settled() && warnings::of_twist(&watch.results).is_some() {
        let explanation =
            "They wind round the periodic lattice, and no local move undoes that. So m, ξ and Υ are wrong.";
        Some(Stuck {
            brief: "The spins are twisted",
            advice: "restart with Ordered",
            explanation: explanation.into(),
        })
    } else {
        None
    }
}

/// ξ where it is a length on the lattice, or else why it is not. Its error is left out while that is rough.
pub fn correlation_length(watch: &Watch) -> Result<Estimate, &'static str> {
    let (results, settings) = (&watch.results, &watch.results.settings);
    if results.sweeps > 0 && !settings.geometry().is_periodic() {
        return Err("ξ needs a periodic lattice");
    } else if [settings.field_x, settings.field_y] != [0.0; 2] {
        return Err("ξ is no length in a field");
    } else if stuck(watch).is_some() {
        return Err("ξ of a stuck chain is in doubt");
    } else if !watch.has_settled() {
        return Err("ξ is not known yet");
    }
    match results.get(Quantity::CorrelationLength).pair() {
        Some((length, error)) if length - 2.0 * error > LONGEST_LENGTH * settings.size as f64 => {
            Err("ξ outgrows this lattice")
        }
        Some((length, error)) if length > 4.0 * error => {
            Ok(Estimate::new(length, results.is_firm.then_some(error)))
        }
        _ => Err("ξ is still lost in the noise"),
    }
}

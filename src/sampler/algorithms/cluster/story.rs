//! A sweep of cluster reflections, in words.

use crate::{
    sampler::story::{MoveContext, Passage, Stage, Story, degrees, number},
    support::number::grouped,
};

pub fn narrate(scene: &MoveContext) -> Story {
    let Some(record) = &scene.trace.clusters else {
        return Story::default();
    };
    let sizes = record.clusters.sizes();
    let own = sizes[record.clusters.labels[scene.geometry.index(record.site)] as usize];
    // Each empty site is a cluster of its own.
    let count = sizes.iter().filter(|&&size| size > 0).count() - (sizes.len() - scene.spins);
    let percent = |spins: usize| format!("{:.0}%", 100.0 * spins as f64 / scene.spins as f64);
    let passage = |stage, title, text: String, formulas| Passage { stage, title, text, formulas };

    let axis = passage(
        Stage::Proposal,
        "The axis",
        "One axis n is drawn for the whole lattice. A spin can only be reflected, so that its part a along n changes sign: \
         an Ising model."
            .into(),
        vec![format!("n at {}", degrees(record.axis)), format!("a = S·n = {}", number(scene.trace.spin.dot(record.axis).into()))],
    );
    let far = match record.far_bond_count {
        0 => "all between neighbours".into(),
        count => format!("and {} of them reach past the neighbours", grouped(count)),
    };
    let bonds = passage(
        Stage::Bonds,
        "The bonds",
        format!(
            "The more it would cost to reflect just one of two spins, the likelier they are to be bonded. There are {} bonds, {far}.",
            grouped(record.bond_count)
        ),
        vec!["p = 1 − exp(−2β[a_i a_j n·D·n]⁺)".into()],
    );
    let clusters = passage(
        Stage::Clusters,
        "The clusters",
        format!(
            "Bonded spins turn together or not at all. The largest cluster holds {} of the spins.",
            percent(sizes.iter().copied().max().unwrap_or(0))
        ),
        vec![
            format!("clusters: {}", grouped(count as u64)),
            format!("spins in this one: {}", grouped(own as u64)),
        ],
    );
    let pinning = match record.cost == 0.0 {
        true => "No field acts on a cluster, so each is reflected on the toss of a coin.",
        false => {
            "The parts of the spins across n, and h, exert a field h_i along it. A large cluster adds up so much of it \
                  that it is pinned."
        }
    };
    let probability = Passage::probability(
        pinning,
        vec![
            "P = 1/(1 + exp(2β Σ a_i h_i))".into(),
            format!("   = 1/(1 + exp({}))", number(record.cost)),
            format!("   = {}", number(1.0 / (1.0 + record.cost.exp()))),
        ],
    );
    let all = format!(
        "In all, {} of the spins turn.",
        percent(record.clusters.turned.iter().filter(|&&turned| turned).count())
    );
    let verdict = scene.verdict(
        &format!("Accepted: this cluster is reflected. {all}"),
        &format!("Rejected: this cluster stays. {all}"),
    );
    Story { passages: vec![axis, bonds, clusters, probability, verdict], far: Vec::new() }
}

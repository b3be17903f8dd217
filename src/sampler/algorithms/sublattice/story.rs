//! The move of a sublattice, in words.

use crate::{
    model::Vec2,
    sampler::{
        story::{MoveContext, Passage, Stage, Story, number, size_and_direction},
        tally::Move,
    },
    support::number::grouped,
};

pub fn narrate(scene: &MoveContext) -> Story {
    let Some(record) = &scene.trace.sublattice else {
        return Story::default();
    };
    let members = grouped(record.members.iter().filter(|member| member.spin != Vec2::ZERO).count() as u64);
    let (who, others) = match record.period {
        1 => ("L is no multiple of 2 or 3, so all of the lattice".into(), "Only h is"),
        period => {
            (format!("One site in {}", period * period), "The other sublattices stand still. Their field is")
        }
    };
    let is_coupled = record.lambda > 0.0;
    let (coupling, formulas) = match is_coupled {
        true => (
            "But they pull on each other, through the coupling D.",
            vec!["M = D + λ".into(), format!("λ = {}", number(record.lambda))],
        ),
        false => ("With g = 0, none of them feels another.", Vec::new()),
    };
    let text = format!("{who} is to move at once: {members} spins. {coupling}");
    let sublattice = Passage { stage: Stage::Sublattice, title: "The sublattice", text, formulas };
    let (formula, how) = match scene.kind {
        Move::Random => ("u = M·S + noise", "It is drawn afresh, with thermal noise."),
        Move::Overrelaxation => ("u′ = 2 M·S − u", "Overrelaxation reflects it about its mean."),
    };
    let auxiliary = Passage {
        stage: Stage::Auxiliary,
        title: "The auxiliary field",
        text: format!(
            "A Gaussian field u stands in for those pulls. {how} Given u, no spin of the sublattice feels another."
        ),
        formulas: vec![formula.into(), size_and_direction("u", record.inspected.auxiliary)],
    };
    let source = if is_coupled { "added to u, at every site at once, by one FFT" } else { "all that acts" };
    let field = scene.field(format!("{others} {source}."));
    let proposal = scene.proposal(
        "Every S′ is drawn from its exact law, ∝ exp(β S′·H), each in its own field.",
        "Overrelaxation reflects every spin about its own field.",
    );
    let verdict = scene.verdict(&format!("Accepted, as always: all {members} spins turn together."), "");
    let mut passages = vec![
        sublattice,
        auxiliary,
        field,
        Passage { title: "All move at once", ..proposal },
        Passage { formulas: vec!["P = 1".into()], ..verdict },
    ];
    passages.retain(|passage| is_coupled || passage.stage != Stage::Auxiliary);
    Story { passages, far: Vec::new() }
}

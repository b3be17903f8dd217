//! The Metropolis chain, with the fields of each row from FFTs.

use super::metropolis::Metropolis;
use crate::{
    field::FieldMethod,
    sampler::{
        chain::Chain,
        description::{Description, Reach},
        story::{self, Scene, Story},
    },
};

pub const DESCRIPTION: Description = Description {
    title: "FFT Metropolis",
    tooltip: "The very chain of Metropolis, with each row's fields from FFTs. Not in the paper.",
    key: '5',
    is_in_paper: false,
    reach: Reach::WholeLattice,
    uses_alpha: false,
    nanoseconds_per_move: |load| load.spectral_field() + load.measuring(),
    narrate,
    build: |recipe, from| Chain::with_whole_field(Metropolis, FieldMethod::Spectral, recipe, from),
};

fn narrate(scene: &Scene) -> Story {
    let passages = vec![
        scene.whole_field(story::FIELD_FROM_ROWS),
        scene.proposal(story::UNIFORM_PROPOSAL, story::REFLECTION_IN_WHOLE_FIELD),
        scene.metropolis_test(),
        scene.verdict(story::ACCEPTED, story::REJECTED),
    ];
    Story { passages, far: Vec::new() }
}

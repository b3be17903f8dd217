//! The Metropolis chain, with the fields of each row from FFTs.

use super::metropolis::Metropolis;
use crate::{
    field::FieldMethod,
    sampler::{
        chain::Chain,
        description::{Description, Reach},
        story::{ACCEPTED, FIELD_FROM_ROWS, UNIFORM_PROPOSAL},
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
    narrate: |scene| scene.whole_field_story(FIELD_FROM_ROWS, UNIFORM_PROPOSAL, ACCEPTED),
    build: |input, from| Chain::with_whole_field(Metropolis, FieldMethod::Spectral, input, from),
};

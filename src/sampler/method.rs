//! An algorithm together with its options.

use super::{
    algorithms::Algorithm,
    description::Recipe,
    interface::{Handover, Sampler},
    options::{BoxField, FarSampler, Options},
};
use crate::model::{Couplings, Geometry, NearBox};

/// An algorithm with its options. Without a box, the options are ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    pub algorithm: Algorithm,
    pub box_radius: f64,
    pub box_field: BoxField,
    pub far_sampler: FarSampler,
    pub far_block: usize,
    pub tomita_alpha: f64,
}

impl Method {
    /// The sites whose field is known at every move: the box, or else the whole lattice.
    pub fn near_box(&self, geometry: Geometry) -> NearBox {
        NearBox::new(geometry, if self.algorithm.has_box() { self.box_radius } else { f64::INFINITY })
    }

    pub fn options(&self) -> Options {
        let Self { box_radius, box_field, far_sampler, far_block, tomita_alpha, .. } = *self;
        Options { box_radius, box_field, far_sampler, far_block, tomita_alpha }
    }

    pub fn sampler(&self, couplings: &Couplings, temperature: f64, from: Handover) -> Box<dyn Sampler> {
        (self.algorithm.description().build)(
            &Recipe { couplings, temperature, options: self.options() },
            from,
        )
    }
}

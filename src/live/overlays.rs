//! What is drawn over the lattice. Each is computed only while it is wanted.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::structure_factor::{StructureFactor, StructureImage};
use crate::{
    engine::Measurement,
    model::{Spins, Vec2, Vortex, vortices},
};

const MOST_CLOUD_POINTS: usize = 2_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct OverlayChoice {
    pub vortices: bool,
    pub accepted: bool,
    pub structure_factor: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Overlays {
    pub vortices: Option<Vec<Vortex>>,
    /// For each site, 255 if the watched sweep moved it.
    #[serde(with = "crate::support::packed::optional")]
    pub accepted: Option<Arc<[u8]>>,
    /// (m_x, m_y), evenly spread over the time since the last change.
    #[serde(with = "crate::support::packed")]
    pub cloud: Vec<Vec2>,
    pub structure_factor: Option<StructureImage>,
}

#[derive(Default)]
pub struct OverlayMaker {
    pub wanted: OverlayChoice,
    /// The spins at the start of the sweep under way. A move changes a spin only if it is
    /// accepted, so the sampler has nothing to record.
    before_sweep: Option<Spins>,
    accepted: Option<Arc<[u8]>>,
    cloud: Vec<Vec2>,
    cycles: u64,
    /// One in 2 to this power cycles enters the cloud.
    thinning: u32,
    structure_factor: Option<StructureFactor>,
}

impl OverlayMaker {
    pub fn start_new_averages(&mut self) {
        self.cloud.clear();
        self.cycles = 0;
        self.thinning = 0;
        if let Some(factor) = &mut self.structure_factor {
            factor.restart_average();
        }
    }

    pub fn want(&mut self, wanted: OverlayChoice, spins: &Spins) {
        if wanted.accepted != self.wanted.accepted {
            self.before_sweep = wanted.accepted.then(|| spins.clone());
            self.accepted = None;
        }
        if wanted.structure_factor != self.wanted.structure_factor {
            self.structure_factor = wanted.structure_factor.then(|| StructureFactor::new(spins));
        }
        self.wanted = wanted;
    }

    /// `is_shown` says whether this sweep is to be the one on show.
    pub fn after_sweep(&mut self, spins: &Spins, is_shown: bool) {
        let Some(before) = &mut self.before_sweep else { return };
        if is_shown {
            self.accepted = Some(
                before.as_slice().iter().zip(spins.as_slice()).map(|(a, b)| 255 * u8::from(a != b)).collect(),
            );
        }
        before.clone_from(spins);
    }

    pub fn after_cycle(&mut self, measurement: &Measurement) {
        if self.cycles.is_multiple_of(1 << self.thinning) {
            if self.cloud.len() == MOST_CLOUD_POINTS {
                self.cloud = self.cloud.iter().copied().step_by(2).collect();
                self.thinning += 1;
            }
            self.cloud.push(Vec2 { x: measurement.mx as f32, y: measurement.my as f32 });
        }
        self.cycles += 1;
    }

    pub fn make(&mut self, spins: &Spins) -> Overlays {
        Overlays {
            vortices: self.wanted.vortices.then(|| vortices(spins).collect()),
            accepted: self.accepted.clone(),
            cloud: self.cloud.clone(),
            structure_factor: self.structure_factor.as_mut().map(|factor| factor.add(spins)),
        }
    }
}

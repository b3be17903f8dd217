//! The record of one real move, for showing it in slow motion.

use std::collections::HashMap;

use fearless_simd::Simd;
use serde::{Deserialize, Serialize};

use super::tally::Move;
use crate::{
    far::{Candidates, Factors},
    model::{Offset, Site, Spins, Vec2},
};

/// Watches a move. The probe of a plain sweep is `()`, which compiles to nothing.
pub trait Probe {
    fn reflected_about(&mut self, _field: Vec2) {}
    fn looked_at<S: Simd>(&mut self, _group: &Candidates<S>) {}
    fn tested(&mut self, _log_ratio: f32, _exponential: f32) {}
    fn decided(&mut self, _spin: Vec2, _field: Vec2, _proposal: Vec2, _accepted: bool) {}
}

impl Probe for () {}

/// A far factor that the move looked at, once or several times.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FarRecord {
    /// The shortest displacements from the moved spin to its spins.
    pub offsets: Vec<Offset>,
    /// g_j = Σ D·S over its spins.
    pub field: Vec2,
    /// The bound d_j ≥ |g_j|.
    pub strength: f32,
    /// Real events in all; 0 for a false alarm.
    pub events: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MetropolisTest {
    pub log_ratio: f64,
    /// The random number that the ratio had to reach.
    pub uniform: f64,
}

impl MetropolisTest {
    pub fn passed(self) -> bool {
        self.uniform <= self.log_ratio.exp()
    }
}

/// A spin of a sublattice that moved as one, before and after, and the auxiliary field u that it moved in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SublatticeSpin {
    pub spin: Vec2,
    pub moved: Vec2,
    pub auxiliary: Vec2,
}

/// The sublattice that moved together with the inspected spin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SublatticeRecord {
    /// Its sites are those whose x and y are the inspected site's, modulo this.
    pub period: usize,
    /// The shift λ in M = D_aa + λ·I.
    pub lambda: f64,
    /// h and the field of the other sublattices, at the inspected site.
    pub field_of_others: Vec2,
    pub inspected: SublatticeSpin,
    /// Row by row, with the empty sites.
    pub members: Vec<SublatticeSpin>,
}

/// The clusters of one sweep. Both lists run over all sites, row by row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Clusters {
    /// The index of the first site of its cluster. An empty site is alone.
    pub labels: Vec<u32>,
    /// Whether its cluster was reflected.
    pub turned: Vec<bool>,
}

impl Clusters {
    /// The number of sites that have each label.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.labels.len()];
        self.labels.iter().for_each(|&label| sizes[label as usize] += 1);
        sizes
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bond {
    pub from: Site,
    /// The shortest displacement to its other end.
    pub offset: Offset,
}

/// The sweep of cluster reflections in which the inspected spin took part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClusterRecord {
    /// n. A spin that turned was its present self, [reflected along](Vec2::reflected_along) n.
    pub axis: Vec2,
    /// Those that begin within [`Self::REACH`] of the inspected spin. A far pair may come more than once.
    pub bonds: Vec<Bond>,
    /// On the whole lattice: all bonds, and those that are longer than 1.
    pub bond_count: u64,
    pub far_bond_count: u64,
    pub clusters: Clusters,
    /// The inspected spin, and 2β·Σ a_i·h_i of its cluster.
    pub site: Site,
    pub cost: f64,
}

impl ClusterRecord {
    /// In lattice constants.
    pub const REACH: i32 = 48;
    pub const MOST_BONDS: usize = 200_000;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    pub spin: Vec2,
    /// H_box, or the whole field for an algorithm with no box.
    pub field: Vec2,
    pub proposal: Vec2,
    /// What an overrelaxation move reflected about.
    pub axis: Option<Vec2>,
    /// In the order in which they were first drawn.
    pub far: Vec<FarRecord>,
    pub test: Option<MetropolisTest>,
    pub accepted: bool,
    pub sublattice: Option<SublatticeRecord>,
    pub clusters: Option<ClusterRecord>,
    /// Indices into `far` by factor number. It is empty once the move is over.
    #[serde(skip)]
    record_of_factor: HashMap<u32, usize>,
}

impl Trace {
    pub(super) fn of_sublattice(record: SublatticeRecord, kind: Move) -> Self {
        let field = record.field_of_others + record.inspected.auxiliary;
        Self {
            spin: record.inspected.spin,
            field,
            proposal: record.inspected.moved,
            axis: (kind == Move::Overrelaxation).then_some(field),
            accepted: true,
            sublattice: Some(record),
            ..Self::default()
        }
    }

    pub(super) fn of_clusters(record: ClusterRecord, spin: Vec2, accepted: bool) -> Self {
        Self {
            spin,
            proposal: spin.reflected_along(record.axis),
            accepted,
            clusters: Some(record),
            ..Self::default()
        }
    }

    pub(super) fn locate_far_sites(&mut self, factors: &Factors) {
        for (factor, record) in self.record_of_factor.drain() {
            self.far[record].offsets = factors.offsets(factor).collect();
        }
    }

    /// An empty site that was drawn has no part in the move. `spins` are those on the torus.
    pub(super) fn keep_far_spins(&mut self, spins: &Spins, moved: Site) {
        let torus = spins.geometry();
        for far in &mut self.far {
            far.offsets
                .retain(|&offset| torus.shifted(moved, offset).is_some_and(|site| spins.has_spin_at(site)));
            far.offsets.iter_mut().for_each(|offset| *offset = torus.shortest(*offset));
        }
        self.far.retain(|far| !far.offsets.is_empty());
    }
}

impl Probe for Trace {
    fn reflected_about(&mut self, field: Vec2) {
        self.axis = Some(field);
    }

    fn looked_at<S: Simd>(&mut self, group: &Candidates<S>) {
        for lane in 0..group.count {
            let record = *self.record_of_factor.entry(group.ids[lane]).or_insert_with(|| {
                let strength = group.strengths[lane];
                let field = Vec2::new(group.g.x[lane], group.g.y[lane]) * strength;
                self.far.push(FarRecord { offsets: Vec::new(), field, strength, events: 0 });
                self.far.len() - 1
            });
            self.far[record].events += group.events[lane] as u32;
        }
    }

    fn tested(&mut self, log_ratio: f32, exponential: f32) {
        self.test =
            Some(MetropolisTest { log_ratio: log_ratio.into(), uniform: (-f64::from(exponential)).exp() });
    }

    fn decided(&mut self, spin: Vec2, field: Vec2, proposal: Vec2, accepted: bool) {
        self.spin = spin;
        self.field = field;
        self.proposal = proposal;
        self.accepted = accepted;
    }
}
